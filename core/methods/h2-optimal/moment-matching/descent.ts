// Descent on the H2 error within a family of interpolants. Every iterate is stable, and none is worse than the last.
import { h2Scale, roundingNoise } from '../../../analysis/norms/h2.ts';
import { inner } from '../../../linalg/dense.ts';
import { norm } from '../../../linalg/matrix.ts';
import type { System } from '../../../models/model.ts';
import type { Outcome, RunContext } from '../../method.ts';
import { type Advance, iterate } from '../../common/iteration/iterate.ts';
import type { Member } from '../../interpolation/moment-matching/family.ts';
import { errorGradient, naturalCoordinates, squaredError } from './objective.ts';
import { type Point, restart, type StepRule } from './steps.ts';

/** Necoara and Ionescu (2022), (31): G ← G − α∇f, until the gradient vanishes. `describe` adds what the calling method reports of a member. */
export function descend(
  system: System,
  take: StepRule,
  options: { readonly tol: number; readonly maxIter: number },
  context: RunContext,
  start: () => Member,
  describe: (member: Member) => Outcome,
): Outcome {
  const size = h2Scale(system);
  return iterate(options, context, {
    measure: 'Gradient, relative to the error',
    start(): Point {
      const member = start();
      return restart({
        member,
        value: squaredError(system, member),
        gradient: errorGradient(system, member),
      });
    },
    step(from): Advance<Point> {
      const next = take(system, from);
      const point = next ?? from;
      const error = Math.sqrt(point.value);
      // The share of the error that a move of G could still remove, to first order.
      const change =
        error === 0 ? 0 : norm(inner(naturalCoordinates(point.member), point.gradient)) / (2 * error);
      const figures = { outcome: describe(point.member), state: point, change, error: error / size };
      if (next || change <= options.tol) return figures;
      // No step helps. That is convergence if the gain on offer is lost in the rounding of the error itself.
      const hidden = change ** 2 * error <= 2 * roundingNoise(system) * size;
      return {
        ...figures,
        ...(hidden ? { verdict: 'converged', note: 'At the limit of rounding' } : { verdict: 'stalled' }),
      };
    },
  });
}
