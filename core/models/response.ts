// A model's transfer function by solves with the matrices as they were given: no split, basis or Schur form.
import { complexAdd, complexMultiply, complexScale, mapParts, toComplex } from '../linalg/complex-matrix.ts';
import { transpose } from '../linalg/matrix.ts';
import type { Complex, ComplexMatrix } from '../linalg/types.ts';
import { quadraticFactors } from './companion.ts';
import { firstOrder } from './kinds.ts';
import type { Model, System } from './model.ts';
import { secondOrderOf } from './network/kind.ts';
import { pencilOf } from './pencil.ts';
import { differentiated, withVelocities } from './structure/accelerations.ts';
import { modalResponse } from './structure/modal-response.ts';

/** G at these points of the s- or z-plane, by one factorisation each. `onPoint` hears of each before it is solved. */
export function systemResponse(
  system: System,
  points: readonly Complex[],
  onPoint?: (index: number) => void,
): ComplexMatrix[] {
  const { B, C, D } = system;
  const fewerOutputs = C.rows < B.cols;
  const rhs = fewerOutputs ? transpose(C) : B;
  return Array.from(pencilOf(system).resolvents(points), (resolvent, k) => {
    onPoint?.(k);
    const X = resolvent.solve(rhs, fewerOutputs);
    const G = fewerOutputs ? mapParts(complexMultiply(B, X, true), transpose) : complexMultiply(C, X);
    return complexAdd(G, toComplex(D));
  });
}

/** The whole G of a time-invariant model, with any polynomial part. A point on a pole throws `ShiftOnPole`. */
export function modelResponse(model: Model, points: readonly Complex[]): ComplexMatrix[] {
  const structure = secondOrderOf(model);
  if (!structure) return systemResponse(model.kind === 'descriptor' ? model : firstOrder(model), points);
  if (structure.Ca)
    return modelResponse(withVelocities(structure), points).map((G, k) =>
      differentiated(structure, G, points[k]),
    );
  if (structure.dampingRatio) return modalResponse(structure, points);
  const { B, C, Cv } = structure;
  return Array.from(quadraticFactors(structure, points), ([s, factor]) => {
    const X = factor.solve(B);
    return complexAdd(complexMultiply(C, X), complexScale(complexMultiply(Cv, X), s));
  });
}
