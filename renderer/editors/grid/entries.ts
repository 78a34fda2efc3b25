// The entries of a sparse matrix under edit, in the order of its columns.
import { rowVector } from '../../../core/linalg/matrix.ts';
import { isSparse, toSparse } from '../../../core/linalg/sparse.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { indexBelow } from '../../../views/plots/sampling.ts';
import { type Cell, matrixOf, type Sheet, valueAt } from './sheet.ts';

export interface Entries {
  readonly count: number;
  cells(first: number, most: number): Cell[];
  /** The position of the first entry in or after a column. */
  firstIn(col: number): number;
}

/** About what the grid shows at first in a small window. */
const FIRST_SCREEN = { rows: 14, cols: 6 };

/** Whether it began as a sparse matrix that is too large to be seen whole. */
export function hasEntryList({ patches: [stored], rows, cols }: Sheet): boolean {
  return (
    !!stored?.matrix && isSparse(stored.matrix) && (rows > FIRST_SCREEN.rows || cols > FIRST_SCREEN.cols)
  );
}

/** Whether the grid would open on nothing but zeros. */
export const opensOnZeros = (sheet: Sheet): boolean =>
  range(Math.min(sheet.rows, FIRST_SCREEN.rows)).every((row) =>
    range(Math.min(sheet.cols, FIRST_SCREEN.cols)).every((col) => valueAt(sheet, { row, col }) === 0),
  );

/** A cell whose text is no number holds a zero, but stays in the list until it is put right. */
export function entriesOf(sheet: Sheet): Entries {
  const marks = sheet.faults.map(({ row, col }) => ({ row, col, rows: 1, cols: 1, matrix: rowVector([1]) }));
  const whole = matrixOf({ ...sheet, patches: [...sheet.patches, ...marks] });
  const { colStart, rowIndex } = isSparse(whole) ? whole : toSparse(whole);
  const count = colStart[sheet.cols];
  return {
    count,
    cells: (first, most) =>
      range(Math.min(most, count - first)).map((k) => ({
        row: rowIndex[first + k],
        col: indexBelow(colStart, first + k),
      })),
    firstIn: (col) => colStart[Math.min(Math.max(0, Math.floor(col) || 0), sheet.cols)],
  };
}
