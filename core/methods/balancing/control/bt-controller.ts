import * as z from 'zod';
import { handyForm, plainTruncation } from '../../../analysis/control/compact.ts';
import {
  checkPlant,
  closedLoop,
  type Loop,
  loopOf,
  plantFor,
  rationalPlant,
  USUAL_PADE_ORDER,
} from '../../../analysis/control/loop.ts';
import { sensitivityChange } from '../../../analysis/control/margins.ts';
import type { Weighting } from '../../../analysis/control/weights.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { InputError, NumericalError } from '../../../errors.ts';
import { scale } from '../../../linalg/matrix.ts';
import { memoize } from '../../../memo.ts';
import { givenModel } from '../../../model-options.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import { inContinuousTime, MOST_PADE_ORDER, withSampleTime } from '../../../models/interconnect.ts';
import type { System } from '../../../models/model.ts';
import { field } from '../../../options.ts';
import { ENNS_1984 } from '../../common/options/citations.ts';
import { requiredOrder } from '../../common/options/options.ts';
import { keepingUnstablePart } from '../../common/subject/keep-unstable.ts';
import { defineMethod, FIRST_ORDER_KINDS, type Outcome } from '../../method.ts';
import { onWholeSystem, rankWarnings } from './truncation.ts';
import { weightedTruncations } from './weighted.ts';

const TITLE = 'Controller reduction';

const CANDIDATES = {
  truncate: 'Weighted truncation',
  'match-dc': 'Weighted truncation, matching DC',
  plain: 'Plain truncation',
} as const;

type Candidate = keyof typeof CANDIDATES;

function requireStableLoop(loop: Loop): void {
  if (loop.isStable) return;
  const { plant, controller } = loop;
  const closed = plant.delays ? undefined : closedLoop(plant.system, controller);
  const cause = plant.delays
    ? 'With the delays, the closed loop is not stable.'
    : !closed
      ? 'I + GK is singular at infinite frequency.'
      : plant.sampleTime
        ? 'The closed loop has a pole on or outside the unit circle.'
        : stability(closed.S).note.replace(/^It is/, 'The closed loop is');
  const opposite = { ...controller, C: scale(controller.C, -1), D: scale(controller.D, -1) };
  const hint = loopOf(plant, opposite).isStable ? ' With the opposite sign it does: negate its C and D.' : '';
  throw new InputError(`The controller does not stabilise the plant, with u = −Ky. ${cause}${hint}`);
}

/** To first order S − Sr = SG(Kr − K)S. Delays are approximated here, as closely as it takes to keep the loop stable. */
function loopWeights({ plant, controller }: Loop): Weighting {
  for (let order = USUAL_PADE_ORDER; order <= MOST_PADE_ORDER; order += 2) {
    const closed = closedLoop(rationalPlant(plant, order), controller);
    if (closed && stability(closed.S).stable) return { input: closed.S, output: closed.SG };
  }
  throw new InputError(
    'The delays are too long for this loop’s bandwidth: no Padé approximant of them keeps it stable.',
  );
}

interface Trial {
  readonly candidate: Candidate;
  readonly outcome: Outcome & { readonly model: ReducedModel };
  readonly change: number;
  /** Whether it has poles that do not decay, and those are the full controller's own. */
  readonly needNotDecay: boolean;
}

function trialsOf(loop: Loop, order: number, candidates: readonly Candidate[]): Trial[] {
  const weighted = memoize((stable: System) => weightedTruncations(stable, loopWeights(loop)));
  const trial = (candidate: Candidate): Trial => {
    let restDecays = true;
    const outcome = keepingUnstablePart(loop.controller, { order, unstable: 'keep' }, (stable, states) => {
      const model =
        (candidate === 'plain' && plainTruncation(stable, states)) ||
        weighted(stable)(states, candidate === 'match-dc', 'enns').model;
      restDecays = stability(model).stable === true;
      return { model };
    }) as Trial['outcome'];
    const change = sensitivityChange(loop, loopOf(loop.plant, outcome.model)).value;
    const needNotDecay = restDecays && stability(loop.controller).stable === false;
    return { candidate, outcome, change, needNotDecay };
  };
  return candidates.flatMap((candidate) => {
    try {
      return trial(candidate);
    } catch (error) {
      // A truncation that has no DC gain to match leaves the others.
      if (error instanceof NumericalError && candidate === 'match-dc' && candidates.length > 1) return [];
      throw error;
    }
  });
}

/** Anderson and Liu (1989): Enns's method with the closed loop as its weights. */
export const btController = defineMethod({
  id: 'bt-controller',
  title: TITLE,
  goal: 'balancing',
  summary:
    'Shrinks a controller so that its closed loop changes least, and checks that loop and its margins.',
  citations: [
    'B. D. O. Anderson and Y. Liu, “Controller reduction: concepts and approaches”, IEEE Trans. Automat. Control 34(8), 802–812, 1989.',
    ENNS_1984,
  ],
  kinds: FIRST_ORDER_KINDS,
  needsStability: false,
  options: z.object({
    order: requiredOrder,
    plant: field(givenModel, {
      title: 'Plant',
      description: 'What the model controls, by u = −Ky. That loop must be stable.',
      model: 'plant',
    }),
    candidate: field(z.enum(['best', 'truncate', 'match-dc', 'plain']).default('best'), {
      title: 'Candidate',
      description:
        'Which truncation to take. The best is the one whose loop is stable, and whose sensitivity changes least.',
      advanced: true,
    }),
  }),
  check: ({ plant }, controller) => checkPlant(plant, controller),
  run: (model, { order, plant, candidate }, context) =>
    onWholeSystem(model, context, TITLE, (system) => {
      const { sampleTime } = system;
      const sizes = { inputs: system.B.cols, outputs: system.C.rows, sampleTime, delays: context.delays };
      const loop = loopOf(plantFor(plant, sizes), inContinuousTime(handyForm(system)));
      requireStableLoop(loop);
      const trials = trialsOf(
        loop,
        order,
        candidate === 'best' ? (Object.keys(CANDIDATES) as Candidate[]) : [candidate],
      );
      const best = trials.reduce((a, b) => (b.change < a.change ? b : a));
      const { outcome, change, needNotDecay } = best;
      return {
        ...outcome,
        model: withSampleTime(outcome.model, sampleTime),
        measure: { type: 'loop', ...(needNotDecay && { needNotDecay }) },
        ...(change === Infinity && {
          status: 'stalled',
          shortfall: `${trials.length > 1 ? 'No candidate of this order stabilises' : 'This candidate does not stabilise'} the plant. Do not use the result: try another order.`,
        }),
        warnings: rankWarnings(outcome.model, order),
        notes: [
          ...(trials.length > 1 && change < Infinity
            ? [`“${CANDIDATES[best.candidate]}” is the candidate that changes the loop least.`]
            : []),
          ...(outcome.notes ?? []),
        ],
        diagnostics: [
          {
            type: 'table',
            title: 'Candidates',
            columns: ['Candidate', 'Closed loop', 'Change of the sensitivity'],
            rows: trials.map((trial) => [
              CANDIDATES[trial.candidate],
              ...(trial.change < Infinity ? ['stable', trial.change] : ['unstable', null]),
            ]),
          },
        ],
      };
    }),
});
