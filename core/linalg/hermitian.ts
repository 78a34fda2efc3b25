// Small Hermitian matrices, of which one fit tests a hundred thousand. A call to LAPACK, or an allocation, would cost
// several times as much as the arithmetic.
import { realEmbedding, toComplex } from './complex-matrix.ts';
import { kernel } from './kernel.ts';
import { column, halves, zeros } from './matrix.ts';
import type { ComplexMatrix } from './types.ts';

/** Each halves the doubt about an eigenvalue, which starts at the size of the matrix. */
const BISECTIONS = 54;

/** The room for one Hermitian matrix at a time. It is loaded from a matrix H that is stored as Re H and then Im H. */
export class SmallHermitian {
  private readonly n: number;
  private readonly P: ComplexMatrix;
  private readonly scratch: Float64Array;

  constructor(n: number) {
    this.n = n;
    this.P = toComplex(zeros(n, n));
    this.scratch = new Float64Array(3 * n);
  }

  private put(i: number, j: number, re: number, im: number): void {
    const { n, P } = this;
    P.re.data[i + j * n] = P.re.data[j + i * n] = re;
    P.im.data[j + i * n] = -im;
    P.im.data[i + j * n] = im;
  }

  /** I − HᴴH. */
  loadContraction(H: Float64Array, start: number, rows: number): this {
    const half = rows * this.n;
    for (let j = 0; j < this.n; j++) {
      for (let i = 0; i <= j; i++) {
        let re = i === j ? 1 : 0;
        let im = 0;
        for (let a = start + i * rows, b = start + j * rows, end = a + rows; a < end; a++, b++) {
          re -= H[a] * H[b] + H[a + half] * H[b + half];
          im -= H[a] * H[b + half] - H[a + half] * H[b];
        }
        this.put(i, j, re, im);
      }
    }
    return this;
  }

  /** (H + Hᴴ)/2. */
  loadPart(H: Float64Array, start: number): this {
    const { n } = this;
    for (let j = 0; j < n; j++) {
      for (let i = 0; i <= j; i++) {
        const a = start + i + j * n;
        const b = start + j + i * n;
        this.put(i, j, (H[a] + H[b]) / 2, (H[a + n * n] - H[b + n * n]) / 2);
      }
    }
    return this;
  }

  /** Reflects the block after row and column k, so that column k has one entry below the diagonal. Returns its square. */
  private reflect(k: number): number {
    const { n, scratch: w } = this;
    const x = this.P.re.data;
    const y = this.P.im.data;
    const v = k * n;
    let square = 0;
    for (let i = k + 1; i < n; i++) square += x[v + i] * x[v + i] + y[v + i] * y[v + i];
    if (k + 2 >= n || square === 0) return square;
    const length = Math.sqrt(square);
    const first = Math.sqrt(x[v + k + 1] ** 2 + y[v + k + 1] ** 2);
    x[v + k + 1] = first > 0 ? x[v + k + 1] * (1 + length / first) : length;
    y[v + k + 1] = first > 0 ? y[v + k + 1] * (1 + length / first) : 0;
    const β = 1 / (square + length * first);
    let along = 0;
    for (let i = k + 1; i < n; i++) {
      let re = 0;
      let im = 0;
      for (let j = k + 1, at = i * n + j; j < n; j++, at++) {
        re += x[at] * x[v + j] + y[at] * y[v + j];
        im += x[at] * y[v + j] - y[at] * x[v + j];
      }
      w[i] = β * re;
      w[n + i] = β * im;
      along += (β / 2) * (x[v + i] * w[i] + y[v + i] * w[n + i]);
    }
    for (let i = k + 1; i < n; i++) {
      w[i] -= along * x[v + i];
      w[n + i] -= along * y[v + i];
    }
    for (let j = k + 1; j < n; j++) {
      for (let i = k + 1, at = j * n + i; i < n; i++, at++) {
        x[at] -= x[v + i] * w[j] + y[v + i] * w[n + j] + w[i] * x[v + j] + w[n + i] * y[v + j];
        y[at] -= y[v + i] * w[j] - x[v + i] * w[n + j] + w[n + i] * x[v + j] - w[i] * y[v + j];
      }
    }
    return square;
  }

  /** Of the tridiagonal form, by the signs of its pivots. */
  private isAbove(level: number): boolean {
    const { n, scratch } = this;
    const x = this.P.re.data;
    let pivot = x[0] - level;
    for (let k = 1; k < n && pivot > 0; k++) pivot = x[k * (n + 1)] - level - scratch[2 * n + k - 1] / pivot;
    return pivot > 0;
  }

  /** The lowest eigenvalue, or `ceiling` if that is lower. This uses the matrix up. */
  lowest(ceiling: number): number {
    const { n, scratch } = this;
    let high = Infinity;
    let reach = 0;
    for (let k = 0; k < n; k++) {
      high = Math.min(high, this.P.re.data[k * (n + 1)]);
      reach = Math.max(reach, (scratch[2 * n + k] = this.reflect(k)));
    }
    if (this.isAbove(ceiling)) return ceiling;
    let low = high - 2 * Math.sqrt(reach);
    for (let step = 0; step < BISECTIONS && low < high; step++) {
      const middle = (low + high) / 2;
      if (this.isAbove(middle)) low = middle;
      else high = middle;
    }
    return low;
  }

  /** The negative eigenvalues, the lowest first, with their unit vectors. */
  negativePairs(): { value: number; vector: ComplexMatrix }[] {
    const { values, vectors } = kernel().symmetricEigen(realEmbedding(this.P));
    const pairs: { value: number; vector: ComplexMatrix }[] = [];
    // The real form has each eigenvalue twice, for v and for iv.
    for (let k = 0; values[k] < 0; k += 2) {
      const [re, im] = halves(column(vectors, k));
      pairs.push({ value: values[k], vector: { re, im } });
    }
    return pairs;
  }
}
