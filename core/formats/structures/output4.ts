// Nastran's OUTPUT4, as text or binary. Each matrix is a header and then its columns, either whole or in runs of rows.
import type { InputError } from '../../errors.ts';
import { complexItem } from '../items.ts';
import { checkSize, checkVariableCount } from '../limits.ts';
import { Lines } from '../lines.ts';
import { type ByteSource, damaged, latin1, viewOf } from '../source.ts';
import { Entries } from '../sparse-text/entries.ts';
import { quote } from '../text/number.ts';
import type { Item } from '../types.ts';
import { nastranNumber } from './nastran-cards.ts';

interface Header {
  readonly cols: number;
  /** Negative where each run gives its length and its row apart. */
  readonly rows: number;
  /** 1 and 2 are real, in single and double precision; 3 and 4 are complex. */
  readonly type: number;
  readonly name: string;
}

/** What the two encodings have in common. */
interface Stream {
  /** Undefined at the end of the file. */
  header(): Header | undefined;
  /** A column's number, its first row or 0 if it comes in runs, and its length. */
  column(): number[];
  /** The whole numbers that start a run. */
  integers(count: number): number[];
  /** How many words of a length one real takes: in a whole column, or in a run. */
  wordsPerReal(type: number, isRun: boolean): number;
  reals(count: number, type: number): number[];
  /** Passes over what follows the last column's header. */
  finish(): void;
  fault(detail: string): InputError;
}

/** Below this many rows, a run's length and row may share one number. */
const PACKED = 65536;

function readColumns(stream: Stream, { cols, rows: signed, type, name }: Header, subject: string): Item {
  const [rows, isComplex] = [Math.abs(signed), type > 2];
  const entries = new Entries(0);
  function put(first: number, column: number, words: number, isRun: boolean): void {
    const count = words / stream.wordsPerReal(type, isRun);
    if (!(
      Number.isInteger(count) &&
      count >= 0 &&
      first >= 1 &&
      first - 1 + count / (isComplex ? 2 : 1) <= rows
    ))
      throw stream.fault(`column ${column} of ${name} does not fit its ${rows} rows`);
    stream.reals(count, type).forEach((value, k) => {
      if (value !== 0 && !isComplex) entries.put(first - 1 + k, column - 1, value);
    });
  }
  for (;;) {
    const [column, first, length] = stream.column();
    if (column > cols) {
      stream.finish();
      return isComplex ? complexItem(name) : { name, matrix: entries.matrix(subject, rows, cols) };
    }
    if (!(column >= 1 && length >= 0))
      throw stream.fault(`${name} has no column ${column} of length ${length}`);
    if (first !== 0) put(first, column, length, false);
    for (let left = first === 0 ? length : 0; left > 0;) {
      const start = stream.integers(signed < 0 || rows >= PACKED ? 2 : 1);
      const [size, row] = start.length === 2 ? start : [Math.floor(start[0] / PACKED), start[0] % PACKED];
      put(row, column, size - 1, true);
      left -= size - 1 + start.length;
    }
  }
}

/** An empty column takes no room in the file, but some in memory: all matrices together may have this many to a byte. */
const COLUMNS = { perByte: 16, anyway: 25e6 };

function readAll(stream: Stream, source: ByteSource): Item[] {
  const items: Item[] = [];
  const counts = new Map<string, number>();
  let room = COLUMNS.anyway + COLUMNS.perByte * source.size;
  for (let header = stream.header(); header; header = stream.header()) {
    const { rows, cols, type } = header;
    const given = header.name.replace(/[^\w]/g, '') || 'matrix';
    counts.set(given, (counts.get(given) ?? 0) + 1);
    const name = counts.get(given) === 1 ? given : `${given}_${counts.get(given)}`;
    checkSize(`${name} in ${source.name}`, Math.abs(rows), cols, 0);
    if ((room -= Math.abs(rows) + cols) < 0)
      throw stream.fault('its matrices are far too large for its length');
    if (![1, 2, 3, 4].includes(type)) throw stream.fault(`${name} has the unknown type ${type}`);
    items.push(readColumns(stream, { ...header, name }, source.name));
    checkVariableCount(source.name, items.length);
  }
  return items;
}

/** Four whole numbers and a name. Very large sizes take 16 characters each, and not 8. */
const TEXT_HEADER =
  /^([ \d]{7}\d|[ \d]{15}\d)([ \d-]{7}\d|[ \d-]{15}\d)[ \d-]{7}\d {7}([1-4])(?=[A-Za-z ])(.{1,8})(.*)$/;

export const isOutput4Text = (sample: readonly string[]): boolean => {
  const [header = '', column = ''] = sample.filter((line) => /^[ \d]{7}\d|^ {8}/.test(line));
  return /[A-Za-z]/.test(TEXT_HEADER.exec(header)?.[4] ?? '') && /^[ \d]{24}\s*$/.test(column);
};

