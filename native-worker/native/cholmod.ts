// This thread's cholmod_common, through which every routine of CHOLMOD is called.
import type { Pattern } from '../../core/linalg/backend/pattern.ts';
import type { SparseMatrix } from '../../core/linalg/types.ts';
import { type Address, bind, koffi } from './libraries.ts';

const start = bind('cholmod', 'cholmod_start', 'i:p');

/** Several times the size of cholmod_common, and the position in it of the level of printing. */
const [COMMON_INTS, PRINT] = [4096, 36];

let common: Int32Array | undefined;

export function cholmodCommon(): Int32Array {
  if (!common) {
    start((common = new Int32Array(COMMON_INTS)));
    common[PRINT] = 0;
  }
  return common;
}

// Values from cholmod.h. Its structures for matrices are the same from SuiteSparse 5 to 7.
const [UNSYMMETRIC, UPPER_TRIANGLE] = [0, 1];
const [NO_VALUES, REAL] = [0, 1];

/** A cholmod_sparse of 32-bit indices that is packed and sorted. */
function sparseHeader(
  sizes: number[],
  arrays: (Int32Array | Float64Array)[],
  storage: number,
): BigUint64Array {
  const [colStart, rowIndex, values] = arrays.map((array) => koffi().address(array));
  const words = BigUint64Array.of(...sizes.map(BigInt), colStart, rowIndex, 0n, values ?? 0n, 0n, 0n, 0n, 0n);
  new Int32Array(words.buffer).set([storage, 0, values ? REAL : NO_VALUES, 0, 1, 1], 16);
  return words;
}

/** Of a symmetric pattern. */
export const cholmodHeader = ({ order, colStart, rowIndex }: Pattern): BigUint64Array =>
  sparseHeader([order, order, rowIndex.length], [colStart, rowIndex], UPPER_TRIANGLE);

export const realHeader = ({ rows, cols, colStart, rowIndex, values }: SparseMatrix): BigUint64Array =>
  sparseHeader([rows, cols, rowIndex.length], [colStart, rowIndex, values], UNSYMMETRIC);

/** A cholmod_dense of real columns that follow one another. */
export const denseHeader = (rows: number, cols: number, data: Address): BigUint64Array =>
  BigUint64Array.of(...[rows, cols, rows * cols, rows].map(BigInt), data, 0n, BigInt(REAL));
