// The models that interpolate at fixed points: (F, G, H) with F = S − G L and H = CΠ, where AΠ + BL = EΠS.
import { transferAt } from '../../analysis/transfer.ts';
import { sylvester } from '../../equations/dense.ts';
import { sparseSylvester } from '../../equations/sparse-sylvester.ts';
import { explainBreakdown } from '../../errors.ts';
import { modulus } from '../../linalg/complex.ts';
import { complexMultiply, complexNorm, complexSubtract } from '../../linalg/complex-matrix.ts';
import { upperHalf } from '../../linalg/conjugates.ts';
import { leastSquares, multiply, outer, solve } from '../../linalg/dense.ts';
import {
  add,
  beside,
  block,
  blockDiagonal,
  columnVector,
  fromRows,
  norm,
  scale,
  stacked,
  subtract,
  tabulate,
  transpose,
  at,
} from '../../linalg/matrix.ts';
import type { Complex, Matrix } from '../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../../models/algebra.ts';
import type { DenseSystem, System } from '../../models/model.ts';
import { pencilOf } from '../../models/pencil.ts';
import { rightBasis } from '../shared/krylov-bases.ts';
import type { Tangent } from '../shared/tangents.ts';

/** Necoara and Ionescu (2022), (3): every G for which S − G L shares no eigenvalue with S gives an interpolant. */
export interface Family {
  readonly S: Matrix;
  readonly L: Matrix;
  readonly H: Matrix;
}

/** With one input, Π is a rational Arnoldi basis, which stays well conditioned when the points cluster. */
function arnoldiFamily(system: System, tangents: readonly Tangent[]): Family {
  const pencil = pencilOf(system);
  const V = rightBasis(system, tangents);
  const EV = pencil.applyE(V);
  const weight = norm(EV) / norm(system.B);
  const solution = leastSquares(beside([EV, scale(system.B, -weight)]), pencil.applyA(V), 0);
  const order = V.cols;
  return {
    S: block(solution, 0, 0, order, order),
    L: scale(block(solution, order, 0, 1, order), weight),
    H: multiply(system.C, V),
  };
}

function tangentialFamily(system: System, tangents: readonly Tangent[]): Family {
  const S = blockDiagonal(
    tangents.map(({ shift: { re, im } }) =>
      fromRows(
        im === 0
          ? [[re]]
          : [
              [re, im],
              [-im, re],
            ],
      ),
    ),
  );
  const L = beside(
    tangents.flatMap(({ shift, right }) => (shift.im === 0 ? [right.re] : [right.re, right.im])),
  );
  return {
    S,
    L,
    H: multiply(system.C, sparseSylvester(pencilOf(system), scale(S, -1), multiply(system.B, L))),
  };
}

export const interpolationFamily = (system: System, tangents: readonly Tangent[]): Family =>
  system.B.cols === 1 ? arnoldiFamily(system, tangents) : tangentialFamily(system, tangents);

/** A member of a family, with the L of its coordinates: moving G by ΔG moves F by −ΔG·L. */
export interface Member {
  readonly model: ReducedModel;
  readonly L: Matrix;
}

/** The member with this state and input matrix, in their coordinates. This is pole placement. */
export function memberWith({ S, L, H }: Family, { A, B }: Pick<DenseSystem, 'A' | 'B'>, D: Matrix): Member {
  return explainBreakdown(() => {
    const Y = sylvester(A, scale(S, -1), multiply(B, L));
    const timesInverse = (M: Matrix): Matrix => transpose(solve(Y, transpose(M), true));
    return { model: denseModel({ A, B, C: timesInverse(H), D }), L: timesInverse(L) };
  }, 'No interpolant has these poles: a pole lies on a point, or points repeat with one direction.');
}

export const moveMember = ({ model, L }: Member, step: Matrix): Member => ({
  model: denseModel({ ...model, A: subtract(model.A, multiply(step, L)), B: add(model.B, step) }),
  L,
});

/** A state and input matrix with these stable poles and the identity as Gramian, well conditioned if poles cluster. */
export function inputNormalPair(poles: readonly Complex[], inputs: number): Pick<DenseSystem, 'A' | 'B'> {
  const sections = upperHalf(poles).map((pole) => {
    const [size, real] = [modulus(pole), pole.im === 0];
    const spin = real
      ? [[0]]
      : [
          [0, size],
          [-size, 0],
        ];
    return {
      spin: fromRows(spin),
      gain: columnVector(real ? [Math.sqrt(2 * size)] : [2 * Math.sqrt(-pole.re), 0]),
    };
  });
  const b = stacked(sections.map(({ gain }) => gain));
  const coupling = outer(b, b);
  const lower = tabulate(b.rows, b.rows, (i, j) => at(coupling, i, j) * (i > j ? 1 : i === j ? 0.5 : 0));
  return {
    A: subtract(blockDiagonal(sections.map(({ spin }) => spin)), lower),
    B: tabulate(b.rows, inputs, (i) => at(b, i, 0) / Math.sqrt(inputs)),
  };
}

/** The largest mismatch along the right directions, relative to the largest value that is to be matched. */
export function interpolationResidual(system: System, reduced: System, tangents: readonly Tangent[]): number {
  const points = tangents.map(({ shift }) => shift);
  const [full, own] = [system, reduced].map((model) =>
    transferAt(model, points).map((G, k) => complexMultiply(G, tangents[k].right)),
  );
  const gaps = full.map((value, k) => complexNorm(complexSubtract(value, own[k])));
  return Math.max(...gaps) / (Math.max(...full.map(complexNorm)) || 1);
}
