// A first-order model with its equations weighted so that E ⪰ 0 and A + Aᵀ ⪯ 0, which every projection keeps.
import { multiply } from '../linalg/dense.ts';
import type { Factor } from '../linalg/kernel.ts';
import { column, maxAbs, pickColumns } from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import {
  countNonZeros,
  diagonalOf,
  forEachEntry,
  largestEntry,
  sparseDiagonal,
  toSparse,
  transposeSparse,
} from '../linalg/sparse.ts';
import { mapEntries, sparseProduct } from '../linalg/sparse-algebra.ts';
import type { AnyMatrix, Matrix, SparseMatrix } from '../linalg/types.ts';
import { massMatrix } from '../models/algebra.ts';
import type { System } from '../models/model.ts';
import { hasSymmetry } from '../models/second-order.ts';
import type { Fixed } from './block-basis.ts';
import { nullModes } from './null-modes.ts';
import { isSemidefinite, symmetricHalf } from './semidefinite.ts';

export interface DissipativeForm {
  readonly E: AnyMatrix;
  readonly A: AnyMatrix;
  /** The symmetric part of A, and its negative. */
  readonly growth: SparseMatrix;
  readonly loss: SparseMatrix;
  readonly B: Matrix;
  readonly C: Matrix;
}

function formOf(system: System, Q?: SparseMatrix): DissipativeForm {
  const [E, A] = [massMatrix(system), system.A].map((X) => (Q ? sparseProduct(Q, toSparse(X)) : X));
  const growth = toSparse(hasSymmetry(A) ? A : symmetricHalf(A));
  const loss = mapEntries(growth, (_i, _j, value) => -value);
  return { E, A, growth, loss, B: Q ? multiply(Q, system.B) : system.B, C: system.C };
}

/** Weights that span more than this are those of a flow, whose rows they would drown. */
const WIDEST_WEIGHTS = 1e60;

/**
 * The p with pᵢ|aᵢⱼ| = pⱼ|aⱼᵢ| along a spanning tree: the capacitances or masses that were divided out, and the
 * squares of any change of units.
 */
export function rowWeights(A: SparseMatrix): Float64Array | undefined {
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

const dissipates = ({ E, loss }: DissipativeForm): boolean =>
  hasSymmetry(E) && isSemidefinite(loss) && isSemidefinite(E);

/** Undefined if the model has no such form that can be read off. `Q` is the energy matrix, where one is given. */
export function dissipativeFormOf(system: System, Q?: AnyMatrix): DissipativeForm | undefined {
  const given = formOf(system, Q && toSparse(Q));
  if (Q || dissipates(given)) return given;
  const isDiagonal = countNonZeros(given.E) === diagonalOf(given.E).filter(Boolean).length;
  const weights = isDiagonal ? rowWeights(toSparse(system.A)) : undefined;
  const form = weights?.some((weight) => weight !== 1) ? formOf(system, sparseDiagonal(weights)) : undefined;
  return form && dissipates(form) ? form : undefined;
}

/** A·x below this share of what its terms could be is rounding. */
const ANNULLED = 1e-9;

/** The modes that stay where they are. They are the same on both sides, since the model is dissipative. */
export function restingModes({ E, A, loss }: DissipativeForm, factor: Factor, shift: number): Fixed {
  const { vectors, measure } = nullModes(loss, E, shift, (X) => factor.solveReal(X));
  // A lossless mode that swings loses no energy either.
  const rests = (x: Matrix): boolean =>
    hasSymmetry(A) || maxAbs(multiply(A, x)) <= ANNULLED * largestEntry(A) * maxAbs(x);
  const kept = range(vectors.cols).filter((j) => rests(column(vectors, j)));
  return { vectors: pickColumns(vectors, kept), measure: pickColumns(measure, kept) };
}

/** About the fastest rate at which the ports' own states move. */
export function portRate({ E, A, B, C }: DissipativeForm): number {
  const masses = diagonalOf(E);
  const rates = new Float64Array(A.rows);
  forEachEntry(A, (i, j, value) => {
    if (masses[i] * masses[j] > 0)
      rates[i] = Math.max(rates[i], Math.abs(value) / Math.sqrt(masses[i] * masses[j]));
  });
  let fastest = 0;
  forEachEntry(B, (i) => (fastest = Math.max(fastest, rates[i])));
  forEachEntry(C, (_, j) => (fastest = Math.max(fastest, rates[j])));
  return fastest;
}
