// Steps that stay among stable models, at the cost of one interpolation each, as the plain ones.
// IRKA's interpolant gives away the H2 error of the model whose poles were mirrored, and its gradient: so for IRKA
// these are L-BFGS steps with a line search. Other iterations have no objective, and get damped Anderson steps.
import { unlessBreakdown } from '../../../errors.ts';
import { leastSquares, multiply } from '../../../linalg/dense.ts';
import { add, beside, combine, dot, norm, scale, subtract } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import { flattened, quasiNewton, type Secant } from '../iteration/descent.ts';
import {
  centreNorm,
  type Chart,
  chartAround,
  continuousForm,
  inDomainOf,
  modelAt,
  type Survey,
  survey,
} from './model-chart.ts';
import type { ShiftProblem } from './problem.ts';

/** A model that has been accepted, and the line along which the next is sought. */
interface Base {
  readonly chart: Chart;
  /** The squared H2 error, up to a constant. */
  readonly value: number;
  /** What vanishes at a fixed point. */
  readonly residual: Matrix;
  readonly secants: readonly Secant[];
  readonly direction: Matrix;
  readonly length: number;
}

/** Plain data. `trial` is the continuous form of the model at whose mirrored poles the next step interpolates. */
export interface Guard {
  readonly trial: ReducedModel;
  readonly base?: Base;
}

export const DEFAULT_ACCURACY = 1e-12;
const MEMORY = 30;
const ANDERSON_MEMORY = 8;
const ANDERSON_DAMPING = 0.5;
/** Secants that are this near to dependent add only noise. */
const DEPENDENT_SECANTS = 1e-8;
/** While each step leaves less than this share of the residual, the plain step is hard to beat. */
const BRISK = 0.2;
/** The cosine below which a direction is not downhill, or a secant says nothing of curvature. */
const LEAST_COSINE = 1e-3;
const SHORTEST = 1e-6;
/** A refitted model's squared error must stand this far above its blur. */
const REFIT_MARGIN = 1e4;

const cosine = (a: Matrix, b: Matrix): number => dot(a, b) / norm(a) / norm(b);

/** Anderson (1965): a damped step from the mean of past iterates that has the least residual. */
function anderson(residual: Matrix, secants: readonly Secant[]): Matrix {
  const damped = scale(residual, ANDERSON_DAMPING);
  const recent = secants.slice(-ANDERSON_MEMORY).filter(({ fall }) => norm(fall) > 0);
  if (recent.length === 0) return damped;
  const columnsOf = (part: (secant: Secant) => Matrix): Matrix =>
    beside(recent.map((secant) => flattened(scale(part(secant), 1 / norm(secant.fall)))));
  const weights = leastSquares(
    columnsOf(({ fall }) => fall),
    flattened(residual),
    DEPENDENT_SECANTS,
  );
  const moves = columnsOf(({ step, fall }) => combine(1, step, -ANDERSON_DAMPING, fall));
  return add(damped, { ...damped, data: multiply(moves, weights).data });
}

/** The first model along the line, from `length` back, that has a chart. */
function alongLine(base: Base, length: number): Guard | undefined {
  for (; length >= SHORTEST; length /= 2) {
    const trial = modelAt(base.chart, scale(base.direction, length));
    if (trial.A.data.every(Number.isFinite) && chartAround(trial))
      return { trial, base: { ...base, length } };
  }
  return undefined;
}

/** The trial model, as its interpolant shows it. */
interface Point extends Pick<Base, 'chart' | 'value' | 'residual'>, Survey {
  /** By how much rounding blurs `value`. */
  readonly blur: number;
  readonly error?: { readonly value: number; readonly scale: number };
  carry(vector: Matrix): Matrix;
}

function examine(
  problem: ShiftProblem,
  { trial, base }: Guard,
  interpolant: ReducedModel,
): Point | undefined {
  return unlessBreakdown(() => {
    const { chart, carry } = chartAround(trial)!;
    const found = survey(chart, continuousForm(interpolant));
    const size = centreNorm(chart);
    const error = problem.hermite ? problem.error?.(inDomainOf(interpolant, trial)) : undefined;
    const noise = (problem.accuracy ?? DEFAULT_ACCURACY) * size;
    return {
      ...found,
      chart,
      value: error ? error.value ** 2 : size ** 2 - 2 * found.overlap,
      blur: noise * (error ? 2 * error.value + noise : size),
      residual: problem.hermite ? found.downhill : found.offset,
      error: error && { value: error.value, scale: error.value / error.relative || size },
      carry: (vector) => carry(base!.chart, vector),
    };
  });
}

