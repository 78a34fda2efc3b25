// Sparse factorisations pivot loosely to save fill, so every solve is checked and refined.
import { memoize } from '../../memo.ts';
import type { Factor } from '../kernel.ts';
import { isZero, maxAbs, zeros } from '../matrix.ts';
import type { ComplexMatrix, Matrix } from '../types.ts';
import { releasedError, rightHandSide, singularError } from './guards.ts';
import { deinterleave, interleave } from './packing.ts';
import type { Member, Pattern } from './pattern.ts';

/** An LU factorisation of a member, in the member's arithmetic. */
export interface SparseLu {
  readonly pivotRatio: number;
  /** Writes to X the solutions for the columns of B. */
  solve(B: Float64Array, X: Float64Array, transposed: boolean): void;
  /** Factors again with strict pivoting. */
  tighten(): void;
  release(): void;
}

/** The share of the best candidate's size that a pivot must have: at first, and once a solve has been poor. */
export const PIVOT_THRESHOLD = { loose: 1e-3, strict: 0.5 };

/** The backward error that rounding leaves in a stable solve with rows of a few hundred entries. */
const ROUNDING_ERROR = 1e-14;
/** A backward error that refinement leaves above this is blamed on the pivots. */
const POOR_ERROR = 1e-12;
/** Entries of x are measured as no smaller than this share of the largest, since exact zeros come out as noise. */
const SMALLEST_SHARE = Number.EPSILON;
/** Each step gains as many digits as the factorisation has, so more steps mean that it has few. */
const MAX_REFINEMENTS = 4;

interface System {
  readonly pattern: Pattern;
  readonly member: Member;
  readonly transposed: boolean;
}

const workspace = memoize(({ order }: Pattern) => ({
  residual: new Float64Array(2 * order),
  correction: new Float64Array(2 * order),
  weight: new Float64Array(order),
}));

/** Subtracts A·x from r, and adds |A|·(|x| + floor) to `weight`. */
function subtractReal(
  system: System,
  x: Float64Array,
  floor: number,
  r: Float64Array,
  weight: Float64Array,
): void {
  const { pattern, member, transposed } = system;
  const [{ order, colStart, rowIndex }, { values }] = [pattern, member];
  for (let j = 0; j < order; j++) {
    for (let k = colStart[j], end = colStart[j + 1]; k < end; k++) {
      const to = transposed ? j : rowIndex[k];
      const entry = x[transposed ? rowIndex[k] : j];
      r[to] -= values[k] * entry;
      weight[to] += Math.abs(values[k]) * (Math.abs(entry) + floor);
    }
  }
}

function subtractComplex(
  system: System,
  x: Float64Array,
  floor: number,
  r: Float64Array,
  weight: Float64Array,
): void {
  const { pattern, member, transposed } = system;
  const [{ order, colStart, rowIndex }, { values }] = [pattern, member];
  for (let j = 0; j < order; j++) {
    for (let k = colStart[j], end = colStart[j + 1]; k < end; k++) {
      const to = transposed ? j : rowIndex[k];
      const from = transposed ? rowIndex[k] : j;
      const ar = values[2 * k];
      const ai = values[2 * k + 1];
      const xr = x[2 * from];
      const xi = x[2 * from + 1];
      r[2 * to] -= ar * xr - ai * xi;
      r[2 * to + 1] -= ar * xi + ai * xr;
      weight[to] += (Math.abs(ar) + Math.abs(ai)) * (Math.abs(xr) + Math.abs(xi) + floor);
    }
  }
}

/** Writes b − A·x to r, and returns the componentwise backward error of Oettli and Prager. */
function backwardError(system: System, b: Float64Array, x: Float64Array, r: Float64Array): number {
  const largest = maxAbs({ data: x });
  if (!Number.isFinite(largest)) return Infinity;
  const { weight } = workspace(system.pattern);
  const shift = system.member.isComplex ? 1 : 0;
  r.set(b);
  weight.fill(0);
  (shift ? subtractComplex : subtractReal)(system, x, SMALLEST_SHARE * largest, r, weight);
  let error = 0;
  for (let k = 0; k < r.length; k++) {
    const size = weight[k >> shift] + Math.abs(b[k]);
    if (Math.abs(r[k]) > error * size) error = Math.abs(r[k]) / size;
  }
  return error;
}

/** Improves x for as long as that pays, and returns its backward error. */
function refine(system: System, lu: SparseLu, b: Float64Array, x: Float64Array): number {
  const { residual, correction } = workspace(system.pattern);
  const r = residual.subarray(0, b.length);
  let [error, previous] = [backwardError(system, b, x, r), Infinity];
  for (let step = 0; step < MAX_REFINEMENTS && error > ROUNDING_ERROR && error < previous / 2; step++) {
    lu.solve(r, correction.subarray(0, b.length), system.transposed);
    for (let k = 0; k < x.length; k++) x[k] += correction[k];
    [error, previous] = [backwardError(system, b, x, r), error];
  }
  return error;
}

const tightened = new WeakSet<SparseLu>();

function solveAccurately(system: System, lu: SparseLu, B: Float64Array, count: number): Float64Array {
  const X = new Float64Array(B.length);
  if (X.length === 0) return X;
  const length = B.length / count;
  for (;;) {
    lu.solve(B, X, system.transposed);
    let worst = 0;
    for (let start = 0; start < B.length; start += length) {
      const [b, x] = [B.subarray(start, start + length), X.subarray(start, start + length)];
      worst = Math.max(worst, refine(system, lu, b, x));
    }
    if (worst <= POOR_ERROR || tightened.has(lu)) {
      if (worst === Infinity) throw singularError();
      return X;
    }
    lu.tighten();
    tightened.add(lu);
  }
}

function solveParts(system: System, lu: SparseLu, re: Matrix, im?: Matrix): ComplexMatrix {
  const { rows, cols } = re;
  if (system.member.isComplex) {
    return deinterleave(solveAccurately(system, lu, interleave(re.data, im?.data), cols), rows, cols);
  }
  const solve = (part?: Matrix): Matrix =>
    part && !isZero(part)
      ? { rows, cols, data: solveAccurately(system, lu, part.data, cols) }
      : zeros(rows, cols);
  return { re: solve(re), im: solve(im) };
}

/** A factor whose solves have a backward error near rounding. */
export function refinedFactor(pattern: Pattern, member: Member, lu: SparseLu): Factor {
  let isReleased = false;
  return {
    pivotRatio: lu.pivotRatio,
    solve(B, transposed = false) {
      if (isReleased) throw releasedError();
      const { re, im } = rightHandSide(B, pattern.order);
      return solveParts({ pattern, member, transposed }, lu, re, im);
    },
    release() {
      if (!isReleased) lu.release();
      isReleased = true;
    },
  };
}
