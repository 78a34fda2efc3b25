import * as z from 'zod';
import { InputError } from '../../../errors.ts';
import { field } from '../../../options.ts';
import { requiredOrder, stepLimit, tolerance } from '../../common/options/options.ts';
import { ADAPTATIONS, type RankChoice } from './recursions.ts';
import { boundsOption } from './shared.ts';

export const recursionOptions = z.object({
  order: requiredOrder,
  rank: field(z.int().min(1).optional(), {
    title: 'Working rank',
    description:
      'The columns of each factor, or the least if the rank adapts. Left out, it is twice the order.',
  }),
  adapt: field(z.enum(ADAPTATIONS).default('fixed'), {
    title: 'Rank rule',
    description:
      'Let the rank grow: to all singular values above an absolute or a relative threshold, or to their largest gap.',
    advanced: true,
  }),
  threshold: field(z.number().positive().default(1e-6), {
    title: 'Rank threshold',
    description: 'For the absolute and the relative rule.',
    advanced: true,
  }),
  maxRank: field(z.int().min(1).optional(), {
    title: 'Largest rank',
    description: 'Where a growing rank stops. Left out, it is four times the working rank.',
    advanced: true,
  }),
  stop: field(z.enum(['values', 'angles', 'noise']).default('values'), {
    title: 'Stopping rule',
    description:
      'What must stay below the tolerance for ten steps: the change of the kept Hankel values, the angle between successive subspaces, or the noise.',
    advanced: true,
  }),
  xi: field(z.number().positive().optional(), {
    title: 'Bilinear parameter ξ',
    description:
      'For a continuous model. Left out, it is chosen from the poles that matter, so that few steps are needed.',
    unit: 'rad/s',
    advanced: true,
  }),
  back: field(z.enum(['projection', 'bilinear']).default('projection'), {
    title: 'Way back',
    description:
      'For a continuous model: project its own matrices, or map the reduced discrete model back, which changes D and so makes the H2 error infinite.',
    advanced: true,
  }),
  bounds: boundsOption,
  tol: tolerance(1e-6, 'For the stopping rule.'),
  maxIter: field(stepLimit(1000), {
    title: 'Round limit',
    description: 'The most rounds of ten steps. A run that reaches it is flagged as unconverged.',
    advanced: true,
  }),
});

export type RecursionOptions = z.output<typeof recursionOptions>;

export function rankChoice(
  { order, rank = 2 * order, maxRank = 4 * rank, adapt, threshold }: RecursionOptions,
  states: number,
): RankChoice {
  if (rank < order) throw new InputError(`The working rank ${rank} must be at least the order, ${order}.`);
  if (maxRank < rank)
    throw new InputError(`The largest rank ${maxRank} must be at least the working rank, ${rank}.`);
  return { adapt, threshold, least: Math.min(rank, states), most: Math.min(maxRank, states) };
}
