// The first page on a model: which of its runs to use, how good that is, and where it holds.
import { VALID_WITHIN, verdictOf } from '../core/analysis/results.ts';
import { KINDS } from '../core/models/roles.ts';
import type { Study } from '../db/records.ts';
import { answerOf, bestTradeOffs } from '../views/answer.ts';
import { coverageFacts, errorFacts } from '../views/facts.ts';
import type { Fact } from '../views/fact.ts';
import { elementFacts } from '../views/facts-circuit.ts';
import { measureFacts, measureModelFacts } from '../views/facts-control.ts';
import { fitFacts } from '../views/facts-samples.ts';
import { standInFacts } from '../views/facts-stand-in.ts';
import {
  capitalized,
  formatCount,
  formatNumber,
  formatShare,
  formatSpan,
  type FrequencyUnit,
  plural,
} from '../views/format.ts';
import type { PlotView } from '../views/options.ts';
import { answerPlot } from '../views/plots/accuracy.ts';
import { channelName } from '../views/plots/channels.ts';
import { circuitErrorPlot } from '../views/plots/circuit.ts';
import { LIGHT } from '../views/plots/ink.ts';
import { hasChannels, type StudyRun } from '../views/plots/sources.ts';
import { impulsePlot } from '../views/plots/time.ts';
import { bandAimOf, likeTheModel, VERDICTS, warningsOn } from '../views/standing.ts';
import { statesOf } from '../views/table.ts';
import { addPanel, addTiles } from './pdf/panels.ts';
import { BODY, SMALL } from './pdf/pages.ts';
import type { Writer } from './pdf/writer.ts';

/** In points. The plot shrinks so that it stays on the page, with room around it for its caption and the marks. */
const PLOT_HEIGHT = { most: 220, least: 120, around: 60 };

const ERROR_MEANS: Readonly<Partial<Record<string, string>>> = {
  'Error in band': 'by the run’s own measure',
  'RMS error': 'over all samples',
  'H₂ error': 'on average over frequency',
  'H∞ error': 'at most, of the peak gain',
};

const MARKS =
  'A figure is marked = where it is exact but for rounding, ≤ where it is a bound, and ≈ where it is an estimate.';

function keyFigures({ model: { summary } }: Study, run: StudyRun, unit: FrequencyUnit): Fact[] {
  const states = summary.states ?? summary.order;
  const band = run.errors?.validBand;
  const own = measureFacts(run).slice(0, 1);
  const errors = errorFacts(run, unit).filter(
    ({ label, text }) => ERROR_MEANS[label] && !(summary.samples && label === 'H₂ error') && /\d/.test(text!),
  );
  return [
    {
      label: 'Order',
      text: plural(statesOf(run.result!), 'state'),
      note: summary.samples
        ? `from ${plural(summary.order, 'sample')}`
        : `in place of ${formatCount(states)}`,
    },
    ...elementFacts(run)
      .slice(0, 1)
      .map((fact) => ({ ...fact, note: 'before and after' })),
    ...[...own, ...errors]
      .slice(0, 2)
      .map((fact) => ({ ...fact, note: ERROR_MEANS[fact.label] ?? ERROR_MEANS['Error in band'] })),
    ...(band === undefined
      ? []
      : [
          {
            label: `Valid band (${unit})`,
            text: band ? formatSpan(band, unit).replace(` ${unit}`, '') : 'Nowhere',
            tone: band ? undefined : ('warning' as const),
            note: `error within ${100 * VALID_WITHIN}% of response`,
          },
        ]),
  ];
}

function verdicts({ model, analysis }: Study, run: StudyRun, unit: FrequencyUnit): Fact[] {
  const [result, checks] = [run.result!, run.errors?.checks ?? []];
  const { inputs, outputs } = model.summary;
  const kept = result.preserved.filter(
    (name) => name !== 'stability' && checks.every(({ property }) => property !== name),
  );
  const worst = coverageFacts(run, inputs * outputs, unit).filter(({ label }) => label === 'Worst channel');
  const isPoor = (run.errors?.worstChannel?.relative ?? 0) > VALID_WITHIN;
  return [
    { label: 'Stability', ...VERDICTS[verdictOf(result)], note: likeTheModel(verdictOf(result), analysis) },
    ...checks.map(({ property, holds, note }): Fact => ({
      label: capitalized(property),
      text: holds ? 'Holds' : 'Does not hold',
      tone: holds ? undefined : 'warning',
      note,
    })),
    ...(kept.length > 0 ? [{ label: 'Keeps', text: capitalized(kept.join(', ')) }] : []),
    ...errorFacts(run, unit)
      .filter(({ label }) => label === 'Error in band' || label === 'DC error')
      .map((fact) => (fact.label === 'DC error' ? { ...fact, note: 'In the steady state.' } : fact)),
    ...measureModelFacts(run),
    ...measureFacts(run),
    ...fitFacts(run, unit),
    ...worst.map((fact): Fact => ({ ...fact, tone: isPoor ? 'warning' : undefined })),
    ...standInFacts(analysis),
    ...warningsOn(run).map((text): Fact => ({ label: 'Warning', text, tone: 'warning' })),
  ];
}

