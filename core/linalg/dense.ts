// Products, solves and bases, on the installed kernel.
import { kernel } from './kernel.ts';
import { block, column, columns, identity, norm, scaleColumns, stacked, zeros } from './matrix.ts';
import { isSparse } from './sparse.ts';
import type { AnyMatrix, Matrix } from './types.ts';

function checkInner(left: number, right: number): void {
  if (left !== right) throw new RangeError(`Cannot multiply: the inner sizes are ${left} and ${right}.`);
}

/** A·X, or Aᵀ·X. */
export function multiply(A: AnyMatrix, X: Matrix, transposed: boolean = false): Matrix {
  checkInner(transposed ? A.rows : A.cols, X.rows);
  return isSparse(A) ? kernel().sparseTimes(A, X, transposed) : kernel().multiply(A, X, transposed);
}

/** Aᵀ·X. */
export const inner = (A: AnyMatrix, X: Matrix): Matrix => multiply(A, X, true);

/** A·Xᵀ. */
export function outer(A: Matrix, X: Matrix): Matrix {
  checkInner(A.cols, X.cols);
  return kernel().multiply(A, X, false, true);
}

/** The product of several factors, taken from the left. */
export const product = (...factors: Matrix[]): Matrix =>
  factors.reduce((left, right) => multiply(left, right));

/** A⁻¹·B, or A⁻ᵀ·B. */
export const solve = (A: Matrix, B: Matrix, transposed: boolean = false): Matrix =>
  kernel().lu(A).solve(B, transposed);

export const inverse = (A: Matrix): Matrix => solve(A, identity(A.rows));

export const spectralNorm = (A: Matrix): number => kernel().singularValues(A)[0] ?? 0;

/** How many of these descending values exceed `tolerance` times the first. */
export function numericalRank(values: Float64Array, tolerance: number): number {
  return values.filter((value) => value > tolerance * values[0]).length;
}

export function unitColumns(M: Matrix): Matrix {
  const factors = Array.from({ length: M.cols }, (_, j) => 1 / (norm(column(M, j)) || 1));
  return scaleColumns(M, factors);
}

/** Orthonormal columns, as many as M has, whose span holds M's. */
export const orthonormalize = (M: Matrix): Matrix => kernel().qr(M).Q;

const ROWS_AT_A_TIME = 4096;

/** The R of M = QR, from a band of rows at a time, so that a tall M is not copied. */
export function triangularFactor(M: Matrix): Matrix {
  let R = zeros(0, M.cols);
  for (let top = 0; top < M.rows; top += ROWS_AT_A_TIME) {
    R = kernel().qr(stacked([R, block(M, top, 0, Math.min(ROWS_AT_A_TIME, M.rows - top), M.cols)])).R;
  }
  return R;
}

/** An orthonormal basis of M's numerical range. */
export function rangeBasis(M: Matrix, tolerance: number): Matrix {
  const { U, values } = kernel().svd(M);
  return columns(U, 0, numericalRank(values, tolerance));
}

/** The minimum-norm X that minimises ‖A·X − B‖, ignoring singular values below `tolerance` times the largest. */
export function leastSquares(A: Matrix, B: Matrix, tolerance: number = 1e-14): Matrix {
  const { U, values, V } = kernel().svd(A);
  const rank = numericalRank(values, tolerance);
  const weighted = scaleColumns(
    columns(V, 0, rank),
    values.map((value) => 1 / value),
  );
  return multiply(weighted, inner(columns(U, 0, rank), B));
}
