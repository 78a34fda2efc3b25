import { InputError } from '../../core/errors.ts';

export type Outcome<T> = { value: T; problem?: undefined } | { value?: undefined; problem: string };

/** What users have typed so far reads as a value, or else as a problem to show beside it. */
export function outcomeOf<T>(read: () => T): Outcome<T> {
  try {
    return { value: read() };
  } catch (error) {
    if (error instanceof InputError) return { problem: error.message };
    throw error;
  }
}
