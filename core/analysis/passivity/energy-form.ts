// Models whose energy matrix is given or evident, and their numerically minimal port-Hamiltonian realisations.
import { InputError, unlessRefused } from '../../errors.ts';
import { inner, inverse, multiply, numericalRank, solve } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { beside, columns, isZero, stacked, symmetricPart, zeros } from '../../linalg/matrix.ts';
import {
  combineAny,
  countNonZeros,
  diagonalOf,
  isSymmetric,
  sparseDiagonal,
  sparseFromBlocks,
  toDense,
  transposeAny,
} from '../../linalg/sparse.ts';
import { isPositiveDefinite } from '../../linalg/definite.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { massMatrix, project } from '../../models/algebra.ts';
import { buildModel } from '../../models/kinds.ts';
import type { Model, PortHamiltonian, SecondOrder, System } from '../../models/model.ts';
import {
  energyFactor,
  fromUnitEnergy,
  projectEnergy,
  scaledEnergyForm,
} from '../../models/port-hamiltonian/algebra.ts';
import { portHamiltonianSystem } from '../../models/port-hamiltonian/kind.ts';
import { everyPole } from '../../models/size.ts';
import { bestStorage, isCollocated, isDiscrete, stateSpace } from '../../models/state-space.ts';
import { gramians, TIGHT_RESIDUAL } from '../gramians/gramians.ts';
import { stability } from '../stability/stability.ts';

/** States that the inputs reach with less than this share of the amplitude leave no trace in any error that is shown. */
const UNREACHED = 1e-11;
/** Up to this order, leaving states out saves less time than finding them takes. */
const KEPT_WHOLE = 200;
export interface DominantStates {
  /** The square roots of the controllability Gramian's eigenvalues in energy coordinates, descending. */
  readonly values: Float64Array;
  /** The first states, each of unit energy. */
  basis(order: number): Matrix;
}

/** The states of a stable system by how much of the energy xᵀQx/2 the inputs put into them. */
export function dominantStates(system: System, Q: AnyMatrix): DominantStates {
  const { Q: span, R } = kernel().qr(gramians(system, TIGHT_RESIDUAL).R);
  const F = energyFactor(inner(span, multiply(Q, span)));
  const { U, values } = kernel().svd(inner(F, R));
  return { values, basis: (order) => multiply(span, solve(F, columns(U, 0, order), true)) };
}

function reachedStates(system: System, Q: AnyMatrix): Matrix {
  const { values, basis } = dominantStates(system, Q);
  if (!(values[0] > 0)) throw new InputError('No input reaches the states, so there is nothing to reduce.');
  return basis(numericalRank(values, UNREACHED));
}

/** An undamped model has no Gramian by which to leave states out. */
const isKeptWhole = (system: System): boolean =>
  system.A.rows <= KEPT_WHOLE || (!!everyPole(system) && !stability(system).stable);

/** A small model with Q = I and the same response: the whole model, or the part that its inputs reach. */
export const compactForm = memoize((model: PortHamiltonian): PortHamiltonian => {
  const system = portHamiltonianSystem(model);
  return isKeptWhole(system) ? scaledEnergyForm(model) : projectEnergy(model, reachedStates(system, model.Q));
});

/** In the states [q; q′], with the kinetic and potential energy in E. */
function mechanicalForm({ M, D, K, B, Cv }: SecondOrder): System {
  const n = M.rows;
  const [E, A] = [
    sparseFromBlocks(2 * n, 2 * n, [
      [K, 0, 0],
      [M, n, n],
    ]),
    sparseFromBlocks(2 * n, 2 * n, [
      [K, 0, n],
      [K, n, 0, -1],
      [D, n, n, -1],
    ]),
  ].map(bestStorage);
  return stateSpace({ E, A, B: stacked([zeros(n, B.cols), B]), C: beside([zeros(Cv.rows, n), Cv]) });
}

/** The model of the matrices J − R = A, B and D with this energy matrix, if they have the structure. */
function structured({ A, B, D }: System, Q?: AnyMatrix): PortHamiltonian | undefined {
  const [J, R] = [combineAny(0.5, A, -0.5, transposeAny(A)), combineAny(-0.5, A, -0.5, transposeAny(A))];
  return unlessRefused(
    () => buildModel('port-hamiltonian', { J, R, Q, B, D }) as PortHamiltonian,
    () => undefined,
  );
}

/** With C = Bᵀ, E ≻ 0 and A + Aᵀ ⪯ 0, as in circuits and heat conduction, xᵀEx/2 is the energy. */
function collocatedForm(system: System): PortHamiltonian | undefined {
  const E = massMatrix(system);
  if (!isCollocated(system) || !isSymmetric(E) || isPositiveDefinite(E) === false) return undefined;
  if (countNonZeros(E) === E.rows) return structured(system, sparseDiagonal(diagonalOf(E).map((e) => 1 / e)));
  if (isKeptWhole(system)) return structured(system, symmetricPart(inverse(toDense(E))));
  // E⁻¹ would be dense, so the part that the inputs reach stands for the model.
  return structured(system) && fromUnitEnergy(project(system, { V: reachedStates(system, E) }));
}

/** The model with its physical energy as Q, where it has one that can be read off its matrices. */
export const energyForm = memoize((model: Model): PortHamiltonian | undefined => {
  if (model.kind === 'port-hamiltonian') return model;
  if (model.kind === 'second-order')
    return isZero(model.C) && !model.Ca && !model.dampingRatio
      ? collocatedForm(mechanicalForm(model))
      : undefined;
  return model.kind === 'state-space' && !isDiscrete(model) ? collocatedForm(model) : undefined;
});
