import { Cancelled, InputError, messageOf, NumericalError } from '../core/errors.ts';
import { ComputeCrash } from '../native-worker/process-link.ts';

/** A message that is fit to show. A fault of ours is called one, and its stack goes to the log. */
export function describeError(error: unknown): string {
  if ([InputError, NumericalError, Cancelled, ComputeCrash].some((kind) => error instanceof kind)) {
    return messageOf(error);
  }
  console.error(error);
  return `Ritz met a fault of its own, and your saved work is safe: ${messageOf(error)}`;
}
