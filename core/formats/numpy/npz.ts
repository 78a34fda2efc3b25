// The arrays of an NPZ archive, among them the parts into which SciPy splits a sparse matrix.
import { assemble, type PutEntry, transposeSparse } from '../../linalg/sparse.ts';
import type { SparseMatrix } from '../../linalg/types.ts';
import { checkedSparse } from '../items.ts';
import { checkSize, checkVariableCount } from '../limits.ts';
import { type ByteSource, damaged } from '../source.ts';
import { quote } from '../text/number.ts';
import type { Item } from '../types.ts';
import { doublesOf, indicesOf, itemsOf, type NpyArray, openNpy, refusalOf, wordOf } from './npy.ts';

const PART = /^(.*?)[._]?(format|shape|data|indices|indptr|row|col|offsets|_is_array)$/;

interface Parts {
  readonly subject: string;
  readonly rows: number;
  readonly cols: number;
  part(name: string): NpyArray;
}

function compressed(
  { subject, part }: Parts,
  rows: number,
  cols: number,
  values: Float64Array,
): SparseMatrix {
  return checkedSparse(subject, {
    rows,
    cols,
    colStart: indicesOf(part('indptr')),
    rowIndex: indicesOf(part('indices')),
    values,
  });
}

function checkedEntries({ subject, rows, cols }: Parts, fill: (put: PutEntry) => void): SparseMatrix {
  return assemble(rows, cols, (put) =>
    fill((i, j, value) => {
      if (!(i >= 0 && i < rows && j >= 0 && j < cols))
        throw damaged(subject, 'an entry lies outside the matrix');
      put(i, j, value);
    }),
  );
}

function fromCoordinates(parts: Parts, values: Float64Array): SparseMatrix {
  const [I, J] = [indicesOf(parts.part('row')), indicesOf(parts.part('col'))];
  if (I.length !== values.length || J.length !== values.length)
    throw damaged(parts.subject, 'its parts differ in length');
  return checkedEntries(parts, (put) => values.forEach((value, k) => put(I[k], J[k], value)));
}

/** Row d of the data holds the diagonal `offsets[d]`, each entry in the column that it has in the matrix. */
function fromDiagonals({ subject, rows, cols, part }: Parts, values: Float64Array): SparseMatrix {
  const [offsets, [count, width]] = [indicesOf(part('offsets')), part('data').shape];
  if (offsets.length !== count || count * width !== values.length)
    throw damaged(subject, 'its parts differ in length');
  return assemble(rows, cols, (put) =>
    values.forEach((value, k) => {
      const j = k % width;
      const i = j - offsets[(k - j) / width];
      if (i >= 0 && i < rows && j < cols) put(i, j, value);
    }),
  );
}

/** Compressed rows whose entries are dense blocks. */
function fromBlocks(parts: Parts, values: Float64Array): SparseMatrix {
  const [count, height, width] = parts.part('data').shape;
  if (!(height * width > 0) || count * height * width !== values.length)
    throw damaged(parts.subject, 'its blocks have no size');
  const [start, column] = [indicesOf(parts.part('indptr')), indicesOf(parts.part('indices'))];
  const pattern = { rows: parts.cols / width, cols: parts.rows / height, colStart: start, rowIndex: column };
  checkedSparse(parts.subject, { ...pattern, values: new Float64Array(count).fill(1) });
  return checkedEntries(parts, (put) => {
    for (let row = 0; row < pattern.cols; row++) {
      for (let k = start[row] * height * width; k < start[row + 1] * height * width; k++) {
        const line = Math.floor(k / width);
        put(
          row * height + (line % height),
          column[Math.floor(line / height)] * width + (k % width),
          values[k],
        );
      }
    }
  });
}

function readSparse(name: string, subject: string, arrays: ReadonlyMap<string, NpyArray>): Item[] {
  const part = (key: string): NpyArray => {
    const array = arrays.get(key);
    if (!array) throw damaged(subject, `its part "${key}" is missing`);
    return array;
  };
  const refusal = refusalOf(part('data'), name);
  if (refusal) return refusal;
  const [rows, cols] = doublesOf(part('shape'));
  checkSize(subject, rows, cols, 0);
  const [parts, values, format] = [
    { subject, rows, cols, part },
    doublesOf(part('data')),
    wordOf(part('format')),
  ];
  const readers = new Map([
    ['csc', () => compressed(parts, rows, cols, values)],
    ['csr', () => transposeSparse(compressed(parts, cols, rows, values))],
    ['coo', () => fromCoordinates(parts, values)],
    ['dia', () => fromDiagonals(parts, values)],
    ['bsr', () => fromBlocks(parts, values)],
  ]);
  const read = readers.get(format);
  if (!read) throw damaged(subject, `${quote(format)} is none of SciPy's sparse layouts`);
  return [{ name, matrix: read() }];
}

/**
 * From the archive's members, by their names without ".npy". `scipy.sparse.save_npz` writes one matrix, which takes
 * the file's `name`; several can share an archive as A_format, A_shape, A_data and so on.
 */
export function readNpz(fileName: string, name: string, members: ReadonlyMap<string, ByteSource>): Item[] {
  const sparse = new Map<string, Map<string, NpyArray>>();
  const items: Item[] = [];
  for (const [key, source] of members) {
    const [, owner, part] = PART.exec(key) ?? [];
    if (
      part &&
      [`${owner}_format`, `${owner}.format`, `${owner}format`].some((format) => members.has(format))
    ) {
      sparse.set(owner, (sparse.get(owner) ?? new Map<string, NpyArray>()).set(part, openNpy(source)));
    } else {
      for (const item of itemsOf(openNpy(source), key)) items.push(item);
      checkVariableCount(fileName, items.length);
    }
  }
  return [
    ...[...sparse].flatMap(([owner, arrays]) =>
      readSparse(owner || name, owner ? `${owner} in ${fileName}` : fileName, arrays),
    ),
    ...items,
  ];
}
