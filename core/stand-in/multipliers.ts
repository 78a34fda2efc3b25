// A structure whose constraints are held by Lagrange multipliers, in the coordinates that the constraints leave free.
import { inner, multiply } from '../linalg/dense.ts';
import { transpose } from '../linalg/matrix.ts';
import { nullVectors } from '../linalg/null-space.ts';
import { range } from '../linalg/spacing.ts';
import { assemble, diagonalOf, forEachEntry, toSparse, transposeSparse } from '../linalg/sparse.ts';
import { sparseProduct } from '../linalg/sparse-algebra.ts';
import type { AnyMatrix } from '../linalg/types.ts';
import type { SecondOrder } from '../models/model.ts';
import { secondOrder } from '../models/second-order.ts';
import { symmetricHalf } from './semidefinite.ts';

/** Coordinates with no mass, damping or stiffness of their own, and no input or output. */
function multipliersOf({ M, D, K, B, C, Cv }: SecondOrder): Uint8Array {
  const isMultiplier = Uint8Array.from(diagonalOf(K), (stiffness) => Number(stiffness === 0));
  if (!isMultiplier.includes(1)) return isMultiplier;
  for (const X of [M, D]) forEachEntry(X, (i, j) => (isMultiplier[i] = isMultiplier[j] = 0));
  forEachEntry(B, (i) => (isMultiplier[i] = 0));
  for (const X of [C, Cv]) forEachEntry(X, (_, j) => (isMultiplier[j] = 0));
  return isMultiplier;
}

/**
 * The same response, for a symmetric M and K, and the N that takes its coordinates back to the model's. The model itself
 * if it has no multipliers, or they cannot be removed.
 */
export function withoutMultipliers(model: SecondOrder): { model: SecondOrder; N?: AnyMatrix } {
  const isMultiplier = multipliersOf(model);
  const [rows, n] = [range(isMultiplier.length).filter((i) => isMultiplier[i]), isMultiplier.length];
  if (rows.length === 0) return { model };
  let isPlain = true;
  forEachEntry(model.K, (i, j) => void (isPlain &&= !(isMultiplier[i] && isMultiplier[j])));
  // Each multiplier's row is a constraint, and one more row holds the multiplier itself at zero.
  const held = assemble(2 * n, n, (put) => {
    forEachEntry(model.K, (i, j, value) => void (isMultiplier[i] && put(i, j, value)));
    for (const i of rows) put(n + i, i, 1);
  });
  const { N } = nullVectors(held);
  if (!isPlain || N.cols < n - 2 * rows.length) return { model };
  const projected = (X: AnyMatrix): AnyMatrix =>
    sparseProduct(transposeSparse(N), sparseProduct(toSparse(X), N));
  const [C, Cv] = [model.C, model.Cv].map((X) => transpose(multiply(N, transpose(X), true)));
  const [M, K] = [model.M, model.K].map((X) => symmetricHalf(projected(X)));
  return { model: secondOrder({ M, D: projected(model.D), K, B: inner(N, model.B), C, Cv }), N };
}
