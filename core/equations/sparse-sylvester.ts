// Sylvester equations with one large and one small coefficient, by shifted solves (Benner, Köhler and Saak, 2011).
import { negated } from '../linalg/complex.ts';
import { upperHalf } from '../linalg/conjugates.ts';
import { inverse, multiply, outer } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { add, at, beside, block, column, columns, place, scale, transpose, zeros } from '../linalg/matrix.ts';
import type { Matrix } from '../linalg/types.ts';
import type { Pencil, Resolvent } from '../models/pencil.ts';

/** Eigenvectors worse conditioned than this would cost too many digits, and the Schur form is used instead. */
const USABLE_EIGENVECTORS = 1e-4;

/**
 * X with A X + E X T + R = 0, where T is 1 × 1, or 2 × 2 with equal diagonal entries and an eigenvalue at minus
 * the resolvent's shift.
 */
function solveBlock(resolvent: Resolvent, T: Matrix, R: Matrix, transposed: boolean): Matrix {
  if (T.rows === 1) return resolvent.solve(R, transposed).re;
  // The eigenvector is (1, i·slope).
  const slope = -resolvent.shift.im / at(T, 0, 1);
  const { re, im } = resolvent.solve({ re: column(R, 0), im: scale(column(R, 1), slope) }, transposed);
  return beside([re, scale(im, 1 / slope)]);
}

/** X with A X + E X M + R = 0, or with Aᵀ and Eᵀ in their place. */
export function sparseSylvester(pencil: Pencil, M: Matrix, R: Matrix, transposed: boolean = false): Matrix {
  const { U, T, values } = kernel().schur(M);
  const rotated = multiply(R, U);
  const X = zeros(R.rows, R.cols);
  let done = 0;
  for (const resolvent of pencil.resolvents(upperHalf(values).map(negated))) {
    const size = resolvent.shift.im === 0 ? 1 : 2;
    const coupling = pencil.applyE(multiply(columns(X, 0, done), block(T, 0, done, done, size)), transposed);
    const rhs = add(columns(rotated, done, done + size), coupling);
    place(X, solveBlock(resolvent, block(T, done, done, size, size), rhs, transposed), 0, done);
    done += size;
  }
  return outer(X, U);
}

/**
 * X and Y with A X + E X Fᵀ + R = 0 and Aᵀ Y + Eᵀ Y F + Q = 0: the cross Gramians of a large and a small model.
 * Where F can be diagonalised, both come from one factorisation per conjugate pair of its eigenvalues.
 */
export function sparseSylvesterPair(
  pencil: Pencil,
  F: Matrix,
  R: Matrix,
  Q: Matrix,
): { X: Matrix; Y: Matrix } {
  const { values, vectors } = kernel().eigen(F);
  const modes = beside(
    values.map(({ im }, k) => (im < 0 ? column(vectors.im, k - 1) : column(vectors.re, k))),
  );
  const spread = kernel().singularValues(modes);
  if (spread.at(-1)! < USABLE_EIGENVECTORS * spread[0]) {
    return { X: sparseSylvester(pencil, transpose(F), R), Y: sparseSylvester(pencil, F, Q, true) };
  }
  const back = inverse(modes);
  const [right, left] = [outer(R, back), multiply(Q, modes)];
  const [X, Y] = [zeros(R.rows, R.cols), zeros(Q.rows, Q.cols)];
  let done = 0;
  for (const resolvent of pencil.resolvents(upperHalf(values).map(negated))) {
    const { re, im } = negated(resolvent.shift);
    const size = im === 0 ? 1 : 2;
    const T = block({ rows: 2, cols: 2, data: Float64Array.of(re, -im, im, re) }, 0, 0, size, size);
    place(X, solveBlock(resolvent, transpose(T), columns(right, done, done + size), false), 0, done);
    place(Y, solveBlock(resolvent, T, columns(left, done, done + size), true), 0, done);
    done += size;
  }
  return { X: outer(X, modes), Y: multiply(Y, back) };
}
