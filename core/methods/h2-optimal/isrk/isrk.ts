import * as z from 'zod';
import type { Matrix } from '../../../linalg/types.ts';
import { project } from '../../../models/algebra.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { System } from '../../../models/model.ts';
import { rightBasis } from '../../common/krylov/bases.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../../method.ts';
import { GUGERCIN_2008 } from '../../common/options/citations.ts';
import { orderFrom } from '../../common/options/options.ts';
import { iterateShifts } from '../../common/shifts/iteration.ts';
import { type Interpolant, shiftIterationOptions, updateOption } from '../../common/shifts/problem.ts';
import { mirroredPoles, type Tangent } from '../../common/krylov/tangents.ts';
import { fixedPointDeviations, lowRankOptions, withGramian } from './low-rank.ts';
import { gramianSide, poleSensitivity } from './projection.ts';

/**
 * ISRK: Gugercin (2008), Algorithm 3.1. With several inputs the Krylov side is tangential, as in IRKA. The step
 * interpolates whatever L is, and has no unstable pole if L Lᵀ is the observability Gramian Q.
 */
export function isrkStep(system: System, L: Matrix, tangents: readonly Tangent[]): Interpolant {
  // V spans (σᵢE − A)⁻¹Bbᵢ, and W spans QEV: (3.2).
  const V = rightBasis(system, tangents);
  const model = project(system, { V, W: gramianSide(system, L, V) });
  // σᵢ ← −λᵢ, or Newton's step towards that: (3.15) and (3.16).
  return {
    model,
    mirrored: mirroredPoles(model),
    sensitivity: () => poleSensitivity(system, L, tangents, { V, model }),
  };
}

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
        isrkStep(system, L, tangents);
    return withGramian(system, orderFrom(options.order, options.shifts, 'shift'), options, {
      reduceWith: (L) => iterateShifts(system, options, context, along(L)),
      deviations: (L, result, { shifts }) => fixedPointDeviations(system, options, along(L), result, shifts!),
    });
  },
});
