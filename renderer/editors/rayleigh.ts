// The two ways in which engineers state the damping αM + βK.
import type { Field, Options } from '../../core/options.ts';
import { formField } from '../forms/fields.ts';

export interface Rayleigh {
  readonly alpha: number;
  readonly beta: number;
}

interface RayleighForm {
  readonly fields: readonly Field[];
  /** Undefined where the values give none. */
  coefficients(values: Options): Rayleigh | undefined;
}

const amount = (key: string, title: string, description: string, more: Partial<Field>): Field =>
  formField({ key, title, description, type: 'number', minimum: 0, ...more });

export const RAYLEIGH_FORMS: Readonly<Record<'coefficients' | 'ratio', RayleighForm>> = {
  coefficients: {
    fields: [
      amount('alpha', 'α', 'The share of M, which damps slow modes.', { unit: '1/s', default: 0 }),
      amount('beta', 'β', 'The share of K, which damps fast modes.', { unit: 's', default: 0 }),
    ],
    coefficients: ({ alpha = 0, beta = 0 }) => ({ alpha: Number(alpha), beta: Number(beta) }),
  },
  ratio: {
    fields: [
      amount(
        'ratio',
        'Damping ratio',
        'Such as 0.02. It is lower between the frequencies, and higher outside.',
        { required: true },
      ),
      amount('low', 'First frequency', 'Where the ratio is met.', { unit: 'rad/s', required: true }),
      amount('high', 'Second frequency', 'Where it is met again.', { unit: 'rad/s', required: true }),
    ],
    // A mode's ratio is α/2ω + βω/2.
    coefficients({ ratio, low, high }) {
      const beta = (2 * Number(ratio)) / (Number(low) + Number(high));
      return Number.isFinite(beta) ? { alpha: beta * Number(low) * Number(high), beta } : undefined;
    },
  },
};
