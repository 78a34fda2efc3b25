// The least change of a fit's residues that satisfies some linear conditions of passivity.
import type { Law } from '../../../analysis/passivity/ports.ts';
import { inner, multiply, outer } from '../../../linalg/dense.ts';
import { at, column, dot, scaleColumns, subtract, tabulate, zeros } from '../../../linalg/matrix.ts';
import { nonnegativeMinimum } from '../../../linalg/nonnegative.ts';
import { kernel } from '../../../linalg/kernel.ts';
import type { ComplexMatrix, Matrix } from '../../../linalg/types.ts';
import { basisAt, unweighted } from '../rational/basis.ts';
import type { Solution } from '../rational/problem.ts';

/** Re uᴴHv ≤ 1, or for Y and Z ≤ 0 with u = −v, at one frequency. Every passive model satisfies it. */
export interface Cut {
  readonly omega: number;
  /** uvᴴ. */
  readonly direction: ComplexMatrix;
  /** Its Lagrange multiplier, and for how many steps that has been zero. */
  readonly force: number;
  readonly idle: number;
}

/** A cut is dropped once it has been idle for this many steps. */
const LONGEST_IDLE = 4;

/** Minimises ‖RΔX‖ by the dual problem, so that each cut holds with `margin` to spare. */
export function underCuts(
  { poles, span, X }: Solution,
  law: Law,
  cuts: readonly Cut[],
  margin: number,
): { X: Matrix; cuts: Cut[] } {
  // A cut is the sum of two dyads, for the real and the imaginary part, of a column of Φᵀ and one of W.
  const Φ = basisAt(unweighted(cuts.map(({ omega }) => omega)), poles);
  const W = zeros(X.cols, 2 * cuts.length);
  cuts.forEach(({ direction: { re, im } }, k) => {
    W.data.set(re.data, 2 * k * W.rows);
    W.data.set(im.data, (2 * k + 1) * W.rows);
  });
  const F = kernel().multiply(span.inverse, Φ, true, true);
  const [P, S, values] = [inner(F, F), inner(W, W), kernel().multiply(X, Φ, true, true)];
  const term = (i: number, j: number): number => at(P, i, j) * at(S, i, j);
  const G = tabulate(
    cuts.length,
    cuts.length,
    (i, j) =>
      term(2 * i, 2 * j) + term(2 * i + 1, 2 * j) + term(2 * i, 2 * j + 1) + term(2 * i + 1, 2 * j + 1),
  );
  const part = (j: number): number => dot(column(values, j), column(W, j));
  const limit = (law === 'bounded' ? 1 : 0) - margin;
  const excess = Float64Array.from(cuts, (_, k) => part(2 * k) + part(2 * k + 1) - limit);
  const forces = nonnegativeMinimum(
    G,
    excess,
    cuts.map(({ force }) => force),
    margin,
  );
  const pushes = scaleColumns(
    F,
    new Float64Array(F.cols).map((_, j) => forces[j >> 1]),
  );
  return {
    X: subtract(X, multiply(span.inverse, outer(pushes, W))),
    cuts: cuts
      .map((cut, k) => ({ ...cut, force: forces[k], idle: forces[k] > 0 ? 0 : cut.idle + 1 }))
      .filter(({ idle }) => idle < LONGEST_IDLE),
  };
}
