// What passes between a `Compute` and its process. Jobs and replies have a pipe each, which the job thread uses
// directly. Standard input reaches the process's idle main thread: a line cancels the job of that number, and its
// end says that the parent has gone.
import { Cancelled, InputError, messageOf, NumericalError, type Remedy } from '../core/errors.ts';
import type { Checkpoint, Reduction, Step } from '../core/methods/method.ts';
import type { Model } from '../core/models/model.ts';
import type { StandIn } from '../core/stand-in/types.ts';
import type { JobEvent, JobName } from './jobs.ts';
import type { WorkByOrder } from './work.ts';

export const REQUEST_PIPE = 3;
export const REPLY_PIPE = 4;

/** What a store has of a model's stand-in. */
export interface Stored {
  readonly stamp?: string;
  /** Sent only in answer to `model-missing` or `stand-in-missing`. */
  readonly standIn?: StandIn;
}

export interface Request {
  /** From 1. */
  readonly id: number;
  readonly name: JobName;
  /** The job's input without its model. */
  readonly input: object;
  readonly hash?: string;
  /** Sent only in answer to `model-missing`. */
  readonly model?: Model;
  /** Absent where there is no store, or the job has no use for a stand-in. */
  readonly stored?: Stored;
}

export interface ErrorData {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly remedies?: readonly Remedy[];
}

/** What a job says while it runs. */
export type Report =
  | Extract<JobEvent, { type: 'progress' | 'factored' | 'analysis' | 'draft' }>
  | { readonly type: 'step'; readonly step: Step }
  /** The checkpoint comes without its steps. They are the first `kept` of the checkpoint before, and then `added`. */
  | {
      readonly type: 'checkpoint';
      readonly checkpoint: Checkpoint<Reduction>;
      readonly kept: number;
      readonly added: readonly Step[];
    };

export type Reply =
  | Report
  | { readonly type: 'notice'; readonly text: string }
  | { readonly type: 'model-missing' }
  | { readonly type: 'stand-in-missing' }
  | { readonly type: 'stand-in'; readonly standIn: StandIn }
  /** Comes just before a job's end. */
  | { readonly type: 'work'; readonly work: WorkByOrder }
  | { readonly type: 'done'; readonly output: unknown }
  | { readonly type: 'failed'; readonly error: ErrorData };

export interface JobThreadData {
  /** Holds the number of the job that was cancelled last, so that a late cancel cannot hit the next one. */
  readonly cancelledJob: Int32Array;
  readonly threads?: number;
}

const OUT_OF_MEMORY =
  /out of memory|allocation failed|invalid (typed array|array buffer) length: \d|bad_alloc/i;

export const tellsOfNoMemory = (text: string): boolean => OUT_OF_MEMORY.test(text);

export const outOfMemory = (): InputError =>
  new InputError('The job ran out of memory. Try a smaller model or order, or a method for large models.');

export function errorToData(error: unknown): ErrorData {
  const known = error instanceof RangeError && tellsOfNoMemory(error.message) ? outOfMemory() : error;
  if (!(known instanceof Error)) return { name: 'Error', message: messageOf(known) };
  // A subclass may have a name of its own, and must still arrive as what it extends.
  const name = [InputError, NumericalError, Cancelled].reduce(
    (found, type) => (known instanceof type ? new type('').name : found),
    known.name,
  );
  const remedies = known instanceof InputError ? known.remedies : undefined;
  return { name, message: known.message, stack: known.stack, remedies };
}

export function errorFromData({ name, message, stack, remedies }: ErrorData): Error {
  if (name === 'InputError') return new InputError(message, { remedies });
  if (name === 'NumericalError') return new NumericalError(message);
  if (name === 'Cancelled') return new Cancelled();
  return Object.assign(new Error(message), { name, stack });
}
