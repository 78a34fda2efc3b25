// What the two baselines of Gugercin (2008) share: one projection at shifts that stay where they are.
import type * as z from 'zod';
import { explainBreakdown } from '../../../errors.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import type { System } from '../../../models/model.ts';
import type { Outcome } from '../../method.ts';
import { optionalOrder, orderFrom, pointList, seed } from '../../common/options/options.ts';
import { startingTangents, startOption } from '../../common/shifts/start.ts';
import { shiftsOf, type Tangent } from '../../common/krylov/tangents.ts';
import { deviationRows, lowRankOptions, withGramian } from './low-rank.ts';

export const fixedShiftOptions = {
  order: optionalOrder,
  shifts: pointList('shifts', 'Shifts', 'Where to interpolate. Complex shifts come in conjugate pairs.'),
  start: startOption.meta({
    ...startOption.meta(),
    title: 'Shift rule',
    description:
      'Without shifts: mirror the poles of balanced truncation (auto) or the poles of largest residue, spread shifts over the model’s frequencies, or draw them at random there or in the box around the mirrored poles.',
  }),
  ...lowRankOptions,
  seed,
};

const BREAKDOWN = 'The projection at these shifts is singular. Try other shifts or a lower order.';

export function atFixedShifts(
  system: System,
  options: z.output<z.ZodObject<typeof fixedShiftOptions>>,
  interpolate: (L: Matrix, tangents: readonly Tangent[]) => ReducedModel,
): Outcome {
  const reduceWith = (L: Matrix): Outcome & { model: ReducedModel } => {
    const tangents = startingTangents(system, options);
    return { model: explainBreakdown(() => interpolate(L, tangents), BREAKDOWN), shifts: shiftsOf(tangents) };
  };
  return withGramian(system, orderFrom(options.order, options.shifts, 'shift'), options, {
    reduceWith,
    deviations: (L, result) => deviationRows('At the same shifts', reduceWith(L).model, result),
  });
}
