// MAT files of level 5, which MATLAB writes for -v6 and, compressed, for -v7.
import { Cursor } from '../cursor.ts';
import {
  checkArraySize,
  checkedSparse,
  complexItem,
  isVariable,
  objectItem,
  pagesOf,
  product,
} from '../items.ts';
import { checkNesting, checkSize, checkVariableCount, LIMITS } from '../limits.ts';
import { type ByteSource, bytesSource, chunksOf, damaged, latin1, viewOf } from '../source.ts';
import type { Item, Variable } from '../types.ts';
import { Elements, type Tag } from './elements.ts';
import { GREATEST_RATIO, inflate } from './inflate.ts';
import { CLASS, FLAG, HEADER_BYTES, TAG_BYTES, TYPE } from './layout.ts';

/** More dimensions than any real array has. */
const GREATEST_RANK = 64;

interface ArrayHeader {
  readonly name: string;
  /** The variable and its file, for messages. */
  readonly subject: string;
  readonly flags: number;
  readonly dimensions: readonly number[];
}

/** The last four bytes of the header are the version, 0x0100, and "MI", both in the file's byte order. */
export const isMat = (head: Uint8Array): boolean =>
  ['\x00\x01IM', '\x01\x00MI'].includes(latin1(head.subarray(HEADER_BYTES - 4, HEADER_BYTES)));

/** The real matrices of a file that is already in memory. */
export const readMat = (bytes: Uint8Array): Variable[] =>
  readMatFile(bytesSource('The MAT file', bytes)).filter(isVariable);

/** A struct's fields are named as in `sys.A`; a cell's contents and an array's pages as in `A1`, `A2`. */
export function readMatFile(source: ByteSource): Item[] {
  const header = source.read(0, HEADER_BYTES);
  if (!isMat(header)) throw damaged(source.name, 'it lacks the header of a MAT file');
  const littleEndian = latin1(header.subarray(-2)) === 'IM';
  const items: Item[] = [];
  for (let offset = HEADER_BYTES, count = 1; offset < source.size; count++) {
    const tag = viewOf(source.read(offset, TAG_BYTES));
    const bytes = tag.byteLength === TAG_BYTES ? tag.getUint32(4, littleEndian) : Infinity;
    const end = offset + TAG_BYTES + bytes;
    if (end > source.size) throw damaged(source.name, 'a header promises more than the file holds');
    const compressed = tag.getUint32(0, littleEndian) === TYPE.compressed;
    const chunks = compressed ? inflate(source, offset + TAG_BYTES, end) : chunksOf(source, offset, end);
    const cursor = new Cursor(source.name, chunks, littleEndian);
    const elements = new Elements(cursor, TAG_BYTES + bytes * (compressed ? GREATEST_RATIO : 1));
    for (const item of elements.array((inside) => readArray(inside, undefined, 0), true)) items.push(item);
    if (compressed) cursor.drain();
    checkVariableCount(source.name, Math.max(count, items.length));
    offset = end;
  }
  return items;
}

function readArray(elements: Elements, givenName: string | undefined, depth: number): Item[] {
  checkNesting(elements.cursor.name, depth);
  const [flags] = elements.doubles(2);
  const arrayClass = flags & 0xff;
  const dimensions = arrayClass === CLASS.opaque ? [] : [...elements.indices(GREATEST_RANK)];
  const ownName = elements.text();
  const name = givenName ?? ownName;
  const header = { name, subject: `${name} in ${elements.cursor.name}`, flags, dimensions };
  // The one array without a name holds the private data of the file's objects.
  if (name === '') return [];
  if (arrayClass === CLASS.object || arrayClass === CLASS.opaque) return readObject(elements, header);
  if (arrayClass === CLASS.cell) return readMembers(elements, header, numberedNames(header), depth);
  if (arrayClass === CLASS.struct) return readMembers(elements, header, fieldNames(elements, header), depth);
  if (arrayClass < CLASS.sparse || arrayClass > CLASS.uint64) return [];
  if (flags & FLAG.complex) return [complexItem(name)];
  const first = elements.tag();
  // Octave gives a logical sparse matrix the class of a dense one. Its row indices give it away.
  const isSparse = arrayClass === CLASS.sparse || (flags & FLAG.logical && first.type === TYPE.int32);
  return isSparse ? [readSparse(elements, header, first)] : readDense(elements, header, first);
}

function readObject(elements: Elements, { name, flags }: ArrayHeader): Item[] {
  // An opaque object names its type system before its class.
  if ((flags & 0xff) === CLASS.opaque) elements.text();
  return [objectItem(name, elements.text())];
}

function numberedNames({ name, subject, dimensions }: ArrayHeader): string[] {
  checkVariableCount(subject, product(dimensions));
  return Array.from({ length: product(dimensions) }, (_, k) => `${name}${k + 1}`);
}

function fieldNames(elements: Elements, header: ArrayHeader): string[] {
  const [width] = elements.indices(1);
  const names = elements.text();
  const count = width > 0 ? Math.floor(names.length / width) : 0;
  const owners = product(header.dimensions) === 1 ? [header.name] : numberedNames(header);
  checkVariableCount(header.subject, count * owners.length);
  const fields = Array.from(
    { length: count },
    (_, k) => names.slice(k * width, (k + 1) * width).split('\0')[0],
  );
  return owners.flatMap((owner) => fields.map((field) => `${owner}.${field}`));
}

function readMembers(
  elements: Elements,
  header: ArrayHeader,
  names: readonly string[],
  depth: number,
): Item[] {
  let count = 0;
  return names.flatMap((name) => {
    const items = elements.array((inside) => readArray(inside, name, depth + 1));
    checkVariableCount(header.subject, (count += items.length));
    return items;
  });
}

function readDense(elements: Elements, { name, subject, dimensions }: ArrayHeader, first: Tag): Variable[] {
  const count = checkArraySize(subject, dimensions);
  const data = elements.doubles(count, first);
  if (data.length < count) throw damaged(subject, `it has ${data.length} of its ${count} entries`);
  return pagesOf(name, dimensions, data);
}

function readSparse(
  elements: Elements,
  { name, subject, flags, dimensions }: ArrayHeader,
  first: Tag,
): Variable {
  const [rows, cols] = dimensions;
  checkSize(subject, rows, cols, 0);
  const rowIndex = elements.indices(LIMITS.entries, first);
  const colStart = elements.indices(cols + 1);
  const tag = elements.tag();
  // MATLAB marks the bytes of a logical sparse matrix as doubles.
  const mislabelled = flags & FLAG.logical && tag.bytes < 8 * colStart[cols] && tag.type === TYPE.double;
  const values = elements.doubles(LIMITS.entries, mislabelled ? { ...tag, type: TYPE.int8 } : tag);
  return { name, matrix: checkedSparse(subject, { rows, cols, colStart, rowIndex, values }) };
}
