import { matchingDistance } from '../../../linalg/conjugates.ts';
import type { Complex } from '../../../linalg/types.ts';
import { denseForm } from '../../../models/dense-form.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { System } from '../../../models/model.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import { QUIET } from '../../common/iteration/iterate.ts';
import { iterateShifts } from '../../common/shifts/iteration.ts';
import type { Interpolant, ShiftIterationOptions } from '../../common/shifts/problem.ts';
import { mirroredPoles, reflected, type Tangent } from '../../common/krylov/tangents.ts';
import { deviationRows } from './low-rank.ts';

/** What a low-rank Gramian has cost: Theorem 3.4 at equal shifts, and then Section 4.3 at the fixed point next to them. */
export function fixedPointDeviations(
  system: System,
  options: ShiftIterationOptions,
  exactStep: (tangents: readonly Tangent[]) => Interpolant,
  result: System,
  shifts: readonly Complex[],
): ReturnType<typeof deviationRows> {
  const tangents = reflected(mirroredPoles(denseForm(result)), isDiscrete(system));
  const starts = [{ title: 'the low-rank result', make: () => ({ tangents }) }];
  const exact = iterateShifts(system, options, QUIET, exactStep, { starts });
  const name = exact.status === 'converged' ? 'Iterated again' : 'Iterated again, unconverged';
  return [
    ...deviationRows('At the mirrored poles', exactStep(tangents).model, result),
    ...deviationRows(name, firstOrder(exact.model), result),
    [`${name}: shift drift`, matchingDistance(exact.shifts!, shifts)],
  ];
}
