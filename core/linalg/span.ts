// Least squares with a tall, thin matrix that is used only a few times, as in each step of a rational fit.
import { inner, multiply } from './dense.ts';
import { kernel } from './kernel.ts';
import { at, column, norm, transpose, zeros } from './matrix.ts';
import type { Matrix } from './types.ts';

/** The columns of Φ = QR. */
export interface Span {
  /** R⁻¹. */
  readonly inverse: Matrix;
  /** Q. */
  orthonormal(): Matrix;
  /** The X that minimises ‖ΦX − B‖. */
  fit(B: Matrix): Matrix;
}

/** A diagonal entry counts as at least this share of its column, so that dependent columns give a finite inverse. */
const LEAST_PIVOT = 1e-15;

/** The inverse of an upper triangular matrix. */
export function triangularInverse(R: Matrix): Matrix {
  const n = R.cols;
  const pivots = new Float64Array(n).map((_, j) => {
    const least = LEAST_PIVOT * (norm(column(R, j)) || 1);
    return Math.abs(at(R, j, j)) > least ? at(R, j, j) : least;
  });
  const inverse = zeros(n, n);
  const [x, r] = [inverse.data, R.data];
  for (let j = 0; j < n; j++) {
    x[j + j * n] = 1;
    for (let k = j; k >= 0; k--) {
      const value = (x[k + j * n] /= pivots[k]);
      for (let i = 0; i < k; i++) x[i + j * n] -= value * r[i + k * n];
    }
  }
  return inverse;
}

/** The squared condition number, about, of the matrix whose columns are scaled to unit length. */
function squaredCondition(gram: Matrix, { rows: n, data }: Matrix): number {
  let sum = 0;
  for (let j = 0; j < n; j++)
    for (let i = 0; i <= j; i++) sum += data[i + j * n] ** 2 * gram.data[i * (n + 1)];
  return sum;
}

/**
 * By the normal equations, which are all matrix products and several times as fast, if they leave Q orthonormal to
 * within `accuracy`. Otherwise by Householder's QR. Φ has no more columns than rows.
 */
export function spanOf(Φ: Matrix, accuracy: number): Span {
  const gram = inner(Φ, Φ);
  const L = kernel().cholesky(gram);
  const quick = L && triangularInverse(transpose(L));
  if (quick && Number.EPSILON * squaredCondition(gram, quick) <= accuracy) {
    return {
      inverse: quick,
      orthonormal: () => multiply(Φ, quick),
      fit: (B) => multiply(quick, inner(quick, inner(Φ, B))),
    };
  }
  const { Q, R } = kernel().qr(Φ);
  const inverse = triangularInverse(R);
  return { inverse, orthonormal: () => Q, fit: (B) => multiply(inverse, inner(Q, B)) };
}

/** B − ΦX. */
export function residualOf(Φ: Matrix, X: Matrix, B: Matrix): Matrix {
  const residual = multiply(Φ, X);
  const [r, b] = [residual.data, B.data];
  for (let k = 0; k < r.length; k++) r[k] = b[k] - r[k];
  return residual;
}
