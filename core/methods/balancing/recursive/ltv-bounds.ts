// Bounds on the error of low-rank Gramian sequences: Chahlaoui and Van Dooren (2002), (10), (11) and Theorem 3.
import type { Diagnostic } from '../../../analysis/results.ts';
import { exactSequence, type FactorSequence, type Side } from '../../../analysis/time-varying/gramians.ts';
import { spectralRadius } from '../../../analysis/time-varying/stability.ts';
import { stein } from '../../../equations/dense.ts';
import { inner, multiply, outer, spectralNorm } from '../../../linalg/dense.ts';
import { add, identity, subtract, transpose, zeros } from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import { transposeAny } from '../../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../../linalg/types.ts';
import type { TimeVarying } from '../../../models/model.ts';
import { cyclic, isPeriodic, orderOf, spanOf } from '../../../models/time-varying/sequence.ts';
import { progress } from '../../../progress.ts';

/** The matrices that a sweep applies, in its order. */
function mapsOf(model: TimeVarying, side: Side): AnyMatrix[] {
  const maps = range(spanOf(model)).map((k) => cyclic(model.A, k));
  return side === 'controllability' ? maps : maps.map(transposeAny).reverse();
}

/** The largest ‖Pₖ‖, where Pₖ₊₁ = AₖPₖAₖᵀ + I from zero, or periodically. */
function steinGain(model: TimeVarying, maps: readonly AnyMatrix[]): number {
  const I = identity(orderOf(model));
  const advance = (P: Matrix, A: AnyMatrix): Matrix => add(multiply(A, transpose(multiply(A, P))), I);
  let P = zeros(I.rows, I.rows);
  if (isPeriodic(model)) {
    const monodromy = maps.reduce<Matrix>((X, A) => multiply(A, X), I);
    P = stein(monodromy, maps.reduce(advance, P));
  }
  const norms = maps.map((A, k) => {
    progress('Computing the bounds', k / maps.length);
    return spectralNorm((P = advance(P, A)));
  });
  return Math.max(...norms);
}

const MOST_TRANSITIONS = 2000;
/** A transition this far below the assumed decay adds nothing more. */
const DECAYED = 1e-8;

/** ‖Φ‖ over the last 0, 1, 2, … steps of a sweep; nothing if they do not fall below rate^steps in time. */
function transitionNorms(model: TimeVarying, maps: readonly AnyMatrix[], rate: number): number[] | undefined {
  const [norms, backwards] = [[1], maps.toReversed()];
  for (let j = 1, transposed = identity(orderOf(model)); j <= MOST_TRANSITIONS; j++) {
    if (j === model.horizon || norms[j - 1] < DECAYED * rate ** j) return norms;
    progress('Computing the bounds');
    transposed = inner(cyclic(backwards, j - 1), transposed);
    norms.push(spectralNorm(transposed));
  }
  return undefined;
}

/** One side's factors, and the largest noise on the way to them. */
export interface NoisySequence {
  readonly side: Side;
  readonly factors: FactorSequence;
  readonly noise: number;
}

/** Any rate between the true one and 1 will do for the exponential bound; this is the least that is tried. */
const FASTEST_RATE = 0.1;

function boundsOf(model: TimeVarying, { side, factors, noise }: NoisySequence): (number | null)[] {
  const maps = mapsOf(model, side);
  const errors = exactSequence(model, side).map(({ factor }, k) =>
    spectralNorm(subtract(outer(factor, factor), outer(factors[k].factor, factors[k].factor))),
  );
  const rate = isPeriodic(model)
    ? Math.max(spectralRadius(model).value ** (0.5 / maps.length), FASTEST_RATE)
    : 0;
  const norms = transitionNorms(model, maps, rate);
  const overshoot = norms && rate > 0 && Math.max(...norms.map((size, j) => size / rate ** j));
  return [
    noise,
    Math.max(...errors),
    noise ** 2 * steinGain(model, maps),
    errors.at(isPeriodic(model) || side === 'observability' ? 0 : -1)!,
    norms ? (noise * Math.hypot(...norms)) ** 2 : null,
    overshoot ? (noise * overshoot) ** 2 / (1 - rate ** 2) : null,
  ];
}

const ROWS = [
  'Largest noise η',
  'Largest error at any step',
  'Its bound η² max ‖Pₖ‖',
  'Error where the sweep ends',
  'Its bound η² Σ ‖Φ‖²',
  'Its bound η²c²/(1 − a²)',
];

export function sequenceBounds(model: TimeVarying, sequences: readonly NoisySequence[]): Diagnostic {
  const figures = sequences.map((sequence) => boundsOf(model, sequence));
  return {
    type: 'table',
    title: 'Gramian error bounds',
    note: 'In the 2-norm. For a periodic model the bounds hold once the recursion has converged.',
    columns: ['Figure', ...['Controllability', 'Observability'].slice(0, sequences.length)],
    rows: ROWS.map((name, row) => [name, ...figures.map((column) => column[row])]),
  };
}
