// Plots of frequency responses.
import type { FrequencyResponse, Span } from '../../core/analysis/results.ts';
import { range } from '../../core/linalg/spacing.ts';
import type { ModelRecord, Study } from '../../db/records.ts';
import { answerOf } from '../answer.ts';
import type { PlotView } from '../options.ts';
import { delayedPhases, onTurnOf, type Trace } from './phase.ts';
import type { Look, Plot, PlotAxis, Series } from './plot.ts';
import { scatteringFrame } from './smith.ts';
import {
  channelOf,
  entries,
  fullLook,
  gapsIn,
  hasChannels,
  joined,
  runSources,
  sourcesOf,
  strided,
  titleFor,
  withUnit,
  type Channel,
  type ShownStudy,
} from './sources.ts';

/** With more runs than this, all their singular values together could not be told apart. */
const MOST_RUNS_IN_FULL = 3;

/** Of many ports' singular values, more than these would be a blot. */
const MOST_SINGULAR_VALUES = 8;

/** A diffusive channel falls by 1000 dB and more, which would flatten all that matters. */
export const DEEPEST_GAIN = { dB: 200, absolute: 1e10 };

/** Samples that span less than this ratio are drawn on a linear axis. */
const NARROW_BAND = 10;

const frequencyLabel = (view: PlotView): string => `Frequency (${view.frequencyUnit})`;

export const inUnit = (omega: number, view: PlotView): number =>
  view.frequencyUnit === 'Hz' ? omega / (2 * Math.PI) : omega;

export const frequencies = (omega: Float64Array, view: PlotView): Float64Array =>
  omega.map((value) => inUnit(value, view));

const traceOf = (response: FrequencyResponse, channel: Channel): Trace => ({
  omega: response.omega,
  re: entries(response.re, response, channel),
  im: entries(response.im, response, channel),
  floor: response.floor,
  floors: response.floors,
});

export function overFrequency(
  { summary }: ModelRecord,
  view: PlotView,
): Pick<Plot, 'x' | 'sweep' | 'guides'> {
  const label = frequencyLabel(view);
  const isNarrow = summary.samples && summary.samples.to < NARROW_BAND * summary.samples.from;
  const nyquist = summary.sampleTime && inUnit(Math.PI / summary.sampleTime, view);
  return {
    x: { label, scale: isNarrow ? 'linear' : 'log', tight: !nyquist },
    sweep: label,
    guides: nyquist ? [{ type: 'vertical', at: nyquist, label: 'Nyquist' }] : [],
  };
}

export const shadedBand = (
  name: string,
  style: Look['style'],
  [low, high]: Span,
  view: PlotView,
): Plot['shaded'] => ({
  name,
  style,
  area: true,
  range: [inUnit(low, view), inUnit(high, view)],
});

/** With the valid band of the run that is pointed at, or else of the one to use. */
export function overValidBand(
  { model, runs, shadedId }: ShownStudy,
  view: PlotView,
): Pick<Plot, 'x' | 'sweep' | 'guides' | 'shaded'> {
  const run = runs.length === 1 ? runs[0] : (runs.find(({ id }) => id === shadedId) ?? answerOf(runs).run);
  const band = run?.errors?.validBand;
  // The band takes all channels together, so a weak one can be off within it.
  const valid = hasChannels(model) ? 'Valid overall' : 'Valid band';
  const name = runs.length > 1 ? `${valid}: ${run?.name}` : valid;
  return { ...overFrequency(model, view), ...(band && { shaded: shadedBand(name, run.style, band, view) }) };
}

export function gainAxis(label: string, view: PlotView, unit?: string): PlotAxis {
  if (view.magnitudeUnit === 'absolute') return { label: withUnit(label, unit ?? 'absolute'), scale: 'log' };
  return { label: withUnit(label, unit ? `dB re 1 ${unit}` : 'dB'), scale: 'linear' };
}

export function gainUnit({ labels }: ModelRecord, { input, output }: Channel): string | undefined {
  const [from, to] = [labels.inputs[input]?.unit, labels.outputs[output]?.unit];
  if (!from || !to) return undefined;
  return /[\s/·*]/.test(from) ? `${to}/(${from})` : `${to}/${from}`;
}

export function gainSeries(
  look: Look,
  response: Pick<FrequencyResponse, 'omega' | 'floor' | 'floors'>,
  gains: Float64Array,
  view: PlotView,
): Series {
  const shown = (gain: number): number => (view.magnitudeUnit === 'dB' ? 20 * Math.log10(gain) : gain);
  return {
    ...joined(look),
    x: frequencies(response.omega, view),
    y: gains.map(shown),
    floor: response.floor > 0 ? shown(response.floor) : undefined,
    floors: response.floors?.map(shown),
  };
}

export const rankOf = ({ inputs, outputs }: { inputs: number; outputs: number }): number =>
  Math.min(inputs, outputs);

export const singularSeries = (
  look: Look,
  response: FrequencyResponse,
  index: number,
  view: PlotView,
): Series => gainSeries(look, response, strided(response.singularValues, index, rankOf(response)), view);

export function magnitudePlot(study: Study, view: PlotView): Plot {
  const channel = channelOf(study.model, view);
  const series = sourcesOf(study, 'response').map(({ look, data }) => {
    const { re, im } = traceOf(data, channel);
    const gains = re.map((real, k) => Math.hypot(real, im[k]));
    return gainSeries(look, data, gains, view);
  });
  return {
    title: titleFor('Bode magnitude', study.model, channel),
    ...overValidBand(study, view),
    y: {
      ...gainAxis('Magnitude', view, gainUnit(study.model, channel)),
      depth: DEEPEST_GAIN[view.magnitudeUnit],
    },
    series,
    notes: gapsIn(study, 'response'),
  };
}

