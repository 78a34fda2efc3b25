// The ways to step downhill in G: the papers' own, and a quasi-Newton one that is far quicker.
import * as z from 'zod';
import { inner, multiply } from '../../../linalg/dense.ts';
import { dot, identity, norm, scale, subtract } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { allPoles } from '../../../models/dense-form.ts';
import type { System } from '../../../models/model.ts';
import { field } from '../../../options.ts';
import { stepLimit, tolerance } from '../../common/options/options.ts';
import { backtrack, bfgsUpdate, flattened } from '../../common/iteration/descent.ts';
import { type Member, moveMember } from '../../interpolation/moment-matching/family.ts';
import { errorGradient, naturalCoordinates, squaredError } from './objective.ts';

export const descentOptions = {
  steps: field(z.enum(['quasi-newton', 'plain']).default('quasi-newton'), {
    title: 'Steps',
    description: 'Quasi-Newton (BFGS) steps, or the paper’s plain gradient steps, which are far slower.',
    advanced: true,
  }),
  stepSize: field(z.number().positive().optional(), {
    title: 'Step size',
    description:
      'Takes plain steps of this constant size, without backtracking. A step that does not help ends the run.',
    advanced: true,
  }),
  tol: tolerance(
    1e-5,
    'Converged once the gradient, in the H2 metric and relative to the error, is below this.',
  ),
  maxIter: stepLimit(500),
};

export interface Point {
  readonly member: Member;
  readonly value: number;
  readonly gradient: Matrix;
  /** The coordinates of the quasi-Newton model, its inverse Hessian in them, and the steps since it was set up. */
  readonly T: Matrix;
  readonly inverse: Matrix;
  readonly age: number;
  /** Of the last plain step. */
  readonly length?: number;
}

/** The quasi-Newton model is set up afresh after this many steps per unknown, as the poles will have moved. */
const STEPS_PER_UNKNOWN = 4;
/** Or after a step that had to be cut to less than this share, as at the edge of stability. */
const MISJUDGED = 0.1;

/** In natural coordinates the Gauss–Newton Hessian is 2I. */
export function restart({ member, value, gradient }: Pick<Point, 'member' | 'value' | 'gradient'>): Point {
  const T = naturalCoordinates(member);
  return { member, value, gradient, T, inverse: scale(identity(T.cols * gradient.cols), 0.5), age: 0 };
}

/**
 * A step keeps this share of the distance from the imaginary axis. The error does not grow as a pole nears a point
 * on that axis, so a long step could land beside one, where the interpolation is lost to rounding.
 */
const LEAST_MARGIN_KEPT = 0.2;

const marginOf = ({ model }: Member): number => Math.min(...allPoles(model).map(({ re }) => -re));

export function lineSearch(
  system: System,
  from: Point,
  direction: Matrix,
  length?: number,
): Point | undefined {
  const found = backtrack({ value: from.value, slope: dot(from.gradient, direction), length }, (trial) => {
    const member = moveMember(from.member, scale(direction, trial));
    const keepsClear = marginOf(member) >= LEAST_MARGIN_KEPT * marginOf(from.member);
    return { member, value: keepsClear ? squaredError(system, member) : Infinity };
  });
  return found && { ...from, ...found, gradient: errorGradient(system, found.member), age: from.age + 1 };
}

function quasiNewtonStep(system: System, from: Point): Point | undefined {
  const { T, gradient, inverse } = from;
  const slope = inner(T, gradient);
  const x = { ...slope, data: scale(multiply(inverse, flattened(slope)), -1).data };
  const next = lineSearch(system, from, multiply(T, x));
  if (!next) return from.age > 0 ? quasiNewtonStep(system, restart(from)) : undefined;
  if (next.age >= STEPS_PER_UNKNOWN * x.data.length || next.length! < MISJUDGED) return restart(next);
  const change = inner(T, subtract(next.gradient, gradient));
  return { ...next, inverse: bfgsUpdate(inverse, scale(x, next.length!), change) };
}

/** Ionescu, Iftime and Necoara (2020), (33): the gradient, projected on the moves that are free. */
const freeGradient = ({ member: { freedom }, gradient }: Point): Matrix =>
  freedom ? multiply(freedom, inner(freedom, gradient)) : gradient;

/** The papers' step, G ← G − α∇f. */
function plainStep(system: System, from: Point): Point | undefined {
  const gradient = freeGradient(from);
  const length = 2 * (from.length ?? from.value / norm(gradient) ** 2);
  return lineSearch(system, from, scale(gradient, -1), length);
}

function constantStep(system: System, from: Point, size: number): Point | undefined {
  const member = moveMember(from.member, scale(freeGradient(from), -size));
  const value = squaredError(system, member);
  return value < from.value ? { ...from, member, value, gradient: errorGradient(system, member) } : undefined;
}

/** The next point, or undefined if no step helps. */
export type StepRule = (system: System, from: Point) => Point | undefined;

export function stepRule({
  steps,
  stepSize,
}: {
  steps: 'quasi-newton' | 'plain';
  stepSize?: number;
}): StepRule {
  if (stepSize !== undefined) return (system, from) => constantStep(system, from, stepSize);
  return steps === 'plain' ? plainStep : quasiNewtonStep;
}
