// Samples, scaled and packed for fitting, and the least-squares fit to them with given poles.
import { InputError } from '../../../errors.ts';
import { inner, multiply } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { columns, dot, norm, pickColumns, scaleRows, stacked, zeros } from '../../../linalg/matrix.ts';
import { geometricSpace, linearSpace, range } from '../../../linalg/spacing.ts';
import { residualOf, type Span, spanOf } from '../../../linalg/span.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { Sampled } from '../../../models/model.ts';
import { checkCancelled } from '../../../progress.ts';
import { basisAt, type Nodes, type Poles, squaresByNode } from './basis.ts';

/** Values at nodes, with the weights already applied. */
export interface Rows extends Nodes {
  readonly values: Matrix;
}

/** Samples up to the frequency 1, with weights whose mean square is 1 and values whose RMS is 1. */
export interface Data extends Rows {
  readonly inputs: number;
  readonly outputs: number;
  /** What the frequency 1 and the value 1 stand for. */
  readonly top: number;
  readonly level: number;
}

export const weighted = (values: Matrix, weights: Float64Array): Matrix =>
  scaleRows(
    values,
    new Float64Array(values.rows).map((_, i) => weights[i >> 1]),
  );

export function dataOf({ axis, inputs, outputs, re, im }: Sampled, given?: Float64Array): Data {
  const [K, M] = [axis.length, inputs * outputs];
  const mean = given ? norm({ rows: K, cols: 1, data: given }) / Math.sqrt(K) : 1;
  const weights = axis.map((_, k) => (given?.[k] ?? 1) / mean);
  const values = zeros(2 * K, M);
  for (let k = 0; k < K; k++) {
    for (let j = 0; j < M; j++) {
      values.data[2 * (k + j * K)] = weights[k] * re[j + k * M];
      values.data[2 * (k + j * K) + 1] = weights[k] * im[j + k * M];
    }
  }
  const [top, level] = [axis[K - 1], norm(values) / Math.sqrt(K * M)];
  if (level === 0) throw new InputError('Every sample is zero, so there is nothing to fit.');
  for (let k = 0; k < values.data.length; k++) values.data[k] /= level;
  return { omega: axis.map((w) => w / top), weights, values, inputs, outputs, top, level };
}

/** What the poles are fitted to: the samples, and below them the anchors that guide the model elsewhere. */
export interface Problem extends Rows {
  readonly samples: Rows;
  /** The number of the response's entries, however few columns stand for them. */
  readonly entries: number;
  /** The sum of squares of what the columns leave out of the samples. */
  readonly tail: number;
  /** The RMS error that is aimed at, which says how accurate the algebra must be. */
  readonly aim: number;
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** Weights for anchors that together count `share` times as much as the samples. Each follows that of the next sample. */
export function anchorWeights({ omega, weights }: Nodes, at: Float64Array, share: number): Float64Array {
  let k = 0;
  return at.map((frequency) => {
    while (k < omega.length - 1 && omega[k] < frequency) k++;
    return share * Math.sqrt(omega.length / at.length) * weights[k];
  });
}

export function anchored(problem: Problem, anchors: Rows): Problem {
  const { omega, weights, values } = problem.samples;
  return {
    ...problem,
    omega: joined(omega, anchors.omega),
    weights: joined(weights, anchors.weights),
    values: stacked([values, anchors.values]),
  };
}

/** No pole lies further out than this many times the highest frequency. */
export const FURTHEST = 1e3;
/** What is neglected, or traded for a tame model outside the band, is this share of the aim. */
const SLIGHT = 0.1;

/** Faint samples of value zero outside the band, which keep the model from being huge there for no gain. */
export function withGuards(problem: Problem): Problem {
  const { omega, values } = problem.samples;
  const below = omega[0] > 0.02 ? linearSpace(0, 0.95 * omega[0], 20) : [];
  const outside = Float64Array.from([...below, ...geometricSpace(1.05, FURTHEST, 39), FURTHEST ** 2]);
  return anchored(problem, {
    omega: outside,
    weights: anchorWeights(problem.samples, outside, SLIGHT * problem.aim),
    values: zeros(2 * outside.length, values.cols),
  });
}

/** With every entry, and no anchors. */
export const wholeProblem = (data: Rows, aim: number): Problem => ({
  ...data,
  samples: data,
  entries: data.values.cols,
  tail: 0,
  aim,
});

/** Above this aim, squares resolve the singular values that matter. */
export const SQUARES_SUFFICE = 3e-6;

/** The right singular vectors, and the squares of the singular values, descending. */
function principalAxes(values: Matrix, aim: number): { V: Matrix; squares: Float64Array } {
  if (aim < SQUARES_SUFFICE || values.rows < values.cols) {
    const { V, values: sizes } = kernel().svd(values);
    return { V, squares: sizes.map((size) => size ** 2) };
  }
  const { vectors, values: squares } = kernel().symmetricEigen(inner(values, values));
  return { V: pickColumns(vectors, range(vectors.cols).reverse()), squares: squares.reverse() };
}

/** With the entries replaced by their leading singular vectors UΣ, which have the same poles. */
function compressedProblem(data: Rows, aim: number): Problem {
  const { V, squares } = principalAxes(data.values, aim);
  const allowed = (SLIGHT * aim) ** 2 * data.omega.length * data.values.cols;
  let [rank, tail] = [squares.length, 0];
  while (rank > 1 && tail + squares[rank - 1] <= allowed) tail += Math.max(0, squares[--rank]);
  const samples = { ...data, values: multiply(data.values, columns(V, 0, rank)) };
  return { ...wholeProblem(samples, aim), entries: data.values.cols, tail };
}

/** Where a target is all but met, so much less is neglected and traded. */
const EXACTING = 0.01;

/** The problem of finding poles for this aim. With `isExacting`, nothing but the error on the samples counts. */
export function poleProblem(data: Rows, aim: number, isExacting: boolean = false): Problem {
  return withGuards(compressedProblem(data, isExacting ? EXACTING * aim : aim));
}

/** The residues of every entry, tame outside the band unless that alone would make the fit miss its aim. */
export function solveWhole(data: Rows, poles: Poles, aim: number): Solution {
  const tame = solve(withGuards(wholeProblem(data, aim)), poles);
  if (tame.error <= aim) return tame;
  const exacting = solve(withGuards(wholeProblem(data, EXACTING * aim)), poles);
  return exacting.error <= aim ? exacting : tame;
}

export interface Solution {
  readonly poles: Poles;
  readonly Φ: Matrix;
  readonly span: Span;
  /** The coefficients of Φ's columns, for each column of the values. */
  readonly X: Matrix;
  readonly residual: Matrix;
  /** The residual's sum of squares, anchors included. */
  readonly cost: number;
  /** The RMS error on the samples alone. */
  readonly error: number;
}

export function errorOf({ samples, tail, entries }: Problem, residual: Matrix): number {
  const K = samples.omega.length;
  return Math.sqrt(squaresByNode(residual, K).reduce((sum, square) => sum + square, tail) / (K * entries));
}

export function solve(problem: Problem, poles: Poles): Solution {
  checkCancelled();
  const Φ = basisAt(problem, poles);
  const span = spanOf(Φ, problem.aim);
  const X = span.fit(problem.values);
  const residual = residualOf(Φ, X, problem.values);
  return { poles, Φ, span, X, residual, cost: dot(residual, residual), error: errorOf(problem, residual) };
}
