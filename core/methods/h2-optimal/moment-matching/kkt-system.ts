// The optimality conditions of H2-optimal moment matching: Necoara and Ionescu (2022), (15). All of it is dense.
import { lyapunov } from '../../../equations/dense.ts';
import { inner, multiply, outer } from '../../../linalg/dense.ts';
import {
  add,
  beside,
  block,
  blockDiagonal,
  norm,
  scale,
  stacked,
  subtract,
  symmetricPart,
  transpose,
  zeros,
} from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { difference } from '../../../models/algebra.ts';
import { denseForm } from '../../../models/dense-form.ts';
import type { DenseSystem, System } from '../../../models/model.ts';
import type { Member } from '../../interpolation/moment-matching/family.ts';

/** The unknowns: G, through its member, and the two Gramians of the error system. */
export interface KktPoint {
  readonly member: Member;
  readonly W: Matrix;
  readonly M: Matrix;
}

/** Equation (8). */
const errorSystem = (system: System, { model }: Member): DenseSystem =>
  difference(denseForm(system), model) as DenseSystem;

/** X + Xᵀ. */
const withTranspose = (X: Matrix): Matrix => scale(symmetricPart(X), 2);

export function withGramians(system: System, member: Member): KktPoint {
  const { A, B, C } = errorSystem(system, member);
  return { member, W: lyapunov(A, outer(B, B)), M: lyapunov(transpose(A), inner(C, C)) };
}

/** 2[M·Be − M·W·Leᵀ] in the rows of G, from the two products. */
function conditionOnG(L: Matrix, MB: Matrix, MW: Matrix): Matrix {
  const n = MB.rows - L.cols;
  const whole = subtract(MB, outer(MW, beside([zeros(L.rows, n), L])));
  return scale(block(whole, n, 0, L.cols, L.rows), 2);
}

/** The derivatives of the Lagrangian in W, M and G, and their sizes relative to the terms that cancel in them. */
export function kktResiduals(
  system: System,
  { member, W, M }: KktPoint,
): Record<'W' | 'M' | 'G', { readonly residual: Matrix; readonly relative: number }> {
  const { A, B, C } = errorSystem(system, member);
  const sized = (residual: Matrix, size: number): { residual: Matrix; relative: number } => ({
    residual,
    relative: norm(residual) / (size || 1),
  });
  const [output, input] = [inner(C, C), outer(B, B)];
  const [order, G] = [member.L.cols, member.model.B];
  const M22 = block(M, M.rows - order, M.rows - order, order, order);
  return {
    W: sized(add(withTranspose(inner(A, M)), output), norm(output)),
    M: sized(add(withTranspose(multiply(A, W)), input), norm(input)),
    G: sized(conditionOnG(member.L, multiply(M, B), multiply(M, W)), 2 * norm(multiply(M22, G))),
  };
}

export const worstResidual = (system: System, point: KktPoint): number =>
  Math.max(...Object.values(kktResiduals(system, point)).map(({ relative }) => relative));

/** A move of the unknowns, or the three residuals, which have the same shapes. */
export type KktVector = Readonly<Record<'W' | 'M' | 'G', Matrix>>;

/** How the residuals change along a move: the Hessian of the Lagrangian times the move. */
export function residualChange(system: System, { member, W, M }: KktPoint, move: KktVector): KktVector {
  const { A, B } = errorSystem(system, member);
  const n = system.A.rows;
  const dA = blockDiagonal([zeros(n, n), scale(multiply(move.G, member.L), -1)]);
  const dB = stacked([zeros(n, move.G.cols), move.G]);
  return {
    W: withTranspose(add(inner(A, move.M), inner(dA, M))),
    M: withTranspose(add(add(multiply(A, move.W), multiply(dA, W)), outer(dB, B))),
    G: conditionOnG(
      member.L,
      add(multiply(move.M, B), multiply(M, dB)),
      add(multiply(move.M, W), multiply(M, move.W)),
    ),
  };
}

/** How the condition on G changes along a move of G, with W and M following so that their conditions still hold. */
export function curvature(system: System, point: KktPoint, G: Matrix): Matrix {
  const { A } = errorSystem(system, point.member);
  const still = zeros(A.rows, A.rows);
  const upset = residualChange(system, point, { W: still, M: still, G });
  return residualChange(system, point, { W: lyapunov(A, upset.M), M: lyapunov(transpose(A), upset.W), G }).G;
}