function textStream(source: ByteSource): Stream {
  const lines = new Lines(source);
  let width = 0;
  function take(): string {
    while (lines.peek()?.trim() === '') lines.next();
    const line = lines.next();
    if (line === undefined) throw lines.error('the file ends inside a matrix');
    return line.trimEnd();
  }
  function integers(count: number): number[] {
    const line = take();
    const spaced = line.trim().split(/\s+/);
    const fields = spaced.length === count ? spaced : (line.match(/.{1,8}/g) ?? []);
    if (fields.length !== count) throw lines.error(`expected ${count} whole numbers, not ${quote(line)}`);
    return fields.map((field) => lines.integer(field.trim(), 'a position or a length'));
  }
  function reals(count: number): number[] {
    const values: number[] = [];
    while (values.length < count) {
      const line = take();
      // Some writers use wider fields than they declare.
      const fields =
        line.length % width === 0
          ? line.match(new RegExp(`.{${width}}`, 'gs'))!
          : line.trim().split(/\s+|(?<=E[-+]\d\d)(?=-)/i);
      for (const field of fields) values.push(nastranNumber(lines, field));
    }
    if (values.length > count)
      throw lines.error(`there are more than the ${count} values that were announced`);
    return values;
  }
  return {
    header() {
      while (lines.peek()?.trim() === '') lines.next();
      if (lines.peek() === undefined) return undefined;
      const line = take();
      const [, cols, rows, type, name, format] = TEXT_HEADER.exec(line) ?? [];
      if (!name) throw lines.error(`expected a matrix’s size, form, type and name, not ${quote(line)}`);
      width = Number(/[ED](\d{1,2})\./i.exec(format)?.[1]) || 16;
      return { cols: Number(cols), rows: Number(rows), type: Number(type), name };
    },
    column: () => integers(3),
    integers,
    wordsPerReal: (type, isRun) => (isRun && type % 2 === 0 ? 2 : 1),
    reals,
    finish: () => void take(),
    fault: (detail) => lines.error(detail),
  };
}

export const readOutput4Text = (source: ByteSource): Item[] => readAll(textStream(source), source);

/** The header is a Fortran record of six words, between two copies of its length. */
const HEADER_WORDS = 6;

function encodingOf(head: Uint8Array): { word: number; isLittle: boolean } | undefined {
  const choices = [4, 8].flatMap((word) => [true, false].map((isLittle) => ({ word, isLittle })));
  return choices.find(({ word, isLittle }) =>
    [0, 4 + HEADER_WORDS * word].every(
      (at) => at + 4 <= head.length && viewOf(head).getInt32(at, isLittle) === HEADER_WORDS * word,
    ),
  );
}

export const isOutput4Binary = (head: Uint8Array): boolean => encodingOf(head) !== undefined;

function binaryStream(source: ByteSource): Stream {
  const encoding = encodingOf(source.read(0, 64));
  if (!encoding) throw damaged(source.name, 'it does not start with a matrix’s header');
  const { word, isLittle } = encoding;
  let [position, record, at] = [0, viewOf(new Uint8Array(0)), 0];
  const fault = (detail: string): InputError => damaged(source.name, detail);
  function nextRecord(): void {
    const marker = source.read(position, 4);
    const length = marker.length === 4 ? viewOf(marker).getInt32(0, isLittle) : -1;
    if (length < 0 || position + 4 + length > source.size) throw fault('it ends inside a matrix');
    [record, at] = [viewOf(source.read(position + 4, length)), 0];
    position += length + 8;
  }
  function numbers(count: number, bytes: number, get: (at: number) => number): number[] {
    if (at + count * bytes > record.byteLength) throw fault('a record is shorter than it says');
    at += count * bytes;
    return Array.from({ length: count }, (_, k) => get(at - (count - k) * bytes));
  }
  const integers = (count: number): number[] =>
    numbers(count, word, (from) =>
      word === 4 ? record.getInt32(from, isLittle) : Number(record.getBigInt64(from, isLittle)),
    );
  const bytesOfReal = (type: number): number => (type % 2 === 0 ? 8 : word);
  return {
    header() {
      if (position >= source.size) return undefined;
      nextRecord();
      const [cols, rows, , type] = integers(4);
      const name = latin1(Uint8Array.from(numbers(2 * word, 1, (from) => record.getUint8(from))));
      return { cols, rows, type, name };
    },
    column() {
      nextRecord();
      return integers(3);
    },
    integers,
    wordsPerReal: (type) => bytesOfReal(type) / word,
    reals: (count, type) =>
      numbers(count, bytesOfReal(type), (from) =>
        bytesOfReal(type) === 8 ? record.getFloat64(from, isLittle) : record.getFloat32(from, isLittle),
      ),
    finish: () => undefined,
    fault,
  };
}

export const readOutput4Binary = (source: ByteSource): Item[] => readAll(binaryStream(source), source);
