// A search whose error is measured between weights and scales.
import type { Measure } from '../../analysis/control/measures.ts';
import { weighed, type Weighting, weightingFor } from '../../analysis/control/weights.ts';
import { bandNorm } from '../../analysis/norms/band.ts';
import { decayingPart } from '../../analysis/stability/unstable-part.ts';
import { InputError } from '../../errors.ts';
import type { Gauge } from '../../judge/measures/gauge.ts';
import { weightedGauge } from '../../judge/measures/weighted.ts';
import { scaleOf } from '../../judge/norm-errors.ts';
import { memoize } from '../../memo.ts';
import type { Delays } from '../../models/attachments.ts';
import type { System } from '../../models/model.ts';
import { isAimed, scaleNotes, scalesFor } from '../balancing/control/options.ts';
import { weightedTruncations } from '../balancing/control/weighted.ts';
import { keepingUnstablePart } from '../common/subject/keep-unstable.ts';
import type { Outcome } from '../method.ts';
import type { AutoOptions, Request } from './request.ts';

export interface Aim {
  readonly weighting: Weighting;
  readonly measure: Measure;
  readonly gauge: Gauge;
  /** The model's own norm in that measure. */
  readonly size: number;
  readonly notes: readonly string[];
}

export function aimFor(
  system: System,
  options: AutoOptions,
  { norm, band }: Request,
  delays?: Delays,
): Aim | undefined {
  if (!isAimed(options)) return undefined;
  if (norm === 'relative')
    throw new InputError(
      'Weights and scales go with a target for the H2 or the H∞ error. A relative target is its own weight.',
    );
  const decaying = decayingPart(system);
  if (decaying.A.rows === 0)
    throw new InputError('None of the model’s modes decays, so it has no weighted norm.');
  const scales = scalesFor(system, options);
  const weighting = weightingFor(system, options, scales, delays);
  const measure: Measure = { type: 'weighted', norm, ...(band && { band }), ...(scales && { scales }) };
  const whole = weighed(decaying, weighting);
  const size = band ? bandNorm(whole, band, norm) : scaleOf({ full: whole, reduced: whole }, norm);
  return {
    weighting,
    measure,
    gauge: weightedGauge(system, weighting, measure),
    size,
    notes: scaleNotes(options, scales),
  };
}

/** Truncation on the weighted Gramians, with the other states dropped or settled. */
export function aimedContenders(
  system: System,
  { weighting }: Aim,
): { label: string; cheap: true; build(order: number): Outcome }[] {
  const truncations = memoize((stable: System) => weightedTruncations(stable, weighting));
  return [false, true].map((matchDc) => ({
    label: `Balanced truncation, weighted${matchDc ? ' and matching DC' : ''}`,
    cheap: true,
    build: (order) =>
      keepingUnstablePart(system, { order, unstable: 'keep' }, (stable, states) => ({
        model: truncations(stable)(states, matchDc, 'auto').model,
        preserved: matchDc ? ['DC gain'] : [],
      })),
  }));
}

/** What the search says of its error is about the weighted one, and so is claimed in that measure. */
export function inMeasure({ target, achieved: _, ...outcome }: Outcome, { measure, notes }: Aim): Outcome {
  return {
    ...outcome,
    measure: { ...measure, ...(target && { target: target.value }) },
    notes: [...(outcome.notes ?? []), ...notes],
  };
}
