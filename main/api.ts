// Everything that the window may ask of the main process, and everything that it is told.
import type { ModeTable } from '../core/analysis/modes/table.ts';
import type { Layout } from '../core/formats/structures/types.ts';
import type { ModelAnalysis, Simulation, TimeResponse } from '../core/analysis/results.ts';
import type { ExampleInfo } from '../core/examples/example.ts';
import type {
  ExportRequest,
  ExportSettings,
  ImportChoices,
  ImportPlan,
  ModelLabels,
} from '../core/formats/types.ts';
import type { TimeSpan, Transient } from '../core/judge/transients.ts';
import type { Advice } from '../core/methods/advice.ts';
import type { Exploration, Trial } from '../core/methods/explore.ts';
import type { MethodInfo, Reduction, Step } from '../core/methods/method.ts';
import type { Matrices } from '../core/models/model.ts';
import type { MatrixEdit } from '../core/models/patchwork.ts';
import type { Derivation, ModelSource } from '../core/models/source.ts';
import type {
  ComparisonRecord,
  Item,
  ModelRecord,
  ProjectInfo,
  RunDetail,
  RunRecord,
  RunRequest,
} from '../db/records.ts';
import type { KernelReport } from '../native-worker/jobs.ts';
import type { ReportOptions } from '../views/options.ts';

export type { Item, RunRequest };

export interface ProjectState {
  readonly path: string;
  /** Made for a first look, in the app's own folder: it is saved like any other, but has not been named. */
  readonly untitled: boolean;
  /** The file or its folder cannot be written to. Save As gives a copy that can. */
  readonly readOnly?: boolean;
  readonly info: ProjectInfo;
  readonly models: readonly ModelRecord[];
  readonly runs: readonly RunRecord[];
  readonly comparisons: readonly ComparisonRecord[];
  /** What undo and redo would do, such as "Delete IRKA 10". */
  readonly undo?: string;
  readonly redo?: string;
}

export interface RecentProject {
  readonly path: string;
  readonly name: string;
}

export interface JobState {
  readonly id: number;
  readonly title: string;
  readonly modelId?: number;
  readonly runId?: number;
  readonly running: boolean;
  /** When it began to run, as `Date.now()` gives it. */
  readonly since?: number;
  readonly stage?: string;
  readonly fraction?: number;
  /** How many sparse factorisations it has made. On a large model this moves when nothing else does. */
  readonly factorizations?: number;
  readonly secondsLeft?: number;
  /** Those of a long iteration are thinned out, but the first and the latest are always there. */
  readonly steps: readonly Step[];
}

/** The entries from `at` on of a large array, which has `length` in all. */
export interface Piece {
  readonly array: number;
  readonly length: number;
  readonly at: number;
  readonly entries: Float64Array | Int32Array;
}

/** Stands for an array that has come in pieces. The page puts that back in its place. */
export interface Placeholder {
  readonly sentAhead: number;
}

export type DesignPreview = Required<Pick<Reduction, 'design' | 'warnings' | 'notes'>>;

export interface Startup {
  readonly version: string;
  readonly methods: readonly MethodInfo[];
  readonly examples: readonly ExampleInfo[];
  readonly recent: readonly RecentProject[];
  readonly project: ProjectState | null;
  readonly jobs: readonly JobState[];
}

/**
 * Changes are saved at once and come back as a `project` event, which arrives before the call returns. A call that
 * shows a native dialog returns null if the user dismisses it.
 */
export interface Requests {
  startup(): Startup;
  kernel(): KernelReport;
  /** While an editor holds changes that are not applied, closing the window asks first. */
  reportEdits(request: { unapplied: boolean }): void;

  newProject(): string | null;
  /** A recent or dropped project, or else one chosen in a dialog. */
  openProject(request: { path?: string }): string | null;
  saveProjectAs(): string | null;
  closeProject(): void;
  setProjectInfo(info: ProjectInfo): void;
  undo(): void;
  redo(): void;

