// Sparse matrices, and the operations that take either storage. Needs no kernel.
import { at, combine, maxAbs, transpose, zeros } from './matrix.ts';
import type { AnyMatrix, Matrix, SparseMatrix } from './types.ts';

export const isSparse = (M: AnyMatrix): M is SparseMatrix => 'colStart' in M;

/** From 0-based triplets in any order. Duplicates are summed, and zeros dropped. */
export function fromTriplets(
  rows: number,
  cols: number,
  I: ArrayLike<number>,
  J: ArrayLike<number>,
  V: ArrayLike<number>,
): SparseMatrix {
  // Bucketing by row and then transposing sorts every column in linear time.
  const start = bucketStarts(I, V.length, rows);
  const next = start.slice();
  const [index, values] = [new Int32Array(V.length), new Float64Array(V.length)];
  for (let k = 0; k < V.length; k++) {
    const slot = next[I[k]]++;
    index[slot] = J[k];
    values[slot] = V[k];
  }
  return compact(transposeSparse({ rows: cols, cols: rows, colStart: start, rowIndex: index, values }));
}

/** Where each key's entries start once they are sorted by key, and then their count. */
export function bucketStarts(keys: ArrayLike<number>, count: number, buckets: number): Int32Array {
  const start = new Int32Array(buckets + 1);
  for (let k = 0; k < count; k++) start[keys[k] + 1]++;
  for (let b = 0; b < buckets; b++) start[b + 1] += start[b];
  return start;
}

/** Merges neighbouring duplicates and drops zeros, in place. */
function compact({ rows, cols, colStart, rowIndex, values }: SparseMatrix): SparseMatrix {
  let kept = 0;
  for (let j = 0, k = 0; j < cols; j++) {
    const end = colStart[j + 1];
    while (k < end) {
      const i = rowIndex[k];
      let sum = 0;
      while (k < end && rowIndex[k] === i) sum += values[k++];
      if (sum === 0) continue;
      rowIndex[kept] = i;
      values[kept++] = sum;
    }
    colStart[j + 1] = kept;
  }
  if (kept === values.length) return { rows, cols, colStart, rowIndex, values };
  return { rows, cols, colStart, rowIndex: rowIndex.slice(0, kept), values: values.slice(0, kept) };
}

export type PutEntry = (i: number, j: number, value: number) => void;

/** Builds a matrix from the entries that `fill` puts. It is called twice: to count, then to store. */
export function assemble(rows: number, cols: number, fill: (put: PutEntry) => void): SparseMatrix {
  let count = 0;
  fill(() => void count++);
  const [I, J, V] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  let k = 0;
  fill((i, j, value) => {
    I[k] = i;
    J[k] = j;
    V[k++] = value;
  });
  return fromTriplets(rows, cols, I, J, V);
}

/** As `assemble`, for entries that come column by column with rows ascending. It needs no memory but the result. */
export function assembleInOrder(rows: number, cols: number, fill: (put: PutEntry) => void): SparseMatrix {
  const colStart = new Int32Array(cols + 1);
  fill((_, j, value) => void (value !== 0 && colStart[j + 1]++));
  for (let j = 0; j < cols; j++) colStart[j + 1] += colStart[j];
  const [rowIndex, values] = [new Int32Array(colStart[cols]), new Float64Array(colStart[cols])];
  let k = 0;
  fill((i, _, value) => {
    if (value === 0) return;
    rowIndex[k] = i;
    values[k++] = value;
  });
  return { rows, cols, colStart, rowIndex, values };
}

/** Visits the non-zero entries, column by column. */
export function forEachEntry(M: AnyMatrix, visit: PutEntry): void {
  for (let j = 0; j < M.cols; j++) {
    if (isSparse(M)) {
      for (let k = M.colStart[j]; k < M.colStart[j + 1]; k++) {
        if (M.values[k] !== 0) visit(M.rowIndex[k], j, M.values[k]);
      }
    } else {
      for (let i = 0; i < M.rows; i++) if (at(M, i, j) !== 0) visit(i, j, at(M, i, j));
    }
  }
}

export function countNonZeros(M: AnyMatrix): number {
  const values = isSparse(M) ? M.values.subarray(0, M.colStart[M.cols]) : M.data;
  let count = 0;
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) count++;
  return count;
}

export function diagonalOf(M: AnyMatrix): Float64Array {
  const values = new Float64Array(M.rows);
  for (let j = 0; j < Math.min(M.rows, M.cols); j++) {
    if (isSparse(M)) {
      let k = M.colStart[j];
      while (k < M.colStart[j + 1] && M.rowIndex[k] < j) k++;
      if (k < M.colStart[j + 1] && M.rowIndex[k] === j) values[j] = M.values[k] + 0;
    } else values[j] = at(M, j, j) + 0;
  }
  return values;
}

export const storedValues = (M: AnyMatrix): Float64Array => (isSparse(M) ? M.values : M.data);

export const sparseDiagonal = (values: Float64Array): SparseMatrix =>
  assemble(values.length, values.length, (put) => values.forEach((value, i) => put(i, i, value)));

export function sparseIdentity(n: number): SparseMatrix {
  const colStart = new Int32Array(n + 1);
  for (let j = 0; j <= n; j++) colStart[j] = j;
  return { rows: n, cols: n, colStart, rowIndex: colStart.slice(0, n), values: new Float64Array(n).fill(1) };
}

export const toSparse = (M: AnyMatrix): SparseMatrix =>
  isSparse(M) ? M : assembleInOrder(M.rows, M.cols, (put) => forEachEntry(M, put));

