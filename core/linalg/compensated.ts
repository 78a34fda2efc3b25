// Products whose sums cancel almost wholly, to the accuracy of twice the working precision.
import { add, zeros } from './matrix.ts';
import { forEachEntry, toSparse } from './sparse.ts';
import { exactly, type Twofold } from './twofold.ts';
import type { AnyMatrix, Complex, ComplexMatrix, Matrix } from './types.ts';

/** Splits a double into two halves of 26 bits, whose products are exact (Dekker, 1971). */
const SPLITTER = 2 ** 27 + 1;

function highHalf(value: number): number {
  const spread = SPLITTER * value;
  return spread - (spread - value);
}

/** Adds a·x to entry k of a sum, and keeps what that rounds away: Ogita, Rump and Oishi (2005), Algorithm 5.3. */
function addProduct({ high, low }: Twofold, k: number, a: number, x: number): void {
  const aHigh = highHalf(a);
  const xHigh = highHalf(x);
  const term = a * x;
  const sum = high.data[k];
  const next = sum + term;
  const taken = next - sum;
  low.data[k] += aHigh * xHigh - term + aHigh * (x - xHigh) + (a - aHigh) * xHigh + (a - aHigh) * (x - xHigh);
  low.data[k] += sum - (next - taken) + (term - taken);
  high.data[k] = next;
}

const rounded = ({ high, low }: Twofold): Matrix => add(high, low);

/** Aᵀ·X. */
export function compensatedInner(A: AnyMatrix, X: Matrix): Matrix {
  const { cols, colStart, rowIndex, values } = toSparse(A);
  const Y = exactly(zeros(cols, X.cols));
  for (let j = 0; j < X.cols; j++) {
    for (let i = 0; i < cols; i++) {
      for (let k = colStart[i]; k < colStart[i + 1]; k++)
        addProduct(Y, i + j * cols, values[k], X.data[rowIndex[k] + j * X.rows]);
    }
  }
  return rounded(Y);
}

/** A polynomial in s with matrices for coefficients, each with a sign. The highest power comes first. */
export type MatrixPolynomial = readonly (readonly [sign: 1 | -1, coefficient: AnyMatrix])[];

/** P(s)·X + constant by Horner's rule, where X is the sum of its `pieces`. */
export function compensatedPolynomial(
  P: MatrixPolynomial,
  s: Complex,
  pieces: readonly ComplexMatrix[],
  constant: Matrix,
): ComplexMatrix {
  const { rows, cols } = constant;
  const mixed = (a: number, first: Twofold, b: number, second: Twofold): Twofold => {
    const sum = exactly(zeros(rows, cols));
    for (let k = 0; k < rows * cols; k++) {
      sum.low.data[k] = a * first.low.data[k] + b * second.low.data[k];
      addProduct(sum, k, a, first.high.data[k]);
      addProduct(sum, k, b, second.high.data[k]);
    }
    return sum;
  };
  let [re, im] = [exactly(zeros(rows, cols)), exactly(zeros(rows, cols))];
  for (const [sign, coefficient] of P) {
    [re, im] = [mixed(s.re, re, -s.im, im), mixed(s.re, im, s.im, re)];
    for (const X of pieces) {
      forEachEntry(coefficient, (i, j, value) => {
        for (let c = 0; c < cols; c++) {
          addProduct(re, i + c * rows, sign * value, X.re.data[j + c * X.re.rows]);
          addProduct(im, i + c * rows, sign * value, X.im.data[j + c * X.re.rows]);
        }
      });
    }
  }
  constant.data.forEach((value, k) => addProduct(re, k, 1, value));
  return { re: rounded(re), im: rounded(im) };
}
