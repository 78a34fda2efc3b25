// Data set 58 of the Universal File Format, "function at nodal degree of freedom", as text and as binary (58b).
import { formatCount } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { range } from '../../linalg/spacing.ts';
import { checkVariableCount, LIMITS } from '../limits.ts';
import { fieldsOf, wholeText } from '../lines.ts';
import { type ByteSource, encodeText, latin1, viewOf } from '../source.ts';
import { notANumber, parseNumber, quote } from '../text/number.ts';

export interface Place {
  readonly name: string;
  readonly node: number;
  /** 1 to 3 along x, y and z, and 4 to 6 about them. It is negative for the opposite sense, and 0 for a scalar. */
  readonly direction: number;
}

export interface Quantity {
  /** Such as 12 for an acceleration. */
  readonly type: number;
  readonly unit: string;
}

export interface UffFunction {
  /** Such as 4 for a frequency response. */
  readonly type: number;
  readonly response: Place;
  readonly reference: Place;
  readonly abscissa: Quantity;
  readonly numerator: Quantity;
  readonly denominator: Quantity;
  readonly axis: Float64Array;
  readonly re: Float64Array;
  readonly im?: Float64Array;
}

const [LF, CR] = [10, 13];
const DELIMITER = /^\s*-1\s*$/;
/** Lines have 80 characters, give or take some padding. */
const LONGEST_LINE = 4096;

/** Lines of one character for each byte, since fields are counted in bytes, and binary data lie between them. */
class Records {
  private offset: number = 0;
  private lineNumber: number = 0;
  private readonly bytes: Uint8Array;
  private readonly name: string;

  constructor(name: string, bytes: Uint8Array) {
    this.name = name;
    this.bytes = bytes;
  }

  get left(): number {
    return this.bytes.length - this.offset;
  }

  line(): string {
    const { bytes, offset } = this;
    if (this.left <= 0) throw this.error('the file ends within a data set');
    let end = offset;
    while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
    this.offset = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    this.lineNumber++;
    return latin1(bytes.subarray(offset, Math.min(end, offset + LONGEST_LINE)));
  }

  take(count: number): DataView {
    if (count > this.left)
      throw this.error(`the header promises ${formatCount(count)} bytes, more than are left`);
    return viewOf(this.bytes.subarray(this.offset, (this.offset += count)));
  }

  error(fault: string): InputError {
    return new InputError(`${this.name}, line ${this.lineNumber}: ${fault}.`);
  }

  number(field: string = ''): number {
    const value = parseNumber(field.trim());
    if (value === undefined) throw this.error(notANumber(field.trim()));
    return value;
  }

  /** Parted by blanks where they are. Numbers that fill their fields touch, and are read by these repeating widths. */
  numbers(widths: readonly number[]): number[] {
    const line = this.line().trimEnd();
    const parted = fieldsOf(line).map((field) => parseNumber(field));
    if (parted.every((value) => value !== undefined)) return parted;
    const values: number[] = [];
    for (let at = 0; at < line.length;)
      values.push(this.number(line.slice(at, (at += widths[values.length % widths.length]))));
    return values;
  }
}

/** Headers are in UTF-8 or in a Western code page. */
function wordsOf(field: string): string {
  const decoded = new TextDecoder().decode(Uint8Array.from(field, (character) => character.charCodeAt(0)));
  const text = (decoded.includes('\ufffd') ? field : decoded).replace(/\p{Cc}/gu, ' ').trim();
  return text.toUpperCase() === 'NONE' ? '' : text;
}

function placeAt(records: Records, line: string, start: number): Place {
  const integer = (from: number, to: number): number => records.number(line.slice(from, to).trim() || '0');
  return {
    name: wordsOf(line.slice(start, start + 10)),
    node: integer(start + 10, start + 20),
    direction: integer(start + 20, start + 24),
  };
}

function quantityOf(records: Records): Quantity {
  const line = records.line();
  return { type: records.number(line.slice(0, 10).trim() || '0'), unit: wordsOf(line.slice(46, 67)) };
}

interface Layout {
  readonly count: number;
  /** The size in bytes of each number of a point: its abscissa if the spacing is uneven, and one or two parts. */
  readonly sizes: readonly number[];
}

