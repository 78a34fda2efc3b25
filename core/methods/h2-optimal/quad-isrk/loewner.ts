// Reduced models from weighted Loewner matrices: Gosea, Gugercin and Beattie, (30) to (33), in real arithmetic.
import { InputError } from '../../../errors.ts';
import { complex, conjugate, minus, over, plus, scaled, times } from '../../../linalg/complex.ts';
import { complexAt, complexMultiply, complexTabulate, toComplex } from '../../../linalg/complex-matrix.ts';
import { inner, multiply, numericalRank, solve } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import {
  beside,
  blockDiagonal,
  columns,
  fromRows,
  scale,
  scaleColumns,
  stacked,
  subtract,
  transpose,
  zeros,
} from '../../../linalg/matrix.ts';
import { seededRandom } from '../../../linalg/random.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../../../models/algebra.ts';
import { checkCancelled } from '../../../progress.ts';
import { NOTHING_TO_REDUCE } from '../../common/shifts/start.ts';
import type { Tangent } from '../../common/krylov/tangents.ts';
import type { Evaluator, Node } from './nodes.ts';

/** φH at every node, one below the other. A node and its conjugate have the same real rows, hence the factor two. */
export interface Data {
  readonly points: readonly Complex[];
  readonly roots: readonly number[];
  readonly values: ComplexMatrix;
  readonly sampleTime?: number;
}

export function dataAt(nodes: readonly Node[], sampleTime: number | undefined): Data {
  const roots = nodes.map(({ weight }) => Math.sqrt(2 * weight));
  const part = (key: 're' | 'im'): Matrix =>
    stacked(nodes.map(({ value }, k) => scale(value[key], roots[k])));
  return {
    points: nodes.map(({ point }) => point),
    roots,
    values: { re: part('re'), im: part('im') },
    sampleTime,
  };
}

/** H(η)·b at a shift η with the direction b. One off the real axis stands for its conjugate too. */
interface Column {
  readonly shift: Complex;
  readonly direction: ComplexMatrix;
  readonly value: ComplexMatrix;
}

const realRows = ({ re, im }: ComplexMatrix): Matrix => stacked([re, im]);

/** The columns of 𝕃 for the real part of (ηE − A)⁻¹Bb, and for its imaginary part if it has one. */
function dividedDifferences({ points, roots, values }: Data, { shift, direction, value }: Column): Matrix {
  checkCancelled();
  const outputs = value.re.rows;
  const along = [direction.re, direction.im].map((part) => complexMultiply(values, toComplex(part)));
  const entry = (row: number, sign: number): Complex => {
    const k = Math.floor(row / outputs);
    const own = (z: Complex): Complex => (sign > 0 ? z : conjugate(z));
    const atNode = plus(complexAt(along[0], row, 0), times(complex(0, sign), complexAt(along[1], row, 0)));
    const atShift = scaled(own(complexAt(value, row % outputs, 0)), roots[k]);
    return over(minus(atShift, atNode), minus(points[k], own(shift)));
  };
  return realRows(
    complexTabulate(values.re.rows, shift.im === 0 ? 1 : 2, (row, j) =>
      j === 0
        ? scaled(plus(entry(row, 1), entry(row, -1)), 0.5)
        : times(minus(entry(row, 1), entry(row, -1)), complex(0, -0.5)),
    ),
  );
}

/**
 * With the Krylov basis V of these columns and the quadrature's Gramian factor Lᵀ: 𝕃 = LᵀEV, v = LᵀB and C = CV.
 * Since AV = EVS − Bℓ, the shifted Loewner matrix LᵀAV is 𝕃S − vℓ.
 */
function loewner(data: Data, all: readonly Column[]): Record<'L' | 'v' | 'S' | 'ell' | 'C', Matrix> {
  const realColumns = (part: (column: Column) => ComplexMatrix): Matrix =>
    beside(all.flatMap((own) => (own.shift.im === 0 ? [part(own).re] : [part(own).re, part(own).im])));
  const blockOf = ({ re, im }: Complex): Matrix =>
    fromRows(
      im === 0
        ? [[re]]
        : [
            [re, im],
            [-im, re],
          ],
    );
  return {
    L: beside(all.map((own) => dividedDifferences(data, own))),
    v: realRows(data.values),
    S: blockDiagonal(all.map(({ shift }) => blockOf(shift))),
    ell: realColumns(({ direction }) => direction),
    C: realColumns(({ value }) => value),
  };
}

const modelOf = ({ sampleTime }: Data, A: Matrix, B: Matrix, C: Matrix): ReducedModel =>
  denseModel({ A, B, C, D: zeros(C.rows, B.cols), sampleTime });

/**
 * The interpolant (33), by QR on min ‖𝕃β − v‖ rather than by its normal equations, and in the states that make 𝕃
 * orthonormal, where the poles are best conditioned.
 */
export function leastSquaresInterpolant(
  H: Evaluator,
  data: Data,
  tangents: readonly Tangent[],
): ReducedModel {
  const values = H.at(tangents.map(({ shift }) => shift));
  const { L, v, S, ell, C } = loewner(
    data,
    tangents.map(({ shift, right }, k) => ({
      shift,
      direction: right,
      value: complexMultiply(values[k], right),
    })),
  );
  const { Q, R } = kernel().qr(L);
  const B = inner(Q, v);
  const overR = (M: Matrix): Matrix => transpose(solve(R, transpose(M), true));
  return modelOf(data, overR(subtract(multiply(R, S), multiply(B, ell))), B, overR(C));
}

/** Rounding in the differences of samples decides the poles of states below this share of the largest Hankel value. */
const RESOLVED = 1e-10;

export interface DataBalancing {
  /** How many Hankel values the samples resolve. */
  readonly rank: number;
  truncate(order: number): ReducedModel;
}

/** The SVD costs the square of the number of nodes, so no more than these stand for the inputs' side. */
const MOST_COLUMNS = 200;

/** Balanced truncation with both Gramians by quadrature, on alternate nodes (Gosea, Gugercin and Beattie, 2022). */
export function dataBalancing(
  nodes: readonly Node[],
  sampleTime: number | undefined,
  seed: number,
): DataBalancing {
  const stride = Math.max(2, Math.ceil(nodes.length / MOST_COLUMNS));
  const data = dataAt(
    nodes.filter((_, k) => k % stride !== 1),
    sampleTime,
  );
  const random = seededRandom(seed);
  const inputs = data.values.re.cols;
  const { L, v, S, ell, C } = loewner(
    data,
    nodes
      .filter((_, k) => k % stride === 1)
      .map(({ point, weight, value }) => {
        const b = inputs > 1 ? random.matrix(inputs, 1) : fromRows([[1]]);
        const direction = toComplex(scale(b, Math.sqrt(weight)));
        return { shift: point, direction, value: complexMultiply(value, direction) };
      }),
  );
  const { U, values, V } = kernel().svd(L);
  if (values[0] === 0) throw new InputError(NOTHING_TO_REDUCE);
  const weights = values.map((value) => 1 / Math.sqrt(value));
  return {
    rank: numericalRank(values, RESOLVED),
    truncate(order) {
      const [left, right] = [U, V].map((vectors) => scaleColumns(columns(vectors, 0, order), weights));
      const B = inner(left, v);
      const A = subtract(multiply(inner(left, L), multiply(S, right)), multiply(B, multiply(ell, right)));
      return modelOf(data, A, B, multiply(C, right));
    },
  };
}
