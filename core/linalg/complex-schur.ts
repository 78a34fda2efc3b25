// The complex Schur form, and the shifted triangular solves that make it worth having.
import { complex, conjugate } from './complex.ts';
import { toComplex } from './complex-matrix.ts';
import type { RealSchur } from './kernel.ts';
import { at, copy } from './matrix.ts';
import type { Complex, ComplexMatrix } from './types.ts';

/** A = U T Uᴴ with U unitary and T upper triangular. */
export interface ComplexSchur {
  readonly U: ComplexMatrix;
  readonly T: ComplexMatrix;
}

/** Replaces two strided vectors x and y of M by c·x + s·y and c̄·y − s·x, for real s. */
function rotate(
  M: ComplexMatrix,
  x: number,
  y: number,
  stride: number,
  count: number,
  c: Complex,
  s: number,
): void {
  const [re, im] = [M.re.data, M.im.data];
  for (let k = 0; k < count; k++, x += stride, y += stride) {
    const xr = re[x];
    const xi = im[x];
    re[x] = c.re * xr - c.im * xi + s * re[y];
    im[x] = c.re * xi + c.im * xr + s * im[y];
    const yr = re[y];
    re[y] = c.re * yr + c.im * im[y] - s * xr;
    im[y] = c.re * im[y] - c.im * yr - s * xi;
  }
}

/** Splits each 2 × 2 block by the rotation whose first column is an eigenvector of the block. */
export function toComplexSchur(schur: RealSchur): ComplexSchur {
  const n = schur.T.rows;
  const [U, T] = [toComplex(copy(schur.U)), toComplex(copy(schur.T))];
  schur.values.forEach((value, k) => {
    if (value.im <= 0) return;
    const [gap, below] = [value.re - at(schur.T, k + 1, k + 1), at(schur.T, k + 1, k)];
    const length = Math.hypot(gap, value.im, below);
    const [c, s] = [complex(gap / length, value.im / length), below / length];
    rotate(T, k + k * n, k + 1 + k * n, n, n - k, conjugate(c), s);
    rotate(T, k * n, (k + 1) * n, 1, k + 2, c, s);
    rotate(U, k * n, (k + 1) * n, 1, n, c, s);
    T.re.data[k + 1 + k * n] = T.im.data[k + 1 + k * n] = 0;
    T.re.data[k * (n + 1)] = T.re.data[(k + 1) * (n + 1)] = value.re;
    T.im.data[k * (n + 1)] = value.im;
    T.im.data[(k + 1) * (n + 1)] = -value.im;
  });
  return { U, T };
}

/** Overwrites the first `size` rows of X with (σI − T)⁻¹X, for the leading block of T of that size. */
export function solveShiftedTriangular(
  T: ComplexMatrix,
  shift: Complex,
  X: ComplexMatrix,
  size: number,
): void {
  const tr = T.re.data;
  const ti = T.im.data;
  const xr = X.re.data;
  const xi = X.im.data;
  for (let c = 0; c < X.re.cols; c++) {
    const x = c * X.re.rows;
    for (let j = size - 1; j >= 0; j--) {
      const t = j * T.re.rows;
      const dr = shift.re - tr[t + j];
      const di = shift.im - ti[t + j];
      const square = dr * dr + di * di;
      const ur = (xr[x + j] * dr + xi[x + j] * di) / square;
      const ui = (xi[x + j] * dr - xr[x + j] * di) / square;
      xr[x + j] = ur;
      xi[x + j] = ui;
      for (let i = 0; i < j; i++) {
        xr[x + i] += tr[t + i] * ur - ti[t + i] * ui;
        xi[x + i] += tr[t + i] * ui + ti[t + i] * ur;
      }
    }
  }
}
