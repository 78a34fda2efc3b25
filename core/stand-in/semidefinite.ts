// What a large model's matrices prove by their signs alone.
import { NumericalError } from '../errors.ts';
import { complex } from '../linalg/complex.ts';
import { isPositiveDefinite } from '../linalg/definite.ts';
import { matrixFamily } from '../linalg/family.ts';
import {
  combineAny,
  diagonalOf,
  forEachEntry,
  sparseIdentity,
  toSparse,
  transposeAny,
} from '../linalg/sparse.ts';
import { mapEntries } from '../linalg/sparse-algebra.ts';
import type { AnyMatrix, SparseMatrix } from '../linalg/types.ts';
import { entryRounding } from '../models/rigid-modes.ts';

/** The rounding of a row's entries adds up to about this many times that of one. */
const ROW_ROUNDING = 20;

/** Diagonal dominance, which holds for networks of positive elements, and which scaling would spoil. */
function isDominant(X: AnyMatrix, rounding: number): boolean {
  const excess = new Float64Array(X.rows);
  forEachEntry(X, (i, j, value) => (excess[j] += i === j ? value * (1 + rounding) : -Math.abs(value)));
  return excess.every((value) => value >= 0);
}

/** With a unit diagonal where it has one. Undefined if the diagonal already shows that it is indefinite. */
function withUnitDiagonal(X: AnyMatrix): SparseMatrix | undefined {
  const roots = diagonalOf(X).map(Math.sqrt);
  const unit = mapEntries(toSparse(X), (i, j, value) => (value === 0 ? 0 : value / (roots[i] * roots[j])));
  return unit.values.every(Number.isFinite) ? unit : undefined;
}

/** With fewer entries a row than this, a Cholesky factor would be made in plain loops, and the kernel's LU is quicker. */
const THIN = 10;

function hasPositivePivots(unit: SparseMatrix, shift: number): boolean {
  try {
    const factor = matrixFamily([unit, sparseIdentity(unit.rows)]).factor([complex(1), complex(shift)]);
    const { isDefinite = false } = factor;
    factor.release();
    return isDefinite;
  } catch (error) {
    if (error instanceof NumericalError) return false;
    throw error;
  }
}

/** Whether a symmetric matrix has no eigenvalue below zero by more than the rounding of its entries, in any units. */
export function isSemidefinite(X: AnyMatrix): boolean {
  const rounding = ROW_ROUNDING * entryRounding(X);
  if (isDominant(X, rounding)) return true;
  const unit = withUnitDiagonal(X);
  if (!unit) return false;
  return unit.values.length > THIN * unit.rows
    ? isPositiveDefinite(unit, rounding) === true
    : hasPositivePivots(unit, rounding);
}

export const symmetricHalf = (X: AnyMatrix): AnyMatrix => combineAny(0.5, X, 0.5, transposeAny(X));