function isAcceptable(point: Point, base: Base, hermite: boolean): boolean {
  if (!hermite) return norm(point.residual) < 2 * norm(base.residual) || base.length < 0.1;
  if (Math.abs(point.value - base.value) > point.blur) return point.value < base.value;
  // The values cannot be told apart, so the slopes at both ends decide (Hager and Zhang, 2005).
  return dot(base.residual, base.direction) + dot(point.residual, point.carry(base.direction)) > 0;
}

/** Where the parabola through the base's value and slope and the trial's value is least, within reason. */
function shorterLength(point: Point | undefined, base: Base): number {
  const expected = 2 * base.length * dot(base.residual, base.direction);
  const share = point ? expected / (2 * (point.value - base.value + expected)) : 0;
  return base.length * Math.min(0.5, Math.max(0.1, share || 0));
}

function stepFrom(point: Point, base: Base | undefined, hermite: boolean): Guard | undefined {
  const { chart, value, residual, offset, carry } = point;
  const carried = (base?.secants ?? []).map(({ step, fall }) => ({ step: carry(step), fall: carry(fall) }));
  const newest = base && {
    step: carry(scale(base.direction, base.length)),
    fall: subtract(carry(base.residual), residual),
  };
  const isCurved = ({ step, fall }: Secant): boolean => !hermite || cosine(step, fall) > LEAST_COSINE;
  const secants = [...carried, ...(newest ? [newest] : [])].filter(isCurved).slice(-MEMORY);
  const from = (direction: Matrix, length: number = 1): Guard | undefined =>
    alongLine({ chart, value, residual, secants, direction, length }, length);
  if (!hermite) return from(anderson(residual, secants));
  const brisk = !base || norm(residual) < BRISK * norm(base.residual);
  if (brisk && cosine(offset, residual) > 0.5) return from(offset);
  const direction = quasiNewton(residual, secants);
  // Where the error curves downwards, as beside a saddle, each step is at least twice the last.
  const stretch = newest && !isCurved(newest) ? (2 * norm(newest.step)) / norm(direction) : 1;
  return from(direction, Math.max(1, stretch || 0));
}

export interface GuardedStep {
  /** Absent where no step can be taken. */
  readonly next?: Guard;
  /** How far the trial is from a fixed point, as a share of its H2 norm. */
  readonly movement: number;
  /** With Hermite interpolation: a stable model that interpolates at this step's shifts, and is better than the trial. */
  readonly refitted?: { readonly model: ReducedModel; readonly error?: number; readonly merit: number };
}

/** Judges the trial by the interpolant at its mirrored poles, and chooses the next. */
export function guardedStep(problem: ShiftProblem, guard: Guard, interpolant: ReducedModel): GuardedStep {
  const { base } = guard;
  const hermite = problem.hermite === true;
  const point = examine(problem, guard, interpolant);
  const rejected = !point || (base !== undefined && !isAcceptable(point, base, hermite));
  const shorter = (): Guard | undefined =>
    base && alongLine(base, hermite ? shorterLength(point, base) : base.length / 4);
  const next = rejected ? shorter() : stepFrom(point, base, hermite);
  if (!point) return { next, movement: Infinity };
  // Near the level of rounding, a refit would add more noise than it takes away.
  const refits = !point.error || point.value - point.refit ** 2 > REFIT_MARGIN * point.blur;
  const merit = point.value - (refits ? point.refit ** 2 : 0);
  const error = point.error && Math.sqrt(merit) / point.error.scale;
  return {
    next,
    movement: norm(point.residual) / centreNorm(point.chart),
    refitted: hermite
      ? {
          model: inDomainOf(interpolant, refits ? point.refitted : guard.trial),
          error,
          merit: error ?? merit,
        }
      : undefined,
  };
}

/** Begins at a stable model, if it has a chart. */
export function guardFrom(model: ReducedModel): Guard | undefined {
  const trial = continuousForm(model);
  return chartAround(trial) && { trial };
}
