import type { Diagnostic, ErrorFigure, Measured } from '../../analysis/results.ts';
import type { ComplexMatrix } from '../../linalg/types.ts';
import type { System } from '../../models/model.ts';

/** One measure of the error, made ready for one small model. Frequencies are those of that model, in rad/s. */
export interface Gauge {
  readonly name: string;
  /** Whether it is a peak over frequency, or an integral. */
  readonly norm: 'h2' | 'hinf';
  error(reduced: System): ErrorFigure;
  /** Of a peak: its size at one frequency, from the model's whole response and from model − result there. */
  at?(omega: number, G: ComplexMatrix, error: ComplexMatrix): number;
  /** By how much the figure can change for each unit by which the model's response changes at this frequency. */
  sensitivity(this: void, omega: number): number;
  /** Frequencies at which the sensitivity is worth looking at, beside those of the model. */
  readonly grid?: readonly number[];
  details?(
    reduced: System,
    plain: System | undefined,
  ): Pick<Measured, 'loop'> & { diagnostics?: Diagnostic[] };
}

export const SAMPLED = 'From samples.';
