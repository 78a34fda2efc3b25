// The squared H2 error of a family's members as a function of G: Necoara and Ionescu (2022), Section 3.
import { bandOf } from '../../../analysis/stability/spectrum.ts';
import { ascending, resonances } from '../../../analysis/response/frequency.ts';
import { h2Error } from '../../../analysis/norms/h2.ts';
import { transferAt } from '../../../analysis/response/transfer.ts';
import { lyapunov } from '../../../equations/dense.ts';
import { sparseSylvesterPair } from '../../../equations/sparse-sylvester.ts';
import { complex } from '../../../linalg/complex.ts';
import { complexNorm } from '../../../linalg/complex-matrix.ts';
import { inner, multiply, outer } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import {
  add,
  identity,
  scale,
  scaleColumns,
  stacked,
  subtract,
  transpose,
  zeros,
} from '../../../linalg/matrix.ts';
import { geometricSpace } from '../../../linalg/spacing.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { allPoles } from '../../../models/dense-form.ts';
import type { System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';
import type { Member } from '../../interpolation/moment-matching/family.ts';

/** Infinite for an unstable member. Taken from Gramian factors, since the paper's trace formula cancels. */
export const squaredError = (system: System, { model }: Member): number => h2Error(system, model).value ** 2;

/** Equations (11), (12) and (18). */
export function errorGradient(system: System, { model, L }: Member): Matrix {
  const { A: F, B: G, C: H } = model;
  const pencil = pencilOf(system);
  const { X: W12, Y: M12 } = sparseSylvesterPair(
    pencil,
    F,
    outer(system.B, G),
    scale(inner(system.C, H), -1),
  );
  const W22 = lyapunov(F, outer(G, G));
  const M22 = lyapunov(transpose(F), inner(H, H));
  const direct = add(inner(M12, system.B), multiply(M22, G));
  const throughF = add(inner(M12, pencil.applyE(W12)), multiply(M22, W22));
  return scale(subtract(direct, outer(throughF, L)), 2);
}

const NODES_PER_STATE = 12;
const BAND_MARGIN = 30;
/** Directions of G that move the response less than this, relative to the strongest, are held back. */
const WEAKEST_DIRECTION = 1e-10;

/**
 * T such that a step T·x in G moves the model by about ‖x‖ in H2. The move is H(sI − F)⁻¹ΔG(I − L(sI − F)⁻¹G),
 * integrated here on a rough grid: a Gauss–Newton metric that makes steps blind to the model's scaling.
 * T spans only the moves that the member is free to make.
 */
export function naturalCoordinates({ model, L, freedom }: Member): Matrix {
  const { A, B, C } = model;
  const moves = freedom ?? identity(A.rows);
  const poles = allPoles(model);
  const { low, high } = bandOf(poles, undefined);
  const even = geometricSpace(low / BAND_MARGIN, high * BAND_MARGIN, NODES_PER_STATE * (A.rows + 2));
  const omega = ascending([...even, ...resonances(poles, undefined)]);
  const points = omega.map((w) => complex(0, w));
  const states = transferAt({ A, B: moves, C, D: zeros(C.rows, moves.cols) }, points);
  const weights = transferAt({ A, B, C: scale(L, -1), D: identity(B.cols) }, points);
  const rows = states.flatMap(({ re, im }, k) => {
    const width = ((omega[k + 1] ?? omega[k]) - (omega[k - 1] ?? 0)) / 2;
    const factor = complexNorm(weights[k]) * Math.sqrt(width / (Math.PI * B.cols));
    return [scale(re, factor), scale(im, factor)];
  });
  const { values, V } = kernel().svd(stacked(rows));
  return scaleColumns(
    multiply(moves, V),
    values.map((value) => 1 / Math.max(value, WEAKEST_DIRECTION * values[0])),
  );
}
