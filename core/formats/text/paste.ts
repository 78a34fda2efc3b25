import { InputError } from '../../errors.ts';
import type { Matrix } from '../../linalg/types.ts';
import { CellError } from './cell-error.ts';
import type { BadCell } from './grid.ts';
import { holdsLiteral, type Literal, parseLiterals } from './literal.ts';
import { quote } from './number.ts';
import { detectDialect } from './separator.ts';
import { parseTables, rowsOf } from './table.ts';

export { CellError };

const ambiguous = (fault: string): CellError => new CellError({ row: 1, column: 1, line: 1 }, fault);

function parseAny(text: string, badCells?: BadCell[]): Literal[] {
  if (holdsLiteral(text)) return parseLiterals(text, badCells);
  const lines = text.split(/\r\n?|\n/);
  const { separator, doubtful } = detectDialect(lines);
  if (doubtful) {
    throw ambiguous(
      `${quote(doubtful)} may be one number or two: write decimals with a point, or put a space after the comma`,
    );
  }
  if (separator === ';' && text.includes(';')) {
    // MATLAB's rows, typed without the brackets.
    if (/[\d.],? +[-+\u2212.\d]/.test(text) && !/[a-cf-z]/i.test(text))
      return parseLiterals(`[${text}\n]`, badCells);
    if (lines.filter((line) => line.trim()).length === 1) {
      throw ambiguous(
        'the semicolons may part rows or columns: write [1; 2] for a column, or [1 2] for a row',
      );
    }
  }
  return parseTables(rowsOf(lines, separator), separator, badCells);
}

/**
 * Reads cells copied from a spreadsheet, or a matrix in MATLAB's or NumPy's syntax. A cell that is no number is a
 * `CellError`, unless there is a list of `badCells` to add it to.
 */
export function parsePastedMatrix(text: string, badCells?: BadCell[]): Matrix {
  const found = parseAny(text.replace(/^\ufeff/, ''), badCells);
  if (found.length > 1) throw new InputError(`The text holds ${found.length} matrices. Paste one at a time.`);
  if (found.length === 0 || found[0].matrix.data.length === 0)
    throw new InputError('The text holds no numbers.');
  return found[0].matrix;
}
