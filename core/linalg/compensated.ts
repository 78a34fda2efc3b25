// A product whose sums cancel almost wholly, to the accuracy of twice the working precision.
import { zeros } from './matrix.ts';
import { toSparse } from './sparse.ts';
import type { AnyMatrix, Matrix } from './types.ts';

/** Splits a double into two halves of 26 bits, whose products are exact (Dekker, 1971). */
const SPLITTER = 2 ** 27 + 1;

function highHalf(value: number): number {
  const spread = SPLITTER * value;
  return spread - (spread - value);
}

/** Aᵀ·X: Ogita, Rump and Oishi (2005), Algorithm 5.3, for each entry. */
export function compensatedInner(A: AnyMatrix, X: Matrix): Matrix {
  const { cols, colStart, rowIndex, values } = toSparse(A);
  const Y = zeros(cols, X.cols);
  for (let j = 0; j < X.cols; j++) {
    for (let i = 0; i < cols; i++) {
      let sum = 0;
      let lost = 0;
      for (let k = colStart[i]; k < colStart[i + 1]; k++) {
        const a = values[k];
        const x = X.data[rowIndex[k] + j * X.rows];
        const aHigh = highHalf(a);
        const xHigh = highHalf(x);
        const term = a * x;
        const next = sum + term;
        const taken = next - sum;
        lost += aHigh * xHigh - term + aHigh * (x - xHigh) + (a - aHigh) * xHigh + (a - aHigh) * (x - xHigh);
        lost += sum - (next - taken) + (term - taken);
        sum = next;
      }
      Y.data[i + j * cols] = sum + lost;
    }
  }
  return Y;
}
