import { transpose } from '../../linalg/matrix.ts';
import type { Matrix } from '../../linalg/types.ts';
import { CellError } from './cell-error.ts';
import { type DecimalMark, notANumber, parseNumber, quote } from './number.ts';

/** 1,234: a decimal comma to some, a thousands separator to others. */
export const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** A cell that is not a finite number. Its place counts from 0. */
export interface BadCell {
  readonly row: number;
  readonly col: number;
  readonly text: string;
}

/** Text with more than these is no matrix with slips in it. */
const MOST_BAD_CELLS = 1000;

/** Turns rows of cells into a matrix. All rows must have one length, and all numbers one decimal mark. */
export class Grid {
  rows: number = 0;
  cols: number = 0;
  private data: Float64Array = new Float64Array(64);
  private mark: DecimalMark | undefined;
  /** Stands until some cell shows that the comma is a decimal mark. */
  private doubt: CellError | undefined;
  private commaIsDecimal: boolean;
  private readonly badCells: BadCell[] | undefined;

  /** With `badCells`, a cell that is no number is listed there and read as 0, instead of being refused. */
  constructor(commaIsDecimal: boolean = false, badCells?: BadCell[]) {
    this.badCells = badCells;
    this.commaIsDecimal = commaIsDecimal;
  }

  add(cells: readonly string[], line: number): void {
    if (this.rows === 0) this.cols = cells.length;
    const start = this.rows * this.cols;
    if (start + cells.length > this.data.length) {
      const larger = new Float64Array(2 * (start + cells.length));
      larger.set(this.data);
      this.data = larger;
    }
    cells.forEach((cell, j) => (this.data[start + j] = this.number(cell, j, line)));
    if (cells.length !== this.cols) {
      const fault = `this row has ${cells.length} ${cells.length === 1 ? 'entry' : 'entries'}, but the first has ${this.cols}`;
      throw this.error(Math.min(cells.length, this.cols), line, fault);
    }
    this.rows++;
  }

  matrix(): Matrix {
    if (this.doubt && !this.commaIsDecimal) throw this.doubt;
    return transpose({ rows: this.cols, cols: this.rows, data: this.data });
  }

  /** An error in the 0-based column `j` of the row that comes next. */
  error(j: number, line: number, fault: string): CellError {
    return new CellError({ row: this.rows + 1, column: j + 1, line }, fault);
  }

  private number(cell: string, j: number, line: number): number {
    const mark = cell.includes(',') ? ',' : cell.includes('.') ? '.' : undefined;
    const value = parseNumber(cell, mark);
    if (value === undefined) {
      if (!this.badCells || this.badCells.length >= MOST_BAD_CELLS)
        throw this.error(j, line, notANumber(cell));
      this.badCells.push({ row: this.rows, col: j, text: cell });
      return 0;
    }
    if (mark && mark !== (this.mark ??= mark)) {
      throw this.error(j, line, `${quote(cell)} has another decimal mark than the numbers before it`);
    }
    if (mark === ',' && !this.commaIsDecimal) {
      this.commaIsDecimal = !MAYBE_THOUSANDS.test(cell);
      this.doubt ??= this.error(
        j,
        line,
        `the comma in ${quote(cell)} may mark decimals or thousands: use a point, or nothing`,
      );
    }
    return value;
  }
}
