// Systems made from other systems.
import { inner, multiply } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { beside, blockDiagonal, scale, stacked, subtract } from '../linalg/matrix.ts';
import { combineAny, isSparse, sparseFromBlocks, sparseIdentity, toDense } from '../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import type { DenseSystem, StateSpace, System } from './model.ts';
import { pencilOf } from './pencil.ts';
import { isDiscrete, stateSpace } from './state-space.ts';

/** What projection methods return. */
export type ReducedModel = StateSpace & DenseSystem;

export const denseModel = (parts: DenseSystem): ReducedModel => stateSpace(parts) as ReducedModel;

export const massMatrix = ({ A, E }: System): AnyMatrix => E ?? sparseIdentity(A.rows);

/** Petrov–Galerkin projection onto V along W, with WᵀEV solved away. Throws `NumericalError` if that is singular. */
export function project(system: System, { V, W = V }: { V: Matrix; W?: Matrix }): ReducedModel {
  const pencil = pencilOf(system);
  const mass = kernel().lu(inner(W, pencil.applyE(V)));
  return denseModel({
    A: mass.solve(inner(W, pencil.applyA(V))),
    B: mass.solve(inner(W, system.B)),
    C: multiply(system.C, V),
    D: system.D,
    sampleTime: system.sampleTime,
  });
}

function diagonalPair(first: AnyMatrix, second: AnyMatrix, sparse: boolean): AnyMatrix {
  if (!sparse) return blockDiagonal([toDense(first), toDense(second)]);
  const order = first.rows + second.rows;
  return sparseFromBlocks(order, order, [
    [first, 0, 0],
    [second, first.rows, first.rows],
  ]);
}

/** The error system, whose transfer function is first − second. */
export function difference(first: System, second: System): StateSpace {
  const sparse = isSparse(first.A) || isSparse(second.A);
  return stateSpace({
    A: diagonalPair(first.A, second.A, sparse),
    B: stacked([first.B, second.B]),
    C: beside([first.C, scale(second.C, -1)]),
    D: subtract(first.D, second.D),
    E: (first.E ?? second.E) && diagonalPair(massMatrix(first), massMatrix(second), sparse),
    sampleTime: first.sampleTime,
  });
}

/** The system whose transfer function is first + second. */
export const joined = (first: System, second: System): System =>
  difference(first, { ...second, C: scale(second.C, -1), D: scale(second.D, -1) });

/**
 * A continuous system with the same two Gramians, and so the same H2 norm apart from D. For a discrete G its
 * transfer function is √2·G(z)/(1 − s) at z = (1 + s)/(1 − s), again apart from D.
 */
export const lyapunovForm = memoize((system: System): System => {
  if (!isDiscrete(system)) return system;
  const { A, B, C } = system;
  const E = massMatrix(system);
  const half = Math.SQRT1_2;
  return stateSpace({ A: combineAny(half, A, -half, E), B, C, E: combineAny(half, A, half, E) });
});
