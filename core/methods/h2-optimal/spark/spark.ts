import * as z from 'zod';
import type { Diagnostic } from '../../../analysis/results.ts';
import { InputError } from '../../../errors.ts';
import { formatComplex, times } from '../../../linalg/complex.ts';
import { norm } from '../../../linalg/matrix.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { System } from '../../../models/model.ts';
import { field } from '../../../options.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../../method.ts';
import { SEIWALD_CASTAGNOTTO_STYKEL_LOHMANN } from '../../common/options/citations.ts';
import { pointList, stepLimit, tolerance } from '../../common/options/options.ts';
import { iterate } from '../../common/iteration/iterate.ts';
import { anyOf, continuousOnly, singleChannelOnly } from '../../common/options/refusals.ts';
import { type Chain, emptyChain, extendChain } from './cure.ts';
import {
  beginSearch,
  bestStart,
  evaluatePair,
  type Evaluation,
  improve,
  shiftsOfPair,
  slopeOf,
} from './search.ts';

const shared = {
  goal: 'h2-optimal',
  citations: [SEIWALD_CASTAGNOTTO_STYKEL_LOHMANN],
  kinds: FIRST_ORDER_KINDS,
  needsStability: true,
  refuses: anyOf(continuousOnly, singleChannelOnly),
} as const;

const shifts = pointList(
  'shifts',
  'Starting shifts',
  'Two shifts from which to search; by default the best of several across the model’s frequencies.',
);

function startAt(system: System, B: Matrix, given: readonly Complex[] | undefined): Evaluation {
  if (!given) return bestStart(system, B);
  if (given.length !== 2) throw new InputError(`SPARK starts from two shifts, not ${given.length}.`);
  const bad = given.find(({ re }) => re <= 0);
  if (bad) throw new InputError(`The shift ${formatComplex(bad)} is not in the right half-plane.`);
  return evaluatePair(system, B, { a: (given[0].re + given[1].re) / 2, b: times(given[0], given[1]).re });
}

export const spark = defineMethod({
  ...shared,
  id: 'spark',
  title: 'SPARK',
  summary:
    'A locally H2-optimal model of order two, stable at every step, by a trust-region search on its poles.',
  options: z.object({
    order: field(z.int().min(2).max(2).default(2), {
      title: 'Order',
      description: 'Always two. CUREd SPARK goes higher.',
    }),
    shifts,
    tol: tolerance(1e-8, 'Converged once the slope of the logarithm of the reduced norm is below this.'),
    maxIter: stepLimit(100),
  }),
  run(model, options, context) {
    const system = firstOrder(model);
    return iterate(options, context, {
      measure: 'Slope of the logarithmic cost',
      start: () => beginSearch(startAt(system, system.B, options.shifts)),
      step(search) {
        const state = improve(system, system.B, search);
        const { section, pair, cost } = state.point;
        const found = shiftsOfPair(pair);
        const outcome = {
          model: extendChain(system, emptyChain(system), section).model,
          shifts: found,
          preserved: ['stability'],
        };
        return { outcome, state, change: slopeOf(state.point), shifts: found, merit: cost };
      },
    });
  },
});

/** Each piece is pseudo-optimal wherever its search ends, so these limit only how much it gains. */
const INNER_TOLERANCE = 1e-6;
const INNER_STEPS = 40;
/** A piece that adds less than this share of the norm, squared, is rounding error. */
const NOTHING_LEFT = 1e-28;

function bestPair(system: System, B: Matrix, start: readonly Complex[] | undefined): Evaluation {
  let search = beginSearch(startAt(system, B, start));
  for (let k = 0; k < INNER_STEPS && slopeOf(search.point) > INNER_TOLERANCE; k++)
    search = improve(system, B, search);
  return search.point;
}

interface Progress {
  readonly chain: Chain;
  readonly shifts: readonly Complex[];
  readonly norms: readonly number[];
}

const normHistory = (norms: readonly number[]): Diagnostic => ({
  type: 'plot',
  title: 'H2 norm of the reduced model',
  note: 'It rises towards the full model’s, and the error falls as it does. A norm that has stopped rising is no error bound.',
  x: { label: 'Order', scale: 'linear' },
  y: { label: 'H2 norm', scale: 'linear' },
  series: [{ name: 'Reduced model', x: norms.map((_, k) => 2 * k + 2), y: norms }],
});

/** Seiwald, Castagnotto, Stykel and Lohmann, Algorithm 3. */
export const curedSpark = defineMethod({
  ...shared,
  id: 'cured-spark',
  title: 'CUREd SPARK',
  summary:
    'Adds two locally optimal states at a time until the norm stops growing: stable, and it chooses the order.',
  options: z.object({
    order: field(z.int().min(2).optional(), {
      title: 'Order',
      description:
        'Go on to this order, rounded down to an even one. If it is left out, the tolerance decides.',
    }),
    shifts,
    tol: tolerance(1e-6, 'Without an order, stop once a step raises the H2 norm by less than this share.'),
    maxIter: stepLimit(100),
  }),
  run(model, options, context) {
    const system = firstOrder(model);
    const { order } = options;
    const last = Math.min(order ?? Infinity, system.A.rows);
    return iterate<Progress>(options, context, {
      measure: 'Relative increase of the H2 norm',
      start: () => ({ chain: emptyChain(system), shifts: [], norms: [] }),
      step(before) {
        const { pair, section, cost } = bestPair(system, before.chain.rest, options.shifts);
        const chain = extendChain(system, before.chain, section);
        const [size, earlier, reached] = [norm(chain.model.C), before.norms.at(-1) ?? 0, chain.model.A.rows];
        const state = {
          chain,
          shifts: [...before.shifts, ...shiftsOfPair(pair)],
          norms: [...before.norms, size],
        };
        const isLast = reached + 2 > last || -cost <= NOTHING_LEFT * size ** 2;
        const warnings =
          isLast && order && reached < order
            ? [
                `The order is ${reached}, not ${order}: states come in twos, and only while they add something.`,
              ]
            : [];
        return {
          outcome: {
            model: chain.model,
            shifts: state.shifts,
            preserved: ['stability'],
            warnings,
            diagnostics: [normHistory(state.norms)],
          },
          state,
          shifts: state.shifts,
          change: size > 0 ? -cost / (size * (size + earlier)) : 0,
          merit: -size,
          verdict: isLast ? 'converged' : order ? 'continuing' : undefined,
        };
      },
    });
  },
});
