import * as z from 'zod';
import { field } from '../../../options.ts';
import {
  dampingOption,
  shiftIterationOptions,
  stopOption,
  updateOption,
} from '../../common/shifts/problem.ts';
import { solverOptions } from '../../common/krylov/solver.ts';

export const irkaOptions = z.object({
  ...shiftIterationOptions,
  update: updateOption('newton', 'damped', 'polynomial'),
  damping: dampingOption,
  stop: stopOption,
  ...solverOptions,
  warmStart: field(z.boolean().default(true), {
    title: 'Warm starts',
    description: 'Start each GMRES solve from the last step’s solution at the nearest shift.',
    advanced: true,
  }),
  diagnose: field(z.boolean().default(false), {
    title: 'Diagnose',
    description:
      'Plot the shifts step by step. With one input and one output, add conditioning, pole sensitivities and the backward error; with GMRES, the effect of its residuals.',
    advanced: true,
  }),
});

export type IrkaOptions = z.output<typeof irkaOptions>;
