// A matrix under edit: its patches, and the cells whose text is no number.
import { parseNumber } from '../../../core/formats/text/number.ts';
import { at, rowVector } from '../../../core/linalg/matrix.ts';
import { isSparse } from '../../../core/linalg/sparse.ts';
import type { AnyMatrix, SparseMatrix } from '../../../core/linalg/types.ts';
import {
  type Cell,
  contains,
  matrixOf,
  type Patch,
  type Patchwork,
  type Region,
  type Size,
} from '../../../core/models/patchwork.ts';

export { type Cell, contains, matrixOf, type Region, type Size };

/** A cell whose text is not a finite number. */
export interface Fault extends Cell {
  readonly text: string;
}

export interface Sheet extends Patchwork {
  readonly faults: readonly Fault[];
}

export const ORIGIN: Cell = { row: 0, col: 0 };

export const regionBetween = (a: Cell, b: Cell): Region => ({
  row: Math.min(a.row, b.row),
  col: Math.min(a.col, b.col),
  rows: Math.abs(a.row - b.row) + 1,
  cols: Math.abs(a.col - b.col) + 1,
});

export const zeroSheet = ({ rows, cols }: Size): Sheet => ({ rows, cols, patches: [], faults: [] });

function overlaid(sheet: Sheet, patch: Patch): Sheet {
  return {
    rows: Math.max(sheet.rows, patch.row + patch.rows),
    cols: Math.max(sheet.cols, patch.col + patch.cols),
    patches: [...sheet.patches, patch],
    faults: sheet.faults.filter((fault) => !contains(patch, fault)),
  };
}

/** Writes a block from this cell on, with the faults at their places in it. The sheet grows to hold it. */
export function withBlock(
  sheet: Sheet,
  { row, col }: Cell,
  matrix: AnyMatrix,
  faults: readonly Fault[] = [],
): Sheet {
  const written = overlaid(sheet, { row, col, rows: matrix.rows, cols: matrix.cols, matrix });
  const moved = faults.map((fault) => ({ ...fault, row: row + fault.row, col: col + fault.col }));
  return { ...written, faults: [...written.faults, ...moved] };
}

export const sheetOf = (matrix: AnyMatrix): Sheet => withBlock(zeroSheet(matrix), ORIGIN, matrix);

export const cleared = (sheet: Sheet, region: Region): Sheet => overlaid(sheet, region);

/** Takes what was typed in a cell. Text that is no number is kept, as a fault. */
export function withText(sheet: Sheet, cell: Cell, text: string): Sheet {
  const value = text.trim() === '' ? 0 : (parseNumber(text.trim()) ?? NaN);
  if (Number.isFinite(value)) return withBlock(sheet, cell, rowVector([value]));
  return withBlock(sheet, cell, rowVector([0]), [{ ...ORIGIN, text }]);
}

/** Crops, or pads with zeros. */
export function resized(sheet: Sheet, { rows, cols }: Size): Sheet {
  const crop = (patch: Patch): Patch => ({
    ...patch,
    rows: Math.min(patch.rows, rows - patch.row),
    cols: Math.min(patch.cols, cols - patch.col),
  });
  const inside = ({ row, col }: Cell): boolean => row < rows && col < cols;
  return { rows, cols, patches: sheet.patches.filter(inside).map(crop), faults: sheet.faults.filter(inside) };
}

function sparseEntry({ colStart, rowIndex, values }: SparseMatrix, row: number, col: number): number {
  let [low, high] = [colStart[col], colStart[col + 1]];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rowIndex[middle] === row) return values[middle];
    if (rowIndex[middle] < row) low = middle + 1;
    else high = middle;
  }
  return 0;
}

export function valueAt(sheet: Sheet, cell: Cell): number {
  const patch = sheet.patches.findLast((candidate) => contains(candidate, cell));
  if (!patch?.matrix) return 0;
  const [row, col] = [cell.row - patch.row, cell.col - patch.col];
  return isSparse(patch.matrix) ? sparseEntry(patch.matrix, row, col) : at(patch.matrix, row, col);
}

export const faultAt = ({ faults }: Sheet, { row, col }: Cell): Fault | undefined =>
  faults.find((fault) => fault.row === row && fault.col === col);

/** With every digit, so that it reads back as the same number. */
export const textAt = (sheet: Sheet, cell: Cell): string =>
  faultAt(sheet, cell)?.text ?? String(valueAt(sheet, cell));

/** Rows of tab-separated cells, as spreadsheets and MATLAB take them. */
export const regionText = (sheet: Sheet, { row, col, rows, cols }: Region): string =>
  Array.from({ length: rows }, (_, i) =>
    Array.from({ length: cols }, (_, j) => textAt(sheet, { row: row + i, col: col + j })).join('\t'),
  ).join('\n');
