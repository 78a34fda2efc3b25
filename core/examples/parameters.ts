import { z } from 'zod';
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