/** The nearest good trade-off on either side of the chosen run. */
function otherChoices({ runs }: Study, run: StudyRun): string[] {
  const best = run.errors?.measured ? [] : bestTradeOffs(runs, 'hinf');
  const size = statesOf(run.result!);
  const sizes = best.map(({ result }) => statesOf(result!));
  const smaller = best[sizes.indexOf(Math.max(...sizes.filter((other) => other < size)))] as
    StudyRun | undefined;
  const better = bandAimOf(run) ? undefined : best[sizes.findIndex((other) => other > size)];
  const line = (lead: string, other?: StudyRun): string[] => {
    const error = other?.errors?.hinf;
    if (!error) return [];
    const share = formatShare({ ...error, value: error.relative });
    return [
      `${lead}, take ${other.name}: ${plural(statesOf(other.result!), 'state')}, with an H∞ error ${share}.`,
    ];
  };
  return [...line('For a smaller model', smaller), ...line('For a more accurate one', better)];
}

/** The norms and the valid band take all channels together, and so can hide a weak one. */
function weakChannel({ model }: Study, { errors }: StudyRun): string[] {
  const worst = errors?.worstChannel;
  if (!worst || !hasChannels(model) || worst.relative <= VALID_WITHIN) return [];
  const name = channelName(model, { input: worst.input - 1, output: worst.output - 1 });
  return [
    `That holds for all channels together. If you need ${name}, which is served worst, take a higher order or reduce that channel alone.`,
  ];
}

/** Where a result that was made for a loop or a window of time holds. Its valid band says little of that. */
function purposeOf({ result, errors }: StudyRun): string | undefined {
  const { type, window, scales } = result!.measure ?? {};
  const gap = errors?.measured?.error.value;
  if (type === 'loop')
    return 'Use it as u = −Ky with the plant that it was reduced for. No other loop was checked.';
  if (type === 'gap' && gap !== undefined)
    return `Design your controller for it. If that loop’s normalised coprime stability margin${scales ? ', with the same scales,' : ''} is above ${formatNumber(gap)}, the controller stabilises the full model too.`;
  return (
    window &&
    `Rely on its impulse response from ${window.map((time) => formatNumber(time)).join(' to ')} s only.${result!.stable ? '' : ' It does not decay, so do not simulate with it for longer.'}`
  );
}

function whatToDo(study: Study, run: StudyRun, unit: FrequencyUnit): string[] {
  const exporting = 'Select this run in Ritz, and choose Export to write it for your simulator.';
  const purpose = purposeOf(run);
  if (purpose) return [exporting, purpose];
  const band = run.errors?.validBand;
  const rely = band
    ? `Rely on it from ${formatSpan(band, unit)}. Elsewhere its error may exceed ${100 * VALID_WITHIN}% of the response.`
    : undefined;
  return [exporting, ...(rely ? [rely] : []), ...weakChannel(study, run), ...otherChoices(study, run)];
}

export function answerPage(out: Writer, study: Study, view: PlotView): void {
  const unit = view.frequencyUnit;
  const { run, headline, reason, tone } = answerOf(study.runs, unit);
  const { kind, order, inputs, outputs } = study.model.summary;
  const size = kind === 'sampled' ? plural(order, 'sample') : `order ${formatCount(order)}`;
  const about = [KINDS[kind].title, size, `${plural(inputs, 'input')}, ${plural(outputs, 'output')}`];
  out.text(about.join('  ·  '), { ...BODY, color: LIGHT.muted });
  // A design approximates nothing, so there is nothing to choose between.
  if (study.runs.length > 0 && study.runs.every(({ result }) => result?.design)) return;
  addPanel(out, headline, reason, tone);
  if (!run) return;
  addTiles(out, keyFigures(study, run, unit));
  out.facts(verdicts(study, run, unit));
  out.skip(6);
  out.label('What to do');
  for (const line of whatToDo(study, run, unit)) out.bullet(line);
  out.skip(10);
  const alone = { ...study, runs: [run] };
  const plot = (run.errors?.circuit ? [circuitErrorPlot] : [answerPlot, impulsePlot])
    .map((make) => make(alone, view))
    .find(({ series }) => series.length > 0);
  const { most, least, around } = PLOT_HEIGHT;
  if (plot) out.figure(plot, Math.max(least, Math.min(most, out.room - around)));
  out.text(MARKS, SMALL);
}
