// Tables of numbers as spreadsheets and scripts write them, with their titles, headers and row labels.
import Papa from 'papaparse';
import { CellError } from './cell-error.ts';
import { type BadCell, Grid } from './grid.ts';
import type { Literal } from './literal.ts';
import { notANumber, parseNumber } from './number.ts';
import type { Separator } from './separator.ts';

export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

export interface Table extends Literal {
  /** Whether a column of row labels was left out. */
  readonly labelled: boolean;
  /** The lines of text that were left out. */
  readonly skipped: readonly number[];
}

/** A quoted cell may hold line ends, but not this many. */
const LONGEST_QUOTED_CELL = 100;

/** Network analysers head a column with `"A,1"(REAL)`. Undefined if a quotation mark is left open. */
function partlyQuoted(text: string, separator: Separator): string[] | undefined {
  const parts = text.split('"');
  if (parts.length % 2 === 0) return undefined;
  const cells = [''];
  parts.forEach((part, k) => {
    const [first, ...others] = k % 2 === 0 ? part.split(separator) : [part];
    cells[cells.length - 1] += first;
    for (const cell of others) cells.push(cell);
  });
  return cells.map((cell) => cell.trim());
}

export function splitCells(text: string, separator: Separator | undefined): string[] | undefined {
  if (separator === undefined) return [text.trim().replace(/^"(.*)"$/, '$1')];
  if (separator === ' ') return text.trim().replace(/"/g, '').split(/\s+/);
  const { data, errors } = new Papa.Parser({ delimiter: separator, newline: '\n' }).parse(text, 0, false);
  if (errors.some((error: Papa.ParseError) => error.code === 'MissingQuotes'))
    return partlyQuoted(text, separator);
  return (data[0] ?? []).map((cell: string) => cell.trim().replace(/^"(.*)"$/, '$1'));
}

/** Splits lines into cells, without the empty cells at the end. Comments become empty rows. */
export function* rowsOf(lines: Iterable<string>, separator: Separator | undefined): Generator<Row> {
  let [line, open] = [0, [] as string[]];
  for (const text of lines) {
    line++;
    const isComment = open.length === 0 && /^\s*(#(\s|$)|%|\/\/|```|"?sep=)/i.test(text);
    open.push(isComment ? '' : text);
    const cells = splitCells(open.join('\n'), separator);
    if (!cells && open.length > LONGEST_QUOTED_CELL) break;
    if (!cells) continue;
    open = [];
    while (cells.at(-1) === '') cells.pop();
    yield { cells, line };
  }
  if (open.length > 0) {
    throw new CellError(
      { row: 1, column: 1, line: line - open.length + 1 },
      'a quotation mark is never closed',
    );
  }
}

const isNumber = (cell: string): boolean => (parseNumber(cell) ?? parseNumber(cell, ',')) !== undefined;

/** A number, or a failed attempt at one, which must be reported and not passed over as a title. */
export const isData = (cell: string): boolean =>
  isNumber(cell) ||
  /^([(+\-\u2212]*\.?\d[-+\d.,'eEij)%]*|[+-]?(nan|inf(inity)?)|n\/?a|#[A-Z/\d]+[!?]?)$/i.test(cell);

/** A row that names the matrix below it: "A", "Ts", "Horizon", "InputDelay" or "mass =". */
function headingOf({ cells }: Row): string | undefined {
  const [word, ...others] = cells.filter(Boolean);
  const match = /^(?:([A-Z][a-z]?\d*|Horizon|(?:In|Out)putDelay):?|([A-Za-z]\w*) ?=)$/.exec(
    others.join('') === '=' ? `${word}=` : word,
  );
  return match && (others.length === 0 || others.join('') === '=') ? (match[1] ?? match[2]) : undefined;
}

/** pandas and R head a column of row labels with an empty cell, and may number the other columns. */
const isNumberedHeader = ({ cells }: Row): boolean =>
  cells.length > 1 && cells[0] === '' && cells.slice(1).every((cell, j) => cell === String(j));

/** Gathers the rows of one matrix. */
class Section {
  readonly name: string | undefined;
  readonly grid: Grid;
  private readonly skipped: number[] = [];
  /** Rows that start with a word and hold numbers: labelled rows, unless plain rows follow. */
  private worded: Row[] = [];
  private wordedEnded: boolean = false;
  /** A first row that is a header only if row numbers follow. */
  private header: Row | undefined;
  private footer: Row | undefined;
  private margin: number = 0;
  private labelled: boolean = false;

  constructor(name: string | undefined, grid: Grid) {
    this.name = name;
    this.grid = grid;
  }

  add(row: Row): void {
    const first = row.cells.find(Boolean);
    if (first === undefined) this.wordedEnded = true;
    else if (this.grid.rows > 0) this.continueWith(row);
    else if (!row.cells.some(isData) || (!this.header && isNumberedHeader(row))) this.addTitle(row);
    else if (!isData(first)) this.addWorded(row);
    else this.beginWith(row);
  }

  finish(): Table | undefined {
    if (this.grid.rows === 0) {
      const { header, worded } = this;
      if (worded.length === 0 && header && isNumberedHeader(header))
        this.grid.add(header.cells.slice(1), header.line);
      this.labelled = worded.length > 0;
      for (const { cells, line } of worded) this.grid.add(cells.slice(cells.findIndex(Boolean) + 1), line);
    }
    const { name, labelled, skipped, grid } = this;
    return grid.rows === 0 ? undefined : { name, labelled, skipped, matrix: grid.matrix() };
  }

  private addTitle(row: Row): void {
    this.dropWorded();
    this.skipped.push(row.line);
    this.header = row;
  }

  private addWorded(row: Row): void {
    if (this.wordedEnded && this.worded[0]?.cells.length !== row.cells.length) this.dropWorded();
    this.wordedEnded = false;
    this.worded.push(row);
  }

  private dropWorded(): void {
    for (const { line } of this.worded.splice(0)) this.skipped.push(line);
  }

  private beginWith(row: Row): void {
    const { header } = this;
    const above = this.worded.at(-1);
    // A row as wide as the matrix, right above it, is a row of the matrix with a mistake.
    if (above && !this.wordedEnded && above.cells.length === row.cells.length)
      this.grid.add(above.cells, above.line);
    this.dropWorded();
    this.margin = row.cells.findIndex(Boolean);
    this.labelled =
      header?.cells.length === row.cells.length && header.cells.findIndex(Boolean) === this.margin + 1;
    if (header && isNumberedHeader(header) && !this.labelled) {
      this.skipped.pop();
      this.margin = 1;
      this.grid.add(header.cells.slice(1), header.line);
    }
    this.continueWith(row);
  }

  private continueWith(row: Row): void {
    const { cells, line } = row;
    if (this.grid.cols > 1 && !cells.some(isData) && cells.filter(Boolean).length !== this.grid.cols) {
      this.footer ??= row;
      this.skipped.push(line);
      return;
    }
    if (this.footer)
      throw this.grid.error(0, this.footer.line, notANumber(this.footer.cells.filter(Boolean).join(' ')));
    if (cells.slice(0, this.margin).some(Boolean)) {
      throw new CellError({ row: 1, column: 1, line: line - this.grid.rows }, notANumber(''));
    }
    this.grid.add(cells.slice(this.margin + Number(this.labelled)), line);
  }
}

/** One matrix, or several that each stand under their name. */
export function parseTables(
  rows: Iterable<Row>,
  separator: Separator | undefined,
  badCells?: BadCell[],
): Table[] {
  const newGrid = (): Grid => new Grid(separator === ';', badCells);
  const tables: (Table | undefined)[] = [];
  let section = new Section(undefined, newGrid());
  for (const row of rows) {
    const heading = row.cells.length > 0 ? headingOf(row) : undefined;
    if (heading === undefined || (section.name === undefined && section.grid.rows > 0)) {
      section.add(row);
      continue;
    }
    // What stands above the first name is a title.
    if (section.name !== undefined) tables.push(section.finish());
    section = new Section(heading, newGrid());
  }
  return [...tables, section.finish()].filter((table) => table !== undefined);
}
