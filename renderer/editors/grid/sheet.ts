// A matrix under edit. Edits are laid over it as patches, so that a huge matrix is neither copied nor made dense.
import { parseNumber } from '../../../core/formats/text/number.ts';
import { at, rowVector } from '../../../core/linalg/matrix.ts';
import { assemble, forEachEntry, isSparse } from '../../../core/linalg/sparse.ts';
import type { AnyMatrix, SparseMatrix } from '../../../core/linalg/types.ts';

/** 0-based. */
export interface Cell {
  readonly row: number;
  readonly col: number;
}

export interface Size {
  readonly rows: number;
  readonly cols: number;
}

/** A rectangle of cells, by its first cell and its size. */
export interface Region extends Cell, Size {}

/** The region holds the leading entries of the matrix, or zeros if there is none. */
interface Patch extends Region {
  readonly matrix?: AnyMatrix;
}

/** A cell whose text is not a finite number. */
export interface Fault extends Cell {
  readonly text: string;
}

export interface Sheet extends Size {
  /** Later ones lie on top. */
  readonly patches: readonly Patch[];
  readonly faults: readonly Fault[];
}

export const ORIGIN: Cell = { row: 0, col: 0 };

export const contains = (region: Region, { row, col }: Cell): boolean =>
  row >= region.row && row < region.row + region.rows && col >= region.col && col < region.col + region.cols;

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

/** Writes a block from this cell on. The sheet grows to hold it. */
export const withBlock = (sheet: Sheet, { row, col }: Cell, matrix: AnyMatrix): Sheet =>
  overlaid(sheet, { row, col, rows: matrix.rows, cols: matrix.cols, matrix });

export const sheetOf = (matrix: AnyMatrix): Sheet => withBlock(zeroSheet(matrix), ORIGIN, matrix);

export const cleared = (sheet: Sheet, region: Region): Sheet => overlaid(sheet, region);

/** Takes what was typed in a cell. Text that is no number is kept, as a fault. */
export function withText(sheet: Sheet, cell: Cell, text: string): Sheet {
  const value = text.trim() === '' ? 0 : (parseNumber(text.trim()) ?? NaN);
  if (Number.isFinite(value)) return withBlock(sheet, cell, rowVector([value]));
  const blank = cleared(sheet, regionBetween(cell, cell));
  return { ...blank, faults: [...blank.faults, { ...cell, text }] };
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

export function matrixOf({ rows, cols, patches }: Sheet): AnyMatrix {
  const last = patches.at(-1);
  const whole = (size?: Size): boolean => size?.rows === rows && size.cols === cols;
  if (last?.matrix && whole(last) && whole(last.matrix)) return last.matrix;
  return assemble(rows, cols, (put) =>
    patches.forEach((patch, layer) => {
      if (!patch.matrix) return;
      const above = patches.slice(layer + 1);
      // Most columns of a large matrix have no patch over them, and need no search.
      const patched = new Uint8Array(above.length > 0 ? patch.cols : 0);
      for (const { col, cols: width } of above) {
        patched.fill(1, Math.max(0, col - patch.col), Math.max(0, col + width - patch.col));
      }
      const isHidden = (cell: Cell): boolean => above.some((other) => contains(other, cell));
      forEachEntry(patch.matrix, (i, j, value) => {
        if (i >= patch.rows || j >= patch.cols) return;
        if (patched[j] && isHidden({ row: patch.row + i, col: patch.col + j })) return;
        put(patch.row + i, patch.col + j, value);
      });
    }),
  );
}
