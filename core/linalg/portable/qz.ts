// Generalised eigenvalues by the QZ algorithm: Moler and Stewart (1973); Golub and Van Loan, §7.7.
import { convergenceError, squareCopy } from '../backend/guards.ts';
import { complex, scaled } from '../complex.ts';
import type { GeneralizedEigenvalue } from '../kernel.ts';
import { at, norm, zeros } from '../matrix.ts';
import type { Matrix } from '../types.ts';
import { blockValues, standardize } from './blocks.ts';
import { MAX_SWEEPS, shiftedColumn, unreducedStart } from './schur.ts';
import {
  eliminateBelow,
  normalize,
  put,
  reflectRows,
  rotateColumns,
  rotateRows,
  rotation,
} from './transforms.ts';

/** Rows and columns `first` to `last` of a pencil that is, but for a bulge, Hessenberg and triangular. */
interface Window {
  readonly H: Matrix;
  readonly T: Matrix;
  readonly first: number;
  readonly last: number;
}

/** Rotates rows k and k + 1, from column `left` on, as would zero y below x. */
function mixRows({ H, T, last }: Window, k: number, x: number, y: number, left: number): void {
  const G = rotation(x, y);
  rotateRows(H, G, k, k + 1, left, last + 1);
  rotateRows(T, G, k, k + 1, k, last + 1);
}

/** Zeros M(i, k), where M is H or T, by rotating columns k and k + 1 of both in the rows above `bottom`. */
function clearByColumns({ H, T, first }: Window, M: Matrix, i: number, k: number, bottom: number): void {
  const G = rotation(at(M, i, k + 1), at(M, i, k));
  rotateColumns(H, G, k + 1, k, first, bottom);
  rotateColumns(T, G, k + 1, k, first, k + 2);
  put(M, i, k, 0);
}

/** Zeros H(i, j) from the row above, and keeps T triangular. */
function clearEntry(window: Window, i: number, j: number, bottom: number): void {
  const { H, T } = window;
  mixRows(window, i - 1, at(H, i - 1, j), at(H, i, j), j);
  put(H, i, j, 0);
  clearByColumns(window, T, i, i - 1, bottom);
}

function hessenbergTriangular(H: Matrix, T: Matrix): void {
  const n = H.rows;
  for (let k = 0; k < n; k++) reflectRows(H, eliminateBelow(T, k, k), k, 0, n);
  const whole = { H, T, first: 0, last: n - 1 };
  for (let j = 0; j < n - 2; j++) for (let i = n - 1; i > j + 1; i--) clearEntry(whole, i, j, n);
}

/** Chases a zero on T's diagonal down to the last row, and splits that row off. */
function deflateInfinite(window: Window, zeroAt: number): void {
  const { H, T, first, last } = window;
  put(T, zeroAt, zeroAt, 0);
  for (let k = zeroAt; k < last; k++) {
    mixRows(window, k, at(T, k, k + 1), at(T, k + 1, k + 1), Math.max(first, k - 1));
    put(T, k + 1, k + 1, 0);
    if (k > first) clearByColumns(window, H, k + 1, k - 1, k + 2);
  }
  clearByColumns(window, H, last, last - 1, last + 1);
}

/** H₁·T₁⁻¹, for the blocks of `rows` × 2 and 2 × 2 that start at (k, k). */
function quotient({ H, T }: Window, k: number, rows: number): Matrix {
  const M = zeros(rows, 2);
  for (let i = 0; i < rows; i++) {
    put(M, i, 0, at(H, k + i, k) / at(T, k, k));
    put(M, i, 1, (at(H, k + i, k + 1) - at(M, i, 0) * at(T, k, k + 1)) / at(T, k + 1, k + 1));
  }
  return M;
}

/** Starts a bulge from the first column of the shift polynomial, and chases it off the window. */
function sweepFrom(window: Window, [x, y, z]: [number, number, number]): void {
  const { T, first, last } = window;
  const bottom = (k: number): number => Math.min(last, k + 3) + 1;
  if (z !== 0) {
    mixRows(window, first + 1, y, z, first);
    clearByColumns(window, T, first + 2, first + 1, bottom(first));
    y = Math.hypot(y, z);
  }
  mixRows(window, first, x, y, first);
  clearByColumns(window, T, first + 1, first, bottom(first));
  for (let k = first + 1; k < last; k++) {
    if (k + 2 <= last) clearEntry(window, k + 2, k - 1, bottom(k));
    clearEntry(window, k + 1, k - 1, bottom(k));
  }
}

/** The conjugate pair of a 2 × 2 window. A real pair gets a single-shift step instead, which splits it. */
function conjugatePair(window: Window): GeneralizedEigenvalue[] {
  const { H, T, first, last } = window;
  const M = quotient(window, first, 2);
  const corner = at(M, 1, 1);
  standardize({ T: M }, 0);
  const values = blockValues(M);
  if (values[0].im !== 0) {
    const beta = Math.sqrt(Math.abs(at(T, first, first) * at(T, last, last)));
    return values.map((value) => ({ alpha: scaled(value, beta), beta }));
  }
  const [shift] = values.map(({ re }) => re).sort((p, q) => Math.abs(p - corner) - Math.abs(q - corner));
  sweepFrom(window, [at(H, first, first) - shift * at(T, first, first), at(H, last, first), 0]);
  return [];
}

/** Works on the window once, and returns any eigenvalues that are ready at its end. */
function advance(window: Window, negligible: number, sweep: number): GeneralizedEigenvalue[] {
  const { H, T, first, last } = window;
  let zeroAt = last;
  while (zeroAt >= first && Math.abs(at(T, zeroAt, zeroAt)) > negligible) zeroAt--;
  if (first === last) {
    const beta = zeroAt === last ? 0 : at(T, last, last);
    return [{ alpha: complex((beta < 0 ? -1 : 1) * at(H, last, last)), beta: Math.abs(beta) }];
  }
  if (zeroAt >= first) deflateInfinite(window, zeroAt);
  else if (first === last - 1) return conjugatePair(window);
  else sweepFrom(window, shiftedColumn(quotient(window, first, 3), quotient(window, last - 1, 2), sweep));
  return [];
}

export function generalizedEigenvalues(A: Matrix, E: Matrix): GeneralizedEigenvalue[] {
  const [H, T] = [squareCopy(A), squareCopy(E, A.rows)];
  const [sizeA, sizeE] = [normalize(H), normalize(T)];
  const negligible = Number.EPSILON * norm(T);
  hessenbergTriangular(H, T);
  const values: GeneralizedEigenvalue[] = [];
  for (let last = A.rows - 1, sweep = 1; last >= 0; sweep++) {
    if (sweep > MAX_SWEEPS) throw convergenceError('eigenvalue iteration');
    const found = advance({ H, T, first: unreducedStart(H, last), last }, negligible, sweep);
    values.unshift(...found);
    if (found.length > 0) [last, sweep] = [last - found.length, 0];
  }
  return values.map(({ alpha, beta }) => ({ alpha: scaled(alpha, sizeA), beta: beta * sizeE }));
}
