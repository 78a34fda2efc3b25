// Matrices as they are typed: MATLAB's [1 2; 3 4], Python's [[1, 2], [3, 4]], and assignments of either.
import type { Matrix } from '../../linalg/types.ts';
import { type BadCell, Grid } from './grid.ts';
import { notANumber, quote } from './number.ts';

export interface Literal {
  /** Absent if it is not assigned to anything. */
  readonly name?: string;
  readonly matrix: Matrix;
}

/** A comment, a continuation, NumPy's wrapper, a punctuation mark or line end, or a word. */
const TOKEN =
  /[%#].*|^```.*|\.\.\..*\n?|(?:np\.|numpy\.)?array\(|[[\],;=)\n]|(?:(?!\.\.\.)[^\s[\],;=)%#])+/gm;

const IGNORED = /^([%#]|```|\.\.\.|(np\.|numpy\.)?array\(|\)$)/;

/** Statements that scripts open with, and that change no matrix. */
const HOUSEKEEPING = ['clear', 'clearvars', 'clc', 'close', 'format', 'import'];

class Tokens {
  line: number = 1;
  current: string | undefined;
  private readonly matches: Iterator<RegExpMatchArray>;

  constructor(text: string) {
    this.matches = text
      .replace(/\r\n?/g, '\n')
      .replace(/^[ \t]*%\{[ \t]*$[^]*?(?:^[ \t]*%\}|(?![^]))/gm, blankOut)
      .matchAll(TOKEN);
    this.take();
  }

  take(): string | undefined {
    const taken = this.current;
    do {
      if (this.current?.endsWith('\n')) this.line++;
      this.current = this.matches.next().value?.[0];
    } while (this.current !== undefined && IGNORED.test(this.current));
    return taken;
  }

  isAt(...tokens: (string | undefined)[]): boolean {
    return tokens.includes(this.current);
  }
}

const blankOut = (comment: string): string => comment.replace(/[^\n]/g, '');

/** The cells up to the end of the row. Between Python's inner brackets a line end ends nothing. */
function readRow(tokens: Tokens, grid: Grid, ends: readonly string[]): void {
  const cells: string[] = [];
  let [line, afterComma] = [tokens.line, false];
  while (!tokens.isAt(undefined, ...ends)) {
    line = tokens.line;
    const token = tokens.take()!;
    if (token === '\n') continue;
    if (token === ',' && afterComma) throw grid.error(cells.length, line, notANumber(''));
    afterComma = token === ',';
    if (!afterComma) cells.push(token);
  }
  if (cells.length > 0) grid.add(cells, line);
}

function close(tokens: Tokens, grid: Grid): void {
  if (!tokens.isAt(']')) throw grid.error(0, tokens.line, 'the closing bracket is missing');
  tokens.take();
}

function readBracketed(tokens: Tokens, grid: Grid): void {
  let commasPartRows = false;
  while (!tokens.isAt(undefined, ']')) {
    if (tokens.isAt(';', '\n') || (commasPartRows && tokens.isAt(','))) {
      tokens.take();
    } else if (tokens.isAt('[')) {
      tokens.take();
      readRow(tokens, grid, [']']);
      close(tokens, grid);
      commasPartRows = true;
    } else {
      readRow(tokens, grid, [']', ';', '\n']);
    }
  }
  close(tokens, grid);
}

function readStatement(tokens: Tokens, grid: Grid): Literal {
  const refuse = (found: string, line: number): Error =>
    grid.error(
      0,
      line,
      `${quote(found)} is not part of a matrix of plain numbers; scripts and formulas are not run`,
    );
  const { line } = tokens;
  const name = tokens.isAt('[') ? undefined : tokens.take()!;
  if (name !== undefined && (!/^[A-Za-z][\w.]*$/.test(name) || tokens.take() !== '='))
    throw refuse(name, line);
  const first = tokens.take() ?? '';
  if (first === '[') readBracketed(tokens, grid);
  else if (/^[A-Za-z]/.test(first)) throw refuse(first, line);
  else grid.add([first], line);
  if (!tokens.isAt(undefined, ';', ',', '\n')) throw refuse(tokens.current!, tokens.line);
  return { name, matrix: grid.matrix() };
}

/** Whether a line starts with a bracket and a number, or assigns a bracket to a name. */
export const holdsLiteral = (text: string): boolean =>
  /^[ \t]*(?:(?:np\.|numpy\.)?array\()?\[[\s[]{0,200}[-+\u2212.\d]|(?:^|;)[ \t]*[A-Za-z][\w.]*[ \t]*=[ \t]*(?:(?:np\.|numpy\.)?array\()?\[/m.test(
    text,
  );

export function parseLiterals(text: string, badCells?: BadCell[]): Literal[] {
  const tokens = new Tokens(text);
  const literals: Literal[] = [];
  while (!tokens.isAt(undefined)) {
    if (tokens.isAt(';', ',', '\n')) tokens.take();
    else if (tokens.isAt(...HOUSEKEEPING)) while (!tokens.isAt(undefined, ';', ',', '\n')) tokens.take();
    else literals.push(readStatement(tokens, new Grid(false, badCells)));
  }
  return literals;
}
