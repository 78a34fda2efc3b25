// All that the package promises to scripts. It imports nothing, so that the types within Ritz are free to change.

/** A model that `load` or `reduce` has returned. `matrices` gives its matrices, and `save` writes them. */
export interface Model {
  readonly name: string;
  readonly kind: string;
  readonly order: number;
  readonly inputs: number;
  readonly outputs: number;
  /** In seconds; absent in continuous time. */
  readonly sampleTime?: number;
  /** What was assumed or left out on import. */
  readonly notes: readonly string[];
}

export interface Control {
  /** Cancels the work. An iteration then returns its best model so far; anything else rejects. */
  readonly signal?: AbortSignal;
}

/** Entries with their rows and columns, counted from 0. */
export interface SparseArray {
  readonly shape: ArrayLike<number>;
  readonly row: ArrayLike<number>;
  readonly col: ArrayLike<number>;
  readonly data: ArrayLike<number>;
}

/** Matrices by name, as in `{ A, B, C, Ts }` or `{ M, D, K, B, C }`: each as rows, a flat list, a number, or sparse. */
export type Arrays = Readonly<
  Record<string, number | ArrayLike<number> | readonly ArrayLike<number>[] | SparseArray | undefined>
>;

export type OptionValue =
  string | number | boolean | readonly (string | number)[] | Readonly<Record<string, string | number>>;

/** Every model option of the command line may be given, in camel case: `--input-periods 1,2` is `inputPeriods: [1, 2]`. */
export type AnyLoadOptions =
  LoadOptions | (LoadOptions & Readonly<Record<string, OptionValue | AbortSignal | undefined>>);

export interface LoadOptions extends Control {
  /** The channels to keep, counted from 1. */
  readonly inputs?: readonly number[];
  readonly outputs?: readonly number[];
  /** The matrices are those of a discrete model with this sample time. */
  readonly sampleTime?: number;
  /** Take C = Bᵀ. */
  readonly collocated?: boolean;
  /** Take a matrix that holds a single triangle as symmetric. */
  readonly mirror?: boolean;
  /** Read the model as this kind. */
  readonly kind?: string;
  /** Which saved model, where a file holds several. */
  readonly variable?: string;
  /** Which variable is which matrix, as in `{ A: 'stiffness' }`. */
  readonly map?: Readonly<Record<string, string>>;
}

export type Quality = 'exact' | 'bound' | 'estimate';

export interface Figure {
  readonly value: number;
  readonly quality: Quality;
  readonly note?: string;
}

/** A free structure has rigid-body modes, and all else decays. A marginal model has other poles on the boundary. */
export type Verdict = 'stable' | 'unstable' | 'free' | 'marginal' | 'undecided';

/** A figure that could not be computed is absent, and `unavailable` says why. */
export interface Analysis {
  /** Null if it could not be settled. */
  readonly stable: boolean | null;
  readonly verdict: Verdict;
  readonly h2?: Figure;
  readonly hinf?: Figure;
  readonly hankel?: { readonly values: Float64Array; readonly quality: Quality };
  readonly unavailable: Readonly<Record<string, string | undefined>>;
}

/** `value` is the absolute error. */
export interface ErrorFigure extends Figure {
  readonly relative: number;
}

export interface Reduction {
  readonly model: Model;
  readonly status: 'converged' | 'max-iterations' | 'stalled' | 'cancelled';
  readonly stable: boolean;
  readonly verdict: Verdict;
  readonly iterations: number;
  /** Empty if the errors were not asked for. */
  readonly error: {
    readonly h2?: ErrorFigure;
    readonly hinf?: ErrorFigure;
    /** In rad/s: where the error is within 10% of the response. Null if nowhere. */
    readonly validBand?: readonly [low: number, high: number] | null;
    /** Counted from 1, with the peak of its error over the peak of its response. */
    readonly worstChannel?: { readonly input: number; readonly output: number; readonly relative: number };
  };
  /** Reasons to distrust the result. */
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

export interface ReduceControl extends Control {
  /** False skips the error norms. */
  readonly errors?: boolean;
}

export interface SaveOptions {
  /** First-order A, B, C, D and E, which is the default, or the matrices of the model's own kind. */
  readonly form?: 'first-order' | 'structured';
}

/** Bad input. The message names the cause. */
export class InputError extends Error {}

/** Reads a file, a folder, an archive, several matrix files, or `example:NAME`; or takes matrices as arrays. */
export function load(source: string | readonly string[] | Arrays, options?: AnyLoadOptions): Promise<Model>;

export function analyze(model: Model, control?: Control): Promise<Analysis>;

/** `options` are the method's own, under the keys that `ritz methods --json` lists. */
export function reduce(
  model: Model,
  method: string,
  options?: Readonly<Record<string, unknown>>,
  control?: ReduceControl,
): Promise<Reduction>;

/** A model's matrices by name, which `load` takes again: as rows or, if large and sparse, as entries. `Ts` is a number. */
export function matrices(
  model: Model,
  options?: SaveOptions,
): Promise<Record<string, number | number[][] | SparseArray>>;

export interface FileOptions extends SaveOptions {
  /** Of a C step function: its sample time in seconds, and its numbers. */
  readonly step?: number;
  readonly precision?: 'double' | 'single';
  /** Writes Padé approximants of this order in place of delays. */
  readonly pade?: number;
}

/** Writes a model in the format of the file's extension. */
export function save(model: Model, path: string, options?: FileOptions): Promise<void>;
