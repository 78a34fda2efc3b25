import type { Tone } from './standing.ts';

export interface Fact {
  readonly label: string;
  /** Absent while it is not known. */
  readonly text?: string;
  readonly note?: string;
  readonly tone?: Tone;
}
