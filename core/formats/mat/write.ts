import { InputError } from '../../errors.ts';
import { isSparse } from '../../linalg/sparse.ts';
import { bytesOf, encodeText } from '../source.ts';
import type { Variable } from '../types.ts';
import { CLASS, HEADER_BYTES, padded, TYPE } from './layout.ts';

/** MATLAB loads no larger variable from a file of this level. */
const LARGEST_VARIABLE = 2 ** 31;

const tag = (type: number, bytes: number): Uint8Array => bytesOf(Uint32Array.of(type, bytes));

const element = (type: number, data: ArrayBufferView): Uint8Array[] => [
  tag(type, data.byteLength),
  bytesOf(data),
  new Uint8Array(padded(data.byteLength) - data.byteLength),
];

function array({ name, matrix }: Variable): Uint8Array[] {
  // MATLAB refuses a sparse matrix with room for no entries.
  const flags = isSparse(matrix) ? [CLASS.sparse, Math.max(1, matrix.values.length)] : [CLASS.double, 0];
  const parts = [
    ...element(TYPE.uint32, Uint32Array.from(flags)),
    ...element(TYPE.int32, Int32Array.of(matrix.rows, matrix.cols)),
    ...element(TYPE.int8, encodeText(name)),
    ...(isSparse(matrix)
      ? [
          ...element(TYPE.int32, matrix.rowIndex),
          ...element(TYPE.int32, matrix.colStart),
          ...element(TYPE.double, matrix.values),
        ]
      : element(TYPE.double, matrix.data)),
  ];
  const bytes = parts.reduce((sum, part) => sum + part.length, 0);
  if (bytes >= LARGEST_VARIABLE) {
    throw new InputError(`${name} is above the MAT format's limit of 2 GiB. Export it as Matrix Market.`);
  }
  return [tag(TYPE.matrix, bytes), ...parts];
}

/** Level 5, little-endian and uncompressed, which every MATLAB, Octave and SciPy reads. */
export const matChunks = (variables: readonly Variable[]): Uint8Array[] => [
  encodeText(`${'MATLAB 5.0 MAT-file, written by Ritz'.padEnd(HEADER_BYTES - 4)}\x00\x01IM`),
  ...variables.flatMap(array),
];
