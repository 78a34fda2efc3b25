// The fixed-point iteration that IRKA and its kin share: project, then move the shifts to the mirrored poles.
import { balancingFor } from '../../analysis/balancing.ts';
import { h2Error } from '../../analysis/h2.ts';
import { stability } from '../../analysis/stability.ts';
import { explainBreakdown } from '../../errors.ts';
import { matchingDistance } from '../../linalg/conjugates.ts';
import type { ReducedModel } from '../../models/algebra.ts';
import type { System } from '../../models/model.ts';
import { isSmall } from '../../models/pencil.ts';
import { isDiscrete } from '../../models/state-space.ts';
import type { Outcome, RunContext } from '../method.ts';
import { optionalOrder, orderFrom, pointList, seed, stepLimit, tolerance } from './common-options.ts';
import { iterate } from './iterate.ts';
import { exactIfSmaller, startingTangents, startOption, type StartOptions } from './start.ts';
import { mirroredPoles, reflected, shiftsOf, type Tangent } from './tangents.ts';

export const shiftIterationOptions = {
  order: optionalOrder,
  shifts: pointList(
    'shifts',
    'Starting shifts',
    'Where the iteration starts. Complex shifts come in conjugate pairs.',
  ),
  start: startOption,
  tol: tolerance(
    1e-6,
    'The iteration has converged once no shift moves by more than this share of its size.',
  ),
  maxIter: stepLimit(300),
  seed,
};

export interface ShiftIterationOptions extends StartOptions {
  readonly tol: number;
  readonly maxIter: number;
}

const BREAKDOWN =
  'The projection at these shifts is singular. Try other shifts, another start or a lower order.';

/** Iterates `interpolate`, which builds a model that interpolates at the given tangents. */
export function iterateShifts(
  system: System,
  options: ShiftIterationOptions,
  context: RunContext,
  interpolate: (tangents: readonly Tangent[]) => ReducedModel,
): Outcome {
  const order = orderFrom(options.order, options.shifts, 'shift');
  const exact =
    isSmall(system) || !options.shifts ? exactIfSmaller(balancingFor(system, order), order) : undefined;
  return (
    exact ??
    iterate(options, context, {
      measure: 'Relative change of the shifts',
      start: () => startingTangents(system, options),
      step(tangents) {
        const model = explainBreakdown(() => interpolate(tangents), BREAKDOWN);
        const next = explainBreakdown(() => mirroredPoles(model), BREAKDOWN);
        const shifts = shiftsOf(tangents);
        // Judged before reflecting, so that an unstable model never passes for a fixed point.
        const change = matchingDistance(shifts, shiftsOf(next));
        const error = isSmall(system) ? h2Error(system, model).relative : undefined;
        const merit = error ?? (stability(model).stable ? change : Infinity);
        return {
          outcome: { model, shifts },
          state: reflected(next, isDiscrete(system)),
          change,
          shifts,
          error,
          merit,
        };
      },
    })
  );
}
