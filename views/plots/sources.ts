// The models that a plot draws, and the words that go with them.
import type { AnalysisPart, Quality, RunCurves } from '../../core/analysis/results.ts';
import type { ModelRecord, RunRecord, Study } from '../../db/records.ts';
import { plural } from '../format.ts';
import type { PlotView } from '../options.ts';
import { flagsOf } from '../table.ts';
import type { Look } from './plot.ts';

export type StudyRun = Study['runs'][number];

/** `shadedId` is the run whose valid band is to be shaded. */
export type ShownStudy = Study & { readonly shadedId?: number };

export const FULL: Look = { name: 'Full model', style: 'full' };

const SAMPLES: Look = { name: 'Samples', style: 'full', marker: 'circle' };

/** Nothing is known between samples, so they stay points. */
export const joined = (look: Look, line: Look['line'] = 'straight'): Look =>
  look.marker ? look : { ...look, line };

export const fullLook = ({ summary }: ModelRecord): Look => (summary.samples ? SAMPLES : FULL);

/** A flag stays with the run's name, so that no legend shows a doubtful result as a sound one. */
export function lookOf(run: RunRecord): Look {
  const flags = flagsOf(run).map((flag) => flag.text);
  const name = flags.length > 0 ? `${run.name} (${flags.join(', ')})` : run.name;
  return { name, style: run.style, runId: run.id };
}

export interface Source<Data> {
  readonly look: Look;
  readonly data: Data;
  readonly run?: StudyRun;
}

type Curve<Part extends keyof RunCurves> = NonNullable<RunCurves[Part]>;

type SharedPart = AnalysisPart & keyof RunCurves;

export function runSources<Part extends keyof RunCurves>(study: Study, part: Part): Source<Curve<Part>>[] {
  return study.runs.flatMap((run) => {
    const data = run.detail.curves?.[part];
    return data ? [{ look: lookOf(run), data, run }] : [];
  });
}

/** The full model first, so that it lies beneath the runs. */
export function sourcesOf<Part extends SharedPart>(study: Study, part: Part): Source<Curve<Part>>[] {
  const data = study.analysis[part] as Curve<Part> | undefined;
  return [...(data ? [{ look: fullLook(study.model), data }] : []), ...runSources(study, part)];
}

/** A design is drawn on its own page, and is not missing from plots that compare runs with their model. */
export const isApproximation = ({ result }: RunRecord): boolean => !!result && !result.design;

const MOST_NAMED = 3;

/** Such as "No curves: IRKA 4, ISRK 4.", or nothing if there are no such runs. */
export function noteOn(runs: readonly RunRecord[], text: string): string[] {
  if (runs.length === 0) return [];
  const names =
    runs.length > MOST_NAMED ? plural(runs.length, 'run') : runs.map((run) => run.name).join(', ');
  return [`${text}: ${names}.`];
}

/** What of a study is missing from the plot of one of its parts, or is there only as an estimate. */
export function gapsIn({ analysis, runs }: Study, part: SharedPart): string[] {
  const reason = analysis.unavailable?.[part];
  const full: { quality?: Quality; complete?: boolean; note?: string } | undefined = analysis[part];
  return [
    ...(reason ? [reason] : []),
    ...(full?.note ? [full.note] : []),
    ...(full && full.quality === 'estimate' ? ['The full model’s curve is an estimate.'] : []),
    ...noteOn(
      runs.filter((run) => isApproximation(run) && !run.detail.curves),
      'No curves',
    ),
  ];
}

export type Channel = Pick<PlotView, 'input' | 'output'>;

/** A view may come from a model with more channels. */
export const channelOf = ({ summary }: ModelRecord, view: Channel): Channel => ({
  input: Math.min(view.input, summary.inputs - 1),
  output: Math.min(view.output, summary.outputs - 1),
});

export const signalName = ({ labels }: ModelRecord, side: 'inputs' | 'outputs', index: number): string =>
  labels[side][index]?.name || `${side === 'inputs' ? 'u' : 'y'}${index + 1}`;

export const hasChannels = ({ summary }: ModelRecord): boolean => summary.inputs * summary.outputs > 1;

export function titleFor(subject: string, model: ModelRecord, { input, output }: Channel): string {
  if (!hasChannels(model)) return subject;
  return `${subject}, ${signalName(model, 'inputs', input)} → ${signalName(model, 'outputs', output)}`;
}

export const withUnit = (label: string, unit: string | undefined): string =>
  unit ? `${label} (${unit})` : label;

/** Every `stride`th value, from the one at `first`. */
export function strided(values: Float64Array, first: number, stride: number): Float64Array {
  return new Float64Array(values.length / stride).map((_, k) => values[first + stride * k]);
}

/** One channel's entry of each sample. */
export const entries = (
  values: Float64Array,
  { inputs, outputs }: { inputs: number; outputs: number },
  { input, output }: Channel,
): Float64Array => strided(values, output + outputs * input, inputs * outputs);
