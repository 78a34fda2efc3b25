// What Octave's `save -binary` writes. No variable states its length, so each type must be known to get past it.
import { InputError } from '../../errors.ts';
import { assemble } from '../../linalg/sparse.ts';
import { Cursor, type Storage } from '../cursor.ts';
import { checkArraySize, checkedSparse, product } from '../items.ts';
import { checkNesting, checkSize, checkVariableCount } from '../limits.ts';
import { LONGEST_TEXT, OTHER, textValue, type Value } from '../saved/values.ts';
import { itemsOf } from '../saved/variables.ts';
import { type ByteSource, chunksOf, damaged, latin1, viewOf } from '../source.ts';
import { quote } from '../text/number.ts';
import type { Item } from '../types.ts';
import { baseType, complexValue, rangeValue, structValue } from './common.ts';

/** "Octave-1-", L or B for the byte order, and a byte for the kind of floating point. */
const HEADER_BYTES = 11;
/** The byte after which a type is given by its name. */
const NAMED_TYPE = 255;
const GREATEST_RANK = 64;

/** Floating-point numbers are stored in the narrowest of these that holds them, after a byte that says which. */
const NARROWED: readonly Storage[] = [
  Uint8Array,
  Uint16Array,
  Uint32Array,
  Int8Array,
  Int16Array,
  Int32Array,
  Float32Array,
  Float64Array,
];

const WHOLE = new Map<string, Storage>(
  Object.entries({
    bool: Uint8Array,
    int8: Int8Array,
    uint8: Uint8Array,
    int16: Int16Array,
    uint16: Uint16Array,
    int32: Int32Array,
    uint32: Uint32Array,
    int64: BigInt64Array,
    uint64: BigUint64Array,
  }),
);

export const isOctaveBinary = (head: string): boolean => /^Octave-1-[LB]/.test(head);

class Reader {
  private readonly cursor: Cursor;
  private readonly size: number;

  constructor(source: ByteSource) {
    this.cursor = new Cursor(source.name, chunksOf(source), latin1(source.read(9, 1)) === 'L');
    this.size = source.size;
    this.cursor.skipTo(HEADER_BYTES);
  }

  get hasEnded(): boolean {
    return this.cursor.position === this.size;
  }

  variable(depth: number, inObject: boolean): [string, Value] {
    checkNesting(this.cursor.name, depth);
    const name = this.text();
    this.text();
    const [, marker] = this.cursor.take(2);
    if (marker !== NAMED_TYPE) throw damaged(this.cursor.name, `${quote(name)} has no type`);
    const type = this.text();
    const value = this.value(`${name} in ${this.cursor.name}`, type, depth, inObject);
    return [
      name,
      type.includes('complex') && !(value.type === 'numbers' && value.imaginary)
        ? { type: 'complex' }
        : value,
    ];
  }

  private value(subject: string, type: string, depth: number, inObject: boolean): Value {
    const base = baseType(type);
    const members = (count: number): [string, Value][] => {
      checkVariableCount(subject, count);
      return Array.from({ length: count }, () => this.variable(depth + 1, inObject || base === 'class'));
    };
    if (base === 'scalar' || base === 'bool') return this.dense(subject, type, [1, 1]);
    if (base === 'matrix' || base === 'bool matrix') return this.dense(subject, type, this.dimensions());
    if (base.startsWith('sparse ')) return this.sparse(subject, type);
    if (base === 'diagonal matrix' || base === 'permutation matrix') return this.onePerColumn(subject, type);
    if (base === 'range') {
      const [start, limit, step] = this.numbers(type, 3);
      return rangeValue(subject, start, limit, step);
    }
    if (base === 'string') {
      const dimensions = this.dimensions();
      const bytes = this.cursor.take(product(dimensions));
      if (bytes.length > LONGEST_TEXT) return OTHER;
      return dimensions[0] === 1
        ? { type: 'text', rows: [new TextDecoder().decode(bytes)] }
        : textValue(dimensions[0], bytes);
    }
    if (base === 'cell') {
      const dimensions = this.dimensions();
      return { type: 'cell', dimensions, elements: members(product(dimensions)).map(([, value]) => value) };
    }
    if (base === 'struct') this.dimensions();
    const className = base === 'class' ? this.text() : undefined;
    if (base.endsWith('struct') || base === 'class')
      return structValue(base, members(this.count()), className);
    throw new InputError(
      `${subject} is of the type ${quote(type)}, which Ritz cannot pass over in Octave's binary format. Save only the model, or use save -text.`,
    );
  }

  private dense(subject: string, type: string, dimensions: readonly number[]): Value {
    const data = this.numbers(type, checkArraySize(subject, dimensions));
    return type.includes('complex') ? complexValue(dimensions, data) : { type: 'numbers', dimensions, data };
  }

  private sparse(subject: string, type: string): Value {
    const [rows, cols] = this.dimensions();
    const count = this.count();
    checkSize(subject, rows, cols, count);
    const [colStart, rowIndex] = [cols + 1, count].map((length) =>
      this.cursor.indices(Int32Array, this.held(length)),
    );
    const values = this.numbers(type, count);
    return { type: 'sparse', matrix: checkedSparse(subject, { rows, cols, colStart, rowIndex, values }) };
  }

  private onePerColumn(subject: string, type: string): Value {
    const rows = this.count();
    const isDiagonal = type.includes('diagonal');
    const cols = isDiagonal ? this.count() : rows;
    const count = Math.min(rows, cols);
    checkSize(subject, rows, cols, count);
    const byColumn = isDiagonal || this.cursor.take(1)[0] !== 0;
    const stored = this.numbers(isDiagonal ? type : 'int64', count).subarray(0, count);
    if (!isDiagonal && !stored.every((index) => index >= 0 && index < rows))
      throw damaged(subject, 'it is no permutation');
    const matrix = assemble(rows, cols, (put) =>
      stored.forEach((value, k) =>
        isDiagonal ? put(k, k, value) : byColumn ? put(value, k, 1) : put(k, value, 1),
      ),
    );
    return { type: 'sparse', matrix };
  }

  private numbers(type: string, count: number): Float64Array {
    const storage = WHOLE.get(/bool|u?int\d+/.exec(type)?.[0] ?? '') ?? NARROWED[this.cursor.take(1)[0]];
    if (!storage) throw damaged(this.cursor.name, 'numbers are stored in no known way');
    return this.cursor.doubles(storage, this.held(type.includes('complex') ? 2 * count : count));
  }

  private held(count: number): number {
    if (!(count >= 0 && count <= this.size))
      throw damaged(this.cursor.name, 'a header promises more than the file holds');
    return count;
  }

  /** The rank comes first, with a minus sign. */
  private dimensions(): number[] {
    const rank = -this.integer();
    if (!(rank >= 1 && rank <= GREATEST_RANK)) throw damaged(this.cursor.name, 'an array has no size');
    return Array.from({ length: rank }, () => this.count());
  }

  private text(): string {
    return latin1(this.cursor.take(Math.min(this.held(this.count()), LONGEST_TEXT)));
  }

  private count(): number {
    return this.integer() >>> 0;
  }

  private integer(): number {
    return viewOf(this.cursor.take(4)).getInt32(0, this.cursor.littleEndian);
  }
}

export function readOctaveBinary(source: ByteSource): Item[] {
  const reader = new Reader(source);
  const variables: [string, Value][] = [];
  while (!reader.hasEnded) checkVariableCount(source.name, variables.push(reader.variable(0, false)));
  return itemsOf(source.name, variables);
}
