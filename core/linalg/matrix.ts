// Building, slicing and combining dense matrices entry by entry. Needs no kernel.
import type { Matrix } from './types.ts';

export function zeros(rows: number, cols: number): Matrix {
  return { rows, cols, data: new Float64Array(rows * cols) };
}

export function tabulate(rows: number, cols: number, entry: (i: number, j: number) => number): Matrix {
  const M = zeros(rows, cols);
  for (let j = 0; j < cols; j++) for (let i = 0; i < rows; i++) M.data[i + j * rows] = entry(i, j);
  return M;
}

export function diagonal(values: ArrayLike<number>): Matrix {
  const n = values.length;
  const M = zeros(n, n);
  for (let i = 0; i < n; i++) M.data[i * (n + 1)] = values[i];
  return M;
}

export const identity = (n: number): Matrix => diagonal(new Float64Array(n).fill(1));

export const fromRows = (rows: readonly (readonly number[])[]): Matrix =>
  tabulate(rows.length, rows[0]?.length ?? 0, (i, j) => rows[i][j]);

export const columnVector = (values: ArrayLike<number>): Matrix => ({
  rows: values.length,
  cols: 1,
  data: Float64Array.from(values),
});

export const rowVector = (values: ArrayLike<number>): Matrix => transpose(columnVector(values));

export const at = (M: Matrix, i: number, j: number): number => M.data[i + j * M.rows];

export const toRows = (M: Matrix): number[][] =>
  Array.from({ length: M.rows }, (_, i) => Array.from({ length: M.cols }, (_, j) => at(M, i, j)));

export const copy = (M: Matrix): Matrix => ({ rows: M.rows, cols: M.cols, data: M.data.slice() });

export function transpose(M: Matrix): Matrix {
  const { rows, cols, data } = M;
  const T = zeros(cols, rows);
  for (let j = 0; j < cols; j++) for (let i = 0; i < rows; i++) T.data[j + i * cols] = data[i + j * rows];
  return T;
}

/** Columns `from` up to but not including `to`, sharing M's storage. */
export const columns = (M: Matrix, from: number, to: number = M.cols): Matrix => ({
  rows: M.rows,
  cols: to - from,
  data: M.data.subarray(from * M.rows, to * M.rows),
});

export const column = (M: Matrix, j: number): Matrix => columns(M, j, j + 1);

/** The `rows` × `cols` block whose first entry is (top, left). */
export function block(M: Matrix, top: number, left: number, rows: number, cols: number): Matrix {
  const part = zeros(rows, cols);
  for (let j = 0, k = 0; j < cols; j++) {
    for (let i = top + (left + j) * M.rows, end = i + rows; i < end; i++) part.data[k++] = M.data[i];
  }
  return part;
}

export const pickRows = (M: Matrix, indices: ArrayLike<number>): Matrix =>
  tabulate(indices.length, M.cols, (i, j) => at(M, indices[i], j));

export function pickColumns(M: Matrix, indices: ArrayLike<number>): Matrix {
  const picked = zeros(M.rows, indices.length);
  for (let j = 0; j < indices.length; j++) picked.data.set(column(M, indices[j]).data, j * M.rows);
  return picked;
}

const total = (sizes: number[]): number => sizes.reduce((sum, size) => sum + size, 0);

/** Writes `part` into a matrix that is still being built. */
export function place(target: Matrix, part: Matrix, top: number, left: number): void {
  if (part.rows === target.rows) return target.data.set(part.data, left * target.rows);
  for (let j = 0; j < part.cols; j++) target.data.set(column(part, j).data, top + (left + j) * target.rows);
}

/** Assembles a matrix from rows of blocks. */
export function fromBlocks(grid: readonly (readonly Matrix[])[]): Matrix {
  const width = (row: readonly Matrix[]): number => total(row.map((part) => part.cols));
  const M = zeros(total(grid.map((row) => row[0].rows)), width(grid[0]));
  let top = 0;
  for (const row of grid) {
    if (width(row) !== M.cols || row.some((part) => part.rows !== row[0].rows)) {
      throw new RangeError('The blocks do not fit together.');
    }
    let left = 0;
    for (const part of row) {
      place(M, part, top, left);
      left += part.cols;
    }
    top += row[0].rows;
  }
  return M;
}

