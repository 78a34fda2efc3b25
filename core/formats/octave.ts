// The text that Octave's `save` writes by default, whatever the file is called.
import { transpose } from '../linalg/matrix.ts';
import type { AnyMatrix } from '../linalg/types.ts';
import { checkArraySize, complexItem, objectItem, pagesOf, product } from './items.ts';
import { checkNesting, checkSize, checkVariableCount } from './limits.ts';
import { fieldsOf, Lines } from './lines.ts';
import { type ByteSource, encodeText } from './source.ts';
import { Entries } from './sparse-text/entries.ts';
import { quote } from './text/number.ts';
import type { Item } from './types.ts';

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

function takeValues(lines: Lines, count: number, perLine: number = 1): Float64Array {
  lines.checkPromise(count, '1\n'.length);
  const values = new Float64Array(count);
  for (let k = 0; k < count;)
    for (const field of takeFields(lines, perLine)) values[k++] = valueOf(lines, field);
  return values;
}

const takeDimensions = (lines: Lines): number[] =>
  comesNext(lines, 'ndims')
    ? takeFields(lines, takeCount(lines, 'ndims')).map((size) => lines.integer(size, 'a size'))
    : [takeCount(lines, 'rows'), takeCount(lines, 'columns')];

/** With `ndims` the numbers come one to a line, column by column; without, row by row. */
function readDense(lines: Lines, name: string, subject: string): Item[] {
  const byColumns = comesNext(lines, 'ndims');
  const dimensions = takeDimensions(lines);
  const count = checkArraySize(subject, dimensions);
  if (byColumns) return pagesOf(name, dimensions, takeValues(lines, count));
  const [rows, cols] = dimensions;
  return [{ name, matrix: transpose({ rows: cols, cols: rows, data: takeValues(lines, count, cols) }) }];
}

/** `entry` reads the k-th entry's 1-based row and column, and its value. */
function readEntries(
  lines: Lines,
  subject: string,
  [rows, cols]: number[],
  count: number,
  entry: (k: number) => string[],
): AnyMatrix {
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
  return entries.matrix(subject, rows, cols);
}

function readSparse(lines: Lines, subject: string): AnyMatrix {
  const count = takeCount(lines, 'nnz');
  return readEntries(lines, subject, takeDimensions(lines), count, () => takeFields(lines, 3));
}

function readDiagonal(lines: Lines, subject: string): AnyMatrix {
  const size = [takeCount(lines, 'rows'), takeCount(lines, 'columns')];
  return readEntries(lines, subject, size, Math.min(...size), (k) => [
    `${k + 1}`,
    `${k + 1}`,
    ...takeFields(lines, 1),
  ]);
}

function readPermutation(lines: Lines, subject: string): AnyMatrix {
  const n = takeCount(lines, 'size');
  const byColumn = take(lines, 'orient') === 'c';
  return readEntries(lines, subject, [n, n], n, (k) => {
    const [other] = takeFields(lines, 1);
    return byColumn ? [other, `${k + 1}`, '1'] : [`${k + 1}`, other, '1'];
  });
}

/** A range's limit is reached within rounding error, as in 0:0.1:0.3. */
const RANGE_SLACK = 1 + 4 * Number.EPSILON;

function readRange(lines: Lines, subject: string): AnyMatrix {
  const [base, limit, step] = takeFields(lines).map((field) => valueOf(lines, field));
  const cols = step === 0 ? limit : Math.max(0, Math.floor(((limit - base) / step) * RANGE_SLACK) + 1);
  checkSize(subject, 1, cols);
  return { rows: 1, cols, data: new Float64Array(cols).map((_, k) => base + k * step) };
}

/** Text may hold line ends, and lines that look like keywords, so it is passed over by its length in bytes. */
function skipText(lines: Lines): void {
  if (!comesNext(lines, 'elements')) return;
  for (let rows = takeCount(lines, 'elements'); rows > 0; rows--) {
    for (let left = takeCount(lines, 'length') + 1; left > 0;) {
      const line = lines.next();
      if (line === undefined) return;
      left -= encodeText(line).length + 1;
    }
  }
}

/** Passes over the rest of a variable that is of no use, with any variables that a function handle has captured. */
function skipRest(lines: Lines, depth: number): void {
  while (!comesNext(lines, 'name') && lines.peek() !== undefined) {
    if (comesNext(lines, 'length')) readMembers(lines, takeCount(lines, 'length'), depth, (field) => field);
    else lines.next();
  }
}

function readMembers(
  lines: Lines,
  count: number,
  depth: number,
  nameOf: (field: string, k: number) => string,
): Item[] {
  checkVariableCount(lines.source.name, count);
  const items: Item[] = [];
  for (let k = 0; k < count; k++) {
    for (const item of readVariable(lines, nameOf(take(lines, 'name'), k), depth + 1)) items.push(item);
    checkVariableCount(lines.source.name, items.length);
  }
  return items;
}

function readStruct(lines: Lines, name: string, type: string, depth: number): Item[] {
  const owners = comesNext(lines, 'ndims') ? product(takeDimensions(lines)) : 1;
  const items = readMembers(lines, takeCount(lines, 'length'), depth, (field) => `${name}.${field}`);
  if (type === 'scalar struct' || owners !== 1) return items;
  // Each field of a struct array is a cell, even where the array has one element.
  return items.map((item) => ({ ...item, name: item.name.replace(/1$/, '') }));
}

function readVariable(lines: Lines, name: string, depth: number): Item[] {
  checkNesting(lines.source.name, depth);
  const subject = `${name} in ${lines.source.name}`;
  const type = take(lines, 'type')
    .toLowerCase()
    .replace(/^(global )?(float |u?int\d+ )?/, '');
  if (['scalar', 'bool'].includes(type)) return pagesOf(name, [1, 1], takeValues(lines, 1));
  if (['matrix', 'bool matrix', 'null_matrix'].includes(type)) return readDense(lines, name, subject);
  if (['sparse matrix', 'sparse bool matrix'].includes(type))
    return [{ name, matrix: readSparse(lines, subject) }];
  if (type === 'diagonal matrix') return [{ name, matrix: readDiagonal(lines, subject) }];
  if (type === 'permutation matrix') return [{ name, matrix: readPermutation(lines, subject) }];
  if (['range', 'double_range'].includes(type)) return [{ name, matrix: readRange(lines, subject) }];
  if (type === 'cell')
    return readMembers(lines, product(takeDimensions(lines)), depth, (_, k) => `${name}${k + 1}`);
  if (['struct', 'scalar struct'].includes(type)) return readStruct(lines, name, type, depth);
  const className = type === 'class' ? take(lines, 'classname') : '';
  if (type.endsWith('string')) skipText(lines);
  skipRest(lines, depth);
  if (className) return [objectItem(name, className)];
  return type.includes('complex') ? [complexItem(name)] : [];
}

export function readOctaveText(source: ByteSource): Item[] {
  const lines = new Lines(source);
  const items: Item[] = [];
  for (let started = false; comesNext(lines, 'name') || lines.peek() !== undefined;) {
    if (comesNext(lines, 'name')) {
      started = true;
      for (const item of readVariable(lines, take(lines, 'name'), 0)) items.push(item);
      checkVariableCount(source.name, items.length);
    } else if (!/^\s*(#|%|```)/.test(lines.next()!) && started) {
      throw lines.error('there are more numbers than the header promises');
    }
  }
  return items;
}