export function toDense(M: AnyMatrix): Matrix {
  if (!isSparse(M)) return M;
  const D = zeros(M.rows, M.cols);
  forEachEntry(M, (i, j, value) => (D.data[i + j * M.rows] = value));
  return D;
}

export function transposeSparse(M: SparseMatrix): SparseMatrix {
  const count = M.colStart[M.cols];
  const colStart = bucketStarts(M.rowIndex, count, M.rows);
  const next = colStart.slice();
  const [rowIndex, values] = [new Int32Array(count), new Float64Array(count)];
  for (let j = 0; j < M.cols; j++) {
    for (let k = M.colStart[j]; k < M.colStart[j + 1]; k++) {
      const slot = next[M.rowIndex[k]]++;
      rowIndex[slot] = j;
      values[slot] = M.values[k];
    }
  }
  return { rows: M.cols, cols: M.rows, colStart, rowIndex, values };
}

export const transposeAny = (M: AnyMatrix): AnyMatrix => (isSparse(M) ? transposeSparse(M) : transpose(M));

/** Writes the column starts of a·A + b·B, and its non-zero entries if there is room for them. */
function mergeColumns(
  a: number,
  A: SparseMatrix,
  b: number,
  B: SparseMatrix,
  colStart: Int32Array,
  room?: Pick<SparseMatrix, 'rowIndex' | 'values'>,
): void {
  const [{ rows, rowIndex: rowsA, values: valuesA }, { rowIndex: rowsB, values: valuesB }] = [A, B];
  for (let j = 0, p = 0, q = 0, count = 0; j < A.cols; j++) {
    const endA = A.colStart[j + 1];
    const endB = B.colStart[j + 1];
    while (p < endA || q < endB) {
      const inA = p < endA ? rowsA[p] : rows;
      const inB = q < endB ? rowsB[q] : rows;
      const value = (inA <= inB ? a * valuesA[p++] : 0) + (inB <= inA ? b * valuesB[q++] : 0);
      if (value === 0) continue;
      if (room) {
        room.rowIndex[count] = Math.min(inA, inB);
        room.values[count] = value;
      }
      count++;
    }
    colStart[j + 1] = count;
  }
}

/** a·A + b·B, sparse if both are. */
export function combineAny(a: number, A: AnyMatrix, b: number, B: AnyMatrix): AnyMatrix {
  if (!isSparse(A) || !isSparse(B)) return combine(a, toDense(A), b, toDense(B));
  const colStart = new Int32Array(A.cols + 1);
  mergeColumns(a, A, b, B, colStart);
  const [rowIndex, values] = [new Int32Array(colStart[A.cols]), new Float64Array(colStart[A.cols])];
  mergeColumns(a, A, b, B, colStart, { rowIndex, values });
  return { rows: A.rows, cols: A.cols, colStart, rowIndex, values };
}

/** A block of a sparse matrix under assembly: `factor` × `matrix` with its first entry at (top, left). */
export type PlacedBlock = readonly [matrix: AnyMatrix, top: number, left: number, factor?: number];

export const sparseFromBlocks = (rows: number, cols: number, blocks: readonly PlacedBlock[]): SparseMatrix =>
  assemble(rows, cols, (put) => {
    for (const [matrix, top, left, factor = 1] of blocks) {
      forEachEntry(matrix, (i, j, value) => put(top + i, left + j, factor * value));
    }
  });

export const largestEntry = (M: AnyMatrix): number => maxAbs({ data: storedValues(M) });

/** The largest |mᵢⱼ − sign·mⱼᵢ|·wᵢ·wⱼ of a square matrix, without forming its transpose. */
export function asymmetryOf(M: SparseMatrix, sign: 1 | -1, weights: Float64Array): number {
  const { cols, colStart, rowIndex, values } = M;
  // The entries of each column above the diagonal are met in their order, as the earlier columns are read.
  const next = colStart.slice();
  let largest = 0;
  const note = (i: number, j: number, gap: number): void => {
    if (gap !== 0) largest = Math.max(largest, Math.abs(gap) * weights[i] * weights[j]);
  };
  for (let j = 0; j < cols; j++) {
    for (let k = next[j], end = colStart[j + 1]; k < end; k++) {
      const i = rowIndex[k];
      let across = i === j ? values[k] : 0;
      if (i > j) {
        let p = next[i];
        for (const last = colStart[i + 1]; p < last && rowIndex[p] <= j; p++) {
          if (rowIndex[p] === j) across = values[p];
          else note(rowIndex[p], i, values[p]);
        }
        next[i] = p;
      }
      note(i, j, values[k] - sign * across);
    }
  }
  return largest;
}

/** Whether M = sign·Mᵀ, to a tolerance relative to the largest entry. */
export function isSymmetric(M: AnyMatrix, tolerance: number = 1e-13, sign: 1 | -1 = 1): boolean {
  if (M.rows !== M.cols) return false;
  const asymmetry = isSparse(M)
    ? asymmetryOf(M, sign, new Float64Array(M.rows).fill(1))
    : maxAbs(combine(1, M, -sign, transpose(M)));
  return asymmetry <= tolerance * largestEntry(M);
}

export function isDiagonal(M: AnyMatrix): boolean {
  let others = 0;
  forEachEntry(M, (i, j) => i !== j && others++);
  return others === 0;
}

export function isIdentity(M: AnyMatrix): boolean {
  let [ones, others] = [0, 0];
  forEachEntry(M, (i, j, value) => (i === j && value === 1 ? ones++ : others++));
  return M.rows === M.cols && ones === M.rows && others === 0;
}
