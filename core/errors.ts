/** A setting that mends an error: an import choice or a method's option, by its key. Each front end words it. */
export interface Remedy {
  readonly setting: string;
  /** A value, or a placeholder for one. */
  readonly value?: string;
}

/** The user can mend this: the message names the cause, and is shown without a stack trace. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
  readonly remedies: readonly Remedy[];

  constructor(message: string, options: ErrorOptions & { readonly remedies?: readonly Remedy[] } = {}) {
    super(message, options);
    this.remedies = options.remedies ?? [];
  }
}

/** Says nothing of the model: the same work may succeed with more memory, so it is never kept as a finding. */
export class MemoryShortage extends InputError {}

/** A factorisation met an exactly singular matrix, or a decomposition did not converge. */
export class NumericalError extends Error {
  override readonly name: string = 'NumericalError';
}

/** Thrown through a computation once its job has been cancelled. */
export class Cancelled extends Error {
  override readonly name: string = 'Cancelled';

  constructor() {
    super('Cancelled.');
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs `compute`, and turns a numerical breakdown into a message about what caused it. */
export function explainBreakdown<T>(compute: () => T, cause: string | (() => InputError)): T {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
    throw typeof cause === 'string' ? new InputError(cause, { cause: error }) : cause();
  }
}

/** What `compute` gives, or `fallback` where the input does not allow it. A shortage of memory is passed on. */
export function unlessRefused<T>(compute: () => T, fallback: () => T): T {
  try {
    return compute();
  } catch (error) {
    if (error instanceof InputError && !(error instanceof MemoryShortage)) return fallback();
    throw error;
  }
}

/** What `compute` gives, or `fallback` where it breaks down, as on a singular matrix. */
export function unlessBreakdown<T, F = undefined>(compute: () => T, fallback?: F): T | F {
  try {
    return compute();
  } catch (error) {
    if (error instanceof NumericalError) return fallback as F;
    throw error;
  }
}