/** Far below its peak, a phase can turn faster than the grid follows, and would be unwrapped wrongly. */
function aboveDepths(trace: Trace): Trace {
  const peak = trace.re.reduce((most, real, k) => Math.max(most, Math.hypot(real, trace.im[k]) || 0), 0);
  const depths = peak < Infinity ? peak / DEEPEST_GAIN.absolute : 0;
  return {
    ...trace,
    floor: Math.max(trace.floor, depths),
    floors: trace.floors?.map((floor) => Math.max(floor, depths)),
  };
}

export function phasePlot(study: Study, view: PlotView): Plot {
  const channel = channelOf(study.model, view);
  const sources = sourcesOf(study, 'response');
  const { delays } = study.model.summary;
  const delay = delays ? delays.inputs[channel.input] + delays.outputs[channel.output] : 0;
  const traces = sources.map(({ data }) => aboveDepths(traceOf(data, channel)));
  const { phases, limit } = delayedPhases(traces, delay);
  // Noise decides which way samples turn through a notch, so they take the turn of the first model beside them.
  if (sources[0]?.data.isData && traces[1])
    phases[0] = onTurnOf(traces[1].omega, phases[1], traces[0].omega, phases[0]);
  const hasGaps = phases.some((phase) => phase.some(Number.isNaN));
  return {
    title: titleFor('Bode phase', study.model, channel),
    ...overValidBand(study, view),
    y: { label: 'Phase (°)', scale: 'linear', ticks: 'degrees', limit },
    series: sources.map(({ look, data }, k) => ({
      ...joined(look),
      x: frequencies(data.omega, view),
      y: phases[k],
    })),
    notes: [
      ...gapsIn(study, 'response'),
      ...(hasGaps ? ['No phase where the magnitude is negligible or not resolved.'] : []),
    ],
  };
}

export function singularValuePlot(study: Study, view: PlotView): Plot {
  const crowded = study.runs.length > MOST_RUNS_IN_FULL && rankOf(study.model.summary) > 1;
  const series = sourcesOf(study, 'response').flatMap(({ look, data, run }) =>
    range(run && crowded ? 1 : Math.min(rankOf(data), MOST_SINGULAR_VALUES)).map((index) => {
      const one = singularSeries(look, data, index, view);
      if (index === 0) return one;
      // Those of a reduced model may be zero but for rounding.
      return { ...one, name: `${look.name}, no. ${index + 1}`, faint: true, unlisted: true, unfitted: !!run };
    }),
  );
  return {
    title: 'Singular values',
    ...overValidBand(study, view),
    y: { ...gainAxis('Singular value', view), depth: DEEPEST_GAIN[view.magnitudeUnit] },
    series,
    notes: [
      ...gapsIn(study, 'response'),
      ...(crowded ? ['Of each run, only the largest is drawn.'] : []),
      ...(rankOf(study.model.summary) > MOST_SINGULAR_VALUES ? [`The largest ${MOST_SINGULAR_VALUES}.`] : []),
    ],
  };
}

export function errorPlot(study: Study, view: PlotView): Plot {
  const errors = runSources(study, 'error').map(({ look, data }) => singularSeries(look, data, 0, view));
  const { response } = study.analysis;
  // The full model is there for scale: its peak is in view, but not its depths.
  const scale = {
    ...fullLook(study.model),
    name: study.model.summary.samples ? 'Samples’ gain' : 'Full model’s gain',
    unfitted: true,
  };
  const full = response && errors.length > 0 ? [singularSeries(scale, response, 0, view)] : [];
  const peaks = full.map(({ y }) => Math.max(...Array.from(y).filter(Number.isFinite)));
  const several = hasChannels(study.model);
  return {
    title: several ? 'Error, all channels' : 'Error',
    ...overValidBand(study, view),
    y: { ...gainAxis(several ? '‖G − Gᵣ‖₂' : '|G − Gᵣ|', view), include: peaks },
    series: [...full, ...errors],
    notes: gapsIn(study, 'response'),
  };
}

export const ORIGIN_GUIDES = [
  { type: 'horizontal', at: 0 },
  { type: 'vertical', at: 0 },
] as const;

export function nyquistPlot(study: Study, view: PlotView): Plot {
  const channel = channelOf(study.model, view);
  const series = sourcesOf(study, 'response').map(({ look, data }): Series => {
    const { omega, re, im } = traceOf(data, channel);
    return { ...joined(look), x: re, y: im, parameter: frequencies(omega, view) };
  });
  if (study.model.summary.scattering) {
    const { inputs, outputs } = study.model.labels;
    const isReflection = inputs[channel.input].name === outputs[channel.output].name;
    return {
      title: titleFor(isReflection ? 'Smith chart' : 'Polar plot', study.model, channel),
      ...scatteringFrame(isReflection),
      series,
      sweep: frequencyLabel(view),
      equalAspect: true,
      notes: gapsIn(study, 'response'),
    };
  }
  const critical: Series = { name: 'Critical point −1', style: 0, neutral: true, x: [-1], y: [0] };
  const unit = gainUnit(study.model, channel);
  return {
    title: titleFor('Nyquist', study.model, channel),
    x: { label: withUnit('Real part', unit), scale: 'linear' },
    y: { label: withUnit('Imaginary part', unit), scale: 'linear' },
    series:
      series.length > 0 ? [...series, { ...critical, marker: 'plus', unfitted: true, unlisted: true }] : [],
    guides: ORIGIN_GUIDES,
    sweep: frequencyLabel(view),
    equalAspect: true,
    notes: [...gapsIn(study, 'response'), ...(series.length > 0 ? ['Positive frequencies only.'] : [])],
  };
}
