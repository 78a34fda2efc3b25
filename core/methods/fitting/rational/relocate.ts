// One step of relaxed vector fitting: Gustavsen (2006), with the entries' own unknowns projected out.
import { complex, modulus } from '../../../linalg/complex.ts';
import { inner, multiply, outer, solve, triangularFactor } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import {
  add,
  block,
  column,
  columns,
  combine,
  dot,
  identity,
  stacked,
  subtract,
  tabulate,
  trace,
  zeros,
} from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { residualOf, spanOf, triangularInverse } from '../../../linalg/span.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import { checkCancelled } from '../../../progress.ts';
import { basisAt, poleMatrices, type Poles, squaresByNode, timesEntry } from './basis.ts';
import { FURTHEST, type Problem, SQUARES_SUFFICE, weighted } from './problem.ts';

/** A pole keeps this share of its size from the axis, so that no rounding takes it across. */
const LEAST_DAMPING = 1e-9;
/** A real pole stays within this share of the lowest frequency above zero. Nearer, the samples cannot place it. */
const SLOWEST = 1e-6;

export const leastDecay = (omega: Float64Array, frequency: number): number =>
  Math.max(LEAST_DAMPING * frequency, SLOWEST * (omega[0] || omega[1]));

/** Eigenvalues as poles: one of each pair, mirrored to the left, and no further out than the samples can tell. */
export function stablePoles(values: readonly Complex[], omega: Float64Array): Complex[] {
  return values
    .filter(({ im }) => im >= 0)
    .map((value) => {
      const shrink = Math.min(1, FURTHEST / modulus(value));
      const im = shrink * value.im;
      return complex(-Math.max(shrink * Math.abs(value.re), leastDecay(omega, im)), im);
    });
}

/** More entries than this say nothing new of the poles. */
const MOST_ENTRIES = 16;
/** Nor does one whose sum of squares is below this share of the residual's. */
const FAINT = 0.05;

/** The leading columns, without their weights. */
function tellingEntries({ samples, entries }: Problem, error: number): Matrix {
  const { values, weights } = samples;
  const floor = FAINT * error ** 2 * weights.length * entries;
  const loud = range(values.cols).filter((j) => dot(column(values, j), column(values, j)) > floor);
  return weighted(
    columns(values, 0, Math.min(MOST_ENTRIES, Math.max(1, loud.length))),
    weights.map((weight) => 1 / weight),
  );
}

/** G⁻¹c, where G is the sum of EᵀE over the entries, with E = (I − QQᵀ)diag(h)Q. */
function bySquares(Q: Matrix, H: Matrix, c: Matrix): Matrix {
  const room = zeros(Q.rows, Q.cols);
  const scaled = weighted(Q, squaresByNode(H).map(Math.sqrt));
  const whole = inner(scaled, scaled);
  const spanned = stacked(range(H.cols).map((j) => inner(Q, timesEntry(room, column(H, j).data, Q))));
  const rounding = Number.EPSILON * trace(whole);
  return solve(add(whole, combine(-1, inner(spanned, spanned), rounding, identity(Q.cols))), c);
}

/** The same from triangular factors, which squares nothing. */
function byFactors(Q: Matrix, H: Matrix, c: Matrix): Matrix {
  const room = zeros(Q.rows, Q.cols);
  const factors = range(H.cols).map((j) => {
    const B = timesEntry(room, column(H, j).data, Q);
    return triangularFactor(residualOf(Q, inner(Q, B), B));
  });
  const inverse = triangularInverse(triangularFactor(stacked(factors)));
  return multiply(inverse, inner(inverse, c));
}

/** The weighting function's constant is at least this share of its mean. */
const LEAST_CONSTANT = 1e-8;

/** The zeros of the weighting function σ that best makes σH rational. `error` is that of the fit so far, or zero. */
export function relocate(problem: Problem, poles: Poles, error: number): Poles {
  checkCancelled();
  const { samples } = problem;
  const level = Math.max(error, problem.aim);
  const span = spanOf(basisAt(samples, poles), (0.1 * level) ** 2);
  const Q = span.orthonormal();
  // The relaxed condition fixes the mean of Re σ, which is cᵀx.
  const means = tabulate(Q.rows, 1, (i) => (i % 2 === 0 ? 1 / (samples.weights[i >> 1] * Q.rows) : 0));
  const c = inner(Q, means);
  const x = (level >= SQUARES_SUFFICE ? bySquares : byFactors)(Q, tellingEntries(problem, error), c);
  const σ = multiply(span.inverse, x);
  const { A, g } = poleMatrices(poles);
  const least = LEAST_CONSTANT * Math.abs(dot(c, x));
  const d = Math.abs(σ.data[A.rows]) > least ? σ.data[A.rows] : least;
  const zerosMatrix = subtract(A, outer(combine(1 / d, g, 0, g), block(σ, 0, 0, A.rows, 1)));
  if (!zerosMatrix.data.every(Number.isFinite)) return poles;
  return stablePoles(kernel().eigenvalues(zerosMatrix), samples.omega);
}
