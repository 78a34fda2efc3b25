// Sparse factorisations pivot loosely to save fill, so their solves are checked and refined.
import { memoize } from '../../memo.ts';
import type { Factor } from '../kernel.ts';
import { isZero, maxAbs, zeros } from '../matrix.ts';
import type { ComplexMatrix, Matrix } from '../types.ts';
import { isDefinite } from './definiteness.ts';
import { allFinite, releasedError, rightHandSide, singularError } from './guards.ts';
import { deinterleave, interleave } from './packing.ts';
import { LARGE_ORDER, type Member, type Pattern, type Rows, rowsOf } from './pattern.ts';

/** Right-hand sides, and the room for their solutions. */
export interface Columns {
  readonly B: Float64Array;
  readonly X: Float64Array;
}

/** An LU factorisation of a member, in the member's arithmetic. */
export interface SparseLu {
  readonly pivotRatio: number;
  /** Writes to X the solutions for the columns of B. */
  solve(B: Float64Array, X: Float64Array, transposed: boolean): void;
  /** A plain and a transposed solve, side by side if a thread is free. */
  solveSides?(plain: Columns, transposed: Columns): void;
  /** Whether the pivots are known not to have grown. */
  readonly isTame?: boolean;
  /** Whether elimination along the diagonal meets only positive pivots. Undefined if it has not been tried. */
  readonly hasPositivePivots?: boolean;
  /** Where the pivots are real and the diagonal ones: how many are negative. */
  readonly negativePivots?: number;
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
}));

