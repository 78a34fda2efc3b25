// Plots of how near a result is to its model, frequency by frequency.
import { type FrequencyResponse, VALID_WITHIN } from '../../core/analysis/results.ts';
import type { ModelRecord, Study } from '../../db/records.ts';
import type { PlotView } from '../options.ts';
import {
  DEEPEST_GAIN,
  frequencies,
  gainAxis,
  gainUnit,
  overFrequency,
  overValidBand,
  rankOf,
  singularSeries,
} from './frequency.ts';
import type { Plot, Series } from './plot.ts';
import { indexBelow } from './sampling.ts';
import { gapsIn, hasChannels, runSources, sourcesOf, strided } from './sources.ts';

/** The largest gain of a response at other frequencies, along the lines that are drawn of it. NaN beyond its ends. */
function gainsAt(response: FrequencyResponse, omega: Float64Array): Float64Array {
  const [known, gains] = [response.omega, strided(response.singularValues, 0, rankOf(response))];
  return omega.map((w) => {
    const k = indexBelow(known, w);
    if (known[k] === w) return gains[k];
    return (
      gains[k] * (gains[k + 1] / gains[k]) ** (Math.log(w / known[k]) / Math.log(known[k + 1] / known[k]))
    );
  });
}

/** In percent. Beyond this a result is wholly wrong, and by how much does not matter. */
const MOST_RELATIVE_ERROR = 1000;

export function relativeErrorFrame(model: ModelRecord, view: PlotView): Omit<Plot, 'series' | 'notes'> {
  const frame = overFrequency(model, view);
  return {
    ...frame,
    title: hasChannels(model) ? 'Relative error, all channels' : 'Relative error',
    y: {
      label: 'Error (% of the response)',
      scale: 'log',
      include: [1, 100],
      limit: MOST_RELATIVE_ERROR,
      depth: 1e10,
    },
    guides: [
      ...(frame.guides ?? []),
      { type: 'horizontal', at: 100 * VALID_WITHIN, label: `${100 * VALID_WITHIN}%` },
    ],
  };
}

export function relativeErrorPlot(study: Study, view: PlotView): Plot {
  const { response } = study.analysis;
  const series = (response ? runSources(study, 'error') : []).map(({ look, data }): Series => {
    const gains = gainsAt(response!, data.omega);
    const percent = (value: number, k: number): number => (100 * value) / gains[k];
    const known = (values: Float64Array): Float64Array => values.filter((_, k) => !Number.isNaN(gains[k]));
    return {
      ...look,
      line: 'straight',
      x: known(frequencies(data.omega, view)),
      y: known(strided(data.singularValues, 0, rankOf(data)).map(percent)),
      floors: known((data.floors ?? data.omega.map(() => data.floor)).map(percent)),
    };
  });
  return {
    ...relativeErrorFrame(study.model, view),
    shaded: overValidBand(study, view).shaded,
    series,
    notes: gapsIn(study, 'response'),
  };
}

/** One run at a glance: its largest gain on the full model's, and its error beneath them. */
export function answerPlot(study: Study, view: PlotView): Plot {
  const gains = sourcesOf(study, 'response').map(({ look, data, run }) => ({
    ...singularSeries(look, data, 0, view),
    unfitted: !!run,
  }));
  const errors = runSources(study, 'error').map(({ data }) => ({
    ...singularSeries({ name: 'Error', style: 2, neutral: true }, data, 0, view),
    unfitted: true,
  }));
  // The error is in view down to a tenth of its peak.
  const tenthOf = (peak: number): number => (view.magnitudeUnit === 'dB' ? peak - 20 : peak / 10);
  const peaks = errors
    .map(({ y }) => Math.max(...Array.from(y).filter(Number.isFinite)))
    .flatMap((peak) => [peak, tenthOf(peak)]);
  const several = hasChannels(study.model);
  const unit = several ? undefined : gainUnit(study.model, { input: 0, output: 0 });
  return {
    title: several ? 'The response and the error, largest over all channels' : 'The response and the error',
    ...overValidBand(study, view),
    y: { ...gainAxis('Gain', view, unit), include: peaks, depth: DEEPEST_GAIN[view.magnitudeUnit] },
    series: [...gains, ...errors],
    notes: gapsIn(study, 'response'),
  };
}
