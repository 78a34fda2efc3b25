// What a user says of a file of samples.
import type { Parameter } from '../../models/attachments.ts';

/** Each unit in rad/s, or in seconds. */
export const AXIS_UNITS = {
  Hz: 2 * Math.PI,
  kHz: 2e3 * Math.PI,
  MHz: 2e6 * Math.PI,
  GHz: 2e9 * Math.PI,
  'rad/s': 1,
  s: 1,
} as const;

export type AxisUnit = keyof typeof AXIS_UNITS;

/** How a pair of numbers spells a complex one. Angles are in degrees. */
export const PAIR_FORMS = {
  ri: 'real and imaginary parts',
  ma: 'magnitude and degrees',
  db: 'decibels and degrees',
} as const;

export type PairForm = keyof typeof PAIR_FORMS;

export const PARAMETERS: readonly Parameter[] = ['S', 'Y', 'Z'];

/** What the variables of a table can be chosen as. `second` holds the second number of each pair. */
export const TABLE_ROLES = ['axis', 'response', 'second'] as const;

export interface SampleChoices {
  /** Of a table's first column. With seconds, the table is an impulse response. */
  readonly axisUnit?: AxisUnit;
  readonly pairs?: PairForm;
  /** A table's entries run row by row through a matrix with this many columns. */
  readonly inputCount?: number;
  /** What a table holds, or what a network's file is converted to. */
  readonly parameter?: Parameter;
  /** The reference impedance of S, in ohms. */
  readonly z0?: number;
}

export const SAMPLE_CHOICES = [
  'axisUnit',
  'pairs',
  'inputCount',
  'parameter',
  'z0',
] as const satisfies readonly (keyof SampleChoices)[];

/** What the import dialog offers. */
export interface SamplePlan {
  /** A table fixes no units or layout. A network's file does, and can only be converted. */
  readonly source: 'table' | 'network' | 'other';
  /** Those of a table's variables that may hold samples. */
  readonly names?: readonly string[];
  readonly hasPairs?: boolean;
}
