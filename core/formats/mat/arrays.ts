// One array of a MAT file of level 5.
import { unlessRefused } from '../../errors.ts';
import { checkArraySize, checkedSparse, product } from '../items.ts';
import { checkNesting, checkSize, checkVariableCount, LIMITS } from '../limits.ts';
import { LONGEST_TEXT, MOST_COMPLEX, OTHER, type Struct, textValue, type Value } from '../saved/values.ts';
import { damaged } from '../source.ts';
import type { Elements, Tag } from './elements.ts';
import { CLASS, FLAG, TYPE } from './layout.ts';

/** More dimensions than any real array has. */
const GREATEST_RANK = 64;

interface ArrayHeader {
  /** For messages, where it is a member of another. */
  readonly name: string;
  readonly flags: number;
  readonly arrayClass: number;
  readonly dimensions: readonly number[];
  /** Of an object. */
  readonly className?: string;
}

const subjectOf = ({ cursor }: Elements, { name }: ArrayHeader): string => `${name} in ${cursor.name}`;

export function readHeader(elements: Elements): ArrayHeader {
  const [flags] = elements.doubles(2);
  const arrayClass = flags & 0xff;
  const dimensions = arrayClass === CLASS.opaque ? [] : [...elements.indices(GREATEST_RANK)];
  const name = elements.text();
  // An opaque object names its type system before its class.
  if (arrayClass === CLASS.opaque) elements.text();
  const className = arrayClass === CLASS.object || arrayClass === CLASS.opaque ? elements.text() : undefined;
  return { name, flags, arrayClass, dimensions, className };
}

export const readMember = (elements: Elements, name: string, depth: number, inObject: boolean): Value =>
  readValue(elements, { ...readHeader(elements), name }, depth, inObject);

export function readValue(elements: Elements, header: ArrayHeader, depth: number, inObject: boolean): Value {
  checkNesting(elements.cursor.name, depth);
  const { arrayClass, className, flags, dimensions } = header;
  if (className !== undefined)
    return inFull(elements, () => readObject(elements, header, depth), { type: 'opaque', className });
  if (arrayClass === CLASS.cell) {
    const read = (name: string): Value => nextMember(elements, name, depth, inObject);
    return { type: 'cell', dimensions, elements: numberedNames(elements, header).map(read) };
  }
  if (arrayClass === CLASS.struct) return readStruct(elements, header, depth, inObject);
  if (arrayClass === CLASS.char) return inFull(elements, () => readText(elements, header), OTHER);
  if (arrayClass < CLASS.sparse || arrayClass > CLASS.uint64) return OTHER;
  if (flags & FLAG.complex && (product(dimensions) > MOST_COMPLEX || arrayClass === CLASS.sparse))
    return { type: 'complex' };
  if (flags & FLAG.complex && !inObject)
    return inFull(elements, () => readDense(elements, header, elements.tag()), { type: 'complex' });
  const first = elements.tag();
  if (inObject && first.type === TYPE.uint64)
    return { type: 'packed', units: new Uint16Array(elements.bytes(first).buffer, 0, first.bytes >>> 1) };
  // Octave gives a logical sparse matrix the class of a dense one. Its row indices give it away.
  const isSparse = arrayClass === CLASS.sparse || (flags & FLAG.logical && first.type === TYPE.int32);
  return (isSparse ? readSparse : readDense)(elements, header, first);
}

/** A fault in a text or an object stands in the way only of that one, which is then passed over. */
function inFull(elements: Elements, read: () => Value | undefined, unread: Value): Value {
  const value = unlessRefused(read, () => undefined);
  elements.endsWithContents = value !== undefined;
  return value ?? unread;
}

const nextMember = (elements: Elements, name: string, depth: number, inObject: boolean): Value =>
  elements.array((inside) => readMember(inside, name, depth + 1, inObject)) ??
  (inObject ? { type: 'numbers', dimensions: [0, 0], data: new Float64Array(0) } : OTHER);

function readObject(elements: Elements, header: ArrayHeader, depth: number): Value | undefined {
  if (header.arrayClass === CLASS.object) return readStruct(elements, header, depth, true);
  const reference = nextMember(elements, header.name, depth, true);
  const words = reference.type === 'numbers' ? reference.data : undefined;
  return words && { type: 'opaque', className: header.className!, words };
}

function readText(elements: Elements, { dimensions: [rows] }: ArrayHeader): Value | undefined {
  const tag = elements.tag();
  if (tag.bytes > LONGEST_TEXT) return undefined;
  if (tag.type !== TYPE.utf8) return textValue(rows, elements.doubles(LONGEST_TEXT, tag));
  const text = new TextDecoder().decode(elements.bytes(tag));
  return textValue(
    rows,
    text.split('').map((unit) => unit.charCodeAt(0)),
  );
}

function numberedNames(elements: Elements, header: ArrayHeader): string[] {
  checkVariableCount(subjectOf(elements, header), product(header.dimensions));
  return Array.from({ length: product(header.dimensions) }, (_, k) => `${header.name}${k + 1}`);
}

export function fieldNames(elements: Elements): string[] {
  const [width] = elements.indices(1);
  const names = elements.text();
  const count = width > 0 ? Math.floor(names.length / width) : 0;
  return Array.from({ length: count }, (_, k) => names.slice(k * width, (k + 1) * width).split('\0')[0]);
}

function readStruct(elements: Elements, header: ArrayHeader, depth: number, inObject: boolean): Value {
  const { dimensions, className } = header;
  const names = fieldNames(elements);
  const isScalar = product(dimensions) === 1;
  // Without fields, an array of any size takes no room in the file.
  if (names.length === 0 && !isScalar) return OTHER;
  const owners = isScalar ? [header.name] : numberedNames(elements, header);
  checkVariableCount(subjectOf(elements, header), names.length * owners.length);
  const structs = owners.map((owner): Struct => {
    const fields = new Map(
      names.map((name) => [name, nextMember(elements, `${owner}.${name}`, depth, inObject)]),
    );
    return { type: 'struct', className, fields };
  });
  return isScalar ? structs[0] : { type: 'cell', dimensions, elements: structs };
}

function readDense(elements: Elements, header: ArrayHeader, first: Tag): Value {
  const [subject, { dimensions, flags }] = [subjectOf(elements, header), header];
  const count = checkArraySize(subject, dimensions);
  const part = (tag: Tag): Float64Array => {
    const data = elements.doubles(count, tag);
    if (data.length < count) throw damaged(subject, `it has ${data.length} of its ${count} entries`);
    return data;
  };
  return {
    type: 'numbers',
    dimensions,
    data: part(first),
    imaginary: flags & FLAG.complex ? part(elements.tag()) : undefined,
  };
}

function readSparse(elements: Elements, header: ArrayHeader, first: Tag): Value {
  const [subject, [rows, cols]] = [subjectOf(elements, header), header.dimensions];
  checkSize(subject, rows, cols, 0);
  const rowIndex = elements.indices(LIMITS.entries, first);
  const colStart = elements.indices(cols + 1);
  const tag = elements.tag();
  // MATLAB marks the bytes of a logical sparse matrix as doubles.
  const mislabelled =
    header.flags & FLAG.logical && tag.bytes < 8 * colStart[cols] && tag.type === TYPE.double;
  const values = elements.doubles(LIMITS.entries, mislabelled ? { ...tag, type: TYPE.int8 } : tag);
  return { type: 'sparse', matrix: checkedSparse(subject, { rows, cols, colStart, rowIndex, values }) };
}
