// Runs a method that is written for small models on a large one's stand-in.
import * as z from 'zod';
import { denseBalancing } from '../../../analysis/gramians/balancing.ts';
import { bandFrom } from '../../../analysis/norms/band.ts';
import { h2Error } from '../../../analysis/norms/h2.ts';
import type { Bounds, Figure } from '../../../analysis/results.ts';
import type { Band } from '../../../analysis/stability/spectrum.ts';
import { decayingPart } from '../../../analysis/stability/unstable-part.ts';
import { InputError, unlessRefused } from '../../../errors.ts';
import { summarize } from '../../../models/kinds.ts';
import type { Model } from '../../../models/model.ts';
import { properPart } from '../../../models/proper-part.ts';
import { field, type Options } from '../../../options.ts';
import { significant } from '../../../significant.ts';
import { shareWithin } from '../../../stand-in/gap.ts';
import { firstLook, forErrors } from '../../../stand-in/needs.ts';
import { statesOf } from '../../../stand-in/overview.ts';
import { makeRoomFor, smallModelOf, standInFor } from '../../../stand-in/stand-in.ts';
import type { Need, StandIn } from '../../../stand-in/types.ts';
import type { Method, Outcome, RunContext, StandInUse } from '../../method.ts';

const fullModel = field(z.boolean().default(false), {
  title: 'On the full model',
  description: 'Works on a large model itself, as the papers do, and not on its stand-in.',
  advanced: true,
});

/** The method, run on a large model's stand-in unless the option `fullModel`, which this adds, says otherwise. */
export const onStandIn = <Schema extends z.ZodObject>(
  method: Method<Schema>,
  use: StandInUse<z.output<Schema>> = {},
): Method => ({ ...method, options: method.options.extend({ fullModel }), standIn: use }) as Method;

/** The H2 and H∞ errors to expect at an order, as truncation has them, relative to the part that decays. */
function expectedErrors(small: Model, order: number): { h2?: number; hinf?: number } {
  const { system } = properPart(small);
  const decaying = decayingPart(system);
  if (decaying.A.rows === 0) return { hinf: 0.01 };
  const balancing = denseBalancing(decaying);
  const kept = Math.max(1, order - (system.A.rows - decaying.A.rows));
  if (kept >= balancing.rank) return { h2: Number.EPSILON, hinf: Number.EPSILON };
  return {
    h2: h2Error(decaying, balancing.truncate(kept)).relative,
    hinf: balancing.tail(kept) / (2 * balancing.values[0]),
  };
}

/** How many states the result will have, where the options say. */
function statesWanted(method: Method, options: Options, model: Model): number | undefined {
  const summary = summarize(model);
  const lists = [options.shifts, options.points, options.poles] as (readonly unknown[] | undefined)[];
  const order = (options.order as number | undefined) ?? lists.find(Boolean)?.length;
  return order && method.keepsKind?.(options, summary)
    ? (order * (summary.states ?? summary.order)) / summary.order
    : order;
}

function needOf(method: Method, options: Options, standIn: StandIn, order: number = 1, band?: Band): Need {
  const small = smallModelOf(standIn);
  const own = method.standIn?.need?.(options, small);
  if (own) return own;
  const errors = unlessRefused(
    () => expectedErrors(small, order),
    () => ({ hinf: 0.01 }),
  );
  return band ? forErrors({}, { band, share: errors.hinf ?? 1 }) : forErrors(errors);
}

export interface Working {
  /** The model that the method is given. */
  readonly model: Model;
  readonly context: Pick<RunContext, 'slack' | 'original'>;
  /** Set where the stand-in is exact, and no larger than the result was to be. */
  readonly result?: Outcome;
  /** Says of an outcome what follows from the stand-in. */
  account(outcome: Outcome): Outcome;
}

function widened(bounds: Bounds, { distance }: StandIn): Bounds {
  const note = 'For the stand-in, plus its distance from the model.';
  const widen = ({ value }: Figure, by: number): Figure => ({ value: value + by, quality: 'estimate', note });
  return {
    ...(bounds.h2 && { h2: widen(bounds.h2, distance.h2) }),
    ...(bounds.hinf && { hinf: widen(bounds.hinf, distance.hinf) }),
  };
}

/** A stand-in this far off may lack what the result should have. */
const ROUGH = 0.1;

function accountOf(standIn: StandIn, outcome: Outcome): Outcome {
  const { distance, size } = standIn;
  const [h2, hinf] = [distance.h2 / size.h2, distance.hinf / size.hinf].map((share) =>
    significant(share || 0, 1),
  );
  const note = `Found on a stand-in of ${statesOf(standIn)} states, which differs from the model by about ${h2} of its H2 norm and ${hinf} of its peak.`;
  const rough = `${note} It could be refined no further, so rely on the result only within a band that you gave.`;
  const isRough = standIn.isFinal && hinf > ROUGH;
  return {
    ...outcome,
    ...(outcome.bounds && { bounds: widened(outcome.bounds, standIn) }),
    notes: [...(isRough ? [] : [note]), ...(outcome.notes ?? [])],
    warnings: [...(outcome.warnings ?? []), ...(isRough ? [rough] : [])],
  };
}

/** What a method works on: a small model itself, and a large one's stand-in where the method and its options allow. */
export function workingModel(model: Model, method: Method, options: Options): Working {
  const itself: Working = { model, context: {}, account: (outcome) => outcome };
  const summary = summarize(model);
  if (options.fullModel && method.standIn?.only?.(options))
    throw new InputError(
      `With these options, ${method.title} works only on a large model’s stand-in, and not on the model itself.`,
    );
  if (!method.standIn || options.fullModel || method.standIn.unless?.(options, summary)) {
    makeRoomFor(model);
    return itself;
  }
  const order = statesWanted(method, options, model);
  const room =
    (options.targetH2 ?? options.targetHinf ?? options.targetRelative) ? 0 : Math.ceil(1.5 * (order ?? 0));
  const band = options.band ? bandFrom(options.band as number[], summary) : undefined;
  let need: Need = { ...firstLook(band), states: room };
  const standIn = standInFor(model, need, {
    tighten: (draft) => (need = { ...needOf(method, options, draft, order, band), states: room }),
  });
  if (!standIn) return itself;
  const small = smallModelOf(standIn);
  if (method.keepsKind?.(options, summary) && small.kind !== model.kind) return itself;
  const { stable, verdict, note } = standIn.stability;
  if (method.needsStability && stable === false && verdict !== 'free')
    throw new InputError(`${method.title} needs a stable model. ${note}`);
  const states = statesOf(standIn);
  const whole = `The model's numerical rank is ${states}, not above the order asked for. The result has that order.`;
  return {
    model: small,
    context: {
      original: model,
      slack: {
        ...standIn.distance,
        relative: need.within && shareWithin(standIn.gap, need.within.band, need.within.of),
      },
    },
    ...(room > 0 && states <= order! && { result: { model: standIn.model, warnings: [whole] } }),
    account: (outcome) => accountOf(standIn, outcome),
  };
}