/** The rows of the transpose are the columns as they stand. */
const columnsOf = memoize((pattern: Pattern): Rows => {
  const position = new Int32Array(pattern.rowIndex.length);
  for (let k = 0; k < position.length; k++) position[k] = k;
  return { order: pattern.order, colStart: pattern.colStart, rowIndex: pattern.rowIndex, position };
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
  const { colStart: start, rowIndex: column, position } = rows;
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
  const { colStart: start, rowIndex: column, position } = rows;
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
  const rows = transposed || member.isSymmetric ? columnsOf(pattern) : rowsOf(pattern);
  return (member.isComplex ? complexResidual : realResidual)(
    rows,
    member.values,
    b,
    x,
    SMALLEST_SHARE * largest,
    r,
  );
}

/** Improves x for as long as that pays, and returns its backward error before and after. */
function refine(system: System, lu: SparseLu, b: Float64Array, x: Float64Array): [number, number] {
  const { residual, correction } = workspace(system.pattern);
  const r = residual.subarray(0, b.length);
  const first = backwardError(system, b, x, r);
  let [error, previous] = [first, Infinity];
  for (let step = 0; step < MAX_REFINEMENTS && error > ROUNDING_ERROR && error < previous / 2; step++) {
    lu.solve(r, correction.subarray(0, b.length), system.transposed);
    for (let k = 0; k < x.length; k++) x[k] += correction[k];
    [error, previous] = [backwardError(system, b, x, r), error];
  }
  return [first, error];
}

/** One factorisation's solves, in the member's arithmetic. */
class CheckedLu {
  private readonly pattern: Pattern;
  private readonly member: Member;
  private readonly lu: SparseLu;
  private isTightened: boolean = false;
  /**
   * For plain and for transposed solves: whether the first that was not zero came out right at once. Large factors
   * whose pivots have not grown are then trusted, since a check costs about as much as their solve.
   */
  private readonly trusted: (boolean | undefined)[] = [undefined, undefined];

  constructor(pattern: Pattern, member: Member, lu: SparseLu) {
    this.pattern = pattern;
    this.member = member;
    this.lu = lu;
    // Cholesky's method is stable whatever the matrix.
    if (member.isSymmetric && lu.negativePivots === 0 && pattern.order >= LARGE_ORDER)
      this.trusted.fill(true);
  }

  solve(B: Float64Array, transposed: boolean): Float64Array {
    const X = new Float64Array(B.length);
    if (X.length > 0) this.lu.solve(B, X, transposed);
    return this.accurate({ B, X }, transposed);
  }

  solveSides(...sides: [Float64Array, Float64Array]): Float64Array[] {
    if (!this.lu.solveSides || sides.some((B) => B.length === 0))
      return sides.map((B, k) => this.solve(B, k === 1));
    const [plain, transposed] = sides.map((B) => ({ B, X: new Float64Array(B.length) }));
    this.lu.solveSides(plain, transposed);
    return [this.accurate(plain, false), this.accurate(transposed, true)];
  }

  private accurate({ B, X }: Columns, transposed: boolean): Float64Array {
    const worst = this.refineAll({ B, X }, transposed);
    if (worst > POOR_ERROR && !this.isTightened) {
      this.lu.tighten();
      this.isTightened = true;
      this.trusted.fill(false);
      return this.solve(B, transposed);
    }
    if (worst === Infinity) throw singularError();
    return X;
  }

  private refineAll({ B, X }: Columns, transposed: boolean): number {
    const { pattern, member, lu, trusted } = this;
    const [side, length] = [Number(transposed), (member.isComplex ? 2 : 1) * pattern.order];
    let worst = 0;
    for (let start = 0; start < B.length; start += length) {
      if (trusted[side]) return allFinite(X) ? worst : Infinity;
      const [b, x] = [B.subarray(start, start + length), X.subarray(start, start + length)];
      const [first, last] = refine({ pattern, member, transposed }, lu, b, x);
      worst = Math.max(worst, last);
      if (first > 0)
        trusted[side] ??= first <= ROUNDING_ERROR && pattern.order >= LARGE_ORDER && lu.isTame === true;
    }
    return worst;
  }
}

/** A factor whose solves have a backward error near rounding. */
export function refinedFactor(pattern: Pattern, member: Member, lu: SparseLu): Factor {
  const [checked, rows] = [new CheckedLu(pattern, member, lu), pattern.order];
  let isReleased = false;
  let verdict: boolean | undefined;
  function partsOf(B: Matrix | ComplexMatrix): { re: Matrix; im?: Matrix } {
    if (isReleased) throw releasedError();
    return rightHandSide(B, rows);
  }
  const packed = (re: Matrix, im?: Matrix): Float64Array =>
    member.isComplex ? interleave(re.data, im?.data) : re.data;
  const unpacked = (data: Float64Array, cols: number): ComplexMatrix =>
    member.isComplex ? deinterleave(data, rows, cols) : { re: { rows, cols, data }, im: zeros(rows, cols) };
  function solve(B: Matrix | ComplexMatrix, transposed: boolean = false): ComplexMatrix {
    const { re, im } = partsOf(B);
    const { cols } = re;
    if (member.isComplex) return unpacked(checked.solve(packed(re, im), transposed), cols);
    const solvePart = (part?: Matrix): Matrix =>
      part && !isZero(part) ? { rows, cols, data: checked.solve(part.data, transposed) } : zeros(rows, cols);
    return { re: solvePart(re), im: solvePart(im) };
  }
  return {
    pivotRatio: lu.pivotRatio,
    negativePivots: member.isSymmetric ? lu.negativePivots : undefined,
    get isDefinite() {
      return (verdict ??= isDefinite(pattern, member, lu));
    },
    solve,
    solveReal(B, transposed = false) {
      if (member.isComplex) return solve(B, transposed).re;
      return { rows, cols: B.cols, data: checked.solve(partsOf(B).re.data, transposed) };
    },
    solveSides(right, left) {
      const [F, G] = [partsOf(right), partsOf(left)];
      if (!member.isComplex && [F, G].some(({ im }) => im && !isZero(im)))
        return [solve(right), solve(left, true)];
      const [X, Y] = checked.solveSides(packed(F.re, F.im), packed(G.re, G.im));
      return [unpacked(X, F.re.cols), unpacked(Y, G.re.cols)];
    },
    release() {
      if (!isReleased) lu.release();
      isReleased = true;
    },
  };
}

/** Settles `isDefinite` now, for an owner who may ask after the release. */
export const withVerdict = (factor: Factor): Factor => (void factor.isDefinite, factor);