function textNumbers(records: Records, { count, sizes }: Layout): Float64Array {
  const widths = sizes.map((size) => (size === 8 ? 20 : 13));
  const numbers = new Float64Array(count * sizes.length);
  for (let filled = 0; filled < numbers.length;) {
    const found = records.numbers(widths);
    if (found.length === 1 && found[0] === -1 && filled < numbers.length - 1)
      throw records.error(`the data set ends before its ${formatCount(count)} points`);
    // Zeros may pad the last line.
    for (const value of found.slice(0, numbers.length - filled)) numbers[filled++] = value;
  }
  return numbers;
}

/** `header` is the line "58b", whose fields are the byte order, the kind of floats, 11, and the count of bytes. */
function binaryNumbers(records: Records, { count, sizes: usual }: Layout, header: string): Float64Array {
  const [order, floats, , bytes] = range(4).map((k) => records.number(fieldsOf(header)[k + 1]));
  if (floats !== 2) throw records.error('the binary data are not IEEE numbers. Export the file as text');
  // Beside doubles an abscissa has 4 bytes or 8, which only the count of bytes tells.
  const sizes = bytes === 8 * usual.length * count ? usual.map(() => 8) : usual;
  const view = records.take(count * sizes.reduce((sum, size) => sum + size));
  let at = 0;
  return new Float64Array(count * sizes.length).map((_, k) => {
    const size = sizes[k % sizes.length];
    at += size;
    return size === 8 ? view.getFloat64(at - size, order === 1) : view.getFloat32(at - size, order === 1);
  });
}

function readFunction(records: Records, header: string): UffFunction {
  for (let title = 0; title < 5; title++) records.line();
  const line = records.line();
  const type = records.number(line.slice(0, 5));
  const [response, reference] = [31, 56].map((start) => placeAt(records, line, start));
  const [storage, count, spacing, start = 0, step = 0] = records.numbers([10, 10, 10, 13, 13, 13]);
  if (![2, 4, 5, 6].includes(storage))
    throw records.error(`the type of the data is ${storage}, not 2, 4, 5 or 6`);
  if (!Number.isInteger(count) || count < 1 || 2 * count > records.left)
    throw records.error(`the header promises ${count} points, which the file cannot hold`);
  const [abscissa, numerator, denominator] = range(4).map(() => quantityOf(records));
  const size = storage % 2 === 0 && storage > 2 ? 8 : 4;
  const first = spacing === 0 ? 1 : 0;
  const layout = { count, sizes: [...(first ? [4] : []), size, ...(storage >= 5 ? [size] : [])] };
  const numbers = /58b/i.test(header) ? binaryNumbers(records, layout, header) : textNumbers(records, layout);
  const part = (offset: number): Float64Array =>
    new Float64Array(count).map((_, k) => numbers[offset + k * layout.sizes.length]);
  return {
    ...{ type, response, reference, abscissa, numerator, denominator },
    axis: first ? part(0) : new Float64Array(count).map((_, k) => start + k * step),
    re: part(first),
    im: storage >= 5 ? part(first + 1) : undefined,
  };
}

function bytesOf(source: ByteSource): Uint8Array {
  if (source.size > LIMITS.wholeTextBytes)
    throw new InputError(
      `${source.name} is above the limit of ${LIMITS.wholeTextBytes / 2 ** 20} MiB for UFF.`,
    );
  const bytes = source.read(0, source.size);
  // An editor has saved it with a byte-order mark, or as UTF-16.
  return bytes[0] >= 0xef || bytes[0] === 0 || bytes[1] === 0 ? encodeText(wholeText(source)) : bytes;
}

/** Sets of other kinds are passed over. */
export function readUffFunctions(source: ByteSource): UffFunction[] {
  const records = new Records(source.name, bytesOf(source));
  const functions: UffFunction[] = [];
  while (records.left > 0) {
    const opening = records.line().replace('\x1a', '');
    if (opening.trim() === '') continue;
    if (!DELIMITER.test(opening))
      throw records.error(`a data set starts with -1, not ${quote(opening.trim())}`);
    const header = records.left > 0 ? records.line() : '';
    if (/^\s*58b?(\s|$)/i.test(header)) functions.push(readFunction(records, header));
    checkVariableCount(source.name, functions.length, 'functions');
    while (records.left > 0 && !DELIMITER.test(records.line()));
  }
  return functions;
}
