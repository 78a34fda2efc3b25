// What MATLAB and Octave save, whatever the file's layout.
import type { SparseMatrix } from '../../linalg/types.ts';

export interface Numbers {
  readonly type: 'numbers';
  readonly dimensions: readonly number[];
  /** Column by column, unless `byRows`. */
  readonly data: Float64Array;
  readonly imaginary?: Float64Array;
  /** The last index runs fastest, as in NumPy. */
  readonly byRows?: boolean;
}

/** An array will do. So will something that reads an element when it is asked for. */
export interface List {
  readonly length: number;
  at(index: number): Value | undefined;
}

/** Likewise a map. */
export interface Fields {
  keys(): Iterable<string>;
  get(name: string): Value | undefined;
}

/** Also an array of structs or of objects. */
export interface Cell {
  readonly type: 'cell';
  readonly dimensions: readonly number[];
  readonly elements: List;
}

export interface Struct {
  readonly type: 'struct';
  readonly fields: Fields;
  /** Of an object. */
  readonly className?: string;
}

/** An object that is kept elsewhere, if at all: the words say where in the file's subsystem. */
export interface Opaque {
  readonly type: 'opaque';
  readonly className: string;
  readonly words?: Float64Array;
}

export type Value =
  | Numbers
  | Cell
  | Struct
  | Opaque
  | { readonly type: 'sparse'; readonly matrix: SparseMatrix }
  | { readonly type: 'text'; readonly rows: readonly string[] }
  /** Integers of 64 bits, in four parts each: a string packs its characters so. */
  | { readonly type: 'packed'; readonly units: Uint16Array }
  /** Passed over unread. Complex numbers are read only where they may be roots or a response. */
  | { readonly type: 'complex' | 'other' };

export const OTHER: Value = { type: 'other' };

/** A complex array with more entries than this holds no samples, and is passed over. */
export const MOST_COMPLEX = 2 ** 26;

/** Text longer than this names nothing, and is passed over. */
export const LONGEST_TEXT = 2 ** 20;

/** The rows of a character matrix, which is stored column by column and padded with blanks. */
export function textValue(rows: number, codes: ArrayLike<number>): Value {
  if (!(rows >= 1 && rows <= codes.length)) return { type: 'text', rows: [] };
  const lines = new Array<string>(rows).fill('');
  for (let k = 0; k < codes.length; k++) lines[k % rows] += String.fromCharCode(codes[k]);
  return { type: 'text', rows: lines.map((line) => line.split('\0')[0].trimEnd()) };
}

export const listOf = (length: number, at: List['at']): List => ({ length, at });

/** A cell's contents. Anything else stands for a cell of one. */
export function elementsOf(value: Value | undefined): Value[] {
  if (value?.type !== 'cell') return value ? [value] : [];
  return Array.from({ length: value.elements.length }, (_, k) => value.elements.at(k) ?? OTHER);
}

/** Octave keeps each field of a struct array or an object in a cell, even where the array has one element. */
export const outOfCell = (value: Value): Value =>
  value.type === 'cell' && value.elements.length === 1 ? (value.elements.at(0) ?? OTHER) : value;

/** The first of these fields that there is. Releases differ in letter case, and in a trailing underscore. */
export function fieldOf(value: Value | undefined, ...names: string[]): Value | undefined {
  if (value?.type !== 'struct') return undefined;
  const keys = new Map([...value.fields.keys()].map((key) => [key.replace(/_$/, '').toLowerCase(), key]));
  const key = names.map((name) => keys.get(name.toLowerCase())).find(Boolean);
  return key === undefined ? undefined : value.fields.get(key);
}

/** The rows of a text, or the texts of a cell. */
export function textsOf(value: Value | undefined): readonly string[] {
  if (value?.type === 'text') return value.rows;
  if (value?.type !== 'cell') return [];
  return elementsOf(value).map((element) => (element.type === 'text' && element.rows[0]) || '');
}
