import { InputError } from '../../errors.ts';
import { isPositiveDefinite } from '../../linalg/definite.ts';
import { pickColumns, pickRows } from '../../linalg/matrix.ts';
import { connectedParts } from '../../linalg/sparse-algebra.ts';
import { isSparse, largestEntry, sparseIdentity, toDense, toSparse } from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import type { ModelKind } from '../kind.ts';
import type { Model, Network, SecondOrder } from '../model.ts';
import { secondOrder } from '../second-order.ts';
import { bestStorage } from '../state-space.ts';
import { structureForms } from '../structure/first-order.ts';
import { checkNetwork, dampingOf, groundsOf } from './structure.ts';

const withUnitMass = memoize(({ K, D, B, C }: Network): SecondOrder =>
  secondOrder({ M: bestStorage(sparseIdentity(K.rows)), D, K, B, C }),
);

/** A second-order model as it is, a network with its unit masses, and undefined for any other kind. */
export function secondOrderOf(model: Model): SecondOrder | undefined {
  if (model.kind === 'network') return withUnitMass(model);
  return model.kind === 'second-order' ? model : undefined;
}

/** The nodes of each connected part that has no tie to the ground. */
export function floatingParts(K: AnyMatrix): number[][] {
  const grounds = groundsOf(K);
  // The added diagonal makes a node without edges one part, and not a row and a column apart.
  return connectedParts(toSparse(dampingOf(K, { alpha: 1, beta: 1 })))
    .filter(({ rows }) => rows.every((node) => grounds[node] === 0))
    .map(({ rows }) => rows);
}

/** A negative eigenvalue below this share of the largest entry is a zero one, rounded. */
const SEMIDEFINITE = 1e-12;

export const networkKind: ModelKind<Network> = {
  build({ K, D, B, C }) {
    checkNetwork(K!, D!);
    if (isPositiveDefinite(D!, SEMIDEFINITE * largestEntry(D!) || 1) === false) {
      throw new InputError('D has a negative eigenvalue, but a network’s damping is positive semidefinite.');
    }
    return { kind: 'network', K: bestStorage(K!), D: bestStorage(D!), B: toDense(B!), C: toDense(C!) };
  },
  matrices: ({ K, D, B, C }) => ({ K, D, B, C }),
  summarize: ({ kind, K, D, B, C }) => ({
    kind,
    order: K.rows,
    states: 2 * K.rows,
    inputs: B.cols,
    outputs: C.rows,
    sparse: [K, D].every(isSparse),
  }),
  firstOrder: (model) => structureForms(withUnitMass(model)).whole,
  selectChannels: (model, inputs, outputs) => ({
    ...model,
    B: pickColumns(model.B, inputs),
    C: pickRows(model.C, outputs),
  }),
};
