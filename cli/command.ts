import { Cancelled, InputError, NumericalError } from '../core/errors.ts';
import type { Compute, JobControl } from '../native-worker/jobs.ts';
import type { Arguments, Flag } from './arguments.ts';

export const EXIT = { done: 0, fault: 1, badInput: 2, doubtful: 3, interrupted: 130 } as const;

export function exitCodeOf(error: unknown): number {
  if (error instanceof Cancelled) return EXIT.interrupted;
  return error instanceof InputError || error instanceof NumericalError ? EXIT.badInput : EXIT.fault;
}

/** What a command has to work with. */
export interface Context {
  readonly compute: Compute;
  /** Aborted by Ctrl-C. */
  readonly signal: AbortSignal;
  /** Tells the user something at once, on standard error. */
  say(text: string): void;
  /** For a job that is about to start: shows its progress, and lets Ctrl-C cancel it. */
  follow(title: string): JobControl;
}

/** The same answer for a program and for a person. */
export interface Answer {
  readonly json: unknown;
  readonly lines: readonly string[];
  readonly exitCode?: number;
}

export interface Command {
  readonly name: string;
  /** What follows the name in the help. */
  readonly usage: string;
  readonly summary: string;
  readonly takesModel?: boolean;
  readonly flags: readonly Flag[];
  /** The flag that names methods, whose own options are then flags too. */
  readonly methodFlag?: string;
  run(args: Arguments, context: Context): Answer | Promise<Answer>;
}

export const COMMON_FLAGS: readonly Flag[] = [
  { name: 'json', help: 'Print one JSON document on standard output.' },
  { name: 'quiet', help: 'Show no progress.' },
  { name: 'help', help: 'Show this help.' },
];
