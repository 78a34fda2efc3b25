// NumPy's NPY format, versions 1 to 3.
import { Cursor, type Storage } from '../cursor.ts';
import { checkArraySize, complexItem, product, rowMajorPages } from '../items.ts';
import { checkEntryCount } from '../limits.ts';
import { type ByteSource, chunksOf, damaged, latin1, viewOf } from '../source.ts';
import { quote } from '../text/number.ts';
import type { Item } from '../types.ts';

export const MAGIC = '\x93NUMPY';

/** NumPy itself refuses a header of more than 10,000 bytes. */
const LONGEST_HEADER = 2 ** 16;
const LONGEST_WORD = 64;

const STORAGE = new Map<string, Storage>([
  ['b1', Uint8Array],
  ['i1', Int8Array],
  ['u1', Uint8Array],
  ['i2', Int16Array],
  ['u2', Uint16Array],
  ['i4', Int32Array],
  ['u4', Uint32Array],
  ['i8', BigInt64Array],
  ['u8', BigUint64Array],
  ['f4', Float32Array],
  ['f8', Float64Array],
]);

/** An array whose header has been read. Its numbers are read on demand. */
export interface NpyArray {
  readonly source: ByteSource;
  /** Without the byte order, as in "f8". */
  readonly type: string;
  readonly littleEndian: boolean;
  readonly fortranOrder: boolean;
  readonly shape: readonly number[];
  readonly offset: number;
}

export const isNpy = (head: Uint8Array): boolean => latin1(head.subarray(0, MAGIC.length)) === MAGIC;

export function openNpy(source: ByteSource): NpyArray {
  const start = source.read(0, 12);
  if (!isNpy(start) || start.length < 12) throw damaged(source.name, 'it lacks the header of a NumPy array');
  const [at, length] =
    start[6] === 1 ? [10, viewOf(start).getUint16(8, true)] : [12, viewOf(start).getUint32(8, true)];
  const header = latin1(source.read(at, Math.min(length, LONGEST_HEADER)));
  const type = /['"]descr['"]\s*:\s*(?:['"]([<>|=]?)([^'"]*)|\[)/.exec(header);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(header);
  const shape = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header);
  if (!type || !order || !shape) throw damaged(source.name, 'its header cannot be read');
  return {
    source,
    type: type[2] ?? 'record',
    littleEndian: type[1] !== '>',
    fortranOrder: order[1] === 'True',
    shape: (shape[1].match(/\d+/g) ?? []).map(Number),
    offset: at + length,
  };
}

/** Why the array holds no real numbers, if it does not. Text is passed over. */
export function refusalOf({ type }: NpyArray, name: string): Item[] | undefined {
  if (STORAGE.has(type)) return undefined;
  if (/^[SU]/.test(type)) return [];
  if (type.startsWith('c')) return [complexItem(name)];
  const reason = type.startsWith('O')
    ? `${name} is a pickled Python object, which is not loaded since that could run code. Save a plain array ` +
      `(${name}.toarray() if it is sparse), or give a sparse matrix its own file with scipy.sparse.save_npz.`
    : `${name} has the NumPy type ${quote(type)}. Save it as float64.`;
  return [{ name, reason }];
}

function cursorAt({ source, type, shape, offset, littleEndian }: NpyArray): [Cursor, Storage, number] {
  const [storage, count] = [STORAGE.get(type), product(shape)];
  if (!storage) throw damaged(source.name, `it holds the type ${quote(type)} where numbers belong`);
  checkEntryCount(source.name, count);
  if (offset + count * storage.BYTES_PER_ELEMENT > source.size) {
    throw damaged(source.name, 'its header promises more than the file holds');
  }
  return [new Cursor(source.name, chunksOf(source, offset), littleEndian), storage, count];
}

/** The numbers with the last index running fastest, whichever way they are stored. */
export function doublesOf(array: NpyArray): Float64Array {
  const [cursor, storage, count] = cursorAt(array);
  const stored = cursor.doubles(storage, count);
  const { shape, fortranOrder } = array;
  if (!fortranOrder || shape.length < 2) return stored;
  const strides = shape.map((_, axis) => product(shape.slice(0, axis)));
  return stored.map((_, position) => {
    let from = 0;
    for (let axis = shape.length - 1, rest = position; axis >= 0; axis--) {
      from += (rest % shape[axis]) * strides[axis];
      rest = Math.floor(rest / shape[axis]);
    }
    return stored[from];
  });
}

export function indicesOf(array: NpyArray): Int32Array {
  const [cursor, storage, count] = cursorAt(array);
  return cursor.indices(storage, count);
}

/** A short word of ASCII, stored as bytes or as UTF-32. */
export const wordOf = ({ source, offset }: NpyArray): string =>
  latin1(source.read(offset, LONGEST_WORD)).replaceAll('\0', '');

export function itemsOf(array: NpyArray, name: string): Item[] {
  const refusal = refusalOf(array, name);
  if (refusal) return refusal;
  checkArraySize(array.source.name, array.shape.toReversed());
  return rowMajorPages(name, array.shape, doublesOf(array));
}

export const readNpy = (source: ByteSource, name: string): Item[] => itemsOf(openNpy(source), name);
