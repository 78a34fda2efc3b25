import type { AnalysisPart, ModelAnalysis } from '../../core/analysis/results.ts';
import type { ModelRecord, RunDetail, RunRecord, Study } from '../../db/records.ts';
import { type PlotKind, plotsOfSamples } from '../../views/options.ts';
import { detailOf } from '../state/results.ts';

const NOT_YET: RunDetail = { diagnostics: [] };

export interface LiveStudy extends Study {
  /** Some of its runs are still being computed, or read from the project. */
  readonly loading: boolean;
}

/** Reads the details of these runs, and of no others. A run joins the study once there is something to draw. */
export function studyOf(model: ModelRecord, analysis: ModelAnalysis, runs: readonly RunRecord[]): LiveStudy {
  const isBusy = ({ state }: RunRecord): boolean => state === 'queued' || state === 'running';
  const all = runs.map((run) => ({ ...run, detail: detailOf(run) ?? NOT_YET }));
  return {
    model,
    analysis,
    runs: all.filter((run) => run.detail !== NOT_YET),
    loading: all.some((run) => isBusy(run) || (run.result && run.detail === NOT_YET)),
  };
}

export const isPending = (analysis: ModelAnalysis, part: AnalysisPart): boolean =>
  analysis[part] === undefined && analysis.unavailable?.[part] === undefined;

const PART_DRAWN: Readonly<Partial<Record<PlotKind, AnalysisPart>>> = {
  magnitude: 'response',
  phase: 'response',
  'singular-values': 'response',
  nyquist: 'response',
  'pole-zero': 'poles',
  step: 'step',
  'step-error': 'step',
  'relative-error': 'response',
  impulse: 'impulse',
  hankel: 'hankel',
};

/** A model with a finite horizon has no frequency response or poles, so its pages leave those plots out. */
export function plotsFor({ summary }: ModelRecord, kinds: readonly PlotKind[]): readonly PlotKind[] {
  const needsInvariance = (kind: PlotKind): boolean =>
    kind === 'error' || PART_DRAWN[kind] === 'response' || PART_DRAWN[kind] === 'poles';
  return summary.horizon ? kinds.filter((kind) => !needsInvariance(kind)) : plotsOfSamples(summary, kinds);
}

/** Whether more is to come for a plot of this kind. */
export function isAwaited(study: LiveStudy, kind: PlotKind): boolean {
  const part = PART_DRAWN[kind];
  return study.loading || (part !== undefined && isPending(study.analysis, part));
}

/** Whether the model has proved not to have what a plot of this kind draws. */
export function isUnavailable(analysis: ModelAnalysis, kind: PlotKind): boolean {
  const part = PART_DRAWN[kind];
  return part !== undefined && analysis.unavailable?.[part] !== undefined;
}
