// The text that Octave's `save` writes by default, whatever the file is called.
import { transpose } from '../../linalg/matrix.ts';
import { checkArraySize, product } from '../items.ts';
import { checkNesting, checkSize, checkVariableCount } from '../limits.ts';
import { fieldsOf, Lines } from '../lines.ts';
import { OTHER, type Value } from '../saved/values.ts';
import { itemsOf } from '../saved/variables.ts';
import { type ByteSource, encodeText } from '../source.ts';
import { Entries } from '../sparse-text/entries.ts';
import { quote } from '../text/number.ts';
import type { Item } from '../types.ts';
import { baseType, rangeValue, structValue } from './common.ts';

const KEYWORD = /^\s*[#%]\s*([a-z]+):(.*)$/i;

/** Octave writes these where a model may not have them, but a variable beside the model may. */
const NOT_FINITE = new Map([
  ['Inf', Infinity],
  ['-Inf', -Infinity],
  ['NaN', NaN],
  ['NA', NaN],
]);

const keywordOf = (line: string | undefined): string | undefined =>
  KEYWORD.exec(line ?? '')?.[1].toLowerCase();

export const isOctaveText = (sample: readonly string[]): boolean =>
  sample
    .filter((line) => line.trim())
    .some((line, k, lines) => keywordOf(line) === 'name' && keywordOf(lines[k + 1]) === 'type');

function comesNext(lines: Lines, keyword: string): boolean {
  while (lines.peek()?.trim() === '') lines.next();
  return keywordOf(lines.peek()) === keyword;
}

function take(lines: Lines, keyword: string): string {
  const found = comesNext(lines, keyword);
  const line = lines.next();
  if (!found)
    throw lines.error(
      `expected "# ${keyword}:", but ${line === undefined ? 'the file ends' : `found ${quote(line)}`}`,
    );
  return KEYWORD.exec(line!)![2].trim();
}

const takeCount = (lines: Lines, keyword: string): number => lines.integer(take(lines, keyword), keyword);

/** The next line of numbers. */
function takeFields(lines: Lines, count?: number): string[] {
  const line = comesNext(lines, 'name') ? undefined : lines.nextContent('#%');
  if (line === undefined)
    throw lines.error('the variable ends before all the numbers that its header promises');
  const fields = fieldsOf(line);
  if (fields.length !== (count ?? fields.length))
    throw lines.error(`expected ${count} numbers, but found ${fields.length}`);
  return fields;
}

const valueOf = (lines: Lines, field: string): number => NOT_FINITE.get(field) ?? lines.number(field);

/** The real parts and, of complex numbers, which are written as (1,2), the imaginary ones. */
function takeValues(lines: Lines, count: number, isComplex: boolean, perLine: number = 1): Float64Array[] {
  lines.checkPromise(count, '1\n'.length);
  const parts = Array.from({ length: isComplex ? 2 : 1 }, () => new Float64Array(count));
  for (let k = 0; k < count;) {
    for (const field of takeFields(lines, perLine)) {
      const [re, im = '0'] = isComplex ? field.replace(/[()]/g, '').split(',') : [field];
      if (isComplex) parts[1][k] = valueOf(lines, im);
      parts[0][k++] = valueOf(lines, re);
    }
  }
  return parts;
}

const takeDimensions = (lines: Lines): number[] =>
  comesNext(lines, 'ndims')
    ? takeFields(lines, takeCount(lines, 'ndims')).map((size) => lines.integer(size, 'a size'))
    : [takeCount(lines, 'rows'), takeCount(lines, 'columns')];

/** With `ndims` the numbers come one to a line, column by column; without, row by row. */
function readDense(lines: Lines, subject: string, isScalar: boolean, isComplex: boolean): Value {
  const byColumns = isScalar || comesNext(lines, 'ndims');
  const dimensions = isScalar ? [1, 1] : takeDimensions(lines);
  const [rows, cols] = dimensions;
  const parts = takeValues(lines, checkArraySize(subject, dimensions), isComplex, byColumns ? 1 : cols);
  const [data, imaginary] = byColumns
    ? parts
    : parts.map((part) => transpose({ rows: cols, cols: rows, data: part }).data);
  return { type: 'numbers', dimensions, data, imaginary };
}

/** `entry` reads the k-th entry's 1-based row and column, and its value. */
function readEntries(
  lines: Lines,
  subject: string,
  [rows, cols]: number[],
  count: number,
  entry: (k: number) => string[],
): Value {
  checkSize(subject, rows, cols, count);
  lines.checkPromise(count, '1\n'.length);
  const entries = new Entries(count);
  for (let k = 0; k < count; k++) {
    const [i, j, value] = entry(k);
    entries.put(
      lines.integer(i, 'the row', 1, rows) - 1,
      lines.integer(j, 'the column', 1, cols) - 1,
      valueOf(lines, value),
    );
  }
  return { type: 'sparse', matrix: entries.matrix(subject, rows, cols) };
}

function readSparse(lines: Lines, subject: string): Value {
  const count = takeCount(lines, 'nnz');
  return readEntries(lines, subject, takeDimensions(lines), count, () => takeFields(lines, 3));
}

function readDiagonal(lines: Lines, subject: string): Value {
  const size = [takeCount(lines, 'rows'), takeCount(lines, 'columns')];
  return readEntries(lines, subject, size, Math.min(...size), (k) => [
    `${k + 1}`,
    `${k + 1}`,
    ...takeFields(lines, 1),
  ]);
}

function readPermutation(lines: Lines, subject: string): Value {
  const n = takeCount(lines, 'size');
  const byColumn = take(lines, 'orient') === 'c';
  return readEntries(lines, subject, [n, n], n, (k) => {
    const [other] = takeFields(lines, 1);
    return byColumn ? [other, `${k + 1}`, '1'] : [`${k + 1}`, other, '1'];
  });
}

/** Text may hold line ends, and lines that look like keywords, so it is taken by its length in bytes. */
function readText(lines: Lines): Value {
  if (!comesNext(lines, 'elements')) return OTHER;
  const rows: string[] = [];
  for (let count = takeCount(lines, 'elements'); count > 0; count--) {
    const pieces: string[] = [];
    for (let left = takeCount(lines, 'length') + 1; left > 0;) {
      const line = lines.next();
      if (line === undefined) return OTHER;
      left -= encodeText(line).length + 1;
      pieces.push(line);
    }
    rows.push(pieces.join(' ').trimEnd());
  }
  return { type: 'text', rows };
}

/** Passes over the rest of a variable that is of no use, with any variables that a function handle has captured. */
function skipRest(lines: Lines, depth: number): void {
  while (!comesNext(lines, 'name') && lines.peek() !== undefined) {
    if (comesNext(lines, 'length')) readMembers(lines, takeCount(lines, 'length'), depth, false);
    else lines.next();
  }
}

function readMembers(lines: Lines, count: number, depth: number, inObject: boolean): [string, Value][] {
  checkVariableCount(lines.source.name, count);
  return Array.from({ length: count }, () => readVariable(lines, depth + 1, inObject));
}

function readValue(lines: Lines, subject: string, depth: number, inObject: boolean): Value {
  const written = take(lines, 'type');
  const [type, isComplex] = [baseType(written), /complex/i.test(written)];
  if (['scalar', 'bool', 'matrix', 'bool matrix'].includes(type))
    return readDense(lines, subject, !type.endsWith('matrix'), isComplex);
  if (isComplex) {
    skipRest(lines, depth);
    return { type: 'complex' };
  }
  if (['sparse matrix', 'sparse bool matrix'].includes(type)) return readSparse(lines, subject);
  if (type === 'diagonal matrix') return readDiagonal(lines, subject);
  if (type === 'permutation matrix') return readPermutation(lines, subject);
  if (type === 'range') {
    const [base, limit, step] = takeFields(lines).map((field) => valueOf(lines, field));
    return rangeValue(subject, base, limit, step);
  }
  if (type === 'cell') {
    const dimensions = takeDimensions(lines);
    const elements = readMembers(lines, product(dimensions), depth, inObject).map(([, value]) => value);
    return { type: 'cell', dimensions, elements };
  }
  if (['struct', 'scalar struct', 'class'].includes(type)) {
    const className = type === 'class' ? take(lines, 'classname') : undefined;
    if (comesNext(lines, 'ndims')) takeDimensions(lines);
    const members = readMembers(lines, takeCount(lines, 'length'), depth, inObject || type === 'class');
    return structValue(type, members, className);
  }
  const text = type === 'string' ? readText(lines) : OTHER;
  skipRest(lines, depth);
  return text;
}

function readVariable(lines: Lines, depth: number, inObject: boolean): [string, Value] {
  checkNesting(lines.source.name, depth);
  const name = take(lines, 'name');
  return [name, readValue(lines, `${name} in ${lines.source.name}`, depth, inObject)];
}

export function readOctaveText(source: ByteSource): Item[] {
  const lines = new Lines(source);
  const variables: [string, Value][] = [];
  while (comesNext(lines, 'name') || lines.peek() !== undefined) {
    if (comesNext(lines, 'name'))
      checkVariableCount(source.name, variables.push(readVariable(lines, 0, false)));
    else if (!/^\s*(#|%|```)/.test(lines.next()!) && variables.length > 0)
      throw lines.error('there are more numbers than the header promises');
  }
  return itemsOf(source.name, variables);
}
