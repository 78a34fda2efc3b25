// One step of each recursion of Chahlaoui (2011), from the factors S and R of the two Gramians.
import { checkBounded, type RankRule, truncateFactor } from '../../../equations/recursion.ts';
import { orthogonalComplement } from '../../../linalg/basis.ts';
import { inner, multiply, numericalRank, spectralNorm } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { beside, columns, transpose } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { DiscreteView } from './discrete-view.ts';

export interface Factors {
  readonly S: Matrix;
  readonly R: Matrix;
}

export interface RecursionStep extends Factors {
  /** The singular values of RᵀS, which estimate the Hankel values. */
  readonly values: Float64Array;
  /** The 2-norms of what was cut from S and from R. */
  readonly noise: readonly [number, number];
}

/** The rule for a factor that has this many columns so far. */
export type GrowingRank = (present: number) => RankRule;

export type Recursion = (view: DiscreteView, factors: Factors, rank: GrowingRank) => RecursionStep;

const grown = (view: DiscreteView, { S, R }: Factors): [Matrix, Matrix] => [
  beside([view.B, view.apply(S)]),
  beside([transpose(view.C), view.apply(R, true)]),
];

/** Algorithm 4.1: each factor keeps its own dominant part. */
export const gramianStep: Recursion = (view, factors, rank) => {
  const [Mc, Mo] = grown(view, factors);
  const [c, o] = [truncateFactor(Mc, rank(factors.S.cols)), truncateFactor(Mo, rank(factors.R.cols))];
  const values = kernel().singularValues(inner(o.factor, c.factor));
  return { S: c.factor, R: o.factor, values, noise: [c.noise, o.noise] };
};

/** With more inputs than outputs, or fewer, the thin decomposition lacks some directions of one factor. */
function split(M: Matrix, vectors: Matrix, rank: number): { kept: Matrix; noise: number } {
  const all = vectors.cols < vectors.rows ? beside([vectors, orthogonalComplement(vectors)]) : vectors;
  const count = Math.min(rank, all.cols);
  return { kept: multiply(M, columns(all, 0, count)), noise: spectralNorm(multiply(M, columns(all, count))) };
}

/** Algorithm 5.1: both factors keep the dominant part of their product. */
export const hankelStep: Recursion = (view, factors, rank) => {
  const [Mc, Mo] = grown(view, factors);
  const product = inner(Mo, Mc);
  checkBounded(product);
  const { U, values, V } = kernel().svd(product);
  const count = rank(Math.min(factors.S.cols, factors.R.cols))(values);
  const [c, o] = [split(Mc, V, count), split(Mo, U, count)];
  return { S: c.kept, R: o.kept, values: values.slice(0, count), noise: [c.noise, o.noise] };
};

export const ADAPTATIONS = ['fixed', 'absolute', 'relative', 'gap'] as const;

export interface RankChoice {
  readonly adapt: (typeof ADAPTATIONS)[number];
  readonly threshold: number;
  readonly least: number;
  readonly most: number;
}

/** How many values stand before the largest ratio of neighbours, from the `least`th on. */
function beforeLargestGap(values: Float64Array, least: number): number {
  // Values that are all rounding error have gaps that mean nothing.
  const resolved = values.subarray(least - 1, numericalRank(values, Number.EPSILON) + 1);
  const ratios = resolved.subarray(1).map((value, k) => resolved[k] / value);
  return least + Math.max(0, ratios.indexOf(Math.max(...ratios)));
}

/** §7.3. The rank never shrinks. */
export const growingRank =
  ({ adapt, threshold, least, most }: RankChoice): GrowingRank =>
  (present) =>
  (values) => {
    const wanted = {
      fixed: () => least,
      absolute: () => values.filter((value) => value > threshold).length,
      relative: () => numericalRank(values, threshold),
      gap: () => beforeLargestGap(values, least),
    }[adapt]();
    return Math.max(least, Math.min(Math.max(wanted, present), most));
  };
