// What the compute process can be asked, and what it says in return.
import type {
  AnalysisPart,
  Assessment,
  Claims,
  ModelAnalysis,
  Simulation,
  TimeResponse,
} from '../core/analysis/results.ts';
import type { ModeTable, TableRequest } from '../core/analysis/modes/table.ts';
import type { Layout } from '../core/formats/structures/types.ts';
import type { ExportRequest, ImportChoices, ImportPlan } from '../core/formats/types.ts';
import type { ResponseValue } from '../core/judge/direct-response.ts';
import type { TimeSpan, Transient } from '../core/judge/transients.ts';
import type { Exploration, Trial } from '../core/methods/explore.ts';
import type { Checkpoint, Reduction, Step } from '../core/methods/method.ts';
import type { GivenModel } from '../core/model-options.ts';
import type { Model } from '../core/models/model.ts';
import type { MatrixEdit } from '../core/models/patchwork.ts';
import type { Derivation, ModelSource } from '../core/models/source.ts';
import type { Options } from '../core/options.ts';
import type { StandIn } from '../core/stand-in/types.ts';
import type { Work } from './work.ts';

/** Where a large model's stand-in is kept between jobs and processes. */
export interface StandInStore {
  /** The `stampOf` the one that is kept, if any. */
  stamp(): string | undefined;
  /** Nothing if it turns out to be damaged. */
  load(): StandIn | undefined;
  save(standIn: StandIn): void;
}

/**
 * A model by its content hash. The compute process keeps recent models, with all that it has derived from them,
 * so `load` is called only for one that it does not hold.
 */
export interface ModelHandle {
  readonly hash: string;
  load(): Model | Promise<Model>;
  readonly standIn?: StandInStore;
}

export interface BuiltModel {
  readonly model: Model;
  readonly hash: string;
  /** What was assumed or left out on the way. */
  readonly notes: readonly string[];
}

export interface KernelReport {
  readonly kernel: 'native' | 'portable';
  /** Why the portable kernel is in use. */
  readonly fallbackReason?: string;
  readonly threads: number;
  /** Names and versions. */
  readonly libraries: readonly string[];
}

/** Each job's arguments and result. A job's `model` is the only argument that is sent by hash. */
export interface Jobs {
  doctor: { input: Record<string, never>; output: KernelReport };
  plan: { input: { paths: readonly string[]; choices: ImportChoices }; output: ImportPlan };
  build: { input: { source: ModelSource }; output: BuiltModel };
  derive: { input: { model: ModelHandle; derivation: Derivation }; output: BuiltModel };
  /** The model as an option holds it, such as a weight or a plant. */
  asOption: { input: { model: ModelHandle; name: string }; output: GivenModel };
  edit: { input: { model: ModelHandle; edit: MatrixEdit }; output: BuiltModel };
  /** With `drafts`, a large model's response is also sent while its stand-in is being refined. */
  analyze: {
    input: { model: ModelHandle; parts?: readonly AnalysisPart[]; drafts?: boolean };
    output: ModelAnalysis;
  };
  /** Cancelling an iteration that has made a step resolves with its best model, even if the process had to die. */
  reduce: {
    input: { model: ModelHandle; method: string; options: Options; resume?: Checkpoint };
    output: Reduction;
  };
  assess: {
    input: { model: ModelHandle; reduced: Model; curves: boolean; claims?: Claims };
    output: Assessment;
  };
  /** At frequencies in rad/s; null on a pole. */
  response: { input: { model: ModelHandle; omega: readonly number[] }; output: (ResponseValue | null)[] };
  layout: { input: { model: ModelHandle }; output: Layout };
  modes: { input: { model: ModelHandle } & TableRequest; output: ModeTable };
  /** The response of the model, and then of each of the others. */
  simulate: {
    input: { model: ModelHandle; others: readonly Model[]; simulation: Simulation };
    output: TimeResponse[];
  };
  /** The same for steps and impulses, over another span than the stored ones. */
  transients: {
    input: { model: ModelHandle; others: readonly Model[]; span: TimeSpan };
    output: Transient[];
  };
  explore: { input: { model: ModelHandle; trial: Trial }; output: Exploration };
  /** Gives warnings of what the file lacks. */
  export: { input: { model: ModelHandle; path: string } & Omit<ExportRequest, 'model'>; output: string[] };
  /** The basis that takes a run's result back to the model's own coordinates. */
  exportBasis: {
    input: {
      model: ModelHandle;
      reduced: Model;
      path: string;
      run: { method: string; options: Options };
    } & Pick<ExportRequest, 'labels' | 'format'>;
    output: null;
  };
  /** With a run, the factors are those that its method finds, if it has its own way. */
  exportGramians: {
    input: { model: ModelHandle; path: string; run?: { method: string; options: Options } } & Pick<
      ExportRequest,
      'labels' | 'format'
    >;
    output: null;
  };
}

export type JobName = keyof Jobs;

export type JobEvent =
  | { readonly type: 'started' }
  | { readonly type: 'progress'; readonly stage: string; readonly fraction?: number }
  /** How many sparse factorisations the job has made. At most one such event comes in a second. */
  | { readonly type: 'factored'; readonly count: number }
  /** Quick steps come in batches, which share the latest checkpoint. */
  | { readonly type: 'step'; readonly step: Step; readonly checkpoint: Checkpoint<Reduction> }
  /** One more part of an analysis, to be merged with those before. */
  | { readonly type: 'analysis'; readonly part: ModelAnalysis }
  /** To be shown until the part itself comes, and not to be kept. */
  | { readonly type: 'draft'; readonly part: ModelAnalysis };

export interface JobControl {
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: JobEvent) => void;
}

/**
 * A queue of jobs in front of one compute process, which is started on demand and again after a crash. A job
 * rejects with `InputError`, `NumericalError` or `Cancelled`, or with `ComputeCrash` if the process dies;
 * any other error is a fault of ours.
 */
export interface Compute {
  run<Name extends JobName>(
    name: Name,
    input: Jobs[Name]['input'],
    control?: JobControl,
  ): Promise<Jobs[Name]['output']>;
  /** What all jobs so far have spent on the sparse matrices of a model of this order. */
  work(modelOrder: number): Work;
  /** Starts the process ahead of the first job, so that it loads while the caller does. */
  prepare(): void;
  /** Ends the process if it has nothing to do, which gives its memory back. The next job starts another. */
  rest(): void;
  /** Cancels what is left, and resolves once the process has ended. */
  close(): Promise<void>;
}
