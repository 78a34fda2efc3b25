// Routes work in continuous time. A discrete model's `lyapunovForm` has the same projections, so it stands for it.
import { combine } from '../linalg/matrix.ts';
import { toDense } from '../linalg/sparse.ts';
import { denseModel, massMatrix, type ReducedModel } from '../models/algebra.ts';
import { solve } from '../linalg/dense.ts';
import type { System } from '../models/model.ts';

/** The frequency of the continuous form at which a model has this one. */
export const warped = ({ sampleTime }: System, omega: number): number =>
  sampleTime === undefined ? omega : Math.min(Math.tan((omega * sampleTime) / 2), 1e8);

/** The small model, with the original's D and time, whose continuous form this is. */
export function likeOriginal({ D, sampleTime }: System, form: System): ReducedModel {
  const { B, C } = form;
  const [A, E] = [toDense(form.A), toDense(massMatrix(form))];
  if (sampleTime === undefined) return denseModel({ A, B, C, D });
  const mass = combine(Math.SQRT1_2, E, -Math.SQRT1_2, A);
  return denseModel({
    A: solve(mass, combine(Math.SQRT1_2, E, Math.SQRT1_2, A)),
    B: solve(mass, B),
    C,
    D,
    sampleTime,
  });
}