  chooseModelFiles(request: { folder: boolean }): string[] | null;
  planImport(request: { paths: string[]; choices: ImportChoices }): ImportPlan;
  /**
   * Adds a model and starts its analysis, in an untitled project if none is open. With `replaces` it is an edit of
   * that model, which makes a new revision if that has runs.
   */
  addModel(request: { source: ModelSource; labels?: Partial<ModelLabels>; replaces?: number }): ModelRecord;
  deriveModel(request: { modelId: number; derivation: Derivation; asCopy: boolean }): ModelRecord;
  /** Like `addModel` with `replaces`, but only the changes are sent. */
  editMatrices(request: { modelId: number; edit: MatrixEdit }): ModelRecord;
  /** Adds a run's result as a model of its own. */
  promoteRun(request: { runId: number }): ModelRecord;
  setLabels(request: { modelId: number; labels: ModelLabels }): void;
  matrices(item: Item): Matrices;
  /** What is stored so far. Missing parts are computed, and arrive as `analysis` events. */
  analysis(request: { modelId: number }): ModelAnalysis;
  advice(request: { modelId: number }): Advice;

  /** Checks every request first, and queues none if one is bad. Returns the runs' ids. */
  startRuns(request: { modelId: number; runs: RunRequest[] }): number[];
  /** Computes a design without saving it. */
  previewDesign(request: { modelId: number } & RunRequest): DesignPreview;
  /** Goes on with an interrupted run, or finds the errors of a result that has none. */
  resumeRun(request: { runId: number }): void;
  cancelJob(request: { jobId: number }): void;
  /** A long history comes without the shifts that are too old to be drawn. */
  runDetail(request: { runId: number }): RunDetail;
  /** The full model's response first, then each run's. */
  simulate(request: { modelId: number; runIds: number[]; simulation: Simulation }): TimeResponse[];
  /** The same for steps and impulses in one channel, over a chosen span. */
  transients(request: { modelId: number; runIds: number[]; span: TimeSpan }): Transient[];
  /** Truncates the model, or its stand-in as that is, without saving anything. */
  explore(request: { modelId: number; trial: Trial }): Exploration;
  /** A finite-element model's map of rows, and its mesh. */
  layout(request: { modelId: number }): Layout;
  /** Its lowest modes, with the motion of these nodes. */
  modes(request: { modelId: number; count: number; nodes?: Int32Array }): ModeTable;
  /** Copies the `ritz` line that repeats a run to the clipboard, and returns it. */
  copyCommand(request: { runId: number }): string;
  /** Brings in the runs that another project has of the same model. Returns how many. */
  importRuns(request: { modelId: number }): number | null;

  saveComparison(comparison: Omit<ComparisonRecord, 'id'> & { id?: number }): number;
  rename(request: { item: Item; name: string }): void;
  setNotes(request: { item: Item; notes: string }): void;
  duplicate(item: Item): number;
  remove(item: Item): void;

  /**
   * With `controller`, the item is a design, and that is written in place of its loop. With `gramians`, the
   * Gramian factors of the model, or of a run's full model, are written, and with `basis` a run's basis.
   */
  exportModel(
    request: { item: Item; controller?: boolean; gramians?: boolean; basis?: boolean } & Pick<
      ExportRequest,
      'format' | 'form'
    > &
      ExportSettings,
  ): string | null;
  exportReport(request: { modelId: number; runIds: number[]; options: ReportOptions }): string | null;
  exportPlot(request: { name: string; format: 'svg' | 'png' | 'csv'; bytes: Uint8Array }): string | null;
}

/** Menu items that the window carries out. */
export type Command =
  | 'import'
  | 'examples'
  | 'new-model'
  | 'run'
  | 'compare'
  | 'export-model'
  | 'export-report'
  | 'copy-command'
  | 'project-info'
  | 'undo'
  | 'redo'
  | 'rename'
  | 'duplicate'
  | 'delete';

export interface Events {
  project: ProjectState | null;
  recent: readonly RecentProject[];
  jobs: readonly JobState[];
  /** More parts of a model's analysis. If its job has `stopped` short, no more comes until it is asked for again. */
  analysis: { modelId: number; analysis: ModelAnalysis; stopped?: boolean };
  /** Large arrays of matrices, analyses and runs' details come ahead of their message. */
  piece: Piece;
  command: Command;
  notice: { level: 'info' | 'warning' | 'error'; text: string };
}

/** `window.ritz`. A request that fails rejects with a message that is fit to show. */
export type Bridge = {
  readonly [Name in keyof Requests]: (
    ...input: Parameters<Requests[Name]>
  ) => Promise<ReturnType<Requests[Name]>>;
} & {
  /** Returns the function that stops listening. */
  on<Name extends keyof Events>(name: Name, listener: (payload: Events[Name]) => void): () => void;
  /** The paths of dropped files, which may then be imported or opened. */
  droppedPaths(files: readonly File[]): Promise<string[]>;
};
