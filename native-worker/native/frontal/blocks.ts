// Level 2 and 3 BLAS on column-major blocks that are given by address. A call costs about a tenth of a microsecond,
// so even the smallest fronts are quicker through it than in loops.
import { koffi, nativeFunction } from '../libraries.ts';

// The enumerations of CBLAS.
export const [PLAIN, TRANSPOSED] = [111, 112];
export const [UPPER, LOWER] = [121, 122];
export const [GENERAL_DIAGONAL, UNIT_DIAGONAL] = [131, 132];
export const [LEFT, RIGHT] = [141, 142];
export const COLUMNS = 102;

type Routine = (...args: number[]) => void;

/** The routines of one arithmetic, with CBLAS's arguments. Scalars are passed as the constants here. */
export interface Blocks {
  /** How many numbers make an entry. */
  readonly width: 1 | 2;
  readonly one: number;
  readonly minusOne: number;
  readonly zero: number;
  /** OpenBLAS's omatcopy. */
  readonly copy: Routine;
  readonly axpy: Routine;
  readonly syrk: Routine;
  readonly gemm: Routine;
  readonly gemv: Routine;
  readonly trsm: Routine;
  readonly trsv: Routine;
}

/** Complex scalars go by address. */
const COMPLEX_SCALARS = Float64Array.of(1, 0, -1, 0, 0, 0);

function bindBlocks(isComplex: boolean): Blocks {
  const routine = (name: string, parameters: string): Routine =>
    nativeFunction(
      'openblas',
      `cblas_${isComplex ? 'z' : 'd'}${name}`,
      `v:${isComplex ? parameters.replaceAll('d', 'a') : parameters}`,
    );
  const at = Number(koffi().address(COMPLEX_SCALARS));
  const [one, minusOne, zero] = isComplex ? [at, at + 16, at + 32] : [1, -1, 0];
  return {
    width: isComplex ? 2 : 1,
    one,
    minusOne,
    zero,
    copy: routine('omatcopy', 'iiiidaiai'),
    axpy: routine('axpy', 'idaiai'),
    syrk: routine('syrk', 'iiiiidaidai'),
    gemm: routine('gemm', 'iiiiiidaiaidai'),
    gemv: routine('gemv', 'iiiidaiaidai'),
    trsm: routine('trsm', 'iiiiiiidaiai'),
    trsv: routine('trsv', 'iiiiiaiai'),
  };
}

const bound: Blocks[] = [];

export const blocksOf = (isComplex: boolean): Blocks => (bound[Number(isComplex)] ??= bindBlocks(isComplex));
