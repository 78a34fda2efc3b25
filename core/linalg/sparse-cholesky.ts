// Sparse Cholesky factorisation, a row of the factor at a time along the elimination tree (Liu, 1990).
import { checkCancelled } from '../progress.ts';
import { DEFINITE_MARGIN } from './backend/guards.ts';
import { assembleMember, diagonalPositions, type FamilyPattern, type Pattern } from './backend/pattern.ts';
import { complex } from './complex.ts';
import type { Cholesky, CholeskyFamily } from './kernel.ts';
import { zeros } from './matrix.ts';
import { minimumDegreeOrder } from './portable/ordering.ts';
import type { Matrix, SparseMatrix } from './types.ts';

/** L with L Lᵀ = A(order, order). Each column starts with its diagonal entry. */
export interface LowerFactor {
  readonly L: SparseMatrix;
  readonly order: Int32Array;
}

const ROWS_BETWEEN_CHECKS = 256;

/** What the factors of all symmetric matrices with one pattern share. */
export class CholeskyAnalysis {
  /** The multiplications that one factorisation takes. */
  readonly work: number;
  /** The entries of the factor. */
  readonly entries: number;
  private readonly pattern: Pattern;
  private readonly order: Int32Array;
  private readonly position: Int32Array;
  private readonly parent: Int32Array;
  private readonly colStart: Int32Array;
  private rowIndex?: Int32Array;

  constructor(pattern: Pattern) {
    const n = pattern.order;
    this.pattern = pattern;
    this.order = minimumDegreeOrder(pattern);
    this.position = new Int32Array(n);
    this.order.forEach((node, k) => (this.position[node] = k));
    this.parent = new Int32Array(n).fill(-1);
    const counts = this.countColumns();
    this.colStart = new Int32Array(n + 1);
    counts.forEach((count, j) => (this.colStart[j + 1] = this.colStart[j] + count));
    this.entries = counts.reduce((sum, count) => sum + count, 0);
    this.work = counts.reduce((sum, count) => sum + (count * count) / 2, 0);
  }

  /** Grows the elimination tree while it counts. */
  private countColumns(): Int32Array {
    const { pattern, order, position, parent } = this;
    const [counts, seen] = [new Int32Array(order.length).fill(1), new Int32Array(order.length)];
    for (let k = 0; k < order.length; k++) {
      if (k % ROWS_BETWEEN_CHECKS === 0) checkCancelled();
      seen[k] = k;
      for (let p = pattern.colStart[order[k]]; p < pattern.colStart[order[k] + 1]; p++) {
        for (let j = position[pattern.rowIndex[p]]; j < k && seen[j] !== k; j = parent[j]) {
          if (parent[j] < 0) parent[j] = k;
          counts[j]++;
          seen[j] = k;
        }
      }
    }
    return counts;
  }

  /** Of the matrix with these values on the pattern; undefined unless its pivots are positive. */
  factor(given: Float64Array): LowerFactor | undefined {
    const { pattern, order, position, parent, colStart } = this;
    const n = order.length;
    const rowIndex = (this.rowIndex ??= new Int32Array(this.entries));
    const [values, row] = [new Float64Array(this.entries), new Float64Array(n)];
    const [end, seen, reach] = [colStart.slice(), new Int32Array(n), new Int32Array(n)];
    for (let k = 0; k < n; k++) {
      if (k % ROWS_BETWEEN_CHECKS === 0) checkCancelled();
      let top = n;
      seen[k] = k;
      for (let p = pattern.colStart[order[k]]; p < pattern.colStart[order[k] + 1]; p++) {
        let j = position[pattern.rowIndex[p]];
        if (j > k) continue;
        row[j] = given[p];
        let length = 0;
        for (; seen[j] !== k; j = parent[j]) {
          reach[length++] = j;
          seen[j] = k;
        }
        while (length > 0) reach[--top] = reach[--length];
      }
      let pivot = row[k];
      row[k] = 0;
      for (; top < n; top++) {
        const j = reach[top];
        const entry = row[j] / values[colStart[j]];
        const last = end[j]++;
        row[j] = 0;
        for (let p = colStart[j] + 1; p < last; p++) row[rowIndex[p]] -= values[p] * entry;
        pivot -= entry * entry;
        rowIndex[last] = k;
        values[last] = entry;
      }
      if (!(pivot > 0)) return undefined;
      rowIndex[end[k]] = k;
      values[end[k]++] = Math.sqrt(pivot);
    }
    return { L: { rows: n, cols: n, colStart, rowIndex, values }, order };
  }
}

/** L⁻¹·B(order, :). */
function solveLower({ L, order }: LowerFactor, B: Matrix): Matrix {
  const { rows: n, colStart, rowIndex, values } = L;
  const X = zeros(n, B.cols);
  for (let c = 0; c < B.cols; c++) {
    checkCancelled();
    const x = X.data.subarray(c * n, (c + 1) * n);
    for (let j = 0; j < n; j++) x[j] = B.data[order[j] + c * n];
    for (let j = 0; j < n; j++) {
      const entry = (x[j] /= values[colStart[j]]);
      for (let p = colStart[j] + 1, end = colStart[j + 1]; p < end; p++) x[rowIndex[p]] -= values[p] * entry;
    }
  }
  return X;
}

/** The transpose of `solveLower`. */
function solveUpper({ L, order }: LowerFactor, B: Matrix): Matrix {
  const { rows: n, colStart, rowIndex, values } = L;
  const [X, x] = [zeros(n, B.cols), new Float64Array(n)];
  for (let c = 0; c < B.cols; c++) {
    checkCancelled();
    for (let j = n - 1; j >= 0; j--) {
      let sum = B.data[j + c * n];
      for (let p = colStart[j] + 1, end = colStart[j + 1]; p < end; p++) sum -= values[p] * x[rowIndex[p]];
      X.data[order[j] + c * n] = x[j] = sum / values[colStart[j]];
    }
  }
  return X;
}

export const choleskyOf = (factor: LowerFactor): Cholesky => ({
  whiten: (B) => solveLower(factor, B),
  whitenTransposed: (B) => solveUpper(factor, B),
});

/** The values of a real member, with its diagonal lowered so that a singular one does not pass as definite. */
export function loweredMember(pattern: FamilyPattern, weights: readonly number[]): Float64Array {
  const coefficients = weights.map((weight) => complex(weight));
  const { values } = assembleMember(pattern, coefficients);
  for (const k of diagonalPositions(pattern)) if (k >= 0) values[k] *= 1 - DEFINITE_MARGIN;
  return values;
}

export function plainCholeskyFamily(pattern: FamilyPattern): CholeskyFamily {
  const analysis = new CholeskyAnalysis(pattern);
  return {
    entries: analysis.entries,
    work: analysis.work,
    speed: 1,
    isDefinite: (weights) => analysis.factor(loweredMember(pattern, weights)) !== undefined,
    factor(weights) {
      const factor = analysis.factor(loweredMember(pattern, weights));
      return factor && choleskyOf(factor);
    },
  };
}
