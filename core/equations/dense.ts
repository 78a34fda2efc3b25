// Lyapunov and Sylvester equations with small dense coefficients, by the Schur method of Bartels and Stewart (1972).
import { inner, multiply, outer } from '../linalg/dense.ts';
import { hammarling } from '../linalg/hammarling.ts';
import { kernel, type RealSchur } from '../linalg/kernel.ts';
import { add, identity, scale, subtract, symmetricPart, transpose } from '../linalg/matrix.ts';
import type { Matrix } from '../linalg/types.ts';

/** X with A X + X op(B) + C = 0, from the Schur forms of A and B. */
export function solveSchur(left: RealSchur, right: RealSchur, C: Matrix, transposeRight: boolean): Matrix {
  const rotated = scale(multiply(inner(left.U, C), right.U), -1);
  const X = kernel().triangularSylvester(left.T, right.T, rotated, false, transposeRight);
  return outer(multiply(left.U, X), right.U);
}

/** X with A X + X B + C = 0. */
export const sylvester = (A: Matrix, B: Matrix, C: Matrix): Matrix =>
  solveSchur(kernel().schur(A), kernel().schur(B), C, false);

/** X with A X + X Aᵀ + Q = 0, for symmetric Q. */
export function lyapunov(A: Matrix, Q: Matrix): Matrix {
  const schur = kernel().schur(A);
  return symmetricPart(solveSchur(schur, schur, Q, true));
}

/** `lyapunovFactor` for an A whose Schur form is at hand. */
export const lyapunovFactorFromSchur = (schur: RealSchur, B: Matrix): Matrix =>
  multiply(schur.U, hammarling(schur, inner(schur.U, B)).Z);

/**
 * Z such that X = Z Zᵀ solves A X + X Aᵀ + B Bᵀ = 0, for stable A. X is never formed, so Z resolves directions
 * whose weight in X is far below rounding.
 */
export const lyapunovFactor = (A: Matrix, B: Matrix): Matrix => lyapunovFactorFromSchur(kernel().schur(A), B);

/** X with X = A X Aᵀ + Q, for symmetric Q and an A without the eigenvalue −1, by the Cayley transform. */
export function stein(A: Matrix, Q: Matrix): Matrix {
  const I = identity(A.rows);
  const factor = kernel().lu(add(A, I));
  return lyapunov(factor.solve(subtract(A, I)), scale(factor.solve(transpose(factor.solve(Q))), 2));
}
