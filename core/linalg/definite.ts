// Definiteness and extreme eigenvalues of symmetric matrices of either storage, erring on the safe side.
import { InputError } from '../errors.ts';
import { multiply } from './dense.ts';
import { safeDenseCholesky } from './family.ts';
import { type Cholesky, kernel } from './kernel.ts';
import {
  columns,
  combine,
  dot,
  norm,
  scale,
  scaleColumns,
  symmetricPart,
  tabulate,
  zeros,
} from './matrix.ts';
import { seededRandom } from './random.ts';
import { range } from './spacing.ts';
import {
  combineAny,
  diagonalOf,
  forEachEntry,
  isSparse,
  sparseDiagonal,
  sparseIdentity,
  toDense,
  toSparse,
} from './sparse.ts';
import { choleskyOf } from './sparse-cholesky.ts';
import type { AnyMatrix, Matrix } from './types.ts';

export type { Cholesky };

export const solveDefinite = (factor: Cholesky, B: Matrix): Matrix =>
  factor.whitenTransposed(factor.whiten(B));

/** 2 GiB of values. */
const MOST_ENTRIES = 2 ** 28;

export class FactorTooLarge extends InputError {
  constructor() {
    super('The test of definiteness needs a Cholesky factor that would be too large.');
  }
}

function denseFactor(A: Matrix): Cholesky | undefined {
  const L = safeDenseCholesky(A);
  return L && choleskyOf({ L: toSparse(L), order: Int32Array.from(range(A.rows)) });
}

/** The factor of Σ cₖ·termₖ, or undefined if that is not positive definite. */
export type DefiniteFamily = (...coefficients: number[]) => Cholesky | undefined;

/** For symmetric terms, with one analysis for all members. Beyond `mostWork` multiplications: `FactorTooLarge`. */
export function definiteFamily(terms: readonly AnyMatrix[], mostWork: number = Infinity): DefiniteFamily {
  if (!terms.every(isSparse)) {
    const none = zeros(terms[0].rows, terms[0].rows);
    return (...weights) =>
      denseFactor(terms.reduce<Matrix>((sum, X, k) => toDense(combineAny(1, sum, weights[k], X)), none));
  }
  const family = kernel().choleskyFamily(terms);
  if (family.entries > MOST_ENTRIES || family.work > mostWork) throw new FactorTooLarge();
  return (...weights) => family.factor(weights);
}

const LANCZOS_STEPS = 50;
const SETTLED = 1e-10;

/** The largest eigenvalue of a symmetric operator by Lanczos iteration: from below, and about how far below. */
export function largestEigenvalue(
  order: number,
  apply: (x: Matrix) => Matrix,
  steps: number = LANCZOS_STEPS,
): { value: number; shortfall: number } {
  const [diagonal, beside]: number[][] = [[], []];
  let [previous, next, value] = [zeros(order, 1), seededRandom(0).matrix(order, 1), -Infinity];
  for (let k = 1; ; k++) {
    const x = scale(next, 1 / norm(next));
    const image = combine(1, apply(x), -(beside.at(-1) ?? 0), previous);
    diagonal.push(dot(x, image));
    [previous, next] = [x, combine(1, image, -diagonal[k - 1], x)];
    beside.push(norm(next));
    const T = tabulate(k, k, (i, j) =>
      i === j ? diagonal[i] : Math.abs(i - j) === 1 ? beside[Math.min(i, j)] : 0,
    );
    const found = kernel().symmetricEigen(T).values[k - 1];
    // At the edge of a cluster the gap closes like 1/k², so k times the last gain is about twice what is left.
    const shortfall = Math.min(k * Math.abs(found - value), beside[k - 1]);
    value = found;
    if (k === steps || shortfall <= SETTLED * Math.abs(value)) return { value, shortfall };
  }
}

const SCREENING_STEPS = 15;

/** False for most symmetric matrices that are not positive definite, at the cost of a few products. */
export function mayBeDefinite(A: AnyMatrix): boolean {
  const diagonal = diagonalOf(A);
  if (!diagonal.every((entry) => entry > 0)) return false;
  const weights = sparseDiagonal(diagonal.map((entry) => entry ** -0.5));
  const negated = (x: Matrix): Matrix => scale(multiply(weights, multiply(A, multiply(weights, x))), -1);
  return largestEigenvalue(A.rows, negated, SCREENING_STEPS).value < 0;
}

/** Of a symmetric matrix; undefined unless it is positive definite by more than rounding. */
export const cholesky = (A: AnyMatrix, mostWork?: number): Cholesky | undefined =>
  mayBeDefinite(A) ? definiteFamily([A], mostWork)(1) : undefined;

/** In plain loops, a factorisation of more operations than this would hold up its caller for half a minute. */
const MOST_OPERATIONS = 1e10;

function dominatesDiagonally(M: AnyMatrix, shift: number): boolean {
  const excess = new Float64Array(M.rows).fill(shift);
  forEachEntry(M, (i, j, value) => (excess[j] += i === j ? value : -Math.abs(value)));
  return excess.every((value) => value > 0);
}

/**
 * Whether the symmetric M + shift·I is positive definite; a shift at the level of rounding asks for
 * semidefiniteness. Undefined for a sparse matrix that is too costly to factor.
 */
export function isPositiveDefinite(M: AnyMatrix, shift: number = 0): boolean | undefined {
  if (dominatesDiagonally(M, shift)) return true;
  const shifted = shift === 0 ? M : combineAny(1, M, shift, sparseIdentity(M.rows));
  if (!isSparse(shifted)) return cholesky(shifted) !== undefined;
  if (!mayBeDefinite(shifted)) return false;
  const family = kernel().choleskyFamily([shifted]);
  if (family.work > family.speed * MOST_OPERATIONS || family.entries > family.speed * MOST_ENTRIES)
    return undefined;
  return family.isDefinite([1]);
}

/** Z with Z Zᵀ the symmetric part of M, less its negative eigenvalues and those below `tolerance` times the largest. */
export function semidefiniteFactor(M: Matrix, tolerance: number = 0): Matrix {
  const { values, vectors } = kernel().symmetricEigen(symmetricPart(M));
  const dropped = values.filter((value) => value <= Math.max(0, tolerance * values.at(-1)!)).length;
  return scaleColumns(columns(vectors, dropped), values.subarray(dropped).map(Math.sqrt));
}

const LEAST_MARGIN = 1e-6;
const MARGIN_GROWTH = 8;

/**
 * A t > 0 just below the least eigenvalue of the definite pencil (A, B), proved by a Cholesky factor of A − tB.
 * `family` has the terms A and B, and `factor` is that of A.
 */
export function safeLeastEigenvalue(family: DefiniteFamily, factor: Cholesky, B: AnyMatrix): number {
  const { value, shortfall } = largestEigenvalue(B.rows, (x) =>
    factor.whiten(multiply(B, factor.whitenTransposed(x))),
  );
  for (let margin = LEAST_MARGIN * value + 2 * shortfall; ; margin *= MARGIN_GROWTH) {
    const t = 1 / (value + margin);
    if (!(t > 0)) return 0;
    if (family(1, -t)) return t;
  }
}
