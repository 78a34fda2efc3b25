// What a project holds, as the app, the command line and the report see it.
import type { Assessment, ModelAnalysis, RunCurves } from '../core/analysis/results.ts';
import type { ModelLabels } from '../core/formats/types.ts';
import type { Reduction } from '../core/methods/method.ts';
import type { ModelSummary } from '../core/models/model.ts';
import type { Derivation, ModelSource } from '../core/models/source.ts';
import type { Options } from '../core/options.ts';

export interface ProjectInfo {
  readonly title: string;
  readonly author: string;
  readonly notes: string;
}

/** Where a revision came from. Typed-in matrices are not kept twice: they are the model. */
export type Origin =
  | Exclude<ModelSource, { type: 'matrices' }>
  | { readonly type: 'matrices' }
  | { readonly type: 'derived'; readonly from: number; readonly derivation: Derivation }
  | { readonly type: 'reduced'; readonly runId: number };

/** One revision of a model, without its matrices. Runs stay tied to the revision that they reduced. */
export interface ModelRecord {
  readonly id: number;
  /** Shared by the revisions of one model. */
  readonly familyId: number;
  /** From 1. */
  readonly revision: number;
  readonly labels: ModelLabels;
  readonly notes: string;
  /** SHA-256 of the content, in hex. */
  readonly hash: string;
  readonly summary: ModelSummary;
  readonly origin: Origin;
  /** ISO 8601. */
  readonly created: string;
}

/** `finished` has a result, whose own status says how the method ended. `cancelled` ended before it had one. */
export type RunState = 'queued' | 'running' | 'finished' | 'cancelled' | 'failed' | 'interrupted';

/** A run without its bulky parts: enough for the tree and the comparison table. */
export interface RunRecord {
  readonly id: number;
  readonly modelId: number;
  readonly name: string;
  readonly notes: string;
  /** Picks the run's colour and line style, and never changes. */
  readonly style: number;
  readonly method: string;
  /** As the user gave them. */
  readonly options: Options;
  readonly state: RunState;
  /** Why it failed or was interrupted, or why a finished run has no errors. */
  readonly message?: string;
  readonly result?: Omit<Reduction, 'model' | 'convergence' | 'diagnostics'>;
  readonly errors?: Omit<Assessment, 'curves' | 'circuitCurves' | 'diagnostics'>;
  readonly created: string;
}

/** The rest of a run, which is read when it is drawn. Holds the method's and the assessment's diagnostics. */
export interface RunDetail extends Pick<Reduction, 'convergence' | 'diagnostics'> {
  readonly curves?: RunCurves;
  readonly circuitCurves?: Assessment['circuitCurves'];
}

/** A named choice of runs of one model, with the dashboard's settings. */
export interface ComparisonRecord {
  readonly id: number;
  readonly modelId: number;
  readonly name: string;
  readonly notes: string;
  readonly runIds: readonly number[];
  readonly view: Options;
}

/** One model and some of its runs: all that the dashboard and the report draw. */
export interface Study {
  readonly model: ModelRecord;
  readonly analysis: ModelAnalysis;
  readonly runs: readonly (RunRecord & { readonly detail: RunDetail })[];
}

export interface Item {
  readonly type: 'model' | 'run' | 'comparison';
  readonly id: number;
}

export interface RunRequest {
  readonly method: string;
  readonly options: Options;
}
