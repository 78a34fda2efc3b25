// This thread's cholmod_common, through which every routine of CHOLMOD is called.
import { bind } from './libraries.ts';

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