export const beside = (parts: readonly Matrix[]): Matrix => fromBlocks([parts]);

export const stacked = (parts: readonly Matrix[]): Matrix => fromBlocks(parts.map((part) => [part]));

/** The upper and the lower half of the rows. */
export function halves(M: Matrix): [Matrix, Matrix] {
  const rows = M.rows / 2;
  const half = (top: number): Matrix => {
    const part = zeros(rows, M.cols);
    for (let j = 0; j < M.cols; j++) part.data.set(column(M, j).data.subarray(top, top + rows), j * rows);
    return part;
  };
  return [half(0), half(rows)];
}

export const blockDiagonal = (parts: readonly Matrix[]): Matrix =>
  fromBlocks(parts.map((own, i) => parts.map((other, j) => (i === j ? own : zeros(own.rows, other.cols)))));

/** Writes a·A + b·B to a matrix that is still being built. */
export function combineInto(target: Matrix, a: number, A: Matrix, b: number, B: Matrix): Matrix {
  const { data } = target;
  const x = A.data;
  const y = B.data;
  for (let k = 0; k < data.length; k++) data[k] = a * x[k] + b * y[k];
  return target;
}

/** a·A + b·B. */
export function combine(a: number, A: Matrix, b: number, B: Matrix): Matrix {
  if (A.rows !== B.rows || A.cols !== B.cols) {
    throw new RangeError(`Cannot add ${A.rows} × ${A.cols} and ${B.rows} × ${B.cols} matrices.`);
  }
  return combineInto(zeros(A.rows, A.cols), a, A, b, B);
}

export const add = (A: Matrix, B: Matrix): Matrix => combine(1, A, 1, B);

export const subtract = (A: Matrix, B: Matrix): Matrix => combine(1, A, -1, B);

/** For entries that have not been handed on yet. */
export function scaleInPlace(data: Float64Array, factor: number): void {
  for (let k = 0; k < data.length; k++) data[k] *= factor;
}

export const scale = (M: Matrix, factor: number): Matrix => combine(factor, M, 0, M);

/** M·diag(factors). */
export function scaleColumns(M: Matrix, factors: ArrayLike<number>): Matrix {
  const { rows, cols, data } = copy(M);
  for (let j = 0; j < cols; j++) for (let k = j * rows; k < (j + 1) * rows; k++) data[k] *= factors[j];
  return { rows, cols, data };
}

/** diag(factors)·M. */
export function scaleRows(M: Matrix, factors: ArrayLike<number>): Matrix {
  const { rows, cols, data } = copy(M);
  for (let j = 0, k = 0; j < cols; j++) for (let i = 0; i < rows; i++) data[k++] *= factors[i];
  return { rows, cols, data };
}

export const magnitudes = ({ rows, cols, data }: Matrix): Matrix => ({
  rows,
  cols,
  data: data.map(Math.abs),
});

export const symmetricPart = (M: Matrix): Matrix => combine(0.5, M, 0.5, transpose(M));

/** tr(AᵀB). */
export function dot({ data: x }: Pick<Matrix, 'data'>, { data: y }: Pick<Matrix, 'data'>): number {
  let sum = 0;
  for (let k = 0; k < x.length; k++) sum += x[k] * y[k];
  return sum;
}

export function trace(M: Matrix): number {
  let sum = 0;
  for (let i = 0; i < M.rows; i++) sum += at(M, i, i);
  return sum;
}

export function maxAbs({ data }: { readonly data: Float64Array }): number {
  let largest = 0;
  for (let k = 0; k < data.length; k++) largest = Math.max(largest, Math.abs(data[k]));
  return largest;
}

/** The Frobenius norm. */
export function norm(M: Matrix): number {
  const plain = Math.sqrt(dot(M, M));
  if (plain > 1e-140 && plain < 1e140) return plain;
  // The squares have underflowed or overflowed.
  const largest = maxAbs(M);
  if (largest === 0 || !Number.isFinite(largest)) return largest;
  return largest * Math.sqrt(M.data.reduce((sum, x) => sum + (x / largest) ** 2, 0));
}

export function isZero({ data }: Matrix): boolean {
  for (let k = 0; k < data.length; k++) if (data[k] !== 0) return false;
  return true;
}
