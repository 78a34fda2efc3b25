// Singularity and null vectors of sparse matrices, whatever the order and scaling of their rows and columns.
import { unlessBreakdown } from '../errors.ts';
import { orthogonalComplement } from './basis.ts';
import { complex } from './complex.ts';
import { multiply, numericalRank, orthonormalize } from './dense.ts';
import { kernel } from './kernel.ts';
import { at, column, columns, copy, maxAbs, norm, scale } from './matrix.ts';
import { seededRandom } from './random.ts';
import { assemble, combineAny, sparseIdentity, toDense, toSparse } from './sparse.ts';
import { connectedParts, evenOut, lineMaxima, partOf } from './sparse-algebra.ts';
import type { Matrix, SparseMatrix } from './types.ts';

/** With rows and columns of size one, a singular value below this is zero but for rounding. */
const SINGULAR = 1e-12;
/** Parts up to this size go straight to the SVD; larger square ones are tried with an LU first. */
const TINY_PART = 64;
const LARGEST_DENSE_PART = 1500;
/** The most null vectors that are looked for in one part that is too large for the SVD. */
const BLOCK = 8;
/** In a null vector whose pivot is one, entries below this are rounding error. */
const NEGLIGIBLE_ENTRY = 1e-14;

/** Inverse iteration: the directions that M shrinks most. Throws `NumericalError` if M is exactly singular. */
function weakestDirections(M: SparseMatrix, count: number): { basis: Matrix; growth: number } {
  const factor = kernel()
    .sparseFamily([M])
    .factor([complex(1)]);
  try {
    const left = orthonormalize(factor.solve(seededRandom(0).matrix(M.rows, count), true).re);
    const right = factor.solve(left).re;
    return { basis: orthonormalize(right), growth: norm(right) };
  } finally {
    factor.release();
  }
}

function isEvenSingular(even: SparseMatrix): boolean {
  return unlessBreakdown(() => !(weakestDirections(even, 1).growth * SINGULAR < 1), true);
}

/** Of a square matrix. */
export function isSingular(M: SparseMatrix): boolean {
  const { rows, cols } = lineMaxima(M);
  if (rows.includes(0) || cols.includes(0)) return true;
  return M.values.length > M.rows && isEvenSingular(evenOut(M).even);
}

/** Orthonormal null vectors of one connected part, or as many of them as can be afforded. */
function partNullVectors(M: SparseMatrix): Matrix {
  const none = { rows: M.cols, cols: 0, data: new Float64Array() };
  const [size, square] = [Math.max(M.rows, M.cols), M.rows === M.cols];
  if (square && size > TINY_PART && !isEvenSingular(M)) return none;
  if (Math.min(M.rows, M.cols) * size ** 2 <= LARGEST_DENSE_PART ** 3) {
    const { values, V } = kernel().svd(toDense(M));
    const rank = numericalRank(values, SINGULAR);
    return rank === M.cols ? none : orthogonalComplement(columns(V, 0, rank));
  }
  if (!square) return none;
  const nudged = toSparse(combineAny(1, M, SINGULAR / 100, sparseIdentity(size)));
  const { basis } = weakestDirections(nudged, BLOCK);
  const { values, V } = kernel().svd(multiply(M, basis));
  return multiply(basis, columns(V, values.filter((value) => value > SINGULAR).length));
}

/** The same span with a one in each column's pivot row and zeros in the others', by Gauss–Jordan elimination. */
function echelon(vectors: Matrix): { N: Matrix; pivots: number[] } {
  const N = copy(vectors);
  const pivots: number[] = [];
  for (let j = 0; j < N.cols; j++) {
    const own = column(N, j);
    const largest = maxAbs(own);
    const pivot = own.data.findIndex((value) => Math.abs(value) === largest);
    own.data.set(scale(own, 1 / own.data[pivot]).data);
    for (let k = 0; k < N.cols; k++) {
      const share = k === j ? 0 : at(N, pivot, k);
      if (share !== 0) for (let i = 0; i < N.rows; i++) N.data[i + k * N.rows] -= share * own.data[i];
    }
    pivots.push(pivot);
  }
  return { N, pivots };
}

export interface NullVectors {
  /** Columns x with M x = 0. */
  readonly N: SparseMatrix;
  /** For each column, a row in which it alone is not zero. */
  readonly pivots: readonly number[];
}

/** Sparse null vectors, found part by part. They span the null space unless a singular part is large. */
export function nullVectors(M: SparseMatrix): NullVectors {
  const { even, cols: scales } = evenOut(M);
  const found = connectedParts(even)
    .filter(({ rows, cols }) => cols.length > Math.min(rows.length, 1))
    .map((part) => {
      const alone = { rows: 1, cols: 1, data: Float64Array.of(1) };
      return {
        cols: part.cols,
        ...echelon(part.rows.length === 0 ? alone : partNullVectors(partOf(even, part))),
      };
    });
  const pivots = found.flatMap(({ cols, pivots: own }) => own.map((pivot) => cols[pivot]));
  const N = assemble(M.cols, pivots.length, (put) => {
    let first = 0;
    for (const { cols, N: vectors } of found) {
      vectors.data.forEach((value, k) => {
        const [i, j] = [cols[k % cols.length], first + Math.floor(k / cols.length)];
        if (Math.abs(value) > NEGLIGIBLE_ENTRY) put(i, j, (value * scales[i]) / scales[pivots[j]]);
      });
      first += vectors.cols;
    }
  });
  return { N, pivots };
}
