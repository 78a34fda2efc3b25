import { z } from 'zod';
import { balancingFor } from '../../analysis/balancing.ts';
import { inner, multiply, orthonormalize } from '../../linalg/dense.ts';
import { project } from '../../models/algebra.ts';
import { firstOrder } from '../../models/kinds.ts';
import { pencilOf } from '../../models/pencil.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { GUGERCIN_2008 } from '../shared/citations.ts';
import { orderFrom } from '../shared/common-options.ts';
import { rightBasis } from '../shared/krylov-bases.ts';
import { iterateShifts, shiftIterationOptions } from '../shared/shift-iteration.ts';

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
  options: z.object(shiftIterationOptions),
  run(model, options, context) {
    const system = firstOrder(model);
    const { L, residual } = balancingFor(system, orderFrom(options.order, options.shifts, 'shift'));
    const outcome = iterateShifts(system, options, context, (tangents) => {
      const V = rightBasis(system, tangents);
      // W spans QEV, as in (3.2), without squaring the condition of LᵀEV.
      const W = multiply(L, orthonormalize(inner(L, pencilOf(system).applyE(V))));
      return project(system, { V, W });
    });
    return { ...outcome, preserved: residual === 0 ? ['stability'] : [] };
  },
});
