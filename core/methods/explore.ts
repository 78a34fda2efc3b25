// A truncation that is tried by hand. It is made on the stand-in as that is, and only glanced at.
import { denseBalancing } from '../analysis/gramians/balancing.ts';
import { bandFrom } from '../analysis/norms/band.ts';
import { type Span, type Verdict, verdictOf } from '../analysis/results.ts';
import { decayingPart } from '../analysis/stability/unstable-part.ts';
import { type Glance, glance } from '../judge/glance.ts';
import { referenceAtHand } from '../judge/reference.ts';
import { summarize } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { properPart } from '../models/proper-part.ts';
import type { Options } from '../options.ts';
import { quickBandRank } from './balancing/band-limited.ts';
import { reduce } from './reduce.ts';

export interface Trial {
  /** It is brought within the orders that can be had. */
  readonly order: number;
  readonly band?: Span;
  /** The channel to draw, 0-based. */
  readonly input: number;
  readonly output: number;
}

export interface Exploration extends Glance {
  /** The request that makes a run of it. */
  readonly request: { readonly method: string; readonly options: Options };
  readonly order: number;
  readonly orders: readonly [lowest: number, highest: number];
  readonly verdict: Verdict;
}

const METHOD = 'bt';

/** Modes that do not decay are always kept, and beyond the rank there is nothing to add. */
function ordersOf(small: Model, band?: Span): Exploration['orders'] {
  const { system } = properPart(small);
  const decaying = decayingPart(system);
  const kept = system.A.rows - decaying.A.rows;
  const { order, states = order } = summarize(small);
  const rank = (): number =>
    band ? quickBandRank(decaying, bandFrom(band, system)) : denseBalancing(decaying).rank;
  const highest = Math.min(kept + (decaying.A.rows > 0 ? rank() : 0), states - 1);
  return [Math.max(1, Math.min(kept + 1, highest)), Math.max(1, highest)];
}

export function explore(model: Model, { order: wanted, band, ...channel }: Trial): Exploration {
  const reference = referenceAtHand(model);
  const orders = ordersOf(reference.model, band);
  const options = {
    order: Math.min(Math.max(wanted, orders[0]), orders[1]),
    ...(band && { band: [...band] }),
  };
  const result = reduce(reference.model, METHOD, options, { isBrief: true });
  return {
    ...glance(reference, result.model, channel),
    request: { method: METHOD, options },
    order: result.order,
    orders,
    verdict: verdictOf(result),
  };
}
