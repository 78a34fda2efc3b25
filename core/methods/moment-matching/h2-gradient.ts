import { z } from 'zod';
import { balancingFor } from '../../analysis/balancing.ts';
import { stability } from '../../analysis/stability.ts';
import { InputError } from '../../errors.ts';
import { formatComplex, negated } from '../../linalg/complex.ts';
import type { Complex } from '../../linalg/types.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { DenseSystem, System } from '../../models/model.ts';
import { field } from '../../options.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../method.ts';
import { NECOARA_IONESCU_2022 } from '../shared/citations.ts';
import {
  checkOrder,
  optionalOrder,
  orderFrom,
  pointList,
  seed,
  stepLimit,
  tolerance,
} from '../shared/common-options.ts';
import { continuousOnly } from '../shared/refusals.ts';
import { balancedTangents, exactIfSmaller } from '../shared/start.ts';
import { evenTangents, shiftsOf } from '../shared/tangents.ts';
import { inputNormalPair, interpolationFamily, interpolationResidual, memberWith } from './family.ts';
import { descend } from './h2-descent.ts';

/** A mismatch at the points above this is reported. */
const INTERPOLATES = 1e-7;

/** The dynamics of balanced truncation, or failing that any with the given or like poles. */
function startingPair(
  system: System,
  order: number,
  poles: readonly Complex[] | undefined,
  seed: number,
): Pick<DenseSystem, 'A' | 'B'> {
  const unstable = poles?.find(({ re }) => re >= 0);
  if (unstable)
    throw new InputError(`The starting pole ${formatComplex(unstable)} is not left of the imaginary axis.`);
  if (poles) return inputNormalPair(poles, system.B.cols);
  const balancing = balancingFor(system, order);
  const truncation = order <= balancing.rank ? balancing.truncate(order) : undefined;
  if (truncation && stability(truncation).stable) return truncation;
  return inputNormalPair(shiftsOf(balancedTangents(system, order, seed)).map(negated), system.B.cols);
}

/** H2-optimal moment matching by gradient descent: Necoara and Ionescu (2022), (31). */
export const mmH2Gradient = defineMethod({
  id: 'mm-h2-gradient',
  title: 'H2-gradient moment matching',
  goal: 'h2-optimal',
  summary:
    'Matches the response exactly at points of your choice, such as DC, and minimises the H2 error otherwise.',
  citations: [NECOARA_IONESCU_2022],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  refuses: continuousOnly,
  options: z.object({
    order: optionalOrder,
    points: pointList(
      'points',
      'Points',
      'Where to interpolate; by default at the mirrored poles of balanced truncation.',
    ),
    poles: pointList(
      'poles',
      'Starting poles',
      'The poles of the first iterate; by default those of balanced truncation.',
    ),
    steps: field(z.enum(['quasi-newton', 'plain']).default('quasi-newton'), {
      title: 'Steps',
      description: 'Quasi-Newton (BFGS) steps, or the paper’s plain gradient steps, which are far slower.',
      advanced: true,
    }),
    tol: tolerance(
      1e-5,
      'Converged once the gradient, in the H2 metric and relative to the error, is below this.',
    ),
    maxIter: stepLimit(500),
    seed,
  }),
  run(model, options, context) {
    const system = firstOrder(model);
    const { points, poles } = options;
    const order = orderFrom(
      orderFrom(options.order ?? (points ?? poles)?.length, points, 'point'),
      poles,
      'pole',
    );
    checkOrder(order, system.A.rows);
    const exact = exactIfSmaller(balancingFor(system, order), order);
    if (exact) return exact;
    const tangents = points ? evenTangents(system, points) : balancedTangents(system, order, options.seed);
    const shifts = shiftsOf(tangents);
    const keepsDcGain = system.B.cols === 1 && shifts.some(({ re, im }) => re === 0 && im === 0);
    const outcome = descend(
      system,
      options,
      context,
      () =>
        memberWith(
          interpolationFamily(system, tangents),
          startingPair(system, order, poles, options.seed),
          system.D,
        ),
      (member) => ({
        model: member.model,
        shifts,
        preserved: keepsDcGain ? ['stability', 'DC gain'] : ['stability'],
      }),
    );
    if (outcome.status === 'cancelled') return outcome;
    const residual = interpolationResidual(system, firstOrder(outcome.model), tangents);
    if (residual <= INTERPOLATES) return outcome;
    const warning = `The points are so badly conditioned that they are matched only to ${residual.toPrecision(2)}, relatively.`;
    return { ...outcome, warnings: [warning] };
  },
});
