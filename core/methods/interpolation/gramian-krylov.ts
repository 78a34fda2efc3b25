// Interpolation at fixed shifts with a Gramian on the other side: the two kin of ISRK in Gugercin (2008).
import * as z from 'zod';
import { frequencyScale } from '../../analysis/stability/spectrum.ts';
import { complex, modulus } from '../../linalg/complex.ts';
import { inner, multiply } from '../../linalg/dense.ts';
import { add, beside, columns, combine, subtract, transpose } from '../../linalg/matrix.ts';
import type { Matrix } from '../../linalg/types.ts';
import { denseModel, project, type ReducedModel } from '../../models/algebra.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { System } from '../../models/model.ts';
import { atShift, pencilOf } from '../../models/pencil.ts';
import { isDiscrete } from '../../models/state-space.ts';
import { field } from '../../options.ts';
import { isrkStep } from '../h2-optimal/isrk/isrk.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { GUGERCIN_2008 } from '../common/options/citations.ts';
import { rightBasis } from '../common/krylov/bases.ts';
import type { Tangent } from '../common/krylov/tangents.ts';
import { atFixedShifts, fixedShiftOptions } from '../h2-optimal/isrk/fixed-shifts.ts';
import { gramianSide } from '../h2-optimal/isrk/projection.ts';

/**
 * The map s = ξ(z − 1)/(z + 1) keeps the Gramian and the Krylov space, so the round trip through discrete time is
 * one projection along (ξE − A)⁻ᵀEᵀQEV, and a change to C and D that makes the model exact at ξ as well.
 */
function roundTrip(system: System, L: Matrix, V: Matrix, xi: number, mapFeedthrough: boolean): ReducedModel {
  const pencil = pencilOf(system);
  const rhs = beside([pencil.applyE(gramianSide(system, L, V), true), transpose(system.C)]);
  const solved = atShift(pencil, complex(xi), (resolvent) => resolvent.solve(rhs, true).re);
  const model = project(system, { V, W: columns(solved, 0, V.cols) });
  if (!mapFeedthrough) return model;
  const outputs = columns(solved, V.cols);
  const C = inner(outputs, pencil.applyE(V));
  return denseModel({
    ...model,
    C: combine(xi, C, -1, multiply(C, model.A)),
    D: add(system.D, subtract(inner(outputs, system.B), multiply(C, model.B))),
  });
}

/** The fit weighs frequencies above ξ down, so by default ξ lies this many times above the largest shift. */
const HEADROOM = 10;

const defaultXi = (system: System, tangents: readonly Tangent[]): number =>
  HEADROOM * (Math.max(...tangents.map(({ shift }) => modulus(shift))) || frequencyScale(system).low);

/** Least-squares reduction, as Gugercin (2008) describes it in Remark 3.2. */
export const leastSquaresKrylov = defineMethod({
  id: 'least-squares-krylov',
  title: 'Least-squares Krylov',
  goal: 'interpolation',
  summary: 'The q-cover projection made in discrete time, which is strictly stable whatever the shifts.',
  citations: [GUGERCIN_2008],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  options: z.object({
    ...fixedShiftOptions,
    xi: field(z.number().positive().optional(), {
      title: 'Map frequency',
      description: 'The ξ of the bilinear map s = ξ(z − 1)/(z + 1). Left out, ten times the largest shift.',
      unit: 'rad/s',
      advanced: true,
    }),
    feedthrough: field(z.enum(['keep', 'mapped']).default('keep'), {
      title: 'Feedthrough',
      description:
        'Keep the model’s D, or take the one that mapping back gives: exact at ξ too, but with an infinite H2 error.',
      advanced: true,
    }),
  }),
  run(model, options) {
    const system = firstOrder(model);
    return atFixedShifts(system, options, (L, tangents) => {
      if (isDiscrete(system)) return isrkStep(system, L, tangents).model;
      const xi = options.xi ?? defaultXi(system, tangents);
      return roundTrip(system, L, rightBasis(system, tangents), xi, options.feedthrough === 'mapped');
    });
  },
});

/** The rational q-cover projection: Gugercin (2008), Remark 3.1. It is one step of ISRK. */
export const qCover = defineMethod({
  id: 'q-cover',
  title: 'Rational q-cover',
  goal: 'interpolation',
  summary:
    'Interpolates at the shifts of your choice, and uses the Gramian to keep poles out of the unstable region.',
  citations: [GUGERCIN_2008],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  options: z.object(fixedShiftOptions),
  run(model, options) {
    const system = firstOrder(model);
    return atFixedShifts(system, options, (L, tangents) => isrkStep(system, L, tangents).model);
  },
});
