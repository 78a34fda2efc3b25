import { formatCount } from '../counts.ts';
import { InputError } from '../errors.ts';
import { LIMITS } from './limits.ts';
import { type ByteSource, chunksOf } from './source.ts';
import { CellError } from './text/cell-error.ts';
import { notANumber, parseNumber, quote } from './text/number.ts';

/** By the byte-order mark or, without one, by the zero bytes that UTF-16 puts beside ASCII. */
function encodingOf(source: ByteSource): string {
  const [a, b, c, d] = source.read(0, 4);
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return 'utf-16be';
  // Legacy code pages agree with UTF-8 on every character of a number.
  return 'utf-8';
}

function* textOf(source: ByteSource): Generator<string> {
  const decoder = new TextDecoder(encodingOf(source));
  for (const chunk of chunksOf(source)) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

/** The largest text that is parsed as a whole, as JSON and MATLAB's syntax are. */
export function wholeText(source: ByteSource): string {
  if (source.size > LIMITS.wholeTextBytes) {
    throw new InputError(
      `${source.name} is above the limit of ${LIMITS.wholeTextBytes / 2 ** 20} MiB for this format. Save it as MAT or Matrix Market.`,
    );
  }
  return [...textOf(source)].join('');
}

const LINE_END = /\r\n?|\n/;
const SAMPLE_BYTES = 2 ** 16;

/** The first lines, from which a format is told. The last may be cut short only if it is also the first. */
export function sampleLines(source: ByteSource): string[] {
  const lines = new TextDecoder(encodingOf(source)).decode(source.read(0, SAMPLE_BYTES)).split(LINE_END);
  return source.size > SAMPLE_BYTES && lines.length > 1 && /\d[,;\s]+[-\d]/.test(lines.at(-2)!)
    ? lines.slice(0, -1)
    : lines;
}

export const fieldsOf = (line: string): string[] => line.trim().split(/\s+/);

/** The lines of a text file in any encoding and with any line ends, and errors that name the current one. */
export class Lines {
  /** Of the line last taken, from 1. */
  lineNumber: number = 0;
  readonly source: ByteSource;
  private readonly text: Iterator<string>;
  private ready: string[] = [];
  private taken: number = 0;
  private partial: string = '';
  private afterReturn: boolean = false;

  constructor(source: ByteSource) {
    this.source = source;
    this.text = textOf(source);
  }

  peek(): string | undefined {
    while (this.taken === this.ready.length) if (!this.refill()) return undefined;
    return this.ready[this.taken];
  }

  next(): string | undefined {
    const line = this.peek();
    if (line === undefined) return undefined;
    this.taken++;
    this.lineNumber++;
    return line;
  }

  *[Symbol.iterator](): Generator<string> {
    for (let line = this.next(); line !== undefined; line = this.next()) yield line;
  }

  /** The next line, trimmed, that is not empty and does not start with one of the characters of `comment`. */
  nextContent(comment: string = ''): string | undefined {
    for (let line = this.next(); line !== undefined; line = this.next()) {
      const content = line.trim();
      if (content !== '' && !comment.includes(content[0]) && !content.startsWith('```')) return content;
    }
    return undefined;
  }

  error(fault: string): InputError {
    return new InputError(`${this.source.name}, line ${this.lineNumber}: ${fault}.`);
  }

  number(field: string): number {
    const value = parseNumber(field);
    if (value === undefined) throw this.error(notANumber(field));
    return value;
  }

  /** `what` names the field, as in "the row". */
  integer(field: string, what: string, least: number = 0, most: number = Number.MAX_SAFE_INTEGER): number {
    const value = parseNumber(field);
    if (value !== undefined && Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? '' : ` from ${least} to ${most}`;
    throw this.error(`${what} is ${quote(field)}, but must be a whole number${range}`);
  }

  /** Refuses a count that the file is too short for, given the fewest characters that each entry takes. */
  checkPromise(count: number, charactersEach: number): void {
    if (count * charactersEach > this.source.size) {
      throw this.error(`the header promises ${formatCount(count)} entries, more than the file can hold`);
    }
  }

  private refill(): boolean {
    const { done, value } = this.text.next();
    if (done && this.partial === '') return false;
    const text: string = done ? '\n' : this.afterReturn ? value.replace(/^\n/, '') : value;
    this.afterReturn = text.endsWith('\r');
    [this.ready, this.taken] = [text.split(text.includes('\r') ? LINE_END : '\n'), 0];
    this.ready[0] = this.partial + this.ready[0];
    this.partial = this.ready.pop()!;
    if (this.partial.length > LIMITS.lineLength) {
      throw this.error(
        `the next line is longer than the limit of ${formatCount(LIMITS.lineLength)} characters`,
      );
    }
    return true;
  }
}

/** Gives a cell's error the file's name and line. */
export function inFile<T>(source: ByteSource, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof CellError)) throw error;
    throw new InputError(`${source.name}, line ${error.line}, column ${error.column}: ${error.fault}.`);
  }
}
