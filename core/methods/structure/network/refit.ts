import { lyapunov } from '../../../equations/dense.ts';
import { sparseSylvester } from '../../../equations/sparse-sylvester.ts';
import { leastSquares, multiply, outer } from '../../../linalg/dense.ts';
import { add, block, dot, scale, subtract, transpose } from '../../../linalg/matrix.ts';
import { toDense } from '../../../linalg/sparse.ts';
import type { SecondOrder } from '../../../models/model.ts';
import { companionForm } from '../../../models/companion.ts';
import { pencilOf } from '../../../models/pencil.ts';

/** Directions that the inputs reach with less than this share of the energy are rounding, and keep their outputs. */
const UNREACHED = 1e-12;

export interface Fit {
  readonly model: SecondOrder;
  /** ‖G‖² − ‖G − Ĝ‖² in H2: of two results, the one with more is the better. */
  readonly explained: number;
}

/** Yu, Cheng, Scherpen and Xiong (2022), Lemma 1: the H2-optimal output matrix is H·P21·P31⁻¹. `reduced` has unit mass. */
export function fitOutputs(full: SecondOrder, reduced: SecondOrder, refit: boolean): Fit {
  const [system, small, r] = [companionForm(full), companionForm(reduced), reduced.K.rows];
  const [A, B] = [toDense(small.A), small.B];
  const cross = sparseSylvester(pencilOf(system), transpose(A), outer(system.B, B));
  const HP21 = block(multiply(system.C, cross), 0, 0, full.C.rows, r);
  const P31 = block(lyapunov(A, outer(B, B)), 0, 0, r, r);
  const correction = transpose(
    leastSquares(P31, transpose(subtract(HP21, multiply(reduced.C, P31))), UNREACHED),
  );
  const C = refit ? add(reduced.C, correction) : reduced.C;
  return { model: { ...reduced, C }, explained: dot(C, subtract(scale(HP21, 2), multiply(C, P31))) };
}
