// What the window, the report and the terminal say of a sampled response, and of a model that is fitted to one.
import type { ModelSummary } from '../core/models/model.ts';
import type { RunRecord } from '../db/records.ts';
import type { Fact } from './fact.ts';
import {
  formatFigure,
  formatFrequency,
  formatNumber,
  formatShare,
  formatSpan,
  type FrequencyUnit,
} from './format.ts';

export function sampleFacts({ samples }: ModelSummary): Fact[] {
  if (!samples) return [];
  const { domain, from, to } = samples;
  return domain === 'time'
    ? [{ label: 'Duration', text: `${formatNumber(to, 5)} s`, note: 'Of an impulse response.' }]
    : [{ label: 'Band', text: formatSpan([from, to], 'Hz') }];
}

/** Beside the RMS error, which is an error like the others. */
export function fitFacts({ result, errors }: RunRecord, unit: FrequencyUnit = 'rad/s'): Fact[] {
  const [heldOut, outside] = [result?.fit?.heldOut, errors?.outside];
  const lines: Fact[] = [];
  if (heldOut) {
    const absolute = formatFigure({ value: heldOut.value, quality: 'estimate' });
    const text = formatShare({ value: heldOut.relative, quality: 'estimate' });
    lines.push({
      label: 'Unseen samples',
      text,
      note: `RMS, absolute ${absolute.replace(' ', '\u00a0')}. ${heldOut.note}`,
    });
  }
  if (outside) {
    const { frequency = Infinity, relative } = outside;
    const where = frequency === Infinity ? 'infinite frequency' : formatFrequency(frequency, unit);
    lines.push({
      label: 'Peak outside the band',
      text: formatFigure(outside),
      note: `At ${where}: ${formatNumber(relative, 3)} times the samples’ largest gain.`,
    });
  }
  return lines;
}
