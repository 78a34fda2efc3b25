// Small descriptor models whose strictly proper part can be had in their own states, without a change of basis.
import { multiply } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  add,
  block,
  magnitudes,
  pickColumns,
  pickRows,
  scaleRows,
  subtract,
  transpose,
} from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { forEachEntry, isIdentity, toDense, toSparse } from '../../linalg/sparse.ts';
import { evenOut, lineMaxima } from '../../linalg/sparse-algebra.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import type { Descriptor, StateSpace } from '../model.ts';
import { withTermSizes } from '../refinement/entries.ts';
import { stateSpace } from '../state-space.ts';

/** The lines that have entries, and those that have none. */
const parted = (largest: Float64Array): number[][] =>
  [true, false].map((filled) => range(largest.length).filter((i) => largest[i] > 0 === filled));

/**
 * The strictly proper part as a Schur complement, if the algebraic equations and states are just E's zero lines. The other states and
 * their E stay as they are, so that a slow one is not mixed with the rounding of a fast one.
 */
export function withoutAlgebraicStates(model: Descriptor, finiteOrder: number): StateSpace | undefined {
  const lines = lineMaxima(toSparse(model.E));
  const [[equations, constraints], [states, algebraic]] = [parted(lines.rows), parted(lines.cols)];
  if (equations.length !== finiteOrder || states.length !== finiteOrder) return undefined;
  const { B, C, sampleTime } = model;
  const [A, E] = [model.A, model.E].map(toDense);
  const part = (M: Matrix, rows: number[], cols: number[]): Matrix => pickColumns(pickRows(M, rows), cols);
  const [A11, A12] = [part(A, equations, states), part(A, equations, algebraic)];
  const [A21, A22] = [part(A, constraints, states), part(A, constraints, algebraic)];
  const { rows } = evenOut(toSparse(A22));
  const factor = kernel().lu(scaleRows(A22, rows));
  const settled = factor.solve(scaleRows(A21, rows));
  const carried = transpose(scaleRows(factor.solve(transpose(A12), true), rows));
  const system = stateSpace({
    A: subtract(A11, multiply(A12, settled)),
    B: subtract(pickRows(B, equations), multiply(carried, pickRows(B, constraints))),
    C: subtract(pickColumns(C, states), multiply(pickColumns(C, algebraic), settled)),
    E: part(E, equations, states),
    sampleTime,
  });
  const terms = multiply(magnitudes(carried), multiply(magnitudes(A22), magnitudes(settled)));
  return withTermSizes(system, add(magnitudes(A11), terms));
}

/** The first states by themselves, if they are an ordinary model that is not coupled to the rest, as in a result. */
export function leadingPart(
  { A, B, C, E, sampleTime }: Descriptor,
  finiteOrder: number,
): StateSpace | undefined {
  let isApart = true;
  for (const M of [A, E])
    forEachEntry(M, (i, j, value) => void (isApart &&= value === 0 || i < finiteOrder === j < finiteOrder));
  const leading = (M: AnyMatrix): Matrix => block(toDense(M), 0, 0, finiteOrder, finiteOrder);
  if (!isApart || !isIdentity(leading(E))) return undefined;
  return stateSpace({
    A: leading(A),
    B: block(B, 0, 0, finiteOrder, B.cols),
    C: block(C, 0, 0, C.rows, finiteOrder),
    sampleTime,
  });
}
