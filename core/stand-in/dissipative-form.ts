// A first-order model with its equations weighted so that E ⪰ 0 and A + Aᵀ ⪯ 0, which every projection keeps.
import { inner, multiply, solve } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import {
  at,
  block,
  columns,
  combine,
  maxAbs,
  scaleColumns,
  scaleRows,
  subtract,
  symmetricPart,
  tabulate,
} from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import { countNonZeros, diagonalOf, sparseDiagonal, toSparse, transposeSparse } from '../linalg/sparse.ts';
import { sparseProduct } from '../linalg/sparse-algebra.ts';
import type { AnyMatrix, Matrix, SparseMatrix } from '../linalg/types.ts';
import { massMatrix } from '../models/algebra.ts';
import type { System } from '../models/model.ts';
import { hasSymmetry } from '../models/second-order.ts';
import { isSemidefinite, symmetricHalf } from './semidefinite.ts';

export interface DissipativeForm {
  readonly E: AnyMatrix;
  readonly A: AnyMatrix;
  readonly B: Matrix;
  readonly C: Matrix;
}

const weighted = (system: System, Q: SparseMatrix): DissipativeForm => ({
  E: sparseProduct(Q, toSparse(massMatrix(system))),
  A: sparseProduct(Q, toSparse(system.A)),
  B: multiply(Q, system.B),
  C: system.C,
});

/** Weights that span more than this are those of a flow, whose rows they would drown. */
const WIDEST_WEIGHTS = 1e60;

/**
 * The p with pᵢ|aᵢⱼ| = pⱼ|aⱼᵢ| along a spanning tree: the capacitances or masses that were divided out, and the
 * squares of any change of units.
 */
function rowWeights(A: SparseMatrix): Float64Array | undefined {
  const T = transposeSparse(A);
  if (!A.colStart.every((start, j) => start === T.colStart[j])) return undefined;
  if (!A.rowIndex.every((row, k) => row === T.rowIndex[k])) return undefined;
  const weights = new Float64Array(A.rows);
  for (let root = 0; root < A.rows; root++) {
    if (weights[root] > 0) continue;
    weights[root] = 1;
    const queue = [root];
    for (const j of queue) {
      for (let k = A.colStart[j]; k < A.colStart[j + 1]; k++) {
        const i = A.rowIndex[k];
        if (weights[i] !== 0) continue;
        weights[i] = weights[j] * Math.abs(T.values[k] / A.values[k]);
        if (!(weights[i] < WIDEST_WEIGHTS && weights[i] > 1 / WIDEST_WEIGHTS)) return undefined;
        queue.push(i);
      }
    }
  }
  return weights;
}

const dissipates = ({ E, A }: DissipativeForm): boolean =>
  hasSymmetry(E) &&
  diagonalOf(A).every((entry) => entry <= 0) &&
  isSemidefinite(symmetricHalf(A, -1)) &&
  isSemidefinite(E);

/** Undefined if the model has no such form that can be read off. `Q` is the energy matrix, where one is given. */
export function dissipativeFormOf(system: System, Q?: AnyMatrix): DissipativeForm | undefined {
  if (Q) return weighted(system, toSparse(Q));
  const plain = { ...system, E: massMatrix(system) };
  if (dissipates(plain)) return plain;
  const isDiagonal = countNonZeros(plain.E) === diagonalOf(plain.E).filter(Boolean).length;
  const weights = isDiagonal ? rowWeights(toSparse(system.A)) : undefined;
  const form = weights && weights.some((weight) => weight !== 1) && weighted(system, sparseDiagonal(weights));
  return form && dissipates(form) ? form : undefined;
}

/** A direction with less than this share of the largest energy, or of the largest loss, has none. */
const NONE = 1e-15;

/**
 * A projection in states of unit energy, with A = skew + diagonal. Both are found in the inner product of σE − A for
 * a σ amid the poles, so that neither the slowest nor the fastest drowns in the others' rounding.
 */
export function inUnitEnergy(
  { E, A, B, C }: Record<'E' | 'A' | 'B' | 'C', Matrix>,
  rate: number,
  isSymmetric: boolean,
): Record<'A' | 'B' | 'C', Matrix> {
  const sum = symmetricPart(combine(rate, E, -1, A));
  const even = range(sum.rows).map((i) => 1 / Math.sqrt(at(sum, i, i) || 1));
  const mixed = kernel().symmetricEigen(scaleRows(scaleColumns(sum, even), even));
  const empty = mixed.values.filter((value) => !(value > NONE * mixed.values.at(-1)!)).length;
  const whiten = scaleColumns(
    scaleRows(columns(mixed.vectors, empty), even),
    mixed.values.subarray(empty).map((value) => 1 / Math.sqrt(value)),
  );
  const { values, vectors } = kernel().symmetricEigen(symmetricPart(inner(whiten, multiply(E, whiten))));
  const T = multiply(whiten, vectors);
  const turned = inner(T, multiply(A, T));
  const tidy = tabulate(T.cols, T.cols, (i, j) =>
    i === j ? Math.min(at(turned, i, i), 0) : isSymmetric ? 0 : (at(turned, i, j) - at(turned, j, i)) / 2,
  );
  // Directions without energy follow the others at once.
  const fast = values.filter((value) => !(value * rate > NONE)).length;
  const slow = T.cols - fast;
  const follow = solve(block(tidy, 0, 0, fast, fast), block(tidy, 0, fast, fast, slow));
  const settled = subtract(
    block(tidy, fast, fast, slow, slow),
    multiply(block(tidy, fast, 0, slow, fast), follow),
  );
  const units = values.subarray(fast).map((value) => 1 / Math.sqrt(value));
  const states = scaleColumns(columns(T, fast), units);
  return { A: scaleRows(scaleColumns(settled, units), units), B: inner(states, B), C: multiply(C, states) };
}

/** Whether A·x vanishes but for rounding, for each column. */
export const annuls = (A: AnyMatrix, X: Matrix, scale: number): boolean[] => {
  const image = multiply(A, X);
  return range(X.cols).map(
    (j) => maxAbs(columns(image, j, j + 1)) <= 1e-9 * scale * maxAbs(columns(X, j, j + 1)),
  );
};
