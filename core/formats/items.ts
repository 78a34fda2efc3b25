// What the readers share in turning stored arrays into variables.
import { transpose } from '../linalg/matrix.ts';
import { assemble, isSparse } from '../linalg/sparse.ts';
import type { Matrix, SparseMatrix } from '../linalg/types.ts';
import { checkSize, checkVariableCount } from './limits.ts';
import { damaged } from './source.ts';
import type { Item, SavedModel, Unreadable, Variable, VariableSummary } from './types.ts';

/** Ends the name of a right-hand side that is stored with a matrix. */
export const RIGHT_HAND_SIDE = '.rhs';

export const isVariable = (item: Item): item is Variable => 'matrix' in item;

export const summariesOf = (items: readonly Item[]): VariableSummary[] =>
  items
    .filter(isVariable)
    .map(({ name, matrix }) => ({ name, rows: matrix.rows, cols: matrix.cols, sparse: isSparse(matrix) }));

export const isSavedModel = (item: Item): item is SavedModel => 'open' in item;

export const isScalar = (item: Item | undefined): boolean =>
  item !== undefined && isVariable(item) && item.matrix.rows === 1 && item.matrix.cols === 1;

export const scalarVariable = (name: string, value: number): Variable => ({
  name,
  matrix: { rows: 1, cols: 1, data: Float64Array.of(value) },
});

export const complexItem = (name: string): Unreadable => ({
  name,
  reason: `${name} is complex, and Ritz reduces real models only. If its imaginary part is rounding error, save its real part.`,
});

export const product = (sizes: readonly number[]): number => sizes.reduce((count, size) => count * size, 1);

/** Checks the claimed size of a dense array of any rank, and returns its number of entries. */
export function checkArraySize(subject: string, dimensions: readonly number[]): number {
  const [rows = 1, cols = 1, ...pages] = dimensions;
  for (const size of pages) checkSize(subject, rows, cols, size);
  checkSize(subject, rows, cols, product(dimensions));
  checkVariableCount(subject, product(pages), 'pages');
  return product(dimensions);
}

/** A column-major array as a variable or, with more than two dimensions, its pages as A1, A2, … */
export function pagesOf(
  name: string,
  dimensions: readonly number[],
  data: Float64Array,
): { name: string; matrix: Matrix }[] {
  const [rows = 1, cols = 1, ...rest] = dimensions;
  const pages = product(rest);
  if (pages === 1) return [{ name, matrix: { rows, cols, data } }];
  return Array.from({ length: pages }, (_, k) => ({
    name: `${name}${k + 1}`,
    matrix: { rows, cols, data: data.slice(k * rows * cols, (k + 1) * rows * cols) },
  }));
}

/** The same for an array whose last index runs fastest, as in NumPy, where `A[k]` is a page. */
export function rowMajorPages(name: string, shape: readonly number[], data: Float64Array): Variable[] {
  if (shape.length === 1) return [{ name, matrix: { rows: data.length, cols: 1, data }, isVector: true }];
  return pagesOf(name, shape.toReversed(), data).map((page) => ({ ...page, matrix: transpose(page.matrix) }));
}

/** Checks compressed columns from a file, and sorts them if need be. The arrays may have room to spare. */
export function checkedSparse(subject: string, stored: SparseMatrix): SparseMatrix {
  const { rows, cols, colStart, rowIndex, values } = stored;
  const count = colStart[cols];
  const ascending = colStart.every((start, j) => (j === 0 ? start === 0 : start >= colStart[j - 1]));
  if (colStart.length !== cols + 1 || !ascending || count > Math.min(rowIndex.length, values.length)) {
    throw damaged(subject, 'its index pointers do not match its entries');
  }
  let canonical = count === rowIndex.length && count === values.length;
  for (let j = 0; j < cols; j++) {
    for (let k = colStart[j]; k < colStart[j + 1]; k++) {
      if (rowIndex[k] < 0 || rowIndex[k] >= rows)
        throw damaged(subject, `entry ${k + 1} lies outside the matrix`);
      if (values[k] === 0 || (k > colStart[j] && rowIndex[k] <= rowIndex[k - 1])) canonical = false;
    }
  }
  if (canonical) return stored;
  return assemble(rows, cols, (put) => {
    for (let j = 0; j < cols; j++)
      for (let k = colStart[j]; k < colStart[j + 1]; k++) put(rowIndex[k], j, values[k]);
  });
}
