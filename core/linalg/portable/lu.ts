// Dense LU with partial pivoting. ml-matrix factors real matrices, but has no transposed or complex solve.
import { LuDecomposition } from 'ml-matrix';
import { complexLuOn } from '../backend/complex-lu.ts';
import { checkShape, singularError, squareCopy, workingCopy } from '../backend/guards.ts';
import { oneNorm } from '../backend/packing.ts';
import type { RealFactor } from '../kernel.ts';
import { column, maxAbs, pickRows, tabulate, transpose } from '../matrix.ts';
import type { Matrix } from '../types.ts';
import { fromLibrary, toLibrary } from './dense.ts';

/** Overwrites X with T⁻¹·X for a triangular T. */
function substitute(T: Matrix, isLower: boolean, X: Matrix): Matrix {
  const { rows: n, data } = T;
  for (let c = 0; c < X.cols; c++) {
    const x = column(X, c).data;
    for (let step = 0; step < n; step++) {
      const j = isLower ? step : n - 1 - step;
      const value = (x[j] /= data[j * (n + 1)]);
      for (let i = isLower ? j + 1 : 0, end = isLower ? n : j; i < end; i++) x[i] -= value * data[i + j * n];
    }
  }
  return X;
}

/** Hager's estimate seldom improves after two steps. */
const ESTIMATE_STEPS = 5;

/** A lower bound on ‖A⁻¹‖₁ that is seldom off by more than a factor of three: Hager (1984), Higham (1988). */
function inverseNorm(n: number, solve: RealFactor['solve']): number {
  const gain = (x: Matrix, y: Matrix): number => oneNorm(y) / oneNorm(x);
  const alternating = tabulate(n, 1, (i) => (-1) ** i * (1 + i / n));
  let [x, best] = [tabulate(n, 1, () => 1), 0];
  for (let step = 0; step < ESTIMATE_STEPS; step++) {
    const y = solve(x);
    if (gain(x, y) <= best) break;
    best = gain(x, y);
    const signs = tabulate(n, 1, (i) => (y.data[i] < 0 ? -1 : 1));
    const slopes = solve(signs, true);
    const steepest = slopes.data.map(Math.abs).indexOf(maxAbs(slopes));
    x = tabulate(n, 1, (i) => (i === steepest ? 1 : 0));
  }
  return Math.max(best, gain(alternating, solve(alternating)));
}

export function lu(A: Matrix): RealFactor {
  const n = A.rows;
  const result = new LuDecomposition(toLibrary(squareCopy(A)));
  if (result.isSingular()) throw singularError();
  const [L, U] = [fromLibrary(result.lowerTriangularMatrix), fromLibrary(result.upperTriangularMatrix)];
  const order = result.pivotPermutationVector;
  const position = new Int32Array(n);
  order.forEach((row, k) => (position[row] = k));
  let transposes: Matrix[] | undefined;
  const solve = (B: Matrix, transposed: boolean = false): Matrix => {
    checkShape(B, n);
    const X = workingCopy(B);
    if (!transposed) return substitute(U, false, substitute(L, true, pickRows(X, order)));
    const [Lt, Ut] = (transposes ??= [transpose(L), transpose(U)]);
    return pickRows(substitute(Lt, false, substitute(Ut, true, X)), position);
  };
  return { solve, rcond: () => (n === 0 ? 1 : 1 / (oneNorm(A) * inverseNorm(n, solve)) || 0) };
}

// Below, complex numbers are interleaved, and an index counts numbers rather than parts.

function swap(data: Float64Array, p: number, q: number): void {
  for (let part = 0; part < 2; part++) {
    const held = data[2 * p + part];
    data[2 * p + part] = data[2 * q + part];
    data[2 * q + part] = held;
  }
}

/** x[p] /= a[q], by Smith's formula, in which no square overflows. */
export function divideEntry(x: Float64Array, p: number, a: Float64Array, q: number): void {
  const [re, im, c, d] = [x[2 * p], x[2 * p + 1], a[2 * q], a[2 * q + 1]];
  const isFlat = Math.abs(c) >= Math.abs(d);
  const u = isFlat ? 1 : c / d;
  const v = isFlat ? d / c : 1;
  x[2 * p] = (re * u + im * v) / (c * u + d * v);
  x[2 * p + 1] = (im * u - re * v) / (c * u + d * v);
}

/** Subtracts x[j] times the entries `from` up to `to` of the line of `a` that has this start and step. */
function eliminate(
  x: Float64Array,
  j: number,
  a: Float64Array,
  start: number,
  step: number,
  from: number,
  to: number,
): void {
  const [re, im] = [x[2 * j], x[2 * j + 1]];
  if (re === 0 && im === 0) return;
  for (let i = from, k = 2 * (start + from * step); i < to; i++, k += 2 * step) {
    x[2 * i] -= a[k] * re - a[k + 1] * im;
    x[2 * i + 1] -= a[k] * im + a[k + 1] * re;
  }
}

/** Overwrites `a` with its factors, column by column, and returns the row exchanges. */
function factorComplex(n: number, a: Float64Array): Int32Array {
  const pivots = new Int32Array(n);
  for (let j = 0; j < n; j++) {
    const x = a.subarray(2 * j * n, 2 * (j + 1) * n);
    const size = (i: number): number => Math.abs(x[2 * i]) + Math.abs(x[2 * i + 1]);
    for (let k = 0; k < j; k++) eliminate(x, k, a, k * n, 1, k + 1, n);
    pivots[j] = j;
    for (let i = j + 1; i < n; i++) if (size(i) > size(pivots[j])) pivots[j] = i;
    if (size(pivots[j]) === 0) throw singularError();
    for (let k = 0; k < n; k++) swap(a, j + k * n, pivots[j] + k * n);
    for (let i = j + 1; i < n; i++) divideEntry(x, i, x, j);
  }
  return pivots;
}

function solveComplex(a: Float64Array, pivots: Int32Array, x: Float64Array, transposed: boolean): void {
  const n = pivots.length;
  const [across, along] = transposed ? [1, n] : [n, 1];
  if (!transposed) for (let j = 0; j < n; j++) swap(x, j, pivots[j]);
  for (let j = 0; j < n; j++) {
    if (transposed) divideEntry(x, j, a, j * (n + 1));
    eliminate(x, j, a, j * across, along, j + 1, n);
  }
  for (let j = n - 1; j >= 0; j--) {
    if (!transposed) divideEntry(x, j, a, j * (n + 1));
    eliminate(x, j, a, j * across, along, 0, j);
  }
  if (transposed) for (let j = n - 1; j >= 0; j--) swap(x, j, pivots[j]);
}

export const complexLu = complexLuOn((n, a) => {
  const pivots = factorComplex(n, a);
  return (X, count, transposed) => {
    for (let c = 0; c < count; c++)
      solveComplex(a, pivots, X.subarray(2 * c * n, 2 * (c + 1) * n), transposed);
  };
});
