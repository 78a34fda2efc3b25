// Small Hermitian matrices, of which thousands are tested and few have anything to show.
import { kernel } from './kernel.ts';
import { realEmbedding, toComplex } from './complex-matrix.ts';
import { column, halves, zeros } from './matrix.ts';
import type { ComplexMatrix } from './types.ts';

/** I − HᴴH. */
export function contractionSlack({ re, im }: ComplexMatrix): ComplexMatrix {
  const { rows, cols } = re;
  const P = toComplex(zeros(cols, cols));
  const [x, y] = [re.data, im.data];
  for (let j = 0; j < cols; j++) {
    for (let i = 0; i <= j; i++) {
      let real = Number(i === j);
      let imaginary = 0;
      for (let a = i * rows, b = j * rows, end = a + rows; a < end; a++, b++) {
        real -= x[a] * x[b] + y[a] * y[b];
        imaginary -= x[a] * y[b] - y[a] * x[b];
      }
      P.re.data[i + j * cols] = P.re.data[j + i * cols] = real;
      P.im.data[j + i * cols] = -imaginary;
      P.im.data[i + j * cols] = imaginary;
    }
  }
  return P;
}

/** By elimination, which for a few ports is far quicker than a call for eigenvalues. */
export function isHermitianDefinite({ re, im }: ComplexMatrix): boolean {
  const n = re.rows;
  const [x, y] = [re.data.slice(), im.data.slice()];
  for (let k = 0; k < n; k++) {
    const pivot = x[k + k * n];
    if (!(pivot > 0)) return false;
    for (let j = k + 1; j < n; j++) {
      const a = x[j + k * n] / pivot;
      const b = -y[j + k * n] / pivot;
      for (let i = j; i < n; i++) {
        x[i + j * n] -= x[i + k * n] * a - y[i + k * n] * b;
        y[i + j * n] -= x[i + k * n] * b + y[i + k * n] * a;
      }
    }
  }
  return true;
}

/** The negative eigenvalues, the lowest first, with their unit vectors. */
export function negativeEigenpairs(P: ComplexMatrix): { value: number; vector: ComplexMatrix }[] {
  const { values, vectors } = kernel().symmetricEigen(realEmbedding(P));
  const pairs: { value: number; vector: ComplexMatrix }[] = [];
  // The real form has each eigenvalue twice, for v and for iv.
  for (let k = 0; values[k] < 0; k += 2) {
    const [re, im] = halves(column(vectors, k));
    pairs.push({ value: values[k], vector: { re, im } });
  }
  return pairs;
}
