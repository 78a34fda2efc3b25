// The models that interpolate at fixed points: (F, G, H) with F = S − G L and H = CΠ, where AΠ + BL = EΠS.
import { transferAt } from '../../../analysis/response/transfer.ts';
import { sylvester } from '../../../equations/dense.ts';
import { sparseSylvester } from '../../../equations/sparse-sylvester.ts';
import { explainBreakdown } from '../../../errors.ts';
import { complex, distance, modulus } from '../../../linalg/complex.ts';
import {
  complexMultiply,
  complexNorm,
  complexSubtract,
  complexTabulate,
} from '../../../linalg/complex-matrix.ts';
import { realBlock, upperHalf } from '../../../linalg/conjugates.ts';
import { leastSquares, multiply, outer, solve } from '../../../linalg/dense.ts';
import {
  add,
  beside,
  block,
  blockDiagonal,
  columnVector,
  fromBlocks,
  fromRows,
  identity,
  norm,
  scale,
  stacked,
  subtract,
  tabulate,
  transpose,
  at,
  zeros,
} from '../../../linalg/matrix.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../../../models/algebra.ts';
import type { DenseSystem, System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';
import { rightBasis } from '../../common/krylov/bases.ts';
import type { Tangent } from '../../common/krylov/tangents.ts';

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

/** Ionescu, Iftime and Ștefan (2023), (14): the real columns that stand for a complex one and its conjugate. */
const realColumns = (shift: Complex, { re, im }: ComplexMatrix): Matrix =>
  shift.im === 0 ? re : scale(beside([scale(im, -1), re]), Math.SQRT2);

/** The papers' S and L: a block for each real point or pair. A repeated tangent extends its twin's Jordan chain. */
export function signalGenerator(
  tangents: readonly Pick<Tangent, 'shift' | 'right'>[],
): Pick<Family, 'S' | 'L'> {
  const twins = tangents.map(({ shift, right }, k) =>
    tangents.findLastIndex(
      (other, j) =>
        j < k && distance(other.shift, shift) === 0 && complexNorm(complexSubtract(other.right, right)) === 0,
    ),
  );
  const blocks = tangents.map(({ shift }) => realBlock(shift));
  const entry = (i: number, j: number): Matrix =>
    i === j ? blocks[i] : twins[j] === i ? identity(blocks[i].rows) : zeros(blocks[i].rows, blocks[j].rows);
  return {
    S: fromBlocks(blocks.map((_, i) => blocks.map((_, j) => entry(i, j)))),
    L: beside(tangents.map(({ shift, right }, k) => scale(realColumns(shift, right), twins[k] < 0 ? 1 : 0))),
  };
}

/** The family in the papers' coordinates, in which H lists the moments. */
export function modalFamily(system: System, tangents: readonly Tangent[]): Family {
  const { S, L } = signalGenerator(tangents);
  const H = multiply(system.C, sparseSylvester(pencilOf(system), scale(S, -1), multiply(system.B, L)));
  return { S, L, H };
}

/** The single-channel family that takes these values at distinct points, each the upper one of its pair. */
export function sampledFamily(points: readonly Complex[], values: readonly Complex[]): Family {
  const scalar = (value: Complex): ComplexMatrix => complexTabulate(1, 1, () => value);
  return {
    ...signalGenerator(points.map((shift) => ({ shift, right: scalar(complex(1)) }))),
    H: beside(points.map((point, k) => realColumns(point, scalar(values[k])))),
  };
}

export const interpolationFamily = (system: System, tangents: readonly Tangent[]): Family =>
  system.B.cols === 1 ? arnoldiFamily(system, tangents) : modalFamily(system, tangents);

/** A member of a family, with the L of its coordinates: moving G by ΔG moves F by −ΔG·L. */
export interface Member {
  readonly model: ReducedModel;
  readonly L: Matrix;
  /** An orthonormal basis of the moves that keep what is prescribed; absent where every move does. */
  readonly freedom?: Matrix;
}

/** The member with this G, in the family's own coordinates. */
export const memberAt = ({ S, L, H }: Family, G: Matrix, D: Matrix): Member => ({
  model: denseModel({ A: subtract(S, multiply(G, L)), B: G, C: H, D }),
  L,
});

export type Pair = Pick<DenseSystem, 'A' | 'B'>;

/** Y with A Y + B L = Y S, which takes the family's coordinates to the pair's. */
const changeOfBasis = ({ S, L }: Pick<Family, 'S' | 'L'>, { A, B }: Pair): Matrix =>
  sylvester(A, scale(S, -1), multiply(B, L));

/** The G that a member has in the coordinates of this S and L. May throw `NumericalError`. */
export const gainsOf = (generator: Pick<Family, 'S' | 'L'>, member: Pair): Matrix =>
  solve(changeOfBasis(generator, member), member.B);

/** The member with this state and input matrix, in their coordinates. This is pole placement. */
export function memberWith({ S, L, H }: Family, { A, B }: Pair, D: Matrix): Member {
  return explainBreakdown(() => {
    const Y = changeOfBasis({ S, L }, { A, B });
    const timesInverse = (M: Matrix): Matrix => transpose(solve(Y, transpose(M), true));
    return { model: denseModel({ A, B, C: timesInverse(H), D }), L: timesInverse(L) };
  }, 'No interpolant has these poles: a pole lies on a point, or the directions leave a pole out of reach.');
}

export const moveMember = ({ model, ...rest }: Member, step: Matrix): Member => ({
  ...rest,
  model: denseModel({ ...model, A: subtract(model.A, multiply(step, rest.L)), B: add(model.B, step) }),
});

/** A state and input matrix with these stable poles and the identity as Gramian, well conditioned if poles cluster. */
export function inputNormalPair(poles: readonly Complex[], inputs: number): Pair {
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
