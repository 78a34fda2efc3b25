// Products, scalings and connected parts of sparse matrices. Needs no kernel.
import { assemble, forEachEntry } from './sparse.ts';
import type { SparseMatrix } from './types.ts';

/** An entry that has cancelled to this share of the terms that made it is rounding error, and is dropped. */
const CANCELLED = 1e-13;

/** The sum of the products left·right. */
export function sumOfProducts(terms: readonly (readonly [SparseMatrix, SparseMatrix])[]): SparseMatrix {
  const [rows, cols] = [terms[0][0].rows, terms[0][1].cols];
  const [sum, size] = [new Float64Array(rows), new Float64Array(rows)];
  return assemble(rows, cols, (put) => {
    for (let j = 0; j < cols; j++) {
      const touched: number[] = [];
      for (const [left, right] of terms) {
        for (let p = right.colStart[j]; p < right.colStart[j + 1]; p++) {
          const k = right.rowIndex[p];
          for (let q = left.colStart[k]; q < left.colStart[k + 1]; q++) {
            const i = left.rowIndex[q];
            const term = left.values[q] * right.values[p];
            if (size[i] === 0) touched.push(i);
            sum[i] += term;
            size[i] += Math.abs(term);
          }
        }
      }
      for (const i of touched) {
        if (Math.abs(sum[i]) > CANCELLED * size[i]) put(i, j, sum[i]);
        sum[i] = size[i] = 0;
      }
    }
  });
}

export const sparseProduct = (left: SparseMatrix, right: SparseMatrix): SparseMatrix =>
  sumOfProducts([[left, right]]);

/** Each entry replaced by a function of it, in the same pattern. */
export function mapEntries(
  M: SparseMatrix,
  map: (i: number, j: number, value: number) => number,
): SparseMatrix {
  const values = new Float64Array(M.values.length);
  for (let j = 0; j < M.cols; j++) {
    for (let k = M.colStart[j]; k < M.colStart[j + 1]; k++) values[k] = map(M.rowIndex[k], j, M.values[k]);
  }
  return { ...M, values };
}

/** The largest magnitude in each row and in each column. */
export function lineMaxima(M: SparseMatrix): { rows: Float64Array; cols: Float64Array } {
  const [rows, cols] = [new Float64Array(M.rows), new Float64Array(M.cols)];
  forEachEntry(M, (i, j, value) => {
    rows[i] = Math.max(rows[i], Math.abs(value));
    cols[j] = Math.max(cols[j], Math.abs(value));
  });
  return { rows, cols };
}

const RUIZ_SWEEPS = 6;

/** diag(rows)·M·diag(cols), with the largest entry of every row and column near one (Ruiz, 2001). */
export function evenOut(M: SparseMatrix): { even: SparseMatrix; rows: Float64Array; cols: Float64Array } {
  let [even, rows, cols] = [M, new Float64Array(M.rows).fill(1), new Float64Array(M.cols).fill(1)];
  for (let sweep = 0; sweep < RUIZ_SWEEPS; sweep++) {
    const largest = lineMaxima(even);
    rows = rows.map((scale, i) => scale / Math.sqrt(largest.rows[i] || 1));
    cols = cols.map((scale, j) => scale / Math.sqrt(largest.cols[j] || 1));
    even = mapEntries(M, (i, j, value) => rows[i] * value * cols[j]);
  }
  return { even, rows, cols };
}

/** Rows and columns that share no entry with the rest, both ascending. */
export interface Part {
  readonly rows: number[];
  readonly cols: number[];
}

/** The diagonal blocks into which permutations take M. A zero row or column is a part of its own. */
export function connectedParts(M: SparseMatrix): Part[] {
  const parent = Int32Array.from({ length: M.rows + M.cols }, (_, k) => k);
  const root = (start: number): number => {
    let k = start;
    while (parent[k] !== k) {
      parent[k] = parent[parent[k]];
      k = parent[k];
    }
    return k;
  };
  forEachEntry(M, (i, j) => (parent[root(i)] = root(M.rows + j)));
  const parts = new Map<number, Part>();
  for (let k = 0; k < parent.length; k++) {
    const part = parts.get(root(k)) ?? { rows: [], cols: [] };
    parts.set(root(k), part);
    if (k < M.rows) part.rows.push(k);
    else part.cols.push(k - M.rows);
  }
  return [...parts.values()];
}

/** One of `connectedParts` as a matrix. */
export function partOf(M: SparseMatrix, { rows, cols }: Part): SparseMatrix {
  const place = new Map(rows.map((row, i) => [row, i]));
  return assemble(rows.length, cols.length, (put) => {
    cols.forEach((col, j) => {
      for (let k = M.colStart[col]; k < M.colStart[col + 1]; k++) {
        if (M.values[k] !== 0) put(place.get(M.rowIndex[k])!, j, M.values[k]);
      }
    });
  });
}
