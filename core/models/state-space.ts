import { maxAbs, pickColumns, pickRows, subtract, transpose, zeros } from '../linalg/matrix.ts';
import { countNonZeros, isIdentity, isSparse, toDense, toSparse, transposeAny } from '../linalg/sparse.ts';
import type { AnyMatrix } from '../linalg/types.ts';
import type { ModelKind } from './kind.ts';
import type { StateSpace, System } from './model.ts';

export interface SystemParts {
  readonly A: AnyMatrix;
  readonly B: AnyMatrix;
  readonly C: AnyMatrix;
  readonly D?: AnyMatrix;
  readonly E?: AnyMatrix;
  readonly sampleTime?: number;
}

/** A state-space model from parts that are known to fit. Users' matrices go through `buildModel`. */
export function stateSpace({ A, B, C, D, E, sampleTime }: SystemParts): StateSpace {
  return {
    kind: 'state-space',
    A,
    B: toDense(B),
    C: toDense(C),
    D: D ? toDense(D) : zeros(C.rows, B.cols),
    ...(E && !isIdentity(E) && { E }),
    ...(sampleTime !== undefined && { sampleTime }),
  };
}

/** Sparse storage pays once a matrix is this large and at most this full. */
const SPARSE_FROM_ORDER = 30;
const SPARSE_UP_TO_FILL = 0.15;

/** Storage by content, not by how a file happened to hold it, so that every format gives the same model. */
export function bestStorage(M: AnyMatrix): AnyMatrix {
  const sparse = M.rows >= SPARSE_FROM_ORDER && countNonZeros(M) <= SPARSE_UP_TO_FILL * M.rows * M.cols;
  return sparse ? toSparse(M) : toDense(M);
}

/** The system with transfer function Gᵀ. */
export const dual = ({ A, B, C, D, E, sampleTime }: System): StateSpace =>
  stateSpace({
    A: transposeAny(A),
    B: transpose(C),
    C: transpose(B),
    D: transpose(D),
    E: E && transposeAny(E),
    sampleTime,
  });

export const isDiscrete = (system: Pick<System, 'sampleTime'>): boolean => system.sampleTime !== undefined;

export const stateSpaceKind: ModelKind<StateSpace> = {
  build: ({ A, B, C, D, E }, sampleTime) =>
    stateSpace({ A: bestStorage(A!), B: B!, C: C!, D, E: E && bestStorage(E), sampleTime }),
  matrices: ({ A, B, C, D, E }) => ({ A, B, C, D, ...(E && { E }) }),
  summarize: ({ kind, A, B, C, sampleTime }) => ({
    kind,
    order: A.rows,
    inputs: B.cols,
    outputs: C.rows,
    ...(sampleTime !== undefined && { sampleTime }),
    sparse: isSparse(A),
  }),
  firstOrder: (model) => model,
  selectChannels: (model, inputs, outputs) => ({
    ...model,
    B: pickColumns(model.B, inputs),
    C: pickRows(model.C, outputs),
    D: pickRows(pickColumns(model.D, inputs), outputs),
  }),
};

/** C is Bᵀ if they differ by no more than rounding. */
export const isCollocated = ({ B, C }: System): boolean =>
  B.cols === C.rows && maxAbs(subtract(B, transpose(C))) <= 1e-13 * maxAbs(B);
