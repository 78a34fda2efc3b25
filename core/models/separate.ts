// A small system as the sum of two, each with its share of the poles.
import { inner, multiply } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { add, block, columns, identity, scale, subtract, transpose, zeros } from '../linalg/matrix.ts';
import type { Complex, Matrix } from '../linalg/types.ts';
import { denseModel, type ReducedModel } from './algebra.ts';
import { allPoles, denseForm, schurForm } from './dense-form.ts';
import type { System } from './model.ts';

/**
 * G = chosen + rest, by an ordered Schur form and one Sylvester equation; D goes with `chosen`. `selected` follows
 * `allPoles`. Throws `NumericalError` if the two sets share a pole.
 */
export function separate(
  system: System,
  selected: readonly boolean[],
): { chosen: ReducedModel; rest: ReducedModel } {
  const { B, C, D, sampleTime } = denseForm(system);
  const { U, T } = kernel().reorderSchur(schurForm(system), selected);
  const k = selected.filter(Boolean).length;
  const others = T.rows - k;
  const [T11, T22] = [block(T, 0, 0, k, k), block(T, k, k, others, others)];
  const X = kernel().triangularSylvester(T11, scale(T22, -1), scale(block(T, 0, k, k, others), -1));
  const [U1, U2] = [columns(U, 0, k), columns(U, k)];
  const [B2, C1] = [inner(U2, B), multiply(C, U1)];
  return {
    chosen: denseModel({ A: T11, B: subtract(inner(U1, B), multiply(X, B2)), C: C1, D, sampleTime }),
    rest: denseModel({
      A: T22,
      B: B2,
      C: add(multiply(C, U2), multiply(C1, X)),
      D: zeros(D.rows, D.cols),
      sampleTime,
    }),
  };
}

/** Bases with WᵀV = I of the right and left invariant subspaces of M for the eigenvalues that `select` marks. */
export function invariantSubspaces(
  M: Matrix,
  select: (values: readonly Complex[]) => boolean[],
): { V: Matrix; W: Matrix } {
  const I = identity(M.rows);
  const states = { A: M, B: I, C: I, D: zeros(M.rows, M.rows) };
  const { B, C } = separate(states, select(allPoles(states))).chosen;
  return { V: C, W: transpose(B) };
}
