// This thread's cholmod_common, through which every routine of CHOLMOD is called.
import type { Pattern } from '../../core/linalg/backend/pattern.ts';
import { bind, koffi } from './libraries.ts';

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

/** A cholmod_sparse that is packed, sorted, has no values, and is read as symmetric. */
export function cholmodHeader({ order, colStart, rowIndex }: Pattern): BigUint64Array {
  const words = new BigUint64Array(11);
  words.set([order, order, rowIndex.length].map(BigInt));
  words.set([koffi().address(colStart), koffi().address(rowIndex)], 3);
  new Int32Array(words.buffer).set([1, 0, 0, 0, 1, 1], 16);
  return words;
}
