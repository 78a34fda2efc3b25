import { InputError } from '../../errors.ts';
import { isPositiveDefinite } from '../../linalg/definite.ts';
import { multiply } from '../../linalg/dense.ts';
import {
  add,
  isZero,
  maxAbs,
  pickColumns,
  pickRows,
  subtract,
  symmetricPart,
  transpose,
  zeros,
} from '../../linalg/matrix.ts';
import { sparseProduct } from '../../linalg/sparse-algebra.ts';
import {
  combineAny,
  isSparse,
  largestEntry,
  sparseFromBlocks,
  sparseIdentity,
  toDense,
} from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import type { ModelKind } from '../kind.ts';
import type { PortHamiltonian, StateSpace } from '../model.ts';
import { bestStorage, stateSpace, stateSpaceKind } from '../state-space.ts';
import { checkEntries, dissipationSlack } from './structure.ts';

export interface PortHamiltonianParts {
  readonly J: AnyMatrix;
  readonly R?: AnyMatrix;
  readonly Q?: AnyMatrix;
  readonly B: AnyMatrix;
  readonly P?: AnyMatrix;
  readonly D?: AnyMatrix;
}

/** A model from parts that are known to have the structure. Users' matrices go through `buildModel`. */
export const portHamiltonian = ({ J, R, Q, B, P, D }: PortHamiltonianParts): PortHamiltonian => ({
  kind: 'port-hamiltonian',
  J: bestStorage(J),
  R: bestStorage(R ?? sparseFromBlocks(J.rows, J.rows, [])),
  Q: bestStorage(Q ?? sparseIdentity(J.rows)),
  B: toDense(B),
  P: P ? toDense(P) : zeros(B.rows, B.cols),
  D: D ? toDense(D) : zeros(B.cols, B.cols),
});

/** [R P; Pᵀ S] with S the symmetric part of D: the quadratic form of the power that is lost. Ports are scaled by `weight`. */
export function dissipationMatrix({ R, P, D }: PortHamiltonian, weight: number = 1): AnyMatrix {
  const [n, size] = [P.rows, P.rows + P.cols];
  return bestStorage(
    sparseFromBlocks(size, size, [
      [R, 0, 0],
      [P, 0, n, weight],
      [transpose(P), n, 0, weight],
      [symmetricPart(D), n, n, weight ** 2],
    ]),
  );
}

function checkDefiniteness(model: PortHamiltonian): void {
  const { J, R, Q, P, D } = model;
  const require = (M: AnyMatrix, slack: number, fault: string): void => {
    if (isPositiveDefinite(M, slack) === false) throw new InputError(fault);
  };
  const slack = dissipationSlack(J, R);
  require(Q, 0, 'Q must be positive definite, but it is singular or indefinite: some state has no positive energy.');
  require(R, slack, 'R must be positive semidefinite, but it has a negative eigenvalue: it would supply energy.');
  if (isZero(P) && isZero(D)) return;
  require(symmetricPart(D), dissipationSlack(
    D,
    D,
  ), 'D + Dᵀ must be positive semidefinite, but it has a negative eigenvalue.');
  const weight = Math.sqrt((largestEntry(R) || largestEntry(J) || 1) / (maxAbs(D) || 1));
  require(dissipationMatrix(model, weight), Math.max(
    slack,
    dissipationSlack(D, D) * weight ** 2,
  ), 'P is too large for R and D: [R P; Pᵀ (D + Dᵀ)/2] must be positive semidefinite.');
}

/** As sparse as J, R and Q are. */
export const portHamiltonianSystem = memoize(({ J, R, Q, B, P, D }: PortHamiltonian): StateSpace => {
  const flow = combineAny(1, J, -1, R);
  return stateSpace({
    A: bestStorage(isSparse(flow) && isSparse(Q) ? sparseProduct(flow, Q) : multiply(flow, toDense(Q))),
    B: subtract(B, P),
    C: transpose(multiply(Q, add(B, P))),
    D,
  });
});

export const portHamiltonianKind: ModelKind<PortHamiltonian> = {
  build(matrices) {
    checkEntries(matrices);
    const model = portHamiltonian({ ...matrices, J: matrices.J!, B: matrices.B! });
    checkDefiniteness(model);
    return model;
  },
  matrices: ({ J, R, Q, B, P, D }) => ({ J, R, Q, B, ...(!isZero(P) && { P }), ...(!isZero(D) && { D }) }),
  summarize: ({ kind, J, R, Q, B }) => ({
    kind,
    order: J.rows,
    inputs: B.cols,
    outputs: B.cols,
    sparse: [J, R, Q].every(isSparse),
  }),
  firstOrder: portHamiltonianSystem,
  selectChannels(model, inputs, outputs) {
    if (inputs.join() !== outputs.join()) {
      return stateSpaceKind.selectChannels(portHamiltonianSystem(model), inputs, outputs);
    }
    const [B, P, D] = [model.B, model.P, model.D].map((M) => pickColumns(M, inputs));
    return { ...model, B, P, D: pickRows(D, inputs) };
  },
};
