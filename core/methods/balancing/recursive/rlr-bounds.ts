// The bounds of Chahlaoui (2011) beside the true errors, for a small model.
import { denseBalancing } from '../../../analysis/gramians/balancing.ts';
import { hinfError } from '../../../analysis/norms/hinf.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { stein } from '../../../equations/dense.ts';
import { semidefiniteFactor } from '../../../linalg/definite.ts';
import { inner, multiply, outer, product, spectralNorm } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { add, dot, identity, norm, subtract, trace, transpose } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { System } from '../../../models/model.ts';
import { progress } from '../../../progress.ts';
import type { DiscreteView } from './discrete-view.ts';
import type { Factors } from './recursions.ts';

/** The sum of the first `steps` terms AᵏBBᵀAᵀᵏ, by doubling. */
function partialGramian(A: Matrix, B: Matrix, steps: number): Matrix {
  const Q = outer(B, B);
  const upTo = (count: number): { sum: Matrix; power: Matrix } => {
    if (count === 1) return { sum: Q, power: A };
    progress('Computing the bounds');
    const half = upTo(count >> 1);
    const sum = add(half.sum, outer(multiply(half.power, half.sum), half.power));
    const power = multiply(half.power, half.power);
    return count % 2 === 0
      ? { sum, power }
      : { sum: add(Q, outer(multiply(A, sum), A)), power: multiply(A, power) };
  };
  return upTo(steps).sum;
}

export interface RecursionRecord extends Factors {
  readonly steps: number;
  /** The largest over all steps, for S and for R. */
  readonly noise: readonly number[];
}

type Row = [name: string, truth: number, bound: number | null];

/** Equations (4.4) and (4.5), Theorem 6.5 and, for `hankel`, Theorems 5.5 and 6.6. */
function boundRows(view: DiscreteView, { S, R, steps, noise }: RecursionRecord, hankel: boolean): Row[] {
  const I = identity(S.rows);
  const A = view.apply(I);
  const [a, b] = [A, transpose(A)].map((map) => spectralNorm(stein(map, I)));
  const [Gc, Go] = [partialGramian(A, view.B, steps), partialGramian(transpose(A), transpose(view.C), steps)];
  const [c, o] = [noise[0] * Math.sqrt(a), noise[1] * Math.sqrt(b)];
  const [P, Q, core] = [outer(S, S), outer(R, R), inner(R, S)];
  const rows: Row[] = [
    ['Controllability Gramian', spectralNorm(subtract(Gc, P)), c ** 2],
    ['Observability Gramian', spectralNorm(subtract(Go, Q)), o ** 2],
    [
      'Their product',
      spectralNorm(subtract(product(Gc, Go), product(P, Q))),
      c ** 2 * spectralNorm(Go) + o ** 2 * spectralNorm(Gc),
    ],
    [
      'Sum of squared Hankel values',
      dot(Gc, Go) - norm(core) ** 2,
      view.B.cols * c ** 2 * trace(Go) + view.C.rows * o ** 2 * trace(Gc),
    ],
  ];
  const estimates = kernel().singularValues(core);
  const truths = kernel().singularValues(inner(semidefiniteFactor(Go), semidefiniteFactor(Gc)));
  const gaps = truths.map((value, k) => Math.abs(value - (estimates[k] ?? 0)));
  const bound = Math.max(c * spectralNorm(inner(R, A)), o * spectralNorm(multiply(A, S))) + c * o;
  return [...rows, ['Any one Hankel value', Math.max(...gaps), hankel ? bound : null]];
}

/** Theorem 3.2 is of first order only, and needs the exact truncation too, so the distance is measured instead. */
function distanceFromExact(system: System, reduced: System): Row[] {
  const balancing = denseBalancing(system);
  const exact = balancing.truncate(Math.min(reduced.A.rows, balancing.rank));
  return stability(exact).stable
    ? [['H∞ distance from exact truncation', hinfError(exact, reduced).value, null]]
    : [];
}

export const recursionBounds = (
  system: System,
  view: DiscreteView,
  record: RecursionRecord,
  reduced: System,
  hankel: boolean,
): Diagnostic => ({
  type: 'table',
  title: 'Gramian error bounds',
  note: `Against the Gramians after the same ${record.steps} steps. The largest noise was ${record.noise.map((noise) => noise.toPrecision(6)).join(' and ')}.`,
  columns: ['Error in', 'True', 'Bound'],
  rows: [...boundRows(view, record, hankel), ...distanceFromExact(system, reduced)],
});
