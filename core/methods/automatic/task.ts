// A request as it applies to one model: what cannot be had, which band, and how much of the target is free to spend.
import { exactBalancing } from '../../analysis/gramians/balancing.ts';
import { bandNorm } from '../../analysis/norms/band.ts';
import { h2Scale } from '../../analysis/norms/h2.ts';
import { hinfNorm } from '../../analysis/norms/hinf.ts';
import { passivity } from '../../analysis/passivity/passivity.ts';
import { type BandSurvey, surveyBand, usualBand } from '../../analysis/norms/relative-error.ts';
import type { Band } from '../../analysis/stability/spectrum.ts';
import { stability } from '../../analysis/stability/stability.ts';
import { decayingPart, stableSplit } from '../../analysis/stability/unstable-part.ts';
import { InputError, unlessRefused } from '../../errors.ts';
import { integrates } from '../../judge/dc.ts';
import { doubtIn, needIn } from '../../judge/measures/measure.ts';
import type { ProperPart } from '../../models/descriptor/polynomial.ts';
import { summarize } from '../../models/kinds.ts';
import type { Model, System } from '../../models/model.ts';
import { properPart } from '../../models/proper-part.ts';
import { everyPole } from '../../models/size.ts';
import { forErrors } from '../../stand-in/needs.ts';
import type { Need } from '../../stand-in/types.ts';
import type { RunContext } from '../method.ts';
import { type Aim, aimedContenders, aimFor } from './aim.ts';
import type { Task } from './judge.ts';
import { type AutoOptions, type Property, type Request, requestFrom } from './request.ts';
import type { Limits } from './search.ts';

/** Without an order, a target that needs more states than this counts as out of reach. */
const MOST_ORDER = 256;

const NO_DAMPING =
  'None of the model’s modes decays, so it has no norm to measure an error by. Add damping, or keep its slowest modes with modal truncation.';

const NEEDS_STAND_IN =
  'A relative target is met through a large model’s stand-in, which these options rule out. Give a target for a norm.';

/** The model's own distance from a larger one that it stands for, in the terms of the target. */
function doubtOf(
  system: System,
  { norm, band }: Request,
  slack: RunContext['slack'],
  survey?: BandSurvey,
  aim?: Aim,
): number {
  if (!slack || (slack.h2 === 0 && slack.hinf === 0)) return 0;
  if (aim) return slack.relative ?? doubtIn(aim.gauge, system, { distance: slack }) / aim.size;
  if (norm === 'relative') return slack.relative ?? slack.hinf / Math.min(...survey!.gains(survey!.omega));
  const decaying = decayingPart(system);
  if (band) return Math.min(slack.relative ?? Infinity, slack[norm] / bandNorm(decaying, band, norm));
  return slack[norm] / (norm === 'h2' ? h2Scale(decaying) : hinfNorm(decaying).value);
}

/** A given band that cannot start at zero starts at no more than this share of its end. */
const LOW_END = 0.01;

/** A relative target needs a band, and one that stays clear of a DC gain that is zero or infinite. */
function bandFor(part: ProperPart, { norm, band }: Request): Band | undefined {
  if (norm !== 'relative' || (band && band.low > 0) || decayingPart(part.system).A.rows === 0) return band;
  const usual = usualBand(part);
  if (!band) return usual;
  return usual.low === 0 ? band : { ...band, low: Math.min(usual.low, LOW_END * band.high) };
}

/** How near a large model's stand-in must be, given the one in hand. Without a target that follows from the order. */
export function needFor(options: AutoOptions, standIn: Model): Need | undefined {
  const part = properPart(standIn);
  const request = requestFrom(options, part.system);
  const [{ norm, target }, band] = [request, bandFor(part, request)];
  if (target === undefined) {
    // Weighted truncation tells how small the error will be.
    const guide = aimFor(part.system, options, request);
    const model =
      guide &&
      unlessRefused(
        () => aimedContenders(part.system, guide)[0].build(options.order!).model,
        () => undefined,
      );
    const error = model && guide.gauge.error(properPart(model).system).relative;
    return error && error < Infinity ? needIn(guide.gauge, part.system, error, guide.size) : undefined;
  }
  const aim = aimFor(part.system, options, request);
  if (aim) return needIn(aim.gauge, part.system, target, aim.size);
  if (band) return forErrors({}, { band, share: target });
  return norm === 'relative' ? undefined : forErrors({ [norm]: target });
}

export function taskFor(model: Model, options: AutoOptions, { polynomial, slack, delays }: RunContext): Task {
  const { system, polynomial: own } = properPart(model);
  const part: ProperPart = { system, polynomial: own ?? polynomial };
  const given = requestFrom(options, system);
  if (options.keepPassivity) {
    const { holds, note } = passivity(part);
    if (!holds) throw new InputError(`The model is not passive, so there is no passivity to keep. ${note}`);
  }
  const isUndamped = decayingPart(system).A.rows === 0;
  if (isUndamped && !given.band) throw new InputError(NO_DAMPING);
  const decays = stability(system).stable !== false;
  const lacksDcGain = options.keepDc && integrates(system);
  const moot: Property[] = [
    ...(lacksDcGain ? (['DC gain'] as const) : []),
    ...(decays ? [] : (['stability'] as const)),
    ...(model.kind === 'state-space' ? (['structure'] as const) : []),
  ];
  if (given.norm === 'relative' && !everyPole(system)) throw new InputError(NEEDS_STAND_IN);
  const band = bandFor(part, given);
  const survey = given.norm === 'relative' ? surveyBand(part, band!) : undefined;
  const request: Request = {
    ...given,
    band,
    chosen: band === given.band ? undefined : given.band ? 'start' : 'band',
    keeps: given.keeps.filter((property) => !moot.includes(property)),
    lacksDcGain,
    keepsPoles: options.keepStability && !decays && !isUndamped,
  };
  const aim = aimFor(system, options, request, delays);
  const doubt = isUndamped ? 0 : doubtOf(system, request, slack, survey, aim);
  return { ...part, model, survey, aim, request: { ...request, doubt } };
}

/** No model of a lower order than the number of Hankel values above an H∞ error can have that error (Glover, 1984). */
function statesNeeded(system: System, { norm, band, target, isWeighted }: Request): number {
  if (norm !== 'hinf' || isWeighted || band || target === undefined) return 1;
  const above = exactBalancing(system)?.values.filter((value) => value > target * hinfNorm(system).value);
  return Math.max(1, above?.length ?? 0);
}

/** The orders worth trying. A result keeps all poles that do not decay, and always some of the rest. */
export function ordersFor(
  { model, system, request }: Task,
  isStandIn: boolean,
  most: number = MOST_ORDER,
): Omit<Limits, 'target'> {
  const { order, states = order } = summarize(model);
  const keepsKind = request.keeps.includes('structure');
  // A stand-in is a reduced model already.
  const own = (keepsKind ? order : system.A.rows) + Number(isStandIn);
  if (own < 2) throw new InputError('The model has order one, so there is nothing to reduce.');
  const mostOrder = Math.min(most, own - 1);
  const decaying = decayingPart(system);
  if (decaying.A.rows === 0) return { mostOrder };
  const kept = decaying === system ? 0 : stableSplit(system).unstable.A.rows;
  const least = (kept + statesNeeded(decaying, request)) * (keepsKind ? order / states : 1);
  return { mostOrder, leastOrder: Math.min(mostOrder, Math.ceil(least)) };
}
