// A structure that was given in first-order form, with the states [q; q′].
import type { Stability } from '../analysis/results.ts';
import { add, block, columns, isZero, scaleRows } from '../linalg/matrix.ts';
import {
  assemble,
  diagonalOf,
  forEachEntry,
  isDiagonal,
  sparseDiagonal,
  toSparse,
} from '../linalg/sparse.ts';
import { sparseProduct } from '../linalg/sparse-algebra.ts';
import type { AnyMatrix, SparseMatrix } from '../linalg/types.ts';
import { denseModel, massMatrix } from '../models/algebra.ts';
import { denseForm } from '../models/dense-form.ts';
import { memoize } from '../memo.ts';
import type { Model, SecondOrder, StateSpace } from '../models/model.ts';
import { properPart } from '../models/proper-part.ts';
import { hasSymmetry, secondOrder } from '../models/second-order.ts';
import { viewedRoute } from './approximation.ts';
import { rowWeights } from './dissipative-form.ts';
import { symmetricHalf } from './semidefinite.ts';
import { structureRoute } from './structure-route.ts';
import type { Approximation, Route } from './types.ts';

/** One of the four blocks, times a factor. */
function quarter(X: AnyMatrix, row: number, col: number, factor: number = 1): SparseMatrix {
  const n = X.rows / 2;
  return assemble(n, n, (put) =>
    forEachEntry(X, (i, j, value) => {
      if (Math.floor(i / n) === row && Math.floor(j / n) === col) put(i % n, j % n, factor * value);
    }),
  );
}

const isEmpty = ({ values }: SparseMatrix): boolean => values.length === 0;

/** E = [N 0; 0 M] and A = [0 N; −K −D] for any N, also where lumped masses have been divided out. */
function structureIn(model: StateSpace): SecondOrder | undefined {
  const [{ A, B, C, sampleTime }, E, n] = [model, massMatrix(model), model.A.rows / 2];
  if (sampleTime !== undefined || !Number.isInteger(n) || diagonalOf(A).subarray(0, n).some(Boolean))
    return undefined;
  const [own, coupling] = [quarter(E, 0, 0), quarter(A, 0, 1)];
  const isSame =
    own.values.length === coupling.values.length &&
    own.values.every((value, k) => value === coupling.values[k] && own.rowIndex[k] === coupling.rowIndex[k]);
  const isPlain = [quarter(A, 0, 0), quarter(E, 0, 1), quarter(E, 1, 0)].every(isEmpty);
  if (!isSame || !isPlain || !isZero(block(B, 0, 0, n, B.cols))) return undefined;
  const [M, D, K] = [quarter(E, 1, 1), quarter(A, 1, 1, -1), quarter(A, 1, 0, -1)];
  const ports = { B: block(B, n, 0, n, B.cols), C: columns(C, 0, n), Cv: columns(C, n) };
  const masses = !hasSymmetry(K) && isDiagonal(M) ? rowWeights(K) : undefined;
  if (!masses) return secondOrder({ M, D, K, ...ports });
  const [mass, damping, stiffness] = [M, D, K].map((X) => sparseProduct(sparseDiagonal(masses), X));
  if (!hasSymmetry(stiffness)) return undefined;
  return secondOrder({
    M: mass,
    D: damping,
    K: toSparse(symmetricHalf(stiffness)),
    ...ports,
    B: scaleRows(ports.B, masses),
  });
}

/** The structure's route, with first-order approximations. Undefined if the model is no such structure. */
export function hiddenStructureRoute(model: StateSpace): Route | undefined {
  const structure = structureIn(model);
  const route = structure && structureRoute(structure);
  if (!route) return undefined;
  const inFirstOrder = memoize((small: Model): Model => {
    const { system } = properPart(small);
    return denseModel({ ...denseForm(system), D: add(system.D, model.D) });
  });
  const plain = (own: Approximation): Approximation => ({ ...own, model: () => inFirstOrder(own.model()) });
  // Only a second-order model keeps its rigid-body modes as such.
  const judged = (found: Stability): Stability =>
    found.verdict === 'free' ? { stable: false, verdict: 'marginal', note: found.note } : found;
  return viewedRoute(route, plain, (G) => ({ ...G, re: add(G.re, model.D) }), judged);
}
