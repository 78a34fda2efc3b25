import * as z from 'zod';
import { bandFrom } from '../../../analysis/norms/band.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import { continuousPole } from '../../../analysis/stability/spectrum.ts';
import { InputError } from '../../../errors.ts';
import { summarize } from '../../../models/kinds.ts';
import { secondOrderOf } from '../../../models/network/kind.ts';
import { properPart } from '../../../models/proper-part.ts';
import { everyPole } from '../../../models/size.ts';
import { everyMode } from '../../../models/structure/first-order.ts';
import { field } from '../../../options.ts';
import { defineMethod, FIRST_ORDER_KINDS } from '../../method.ts';
import { bandOption } from '../../common/options/band.ts';
import { truncateModes, type Truncation } from './first-order.ts';
import { keepUndampedModes } from './second-order.ts';
import type { Selection } from './selection.ts';
import { resonances } from '../../../analysis/response/frequency.ts';

function modeTable(modes: Truncation['modes'], sampleTime: number | undefined): Diagnostic {
  return {
    type: 'table',
    title: 'Kept modes',
    note: 'One of each conjugate pair. Dominance is the peak gain of the mode’s own term.',
    columns: ['Pole', 'Frequency (rad/s)', 'Damping ratio', 'Dominance'],
    rows: modes
      .filter(({ pole }) => pole.im >= 0)
      .map(({ pole, frequency, dominance }) => [
        pole,
        frequency,
        frequency > 0 ? -continuousPole(pole, sampleTime).re / frequency : null,
        dominance,
      ]),
  };
}

const MAY_MISS =
  'The modes were found by shift-invert iteration, which can miss one that the inputs and outputs barely touch.';

export const modal = defineMethod({
  id: 'modal',
  title: 'Modal truncation',
  goal: 'interpolation',
  summary:
    'Keeps the model’s own poles, the dominant ones or those in a band: for lightly damped structures.',
  citations: [
    'E. J. Davison, “A method for simplifying linear dynamic systems”, IEEE Trans. Automat. Control 11(1), 93–101, 1966.',
  ],
  kinds: FIRST_ORDER_KINDS,
  needsStability: false,
  suits: ({ sampleTime }, { poles }) =>
    poles && resonances(poles.values, sampleTime).length > poles.values.length
      ? { reason: 'Most of the model’s modes are lightly damped, and this keeps the dominant ones exactly.' }
      : undefined,
  options: z.object({
    order: field(z.int().min(1).optional(), {
      title: 'Order',
      description:
        'The number of states of the reduced model, or of coordinates if it is second-order. A band may fix it.',
    }),
    band: bandOption(
      'Keep only poles whose magnitude lies between these two frequencies; without an order, all of them.',
    ),
    rank: field(z.enum(['dominance', 'energy', 'frequency']).default('dominance'), {
      title: 'Rank by',
      description:
        'Keep the modes with the highest peaks, those with the largest H2 norms, or the slowest ones. Modes that do not decay are always kept.',
    }),
    matchDc: field(z.boolean().default(true), {
      title: 'Static correction',
      description:
        'Adds the DC gain of the dropped modes to D. That makes a continuous-time H2 error infinite. A second-order result gets a coordinate for each input instead.',
    }),
    firstOrder: field(z.boolean().default(false), {
      title: 'First-order result',
      description:
        'Of a second-order model, keep damped poles in a state-space model, not undamped modes in a second-order one.',
    }),
  }),
  keepsKind: (options, { kind }) => (kind === 'second-order' || kind === 'network') && !options.firstOrder,
  run(model, options) {
    const { order, band, rank, matchDc } = options;
    if (order === undefined && !band) throw new InputError('Give an order, or a band.');
    const structure = options.firstOrder ? undefined : secondOrderOf(model);
    const selection: Selection = {
      order,
      rank,
      band: band && bandFrom(band, summarize(model)),
    };
    if (structure) {
      const outcome = keepUndampedModes(structure, selection, matchDc);
      return { ...outcome, notes: [...(outcome.notes ?? []), ...(everyMode(structure) ? [] : [MAY_MISS])] };
    }
    const { system } = properPart(model);
    const found = truncateModes(system, selection, matchDc);
    const kept = found.model.A.rows;
    const why =
      'pairs and repeated poles stay whole, poles that do not decay are all kept, and none is taken from outside a band';
    return {
      model: found.model,
      status: found.converged ? 'converged' : 'max-iterations',
      preserved: ['poles', ...(found.keepsDcGain ? ['DC gain'] : [])],
      warnings: order === undefined || kept === order ? [] : [`The order is ${kept}, not ${order}: ${why}.`],
      notes: everyPole(system) ? [] : [MAY_MISS],
      diagnostics: [modeTable(found.modes, system.sampleTime)],
    };
  },
});
