// Sparse times dense. Four columns go through the matrix together, which shares the reading of its indices.
import { zeros } from './matrix.ts';
import type { Matrix, SparseMatrix } from './types.ts';

/** Works on the columns of X and Y from `c` on. */
type Pass = (S: SparseMatrix, X: Matrix, Y: Matrix, c: number) => void;

const plainOne: Pass = ({ cols, colStart, rowIndex, values }, X, Y, c) => {
  const x = X.data.subarray(c * X.rows);
  const y = Y.data.subarray(c * Y.rows);
  for (let j = 0; j < cols; j++) {
    const weight = x[j];
    for (let k = colStart[j], end = colStart[j + 1]; k < end; k++) y[rowIndex[k]] += values[k] * weight;
  }
};

const transposedOne: Pass = ({ cols, colStart, rowIndex, values }, X, Y, c) => {
  const x = X.data.subarray(c * X.rows);
  const y = Y.data.subarray(c * Y.rows);
  for (let j = 0; j < cols; j++) {
    let sum = 0;
    for (let k = colStart[j], end = colStart[j + 1]; k < end; k++) sum += values[k] * x[rowIndex[k]];
    y[j] = sum;
  }
};

const plainFour: Pass = ({ rows, cols, colStart, rowIndex, values }, X, Y, c) => {
  const x = X.data.subarray(c * cols);
  const y = Y.data.subarray(c * rows, (c + 4) * rows).fill(0);
  for (let j = 0; j < cols; j++) {
    const x0 = x[j];
    const x1 = x[j + cols];
    const x2 = x[j + 2 * cols];
    const x3 = x[j + 3 * cols];
    for (let k = colStart[j], end = colStart[j + 1]; k < end; k++) {
      const value = values[k];
      let i = rowIndex[k];
      y[i] += value * x0;
      y[(i += rows)] += value * x1;
      y[(i += rows)] += value * x2;
      y[i + rows] += value * x3;
    }
  }
};

const transposedFour: Pass = ({ rows, cols, colStart, rowIndex, values }, X, Y, c) => {
  const x = X.data.subarray(c * rows);
  const y = Y.data.subarray(c * cols);
  for (let j = 0; j < cols; j++) {
    let y0 = 0;
    let y1 = 0;
    let y2 = 0;
    let y3 = 0;
    for (let k = colStart[j], end = colStart[j + 1]; k < end; k++) {
      const value = values[k];
      let i = rowIndex[k];
      y0 += value * x[i];
      y1 += value * x[(i += rows)];
      y2 += value * x[(i += rows)];
      y3 += value * x[i + rows];
    }
    y[j] = y0;
    y[j + cols] = y1;
    y[j + 2 * cols] = y2;
    y[j + 3 * cols] = y3;
  }
};

/** S·X, or Sᵀ·X. */
export function sparseTimes(S: SparseMatrix, X: Matrix, transposed: boolean = false): Matrix {
  const Y = zeros(transposed ? S.cols : S.rows, X.cols);
  const [one, four] = transposed ? [transposedOne, transposedFour] : [plainOne, plainFour];
  for (let c = 0; c < X.cols;) {
    const isBlock = X.cols >= 4 && X.cols - c > 1;
    // The last block may overlap the one before it.
    if (isBlock) four(S, X, Y, Math.min(c, X.cols - 4));
    else one(S, X, Y, c);
    c += isBlock ? 4 : 1;
  }
  return Y;
}
