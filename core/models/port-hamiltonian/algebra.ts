// Port-Hamiltonian models made from others.
import { NumericalError } from '../../errors.ts';
import { semidefiniteFactor } from '../../linalg/definite.ts';
import { inner, inverse, multiply, outer, solve } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  add,
  at,
  tabulate,
  column,
  combine,
  norm,
  scale,
  scaleColumns,
  scaleRows,
  subtract,
  symmetricPart,
  transpose,
} from '../../linalg/matrix.ts';
import { isSparse, toDense, transposeAny } from '../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../algebra.ts';
import type { DenseSystem, PortHamiltonian } from '../model.ts';
import { directPencil } from '../pencil.ts';
import { portHamiltonian, portHamiltonianSystem } from './kind.ts';

/** An eigenvalue of D + Dᵀ below this share of the largest is zero but for rounding. */
const NO_FEEDTHROUGH = 1e-14;

const skewPart = (M: Matrix): Matrix => combine(0.5, M, -0.5, transpose(M));

/** The model in the states Wᵀx, with this energy matrix or else the identity. */
function congruent({ J, R, B, P, D }: PortHamiltonian, W: Matrix, Q?: Matrix): PortHamiltonian {
  const [flow, loss] = [J, R].map((M) => inner(W, multiply(M, W)));
  return portHamiltonian({ J: skewPart(flow), R: symmetricPart(loss), Q, B: inner(W, B), P: inner(W, P), D });
}

/** The first-order form of a small model. */
export function denseSystem(model: PortHamiltonian): ReducedModel {
  const system = portHamiltonianSystem(model);
  return isSparse(system.A)
    ? denseModel({ ...system, A: toDense(system.A), E: undefined })
    : (system as ReducedModel);
}

/** The model with transfer function Gᵀ, and the same energy. */
export const transposedPorts = (model: PortHamiltonian): PortHamiltonian => ({
  ...model,
  J: transposeAny(model.J),
  P: scale(model.P, -1),
  D: transpose(model.D),
});

/** Lower triangular F with F Fᵀ = M. Throws `NumericalError` unless M is positive definite. */
export function energyFactor(M: Matrix): Matrix {
  const F = kernel().cholesky(symmetricPart(M));
  if (!F) throw new NumericalError('The energy is not positive on the whole basis.');
  return F;
}

/** The span of V in columns with VᵀQV = I, and W = QV. An absent Q is the identity. */
export function energyBases(Q: AnyMatrix | undefined, V: Matrix): { V: Matrix; W: Matrix } {
  const efforts = Q ? multiply(Q, V) : V;
  const scaling = inverse(energyFactor(inner(V, efforts)));
  return { V: outer(V, scaling), W: outer(efforts, scaling) };
}

/** Projection onto V along QV, to a model with Q = I: Gugercin, Polyuga, Beattie and van der Schaft (2012), (21). */
export const projectEnergy = (model: PortHamiltonian, V: Matrix): PortHamiltonian =>
  congruent(model, energyBases(model.Q, V).W);

/** Q⁻¹W: the states whose efforts are W. */
export const statesWithEfforts = ({ Q }: PortHamiltonian, W: Matrix): Matrix =>
  directPencil({ A: Q, E: Q }).withInverseE((solveQ) => solveQ(W));

/** The same small model in the states T·x (the same paper, Section 4.2). */
export function changeCoordinates(model: PortHamiltonian, T: Matrix): PortHamiltonian {
  const Q = solve(T, transpose(solve(T, toDense(model.Q), true)), true);
  return congruent(model, transpose(T), symmetricPart(Q));
}

/** The same small model with Q = I. */
export const scaledEnergyForm = (model: PortHamiltonian): PortHamiltonian =>
  congruent(model, energyFactor(toDense(model.Q)));

/**
 * The port-Hamiltonian form of a system that stores the energy xᵀx/2 (Breiten and Unger, Remark 2.4). Whatever keeps
 * the dissipation from being semidefinite is removed, so the result is passive even if the system just fails to be.
 * B and the lower triangle of A stay as they are: where the states' `importance` falls steeply, only what the weak
 * ones pass on is changed, and that is little.
 */
export function fromUnitEnergy(
  { A, B, C, D }: DenseSystem,
  importance: Float64Array = new Float64Array(A.rows).fill(1),
): PortHamiltonian {
  const R = scale(symmetricPart(A), -1);
  const { values, vectors } = kernel().symmetricEigen(symmetricPart(D));
  const coupling = multiply(combine(0.5, transpose(C), -0.5, B), vectors);
  // A coupling that R and the feedthrough could never balance is rounding error.
  const weights = values.map((value, k) => {
    const balanced = norm(column(coupling, k)) ** 2 <= 2 * value * norm(R);
    return balanced && value > Math.max(0, NO_FEEDTHROUGH * values.at(-1)!) ? 1 / Math.sqrt(value) : 0;
  });
  const F = scaleColumns(coupling, weights);
  const throughPorts = outer(F, F);
  const roots = importance.map(Math.sqrt);
  const graded = semidefiniteFactor(scaleRows(scaleColumns(subtract(R, throughPorts), roots), roots));
  const Z = scaleRows(
    graded,
    roots.map((root) => 1 / root),
  );
  const loss = symmetricPart(add(outer(Z, Z), throughPorts));
  const P = outer(scaleColumns(coupling, weights.map(Math.sign)), vectors);
  const flow = add(A, loss);
  const J = tabulate(A.rows, A.rows, (i, j) => Math.sign(i - j) * at(flow, Math.max(i, j), Math.min(i, j)));
  return portHamiltonian({ J, R: loss, B: add(B, P), P, D });
}
