// A balanced truncation whose slow poles survive being computed, and being stored, beside far faster ones.
import { multiply } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { at, column, dot, magnitudes, maxAbs, norm, pickRows, tabulate } from '../../linalg/matrix.ts';
import type { Matrix } from '../../linalg/types.ts';
import { project, type ReducedModel } from '../../models/algebra.ts';
import { soundForm } from '../../models/dense-form.ts';
import type { System } from '../../models/model.ts';
import { isDiscrete } from '../../models/state-space.ts';

/** States mix time scales if a singular value of A is this much smaller than the terms that it is the sum of. */
const MIXED = 1e5;
/** What a projection may leave in an entry, as a share of the largest. */
const PROJECTED = 100 * Number.EPSILON;

/**
 * Cutting a lightly damped pair leaves a pole so slow that rounding can decide its sign. A balanced A has the diagonal
 * −‖bᵢ‖²/2σᵢ, in which nothing cancels, and that is taken for an entry that only rounding has kept from being negative.
 */
function withBalancedDiagonal(model: ReducedModel, hankel: Float64Array): ReducedModel {
  const { A, B } = model;
  const largest = maxAbs(A);
  const own = (i: number): number => {
    const exact = -(norm(pickRows(B, [i])) ** 2) / (2 * hankel[i]);
    return at(A, i, i) >= 0 && at(A, i, i) - exact <= PROJECTED * largest ? exact : at(A, i, i);
  };
  return { ...model, A: tabulate(A.rows, A.cols, (i, j) => (i === j ? own(i) : at(A, i, j))) };
}

/**
 * Where a slow and a fast mode have like Hankel values, the balanced states mix them, and the slow pole is lost in the
 * rounding of large entries. The states are then turned so that A's columns fall in size, each with its own rounding.
 */
export function sturdyTruncation(
  system: System,
  { V, W }: { V: Matrix; W: Matrix },
  hankel: Float64Array,
): ReducedModel {
  const balanced = project(system, { V, W });
  if (isDiscrete(system) || soundForm(balanced) === balanced) return balanced;
  const { U, values, V: Q } = kernel().svd(balanced.A);
  const [left, terms] = [magnitudes(U), multiply(magnitudes(balanced.A), magnitudes(Q))];
  return values.some((value, k) => dot(column(left, k), column(terms, k)) > MIXED * value)
    ? project(system, { V: multiply(V, Q), W: multiply(W, Q) })
    : withBalancedDiagonal(balanced, hankel);
}
