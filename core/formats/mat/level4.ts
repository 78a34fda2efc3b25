// MAT files of level 4, which Dymola, OpenModelica and `save -v4` write: each matrix has a header, a name and its numbers.
import { assemble } from '../../linalg/sparse.ts';
import { Cursor, type Storage } from '../cursor.ts';
import { checkSize, checkVariableCount } from '../limits.ts';
import { LONGEST_TEXT, OTHER, textValue, type Value } from '../saved/values.ts';
import { itemsOf } from '../saved/variables.ts';
import { type ByteSource, chunksOf, damaged, latin1, viewOf } from '../source.ts';
import type { Item } from '../types.ts';

const HEADER_BYTES = 20;
/** With its closing zero. */
const LONGEST_NAME = 256;
const STORAGE: readonly Storage[] = [
  Float64Array,
  Float32Array,
  Int32Array,
  Int16Array,
  Uint16Array,
  Uint8Array,
];
const FORMS = ['dense', 'text', 'sparse'] as const;

interface Header {
  readonly name: string;
  readonly littleEndian: boolean;
  readonly storage: Storage;
  readonly form: (typeof FORMS)[number];
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  readonly bytes: number;
}

/** The decimal digits of the first word are the byte order, a zero, the storage and the form. */
function headerOf(head: Uint8Array): Header | undefined {
  if (head.length <= HEADER_BYTES) return undefined;
  const littleEndian = viewOf(head).getUint32(0, true) < 1000;
  const [type, rows, cols, imaginary, length] = [0, 4, 8, 12, 16].map((at) =>
    viewOf(head).getUint32(at, littleEndian),
  );
  const code = littleEndian ? type : type - 1000;
  const [storage, form] = [STORAGE[Math.floor(code / 10)], FORMS[code % 10]];
  const name = latin1(head.subarray(HEADER_BYTES, HEADER_BYTES + Math.min(length, LONGEST_NAME)));
  if (!storage || !form || imaginary > 1 || name.length !== length || !/^[!-~][ -~]*\0+$/.test(name))
    return undefined;
  return {
    name: name.split('\0')[0],
    littleEndian,
    storage,
    form,
    rows,
    cols,
    isComplex: imaginary === 1,
    bytes: HEADER_BYTES + length,
  };
}

export const isMat4 = (head: Uint8Array): boolean => headerOf(head) !== undefined;

/** Each row of the table is an entry's row, column and value. The last gives the size. */
function sparseValue(subject: string, length: number, table: Float64Array): Value {
  const [rows, cols] = [table[length - 1], table[2 * length - 1]];
  checkSize(subject, rows, cols, length - 1);
  const isWithin = (index: number, size: number): boolean =>
    Number.isInteger(index) && index >= 1 && index <= size;
  const matrix = assemble(rows, cols, (put) => {
    for (let k = 0; k < length - 1; k++) {
      if (!isWithin(table[k], rows) || !isWithin(table[length + k], cols))
        throw damaged(subject, `entry ${k + 1} lies outside the matrix`);
      put(table[k] - 1, table[length + k] - 1, table[2 * length + k]);
    }
  });
  return { type: 'sparse', matrix };
}

function valueOf({ name, storage, form, rows, cols, isComplex }: Header, cursor: Cursor): Value {
  const subject = `${name} in ${cursor.name}`;
  if (isComplex || (form === 'sparse' && cols === 4)) return { type: 'complex' };
  if (form === 'text')
    return rows * cols > LONGEST_TEXT ? OTHER : textValue(rows, cursor.doubles(storage, rows * cols));
  if (form === 'sparse' && (cols !== 3 || rows === 0))
    throw damaged(subject, 'its entries are not in three columns');
  if (form === 'dense') checkSize(subject, rows, cols);
  const data = cursor.doubles(storage, rows * cols);
  return form === 'dense'
    ? { type: 'numbers', dimensions: [rows, cols], data }
    : sparseValue(subject, rows, data);
}

export function readMat4(source: ByteSource): Item[] {
  const variables: [string, Value][] = [];
  for (let offset = 0; offset < source.size;) {
    const header = headerOf(source.read(offset, HEADER_BYTES + LONGEST_NAME));
    if (!header) throw damaged(source.name, `matrix ${variables.length + 1} has no header`);
    const { name, littleEndian, storage, rows, cols, isComplex } = header;
    const start = offset + header.bytes;
    offset = start + rows * cols * storage.BYTES_PER_ELEMENT * (isComplex ? 2 : 1);
    if (offset > source.size) throw damaged(source.name, 'a header promises more than the file holds');
    variables.push([
      name,
      valueOf(header, new Cursor(source.name, chunksOf(source, start, offset), littleEndian)),
    ]);
    checkVariableCount(source.name, variables.length);
  }
  return itemsOf(source.name, variables);
}
