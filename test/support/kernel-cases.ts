// Matrices that are hard on factorisations, and residuals computed without a kernel.
import fc from 'fast-check';
import { complex } from '../../core/linalg/complex.ts';
import { at, tabulate, zeros } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { assemble, forEachEntry } from '../../core/linalg/sparse.ts';
import type { AnyMatrix, Complex, ComplexMatrix, Matrix, SparseMatrix } from '../../core/linalg/types.ts';

export function times(...factors: Matrix[]): Matrix {
  return factors.reduce((A, B) =>
    tabulate(A.rows, B.cols, (i, j) => {
      let sum = 0;
      for (let k = 0; k < A.cols; k++) sum += at(A, i, k) * at(B, k, j);
      return sum;
    }),
  );
}

const SHAPES = {
  random: (x: number) => x,
  zero: () => 0,
  ones: () => 1,
  integers: (x: number) => Math.round(x),
  'mostly zero': (x: number) => (Math.abs(x) > 1.3 ? x : 0),
  'rank two': (_: number, i: number, j: number) => Math.sin(i + 2 * j),
  jordan: (_: number, i: number, j: number) => (i === j ? 2 : Number(i === j + 1)),
  cyclic: (_: number, i: number, j: number, n: number) => Number(i === (j + 1) % n),
  skew: (_: number, i: number, j: number) => Math.sign(i - j),
  companion: (x: number, i: number, j: number) => (i === 0 ? 100 * x : Number(i === j + 1)),
  graded: (x: number, i: number, j: number) => x * 10 ** -(i + j),
  huge: (x: number) => x * 1e200,
  tiny: (x: number) => x * 1e-200,
};

export const SHAPE_NAMES = Object.keys(SHAPES) as (keyof typeof SHAPES)[];

/** A view into a longer array, as the columns of a larger matrix are. */
export function awkwardMatrix(shape: keyof typeof SHAPES, rows: number, cols: number, seed: number): Matrix {
  const random = seededRandom(seed);
  const data = new Float64Array(rows * cols + 6).fill(NaN).subarray(3, -3);
  data.set(tabulate(rows, cols, (i, j) => SHAPES[shape](random.normal(), i, j, rows)).data);
  return { rows, cols, data };
}

export const sizes = fc.integer({ min: 0, max: 14 });
export const seeds = fc.nat(1e6);
const shapes = fc.constantFrom(...SHAPE_NAMES);
export const matrices = fc.tuple(shapes, sizes, sizes, seeds).map((args) => awkwardMatrix(...args));
export const squares = fc
  .tuple(shapes, sizes, seeds)
  .map(([shape, n, seed]) => awkwardMatrix(shape, n, n, seed));

/** Convection and diffusion on a grid with these numbers of points a side. */
export function gridMatrix(...sides: number[]): SparseMatrix {
  const n = sides.reduce((count, side) => count * side, 1);
  return assemble(n, n, (put) => {
    for (let i = 0; i < n; i++) {
      sides.reduce((step, side) => {
        const position = Math.floor(i / step) % side;
        put(i, i, -2);
        if (position > 0) put(i, i - step, 1.25);
        if (position < side - 1) put(i, i + step, 0.75);
        return step * side;
      }, 1);
    }
  });
}

/** The largest |B − M·X| over |M|·|X| + |B| in any row, for M = Σ cₖ·termₖ or its transpose. */
export function solveError(
  terms: readonly AnyMatrix[],
  coefficients: readonly Complex[],
  X: ComplexMatrix,
  rhs: Matrix | ComplexMatrix,
  transposed: boolean = false,
): number {
  const B = 're' in rhs ? rhs : { re: rhs, im: zeros(rhs.rows, rhs.cols) };
  const [re, im] = [B.re.data.slice(), B.im.data.slice()];
  const size = re.map((x, k) => Math.hypot(x, im[k]));
  terms.forEach((term, t) =>
    forEachEntry(term, (i, j, value) => {
      const a = complex(value * coefficients[t].re, value * coefficients[t].im);
      for (let start = 0; start < re.length; start += term.rows) {
        const [to, from] = transposed ? [start + j, start + i] : [start + i, start + j];
        const x = complex(X.re.data[from], X.im.data[from]);
        re[to] -= a.re * x.re - a.im * x.im;
        im[to] -= a.re * x.im + a.im * x.re;
        size[to] += Math.hypot(a.re, a.im) * Math.hypot(x.re, x.im);
      }
    }),
  );
  return re.reduce((worst, x, k) => Math.max(worst, size[k] === 0 ? 0 : Math.hypot(x, im[k]) / size[k]), 0);
}
