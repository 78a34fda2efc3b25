// Sparse factorisations pivot loosely to save fill, so every solve is checked and refined.
import { memoize } from '../../memo.ts';
import type { Factor } from '../kernel.ts';
import { isZero, maxAbs, zeros } from '../matrix.ts';
import { transposeSparse } from '../sparse.ts';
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

/** The rows of a matrix or of its transpose: each entry's column, and its position among a member's values. */
interface Rows {
  readonly start: Int32Array;
  readonly column: Int32Array;
  readonly position: Int32Array;
}

const workspace = memoize(({ order, colStart, rowIndex }: Pattern) => {
  const position = rowIndex.map((_, k) => k);
  const flipped = transposeSparse({
    rows: order,
    cols: order,
    colStart,
    rowIndex,
    values: new Float64Array(position),
  });
  return {
    plainRows: {
      start: flipped.colStart,
      column: flipped.rowIndex,
      position: new Int32Array(flipped.values),
    },
    transposedRows: { start: colStart, column: rowIndex, position },
    residual: new Float64Array(2 * order),
    correction: new Float64Array(2 * order),
  };
});

/** Writes b − A·x to r, and returns its largest share of |A|·(|x| + floor) + |b| in any row. */
function realResidual(
  rows: Rows,
  A: Float64Array,
  b: Float64Array,
  x: Float64Array,
  floor: number,
  r: Float64Array,
): number {
  const { start, column, position } = rows;
  let error = 0;
  for (let i = 0; i < r.length; i++) {
    let sum = b[i];
    let size = Math.abs(sum);
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const a = A[position[k]];
      const entry = x[column[k]];
      sum -= a * entry;
      size += Math.abs(a) * (Math.abs(entry) + floor);
    }
    r[i] = sum;
    if (Math.abs(sum) > error * size) error = Math.abs(sum) / size;
  }
  return error;
}

function complexResidual(
  rows: Rows,
  A: Float64Array,
  b: Float64Array,
  x: Float64Array,
  floor: number,
  r: Float64Array,
): number {
  const { start, column, position } = rows;
  let error = 0;
  for (let i = 0; 2 * i < r.length; i++) {
    let re = b[2 * i];
    let im = b[2 * i + 1];
    let size = Math.abs(re) + Math.abs(im);
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const ar = A[2 * position[k]];
      const ai = A[2 * position[k] + 1];
      const xr = x[2 * column[k]];
      const xi = x[2 * column[k] + 1];
      re -= ar * xr - ai * xi;
      im -= ar * xi + ai * xr;
      size += (Math.abs(ar) + Math.abs(ai)) * (Math.abs(xr) + Math.abs(xi) + floor);
    }
    r[2 * i] = re;
    r[2 * i + 1] = im;
    if (Math.abs(re) + Math.abs(im) > error * size) error = (Math.abs(re) + Math.abs(im)) / size;
  }
  return error;
}

/** Writes b − A·x to r, and returns the componentwise backward error of Oettli and Prager. */
function backwardError(
  { pattern, member, transposed }: System,
  b: Float64Array,
  x: Float64Array,
  r: Float64Array,
): number {
  const largest = maxAbs({ data: x });
  if (!Number.isFinite(largest)) return Infinity;
  const rows = workspace(pattern)[transposed ? 'transposedRows' : 'plainRows'];
  return (member.isComplex ? complexResidual : realResidual)(
    rows,
    member.values,
    b,
    x,
    SMALLEST_SHARE * largest,
    r,
  );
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
