// How the poles of a Hermite interpolant with one input and one output move with its shifts.
import { complex, conjugate, minus, over, scaled, times } from '../../../linalg/complex.ts';
import { complexAt, complexMultiply, complexTabulate, mapParts } from '../../../linalg/complex-matrix.ts';
import { transpose } from '../../../linalg/matrix.ts';
import type { Complex } from '../../../linalg/types.ts';
import { modesOf } from '../../../analysis/modes/modes.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import type { System } from '../../../models/model.ts';
import { pencilOf, type Resolvent } from '../../../models/pencil.ts';
import { feedback } from '../../common/shifts/primitive-form.ts';
import type { PoleSensitivity } from '../../common/shifts/problem.ts';

/** G″ at the resolvent's shift. */
export function curvature(system: System, resolvent: Resolvent): Complex {
  const pencil = pencilOf(system);
  const onward = (x: ReturnType<Resolvent['solve']>): typeof x => mapParts(x, (part) => pencil.applyE(part));
  const second = resolvent.solve(onward(resolvent.solve(system.B)));
  const left = resolvent.solve(transpose(system.C), true);
  return scaled(complexAt(complexMultiply(left, onward(second), true), 0, 0), 2);
}

/**
 * The Jacobian of Gugercin, Antoulas and Beattie (2008), Lemma 4.2, in a form that needs no raw Krylov vectors.
 * Moving σⱼ by δ changes the interpolant by a function with double poles that vanishes doubly at the other shifts,
 * and has the slope (G − Gᵣ)″(σⱼ)·δ at σⱼ. Its coefficient at a double pole is the residue times that pole's move.
 * `curvatures` holds G″ at each shift on or above the real axis.
 */
export function poleSensitivity(
  model: ReducedModel,
  shifts: readonly Complex[],
  curvatures: readonly Complex[],
): PoleSensitivity {
  const modes = modesOf(model);
  const poles = modes.map(({ pole }) => pole);
  const residues = modes.map(({ right, left }) =>
    times(
      complexAt(complexMultiply(model.C, right), 0, 0),
      complexAt(complexMultiply(model.B, left, true), 0, 0),
    ),
  );
  const gaps = Array.from(pencilOf(model).resolvents(shifts.filter(({ im }) => im >= 0)), (resolvent, k) => {
    const gap = minus(curvatures[k], curvature(model, resolvent));
    return resolvent.shift.im === 0 ? [complex(gap.re)] : [gap, conjugate(gap)];
  }).flat();
  const [atShifts, atPoles] = [feedback(shifts, poles), feedback(poles, shifts)];
  const jacobian = complexTabulate(poles.length, shifts.length, (i, j) => {
    const weight = times(atShifts[j], atPoles[i]);
    return over(times(times(gaps[j], weight), over(weight, residues[i])), minus(poles[i], shifts[j]));
  });
  return { poles, jacobian };
}
