// Grows the subspaces until the Hankel values settle (Salimbahrami, 2010, Section 4.3) or the residual is small.
import type { System } from '../../../models/model.ts';
import type { Outcome, RunContext } from '../../method.ts';
import { type Advance, iterate } from '../../common/iteration/iterate.ts';
import { convergencePlot, equationsOf, type Estimate } from './diagnostics.ts';
import { type ApproximateOptions, DEFAULT_TOLERANCE } from './options.ts';
import type { Plan } from './schedule.ts';
import { blockWidth, countShifts, type Spaces } from './spaces.ts';
import type { Variant } from './stages.ts';
import { type Truncation, truncationOf } from './truncation.ts';

/** One run. */
export interface Job {
  readonly system: System;
  readonly variant: Variant;
  readonly options: ApproximateOptions;
  readonly plan: Plan;
  readonly spaces: Spaces;
}

/** Plain data. A resumed run takes the same shifts again, which costs less than storing the bases at each step. */
interface State {
  /** Of the steps that were solvable. */
  readonly history: readonly Estimate[];
  /** For how many steps in a row the change has been within the tolerance. */
  readonly calm: number;
}

/** A single value can pause far from its limit, so all must stay put for this many steps. */
const CALM_STEPS = 3;
/** Rounding keeps a value below this share of the largest from settling, so its change is measured against that share. */
const FAINT = 1e-8;
const ADAPTIVE_SHIFTS_PER_STEP = 4;
/** From this size on, steps grow with the subspace, so that the dense work of all is a few times that of the last. */
const LARGE_SUBSPACE = 100;
const GROWTH = 0.1;

function nextSize({ system, variant, options, plan }: Job, size: number): number {
  const stride =
    (plan.cycle ? countShifts(plan.cycle) : ADAPTIVE_SHIFTS_PER_STEP) * blockWidth(system, variant);
  const least = Math.max(1, (options.order ?? 0) - size, size > LARGE_SUBSPACE ? GROWTH * size : 0);
  return Math.min(plan.limit, size + stride * Math.ceil(least / stride));
}

function hankelChange(values: readonly number[], previous: readonly number[] = [], count: number): number {
  const changes = Array.from({ length: count }, (_, k) => {
    const [now, before] = [values[k] ?? 0, previous[k] ?? 0];
    return Math.abs(now - before) / Math.max(now, before, FAINT * values[0]);
  });
  return Math.max(...changes);
}

function residualOf({ system, variant, spaces }: Job, { stage }: Truncation): number {
  if (variant.adi) return spaces.adi.residual ** 2;
  return Math.max(...equationsOf(system, stage.factors()).map(({ residual }) => residual));
}

const isExhausted = ({ plan, spaces }: Job): boolean =>
  spaces.size >= plan.limit || spaces.complete || spaces.adi.diverged;

/** The next truncation, past the sizes that are not solvable. */
function nextTruncation(job: Job, size: number): Truncation | undefined {
  const { system, variant, options, spaces } = job;
  spaces.growTo(size);
  while (!isExhausted(job)) {
    spaces.growTo(nextSize(job, spaces.size));
    const found = truncationOf(system, variant, spaces, options);
    if (found) return found;
  }
  return undefined;
}

const limitWarning = (size: number): string =>
  `The subspace reached its limit at ${size} columns. Raise max-subspace, or try another shift rule.`;

/** `describe` reports a truncation, and `unsolvable` stands in where no size has yielded one. */
export function growUntilSettled(
  job: Job,
  context: RunContext,
  { describe, unsolvable }: { describe(found: Truncation): Outcome; unsolvable(): Outcome },
): Outcome {
  const { options, spaces } = job;
  const { stop, tol = DEFAULT_TOLERANCE[stop], maxIter } = options;
  let latest = context.resume?.outcome;
  const step = ({ history, calm }: State): Advance<State> => {
    const found = nextTruncation(job, history.at(-1)?.size ?? 0);
    if (!found) {
      const outcome = latest ?? unsolvable();
      return { outcome, state: { history, calm }, change: 1, merit: Infinity, verdict: 'stalled' };
    }
    const { stage, order, model, stable } = found;
    const values = [...stage.values.subarray(0, 2 * order + 1)];
    // An automatic order rests on the first dropped value too.
    const watched = options.order ?? order + 1;
    const change =
      stop === 'hankel' ? hankelChange(values, history.at(-1)?.values, watched) : residualOf(job, found);
    const state = {
      history: [...history, { size: spaces.size, values }],
      calm: change <= tol ? calm + 1 : 0,
    };
    const settled = spaces.complete || (stable && state.calm >= (stop === 'hankel' ? CALM_STEPS : 1));
    const { diagnostics = [], ...rest } = describe(found);
    latest = { ...rest, diagnostics: [convergencePlot(state.history, model.A.rows), ...diagnostics] };
    return {
      outcome: latest,
      state,
      change,
      merit: stable ? -spaces.size : 1 / spaces.size,
      verdict: settled ? 'converged' : isExhausted(job) ? 'stalled' : 'continuing',
    };
  };
  const outcome = iterate<State>({ tol, maxIter }, context, {
    measure: stop === 'hankel' ? 'Relative change of the Hankel values' : 'Relative residual',
    start: () => ({ history: [], calm: 0 }),
    step,
  });
  if (outcome.status !== 'stalled' || spaces.size < job.plan.limit) return outcome;
  return {
    ...outcome,
    status: 'max-iterations',
    warnings: [limitWarning(spaces.size), ...(outcome.warnings ?? [])],
  };
}
