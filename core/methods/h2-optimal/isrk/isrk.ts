import * as z from 'zod';
import { matchingDistance } from '../../../linalg/conjugates.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { denseForm } from '../../../models/dense-form.ts';
import { firstOrder } from '../../../models/kinds.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../../method.ts';
import { GUGERCIN_2008 } from '../../common/options/citations.ts';
import { orderFrom } from '../../common/options/options.ts';
import { QUIET } from '../../common/iteration/iterate.ts';
import { iterateShifts, shiftIterationOptions } from '../../common/shifts/iteration.ts';
import { type Interpolant, updateOption } from '../../common/shifts/problem.ts';
import { mirroredPoles, reflected, type Tangent } from '../../common/krylov/tangents.ts';
import { deviationRows, lowRankOptions, withGramian } from './low-rank.ts';
import { gramianInterpolant } from './projection.ts';

/** ISRK: Gugercin (2008), Algorithm 3.1. With several inputs the Krylov side is tangential, as in IRKA. */
export const isrk = defineMethod({
  id: 'isrk',
  title: 'ISRK',
  goal: 'h2-optimal',
  summary:
    'Interpolation on one side and the observability Gramian on the other: nearly H2-optimal, and stable.',
  citations: [GUGERCIN_2008],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  options: z.object({ ...shiftIterationOptions, update: updateOption('newton'), ...lowRankOptions }),
  run(model, options, context) {
    const system = firstOrder(model);
    const along =
      (L: Matrix) =>
      (tangents: readonly Tangent[]): Interpolant =>
        gramianInterpolant(system, L, tangents);
    return withGramian(system, orderFrom(options.order, options.shifts, 'shift'), options, {
      reduceWith: (L) => iterateShifts(system, options, context, along(L)),
      // Theorem 3.4 at equal shifts, and then Section 4.3 at the fixed point next to them.
      deviations(L, result, { shifts }) {
        const tangents = reflected(mirroredPoles(denseForm(result)), isDiscrete(system));
        const starts = [{ title: 'the low-rank result', make: () => ({ tangents }) }];
        const exact = iterateShifts(system, options, QUIET, along(L), { starts });
        const name = exact.status === 'converged' ? 'Iterated again' : 'Iterated again, unconverged';
        return [
          ...deviationRows('At the mirrored poles', along(L)(tangents).model, result),
          ...deviationRows(name, firstOrder(exact.model), result),
          [`${name}: shift drift`, matchingDistance(exact.shifts!, shifts!)],
        ];
      },
    });
  },
});
