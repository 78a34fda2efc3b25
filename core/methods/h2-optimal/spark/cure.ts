// Cumulative reduction (Seiwald, Castagnotto, Stykel and Lohmann, Theorem 9): G − Gr is the model with a deflated
// input matrix B⊥, times an all-pass, so that model can be reduced in its turn and the pieces chained.
import { lyapunov } from '../../../equations/dense.ts';
import { InputError } from '../../../errors.ts';
import { inner, multiply, outer, solve } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { beside, fromBlocks, scale, stacked, subtract, transpose, zeros } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../../../models/algebra.ts';
import type { System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';

/** V with A V + B⊥ L = E V S, where the eigenvalues of S lie in the right half-plane. */
export interface KrylovSection {
  readonly V: Matrix;
  readonly S: Matrix;
  readonly L: Matrix;
}

export interface Chain {
  /** Input normal: its controllability Gramian is the identity, so its H2 norm is that of its C. */
  readonly model: ReducedModel;
  /** B⊥. */
  readonly rest: Matrix;
}

export const emptyChain = ({ B, C, D }: System): Chain => ({
  model: denseModel({ A: zeros(0, 0), B: zeros(0, B.cols), C: zeros(C.rows, 0), D }),
  rest: B,
});

/** Appends the pseudo-optimal model of a section (their Algorithm 1), in the coordinates where Γ = I. */
export function extendChain(system: System, { model, rest }: Chain, { V, S, L }: KrylovSection): Chain {
  const root = kernel().cholesky(lyapunov(scale(transpose(S), -1), inner(L, L)));
  if (!root)
    throw new InputError('A shift has a direction of zero, or lies too close to the imaginary axis.');
  const G = solve(root, transpose(L));
  const F = scale(solve(root, inner(S, root)), -1);
  const basis = transpose(solve(root, transpose(V)));
  return {
    model: denseModel({
      A: fromBlocks([
        [model.A, zeros(model.A.rows, F.rows)],
        [scale(outer(G, model.B), -1), F],
      ]),
      B: stacked([model.B, G]),
      C: beside([model.C, multiply(system.C, basis)]),
      D: model.D,
    }),
    rest: subtract(rest, pencilOf(system).applyE(multiply(basis, G))),
  };
}
