// Gramian sequences in factored form: Chahlaoui and Van Dooren (2002), equations (2), (3) and (8).
import { allButRounding, type RankRule, type Truncated, truncateFactor } from '../../equations/recursion.ts';
import { InputError } from '../../errors.ts';
import { inner, multiply } from '../../linalg/dense.ts';
import { beside, transpose, zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { isSparse } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { Matrices, TimeVarying } from '../../models/model.ts';
import { fitsDense } from '../../models/size.ts';
import { isPeriodic, orderOf, spanOf, stepOf, transition } from '../../models/time-varying/sequence.ts';
import { checkCancelled, progress } from '../../progress.ts';
import { denseGramians } from '../gramians/gramians.ts';

export type Side = 'controllability' | 'observability';

export const SIDES: readonly Side[] = ['controllability', 'observability'];

/** The factor at each step. A finite horizon has one more, for the state after its last step. */
export type FactorSequence = readonly Truncated[];

/** The rank of the factor at the 0-based step. */
export type StepRank = (step: number) => RankRule;

/** One sequence may take 800 MB. */
const MOST_NUMBERS = 1e8;

export const noFactor = (model: TimeVarying): Matrix => zeros(orderOf(model), 0);

/** Once through the horizon or the period: forwards for controllability, backwards for observability. */
export function sweep(
  model: TimeVarying,
  side: Side,
  rank: StepRank,
  start: Matrix = noFactor(model),
): FactorSequence {
  const [span, forwards] = [spanOf(model), side === 'controllability'];
  // A period's start is replaced at the end of its sweep, but a horizon's stays among its factors.
  const isKept = start.cols > 0 && !isPeriodic(model);
  const found: Truncated[] = [
    isKept
      ? truncateFactor(start, rank(forwards ? 0 : span))
      : { factor: start, values: new Float64Array(0), noise: 0 },
  ];
  let stored = 0;
  for (const k of forwards ? range(span) : range(span).reverse()) {
    if (isPeriodic(model)) checkCancelled();
    else progress(`Computing the ${side} Gramians`, found.length / span);
    const [{ A, B, C }, { factor }] = [stepOf(model, k), found.at(-1)!];
    const grown = beside(forwards ? [multiply(A, factor), B] : [inner(A, factor), transpose(C)]);
    found.push(truncateFactor(grown, rank(forwards ? (isPeriodic(model) ? (k + 1) % span : k + 1) : k)));
    stored += factor.data.length;
    if (stored > MOST_NUMBERS) {
      throw new InputError(
        'The Gramians of all steps do not fit in memory. Reduce with a lower rank, or take fewer steps.',
      );
    }
  }
  if (!isPeriodic(model)) return forwards ? found : found.reverse();
  return forwards ? [found[span], ...found.slice(1, span)] : found.slice(1).reverse();
}

/** Exact but for rounding. A periodic model must be small and stable: its sweep starts from the lifted Gramian. */
export function exactSequence(model: TimeVarying, side: Side): FactorSequence {
  const lifted = isPeriodic(model) ? denseGramians(firstOrder(model)) : undefined;
  return sweep(model, side, () => allButRounding, side === 'controllability' ? lifted?.R : lifted?.L);
}

const sequencesOf = memoize((model: TimeVarying) => SIDES.map((side) => exactSequence(model, side)));

/** What takes matrices of size n × n: exact factors, and the transition over a period. A large model has neither. */
export const exactMeans = (
  model: TimeVarying,
): { sequences(): FactorSequence[]; monodromy(): Matrix } | undefined =>
  fitsDense(orderOf(model), model.A.every(isSparse))
    ? { sequences: () => sequencesOf(model), monodromy: () => transition(model, 0, spanOf(model)) }
    : undefined;

/** R1, R2, … and L1, L2, …, numbered as the steps are. A factor of rank zero gets one column of zeros. */
export const namedFactors = (sides: readonly Side[], sequences: readonly FactorSequence[]): Matrices =>
  Object.fromEntries(
    sides.flatMap((side, i) =>
      sequences[i].map(({ factor }, k) => [
        `${side === 'controllability' ? 'R' : 'L'}${k + 1}`,
        factor.cols > 0 ? factor : zeros(factor.rows, 1),
      ]),
    ),
  );

/** The singular values at each step, which is all that comparing two periods needs. */
export type Profile = readonly Float64Array[];

export const profileOf = (sequence: FactorSequence): Profile => sequence.map(({ values }) => values);

export const largestIn = (profile: Profile): number =>
  Math.max(0, ...profile.map((values) => values[0] ?? 0));

/** The largest change at equal phases, as a share of the largest value. Noise need not decay, so it is no measure. */
export function profileChange(before: Profile | undefined, after: Profile): number {
  const gaps = after.map((values, k) =>
    values.reduce((most, value, j) => Math.max(most, Math.abs(value - (before?.[k][j] ?? 0))), 0),
  );
  return Math.max(...gaps) / (largestIn(after) || 1);
}
