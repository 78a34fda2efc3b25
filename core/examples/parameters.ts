import * as z from 'zod';
import { field } from '../options.ts';

/** The parameter that scales an example. */
export const sizeParameter = (
  title: string,
  description: string,
  { standard, least, most }: { standard: number; least: number; most: number },
): z.ZodDefault<z.ZodInt> => field(z.int().min(least).max(most).default(standard), { title, description });

export const positiveParameter = (
  title: string,
  description: string,
  standard: number,
  unit?: string,
): z.ZodDefault<z.ZodNumber> => field(z.number().positive().default(standard), { title, description, unit });

export type Damping = Record<'alpha' | 'beta', number>;

export const rayleighParameters = ({
  alpha,
  beta,
}: Damping): Record<keyof Damping, z.ZodDefault<z.ZodNumber>> => ({
  alpha: field(z.number().min(0).default(alpha), {
    title: 'Rayleigh α',
    description: 'The share of M in the damping αM + βK.',
    unit: '1/s',
  }),
  beta: field(z.number().min(0).default(beta), {
    title: 'Rayleigh β',
    description: 'The share of K in the damping αM + βK.',
    unit: 's',
  }),
});
