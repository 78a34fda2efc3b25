// The Gramian sequences that both methods for time-varying models start from.
import * as z from 'zod';
import type { Diagnostic } from '../../../analysis/results.ts';
import {
  exactMeans,
  exactSequence,
  type FactorSequence,
  noFactor,
  type Profile,
  profileChange,
  profileOf,
  type Side,
  type StepRank,
  sweep,
} from '../../../analysis/time-varying/gramians.ts';
import { allButRounding } from '../../../equations/recursion.ts';
import { InputError } from '../../../errors.ts';
import { fromRows, norm, scale } from '../../../linalg/matrix.ts';
import { seededRandom } from '../../../linalg/random.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { TimeVarying } from '../../../models/model.ts';
import { cyclic, isPeriodic, orderOf, spanOf } from '../../../models/time-varying/sequence.ts';
import { field, matrixRows } from '../../../options.ts';
import type { Outcome, RunContext, Step } from '../../method.ts';
import { requiredOrder, seed, stepLimit, tolerance } from '../../common/options/options.ts';
import { iterate } from '../../common/iteration/iterate.ts';
import { sequenceBounds } from './ltv-bounds.ts';
import { boundsOption, evenSeries, noisePlot, TOO_LARGE_FOR_BOUNDS } from './shared.ts';

const firstFactor = (side: Side, when: string): z.ZodOptional<ReturnType<typeof matrixRows>> =>
  field(matrixRows().optional(), {
    title: `First ${side} factor`,
    description: `Your own factor of that Gramian ${when}, with a row for each state. It speeds up a periodic model’s sweeps; over a horizon it stands for ${side === 'controllability' ? 'the initial states to allow for' : 'a weight on the final state'}.`,
    advanced: true,
  });

export const sequenceOptions = z.object({
  order: requiredOrder,
  rank: field(z.array(z.int().min(1)).min(1).optional(), {
    title: 'Rank',
    description:
      'Of the Gramian factors: one number, or one for each step. Left out, they are exact for a small model; for a large one the rank is twice the order plus 20.',
  }),
  cut: field(z.number().positive().lt(1).default(1e-12), {
    title: 'Cut',
    description:
      'At each step, states whose values are below this share of the largest of all are dropped too.',
    advanced: true,
  }),
  start: field(z.enum(['zero', 'random']).default('zero'), {
    title: 'First factors',
    description:
      'Where the low-rank sweeps of a periodic model start. Two starts that end alike have converged.',
    advanced: true,
  }),
  firstR: firstFactor('controllability', 'at the first step'),
  firstL: firstFactor('observability', 'after the last step'),
  seed,
  bounds: boundsOption,
  tol: tolerance(
    1e-8,
    'Low-rank factors of a periodic model have settled when their leading singular values change this little in a period.',
  ),
  maxIter: field(stepLimit(2000), {
    title: 'Period limit',
    description: 'The most periods to sweep. A run that reaches it is flagged as unconverged.',
    advanced: true,
  }),
});

export type SequenceOptions = z.output<typeof sequenceOptions>;

/** Factors that are cut close to the order keep wandering from period to period. */
const defaultRank = (order: number): number => 2 * order + 20;

/** Undefined for exact Gramians. */
function rankOf(model: TimeVarying, { rank, order, firstR, firstL }: SequenceOptions): StepRank | undefined {
  const ranks = rank ?? (!exactMeans(model) ? [defaultRank(order)] : (firstR ?? firstL) && [Infinity]);
  if (!ranks) return undefined;
  if (ranks.length > 1 && ranks.length !== spanOf(model))
    throw new InputError(
      `There are ${ranks.length} ranks: give one, or one for each of the ${spanOf(model)} steps.`,
    );
  if (Math.max(...ranks) < order) throw new InputError(`The rank must reach the order, ${order}.`);
  return (step) => (values) => Math.min(cyclic(ranks, step), allButRounding(values));
}

/** None for a start from zero. Random ones have the size of B or C. */
function drawnFactors(model: TimeVarying, sides: readonly Side[], options: SequenceOptions): Matrix[] {
  if (options.start === 'zero') return [];
  if (!isPeriodic(model))
    throw new InputError('A finite horizon starts from rest, so its first factors are zero.');
  const random = seededRandom(options.seed);
  return sides.map((side) => {
    const factor = random.matrix(orderOf(model), options.order);
    return scale(
      factor,
      Math.max(...(side === 'controllability' ? model.B : model.C).map(norm)) / norm(factor),
    );
  });
}

