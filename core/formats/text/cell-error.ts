import { InputError } from '../../errors.ts';

/** A fault in one cell of a matrix that is written as text. All positions count from 1. */
export class CellError extends InputError {
  readonly row: number;
  readonly column: number;
  /** The line of the text, which differs from the row after a title or an empty line. */
  readonly line: number;
  /** What is wrong, as a clause. */
  readonly fault: string;

  constructor(place: { row: number; column: number; line: number }, fault: string) {
    super(`Row ${place.row}, column ${place.column}: ${fault}.`);
    this.row = place.row;
    this.column = place.column;
    this.line = place.line;
    this.fault = fault;
  }
}
