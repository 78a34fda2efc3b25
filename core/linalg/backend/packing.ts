// Between the matrices of `Kernel` and the packed layouts that factorisations work on.
import { complex } from '../complex.ts';
import { zeros } from '../matrix.ts';
import type { Complex, ComplexMatrix, Matrix } from '../types.ts';

/** Real and imaginary parts side by side, entry by entry. */
export function interleave(re: Float64Array, im?: Float64Array): Float64Array {
  const packed = new Float64Array(2 * re.length);
  for (let k = 0; k < re.length; k++) packed[2 * k] = re[k];
  if (im) for (let k = 0; k < im.length; k++) packed[2 * k + 1] = im[k];
  return packed;
}

export function deinterleave(packed: Float64Array, rows: number, cols: number): ComplexMatrix {
  const [re, im] = [zeros(rows, cols), zeros(rows, cols)];
  for (let k = 0; k < rows * cols; k++) {
    re.data[k] = packed[2 * k];
    im.data[k] = packed[2 * k + 1];
  }
  return { re, im };
}

export function complexValues(re: Float64Array, im: Float64Array): Complex[] {
  const values: Complex[] = [];
  for (let k = 0; k < re.length; k++) values.push(complex(re[k], im[k] + 0));
  return values;
}

/** Eigenvectors from real columns, where two columns hold the parts of the first vector of a conjugate pair. */
export function unpackEigenvectors(packed: Matrix, values: readonly Complex[]): ComplexMatrix {
  const n = packed.rows;
  const [re, im] = [zeros(n, n), zeros(n, n)];
  values.forEach((value, j) => {
    const first = value.im < 0 ? j - 1 : j;
    re.data.set(packed.data.subarray(first * n, (first + 1) * n), j * n);
    if (value.im === 0) return;
    for (let i = 0; i < n; i++) im.data[i + j * n] = Math.sign(value.im) * packed.data[i + (first + 1) * n];
  });
  return { re, im };
}

/** The first `rows` rows of M's upper triangle. */
export function upperTriangle(M: Matrix, rows: number): Matrix {
  const R = zeros(rows, M.cols);
  for (let j = 0; j < M.cols; j++) {
    for (let i = 0; i <= j && i < rows; i++) R.data[i + j * rows] = M.data[i + j * M.rows];
  }
  return R;
}

/** Smallest over largest of `count` pivot magnitudes. */
export function pivotRatio(count: number, magnitude: (k: number) => number): number {
  let [smallest, largest] = [Infinity, 0];
  for (let k = 0; k < count; k++) {
    const size = magnitude(k);
    smallest = Math.min(smallest, size);
    largest = Math.max(largest, size);
  }
  return count === 0 ? 1 : smallest / largest;
}

/** The largest column sum of magnitudes. */
export function oneNorm({ rows, cols, data }: Matrix): number {
  let largest = 0;
  for (let j = 0; j < cols; j++) {
    let sum = 0;
    for (let k = j * rows; k < (j + 1) * rows; k++) sum += Math.abs(data[k]);
    largest = Math.max(largest, sum);
  }
  return largest;
}
