// MAT files of level 5, which MATLAB writes for -v6 and, compressed, for -v7.
import { Cursor } from '../cursor.ts';
import { checkVariableCount } from '../limits.ts';
import { type Block, Subsystem } from '../saved/subsystem.ts';
import { listOf, type Value } from '../saved/values.ts';
import { itemsOf } from '../saved/variables.ts';
import { type ByteSource, bytesSource, chunksOf, damaged, latin1, viewOf } from '../source.ts';
import type { Item } from '../types.ts';
import { fieldNames, readHeader, readMember, readValue } from './arrays.ts';
import { Elements, overPromised } from './elements.ts';
import { GREATEST_RATIO, inflate } from './inflate.ts';
import { CLASS, HEADER_BYTES, TAG_BYTES, TYPE } from './layout.ts';

/** The last four bytes of the header are the version, 0x0100, and "MI", both in the file's byte order. */
export const isMat = (head: Uint8Array): boolean =>
  ['\x00\x01IM', '\x01\x00MI'].includes(latin1(head.subarray(HEADER_BYTES - 4, HEADER_BYTES)));

/** Reads the array at `offset`, compressed or not, and says where it ends. */
function arrayAt<T>(
  source: ByteSource,
  offset: number,
  littleEndian: boolean,
  read: (inside: Elements) => T,
): { found: T | undefined; end: number } {
  const tag = viewOf(source.read(offset, TAG_BYTES));
  if (tag.byteLength < TAG_BYTES) throw overPromised(source.name);
  const bytes = tag.getUint32(4, littleEndian);
  const end = Math.min(offset + TAG_BYTES + bytes, source.size);
  const compressed = tag.getUint32(0, littleEndian) === TYPE.compressed;
  if (compressed && end < offset + TAG_BYTES + bytes) throw overPromised(source.name);
  const chunks = compressed ? inflate(source, offset + TAG_BYTES, end) : chunksOf(source, offset, end);
  const cursor = new Cursor(source.name, chunks, littleEndian);
  const elements = new Elements(cursor, compressed ? TAG_BYTES + bytes * GREATEST_RATIO : end - offset);
  const found = elements.array(read, true);
  if (compressed) cursor.drain();
  return { found, end: elements.endsWithContents && !compressed ? offset + cursor.position : end };
}

/** Where each cell of the field MCOS starts. The field is an opaque object, which holds one cell array. */
function cellStarts(struct: Elements): number[] | undefined {
  if (readHeader(struct).arrayClass !== CLASS.struct) return undefined;
  const field = fieldNames(struct).indexOf('MCOS');
  if (field < 0) return undefined;
  for (let k = 0; k < field; k++) struct.array(() => undefined);
  return struct.array((wrapper) => {
    readHeader(wrapper);
    return wrapper.array((cell) => {
      const starts: number[] = [];
      for (let left = readHeader(cell).dimensions[0]; left > 0; left--) {
        starts.push(cell.cursor.position);
        cell.array(() => undefined);
      }
      return starts;
    });
  });
}

/** The bytes of the one array without a name are a MAT file again, with a header of eight bytes. */
function blockAt(source: ByteSource, offset: number, littleEndian: boolean): Block | undefined {
  const { found: bytes } = arrayAt(source, offset, littleEndian, (inside) => {
    readHeader(inside);
    return inside.bytes();
  });
  const inner = bytesSource(source.name, bytes?.subarray(TAG_BYTES) ?? new Uint8Array(0));
  const { found: starts } = arrayAt(inner, 0, littleEndian, cellStarts);
  const cell = (k: number): Value | undefined =>
    arrayAt(inner, starts![k], littleEndian, (inside) => readMember(inside, 'An object', 0, true)).found;
  return starts && { cells: listOf(starts.length, cell), littleEndian };
}

export function readMatFile(source: ByteSource): Item[] {
  const header = source.read(0, HEADER_BYTES);
  if (!isMat(header)) throw damaged(source.name, 'it lacks the header of a MAT file');
  const littleEndian = latin1(header.subarray(-2)) === 'IM';
  const variables: [string, Value][] = [];
  let nameless: number | undefined;
  for (let offset = HEADER_BYTES, count = 1; offset < source.size; count++) {
    checkVariableCount(source.name, count);
    const start = offset;
    offset = arrayAt(source, start, littleEndian, (inside) => {
      const array = readHeader(inside);
      if (array.name === '') nameless ??= start;
      else variables.push([array.name, readValue(inside, array, 0, false)]);
    }).end;
  }
  const load = (): Block | undefined =>
    nameless === undefined ? undefined : blockAt(source, nameless, littleEndian);
  return itemsOf(source.name, variables, new Subsystem(source.name, load));
}
