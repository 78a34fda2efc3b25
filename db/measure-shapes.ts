// The shapes of a run's own measure, and of a loop's figures.
import * as z from 'zod';
import type { LoopFigures, Measure } from '../core/analysis/control/measures.ts';
import { list, real } from './model-shapes.ts';

export const measure: z.ZodType<Measure> = z.object({
  type: z.enum(['weighted', 'channels', 'window', 'relative', 'gap', 'loop']),
  scales: z.object({ inputs: list(real), outputs: list(real) }).optional(),
  norm: z.enum(['h2', 'hinf']).optional(),
  band: z.object({ low: real, high: real }).optional(),
  window: list(real).optional(),
  beta: real.optional(),
  bound: real.optional(),
  target: real.optional(),
  needNotDecay: z.boolean().optional(),
});

export const loopFigures: z.ZodType<LoopFigures> = z.object({
  stable: z.boolean(),
  peakSensitivity: real.optional(),
  gainUp: real.optional(),
  gainDown: real.optional(),
  phase: real.optional(),
  delay: real.optional(),
});