function firstFactors(model: TimeVarying, sides: readonly Side[], options: SequenceOptions): Matrix[] {
  if (options.firstL && !sides.includes('observability'))
    throw new InputError('This method has no observability factor to start from.');
  const drawn = drawnFactors(model, sides, options);
  return sides.map((side, i) => {
    const rows = side === 'controllability' ? options.firstR : options.firstL;
    if (!rows) return drawn[i] ?? noFactor(model);
    if (rows.length === orderOf(model)) return fromRows(rows);
    throw new InputError(
      `The first ${side} factor has ${rows.length} rows, but the model has ${orderOf(model)} states.`,
    );
  });
}

/** For each side. */
interface Sweeps {
  readonly starts: readonly Matrix[];
  readonly profiles: readonly Profile[];
  /** The largest of each period. */
  readonly noise: readonly (readonly number[])[];
}

const noiseOf = (sequence: FactorSequence): number[] => sequence.map(({ noise }) => noise);

const SIDE_NAMES: Readonly<Record<Side, string>> = {
  controllability: 'Controllability',
  observability: 'Observability',
};

const BOUNDS_FROM_REST = 'The bounds hold for sweeps that start from zero, so they are left out.';

const PATIENCE = 50;

/** The least change lies many periods back, and in the first half of the run. */
function hasStalled(history: readonly Step[]): boolean {
  const changes = history.map(({ change }) => change);
  const best = changes.indexOf(Math.min(...changes));
  return history.length - best > Math.max(PATIENCE, best);
}

const withDiagnostics = (outcome: Outcome, more: readonly Diagnostic[]): Outcome => ({
  ...outcome,
  diagnostics: [...(outcome.diagnostics ?? []), ...more],
});

/** Makes a reduced model from the sequences of its sides, and is told whether they are exact. */
export type Projector = (sequences: readonly FactorSequence[], exact: boolean) => Outcome;

/** Exactly; or in low rank, by one sweep of a horizon or by sweeping a period until it repeats itself. */
export function fromSequences(
  model: TimeVarying,
  sides: readonly Side[],
  options: SequenceOptions,
  context: RunContext,
  project: Projector,
): Outcome {
  const rank = rankOf(model, options);
  if (!rank)
    return project(
      sides.map((side) => exactSequence(model, side)),
      true,
    );
  let latest: { sequences: FactorSequence[]; noise: Sweeps['noise'] } | undefined;
  const advance = ({ starts, noise: before }: Sweeps): { outcome: Outcome; state: Sweeps } => {
    const sequences = sides.map((side, i) => sweep(model, side, rank, starts[i]));
    const noise = sequences
      .map(noiseOf)
      .map((each, i) => (isPeriodic(model) ? [...(before[i] ?? []), Math.max(...each)] : each));
    latest = { sequences, noise };
    const series = sides.map((side, i) => evenSeries(SIDE_NAMES[side], noise[i]));
    return {
      outcome: withDiagnostics(
        project(sequences, false),
        noisePlot(isPeriodic(model) ? 'Period' : 'Step', series),
      ),
      state: {
        starts: sequences.map(([{ factor }]) => factor),
        profiles: sequences.map((sequence) =>
          profileOf(sequence).map((values) => values.slice(0, options.order)),
        ),
        noise,
      },
    };
  };
  const start: Sweeps = { starts: firstFactors(model, sides, options), profiles: [], noise: [] };
  const outcome = isPeriodic(model)
    ? iterate<Sweeps>(options, context, {
        measure: 'Change in a period',
        start: () => start,
        step(state, history) {
          const next = advance(state);
          const changes = next.state.profiles.map((profile, i) => profileChange(state.profiles[i], profile));
          const change = Math.max(...changes);
          // Each period adds to the Gramians, so the latest is the best.
          return {
            ...next,
            change,
            merit: -history.length,
            verdict: change > options.tol && hasStalled(history) ? 'stalled' : undefined,
          };
        },
      })
    : advance(start).outcome;
  if (!options.bounds || !latest || outcome.status === 'cancelled') return outcome;
  if (!exactMeans(model)) return { ...outcome, notes: [...(outcome.notes ?? []), TOO_LARGE_FOR_BOUNDS] };
  if (options.firstR ?? options.firstL)
    return { ...outcome, notes: [...(outcome.notes ?? []), BOUNDS_FROM_REST] };
  const { sequences, noise } = latest;
  const noisy = sides.map((side, i) => ({ side, factors: sequences[i], noise: Math.max(...noise[i]) }));
  return withDiagnostics(outcome, [sequenceBounds(model, noisy)]);
}
