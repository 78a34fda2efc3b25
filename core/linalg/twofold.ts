// Dense products to nearly twice the working precision, at the speed of the kernel's own. Each factor is cut into
// slices so short that their products round nothing (Ozaki, Ogita, Oishi and Rump, 2012).
import { multiply } from './dense.ts';
import { add, isZero, subtract, zeros } from './matrix.ts';
import type { Matrix } from './types.ts';

/** A matrix as the sum of a double and of what rounding took from it. */
export interface Twofold {
  readonly high: Matrix;
  readonly low: Matrix;
}

const MANTISSA_BITS = 53;

/** The leading bits of each entry, counted from the largest entry of its row, or of its column. */
function leadingBits({ rows, cols, data }: Matrix, bits: number, byRows: boolean): Matrix {
  const largest = new Float64Array(byRows ? rows : cols);
  for (let j = 0, k = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++, k++) {
      const line = byRows ? i : j;
      largest[line] = Math.max(largest[line], Math.abs(data[k]));
    }
  }
  const offsets = largest.map((size) => 2 ** (Math.ceil(Math.log2(size)) + MANTISSA_BITS - bits));
  const slice = zeros(rows, cols);
  for (let j = 0, k = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++, k++) {
      const offset = offsets[byRows ? i : j];
      slice.data[k] = data[k] + offset - offset;
    }
  }
  return slice;
}

/** M = first + rest and rest = second + last, exactly. */
function sliced(
  M: Matrix,
  bits: number,
  byRows: boolean,
): Record<'first' | 'rest' | 'second' | 'last', Matrix> {
  const first = leadingBits(M, bits, byRows);
  const rest = subtract(M, first);
  const second = leadingBits(rest, bits, byRows);
  return { first, rest, second, last: subtract(rest, second) };
}

/** Knuth's error-free sum, in place. */
function accumulate({ high, low }: Twofold, { data }: Matrix): void {
  for (let k = 0; k < data.length; k++) {
    const before = high.data[k];
    const sum = before + data[k];
    const taken = sum - before;
    low.data[k] += before - (sum - taken) + (data[k] - taken);
    high.data[k] = sum;
  }
}

/** A·X, to about 10⁻²⁸ of the largest entries of A's row and X's column. */
export function twofoldProduct(A: Matrix, X: Matrix): Twofold {
  const bits = Math.floor((MANTISSA_BITS - Math.log2(A.cols + 1)) / 2);
  const [a, x] = [sliced(A, bits, true), sliced(X, bits, false)];
  const sum = { high: zeros(A.rows, X.cols), low: zeros(A.rows, X.cols) };
  for (const [left, right] of [
    [a.first, x.first],
    [a.first, x.second],
    [a.second, x.first],
    [a.first, x.last],
    [a.second, x.rest],
    [a.last, X],
  ]) {
    if (!isZero(left) && !isZero(right)) accumulate(sum, multiply(left, right));
  }
  return sum;
}

export function twofoldTimes(A: Matrix, X: Twofold): Twofold {
  const { high, low } = twofoldProduct(A, X.high);
  return { high, low: add(low, multiply(A, X.low)) };
}

export const exactly = (M: Matrix): Twofold => ({ high: M, low: zeros(M.rows, M.cols) });

/** first − second, rounded only once the two have cancelled. */
export const twofoldDifference = (first: Twofold, second: Twofold): Matrix =>
  add(subtract(first.high, second.high), subtract(first.low, second.low));
