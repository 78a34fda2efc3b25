// Projection of a time-varying model, with other bases at each step: Chahlaoui and Van Dooren (2002), §3.
import { InputError } from '../../errors.ts';
import { inner, multiply, numericalRank } from '../../linalg/dense.ts';
import { beside, zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import type { TimeVarying } from '../../models/model.ts';
import { cyclic, fromSteps, isPeriodic, spanOf, stepOf } from '../../models/time-varying/sequence.ts';
import { checkCancelled, progress } from '../../progress.ts';
import { balance, type Balancing } from '../gramians/balancing.ts';
import {
  exactMeans,
  type FactorSequence,
  largestIn,
  type Profile,
  profileChange,
  profileOf,
  type Side,
  sweep,
} from './gramians.ts';
import { requireStableSequence } from './stability.ts';

/** With WᵀV = I. */
export interface StepBases {
  readonly V: Matrix;
  readonly W: Matrix;
}

/** Steps that keep fewer states than the others are filled up with states that are always zero. */
export function projectSteps(model: TimeVarying, bases: readonly StepBases[]): TimeVarying {
  const order = Math.max(1, ...bases.map(({ V }) => V.cols));
  const filled = (M: Matrix): Matrix => beside([M, zeros(M.rows, order - M.cols)]);
  const steps = range(spanOf(model)).map((k) => {
    checkCancelled();
    // The paper prints the left basis of step k, but the next state lives in that of step k + 1.
    const [{ A, B, C, D }, V, W] = [stepOf(model, k), filled(bases[k].V), filled(cyclic(bases, k + 1).W)];
    return { A: inner(W, multiply(A, V)), B: inner(W, B), C: multiply(C, V), D };
  });
  return fromSteps(steps, model);
}

export const balanceSteps = (model: TimeVarying, [S, R]: readonly FactorSequence[]): Balancing[] =>
  S.map(({ factor }, k) => balance(stepOf(model, k), { R: factor, L: R[k].factor, residual: 0 }));

/** At each step at most `order` values, and only those above `cut` times the largest of all. */
export function ordersFor(profile: Profile, order: number, cut: number): number[] {
  const least = cut * largestIn(profile);
  return profile.map((values) => Math.min(order, values.filter((value) => value > least).length));
}

/** What a stand-in leaves out of the Gramian factors and of the Hankel values, as a share of the largest. */
const STAND_IN_CUT = 1e-9;
const STAND_IN_RANK = 80;
const STAND_IN_PERIODS = 2000;

function settledSequence(model: TimeVarying, side: Side): FactorSequence {
  const keep = (values: Float64Array): number => Math.min(STAND_IN_RANK, numericalRank(values, STAND_IN_CUT));
  let sequence = sweep(model, side, () => keep);
  if (!isPeriodic(model)) return sequence;
  for (let period = 1; period < STAND_IN_PERIODS; period++) {
    const before = profileOf(sequence);
    sequence = sweep(model, side, () => keep, sequence[0].factor);
    const change = profileChange(before, profileOf(sequence));
    // The values next to the cut keep moving by as much as is cut.
    const noise = Math.max(...sequence.map((step) => step.noise)) / (largestIn(before) || 1);
    if (change <= Math.max(STAND_IN_CUT, noise)) return sequence;
    progress(`Computing the ${side} Gramians`, Math.max(0, Math.log(change) / Math.log(STAND_IN_CUT)));
  }
  throw new InputError(`The Gramians of this large model did not settle in ${STAND_IN_PERIODS} periods.`);
}

/** The Hankel values at each step of a large model, and a small model that responds all but as it does. */
export const largeBalancing = memoize((model: TimeVarying): { profile: Profile; standIn: TimeVarying } => {
  requireStableSequence(model, 'This analysis of a large model');
  const steps = balanceSteps(model, [
    settledSequence(model, 'controllability'),
    settledSequence(model, 'observability'),
  ]);
  const profile = steps.map(({ values }) => values);
  const orders = ordersFor(profile, Infinity, STAND_IN_CUT);
  const bases = steps.map((step, k) => step.bases(orders[k]));
  return { profile, standIn: projectSteps(model, bases) };
});

/** A periodic model that can be lifted. */
export const liftable = (model: TimeVarying): TimeVarying =>
  exactMeans(model) || !isPeriodic(model) ? model : largeBalancing(model).standIn;
