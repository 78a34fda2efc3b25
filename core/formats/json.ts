// Matrices as JSON: lists of rows, or { shape, row, col, data } with 0-based indices, as in SciPy's coo_matrix.
import { InputError, messageOf } from '../errors.ts';
import { checkArraySize, rowMajorPages, scalarVariable } from './items.ts';
import { checkNesting, checkSize, checkVariableCount } from './limits.ts';
import { wholeText } from './lines.ts';
import type { ByteSource } from './source.ts';
import { Entries } from './sparse-text/entries.ts';
import { notANumber, parseNumber } from './text/number.ts';
import type { Item } from './types.ts';

/** A line of comment, or the fence around text that was copied from a web page. */
const ASIDE = /^[ \t]*(```|\/\/).*/gm;

export const isJson = (sample: readonly string[]): boolean =>
  /^\s*\{\s*($|["}])/.test(sample.find((line) => line.trim() && !line.match(ASIDE)) ?? '');

type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

const numberOf = (value: Json): number | undefined =>
  typeof value === 'number' ? value : typeof value === 'string' ? parseNumber(value) : undefined;

function parse(source: ByteSource): Json {
  const text = wholeText(source).replace(ASIDE, '');
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error));
    const line = position ? `, line ${text.slice(0, Number(position[1])).split(/\r\n?|\n/).length}` : '';
    throw new InputError(
      `${source.name}${line}: this is not valid JSON (${messageOf(error).replace(/\s+/g, ' ')}).`,
    );
  }
}

/** The lengths of the first list at each depth. */
function shapeOf(list: Json[], subject: string): number[] {
  const shape: number[] = [];
  for (let inner: Json = list; Array.isArray(inner); inner = inner[0])
    checkNesting(subject, shape.push(inner.length));
  return shape;
}

function readList(list: Json[], name: string, subject: string): Item[] {
  const shape = shapeOf(list, subject);
  const values: number[] = [];
  const visit = (value: Json, depth: number, path: string): string | undefined => {
    if (depth === shape.length) {
      const number = numberOf(value);
      if (number === undefined)
        return `at ${path}, ${notANumber(typeof value === 'object' && value ? '[…]' : String(value))}`;
      values.push(number);
    } else if (!Array.isArray(value) || value.length !== shape[depth]) {
      return `${path} is not a list of ${shape[depth]} entries, as the first is`;
    } else {
      for (const [k, entry] of value.entries()) {
        const fault =
          typeof entry === 'number' && depth + 1 === shape.length
            ? void values.push(entry)
            : visit(entry, depth + 1, `${path}[${k}]`);
        if (fault) return fault;
      }
    }
    return undefined;
  };
  checkArraySize(subject, shape.toReversed());
  const fault = visit(list, 0, name);
  if (!fault) return rowMajorPages(name, shape, Float64Array.from(values));
  // A list of words is no attempt at a matrix.
  return shape.length === 1 && list.every((entry) => numberOf(entry) === undefined)
    ? []
    : [{ name, reason: `${subject} is no matrix: ${fault}.` }];
}

function readSparse({ shape, row, col, data }: Record<string, Json>, name: string, subject: string): Item {
  const [size, I, J, V] = [shape, row, col, data].map((list) =>
    Array.isArray(list) ? list.map((entry) => numberOf(entry) ?? NaN) : [NaN],
  );
  const [rows, cols] = size;
  checkSize(subject, rows, cols, V.length);
  const within = (indices: number[], count: number): boolean =>
    indices.length === V.length &&
    indices.every((index) => Number.isInteger(index) && index >= 0 && index < count);
  if (!within(I, rows) || !within(J, cols)) {
    return {
      name,
      reason: `${subject} needs one "row" and one "col" for each of its "data", from 0 and within its "shape".`,
    };
  }
  const entries = new Entries(V.length);
  V.forEach((value, k) => entries.put(I[k], J[k], value));
  return { name, matrix: entries.matrix(subject, rows, cols) };
}

function readValue(value: Json, name: string, fileName: string, depth: number): Item[] {
  checkNesting(fileName, depth);
  const [number, subject] = [numberOf(value), `${name} in ${fileName}`];
  if (number !== undefined) return [scalarVariable(name, number)];
  if (typeof value === 'string' && /^[-+\u2212]?[\d.]/.test(value))
    return [{ name, reason: `${subject}: ${notANumber(value)}.` }];
  if (typeof value !== 'object' || value === null) return [];
  if (Array.isArray(value)) return readList(value, name, subject);
  if (['shape', 'row', 'col', 'data'].every((key) => key in value)) return [readSparse(value, name, subject)];
  // Ritz's own export keeps the user's names here, and a name may look like a number.
  const members = Object.entries(value).filter(([key]) => key !== 'labels');
  const items = members.flatMap(([key, member]) =>
    readValue(member, depth === 0 ? key.trim() : `${name}.${key.trim()}`, fileName, depth + 1),
  );
  checkVariableCount(fileName, items.length);
  return items;
}

export const readJson = (source: ByteSource, name: string): Item[] =>
  readValue(parse(source), name, source.name, 0);
