// A result's errors from samples alone, quickly enough to follow a pointer. Nothing here is proved or checked by solves.
import { relativeTo } from '../analysis/norms/h2.ts';
import { sampleTrust } from '../analysis/response/frequency.ts';
import type { ErrorFigure, Span } from '../analysis/results.ts';
import { stability } from '../analysis/stability/stability.ts';
import { roughSpectralNorm } from '../linalg/rough-norm.ts';
import type { Model } from '../models/model.ts';
import { comparable } from './comparable.ts';
import { partsError, scaleOf } from './norm-errors.ts';
import { isNearAxisPole, partsOf } from './parts.ts';
import type { Reference } from './reference.ts';
import { dynamicGainOf, referenceSampling, surveyGrid } from './survey.ts';
import { validBand } from './valid-band.ts';

export interface Glance {
  /** Ascending, in rad/s. The other arrays follow it. */
  readonly omega: Float64Array;
  /** The result's gain in the channel that was asked for. */
  readonly gains: Float64Array;
  /** The error over the response, in all channels together, and the least of that which is resolved. */
  readonly shares: Float64Array;
  readonly floors: Float64Array;
  /** Estimates. They are absent where the result or the model has no norms. */
  readonly h2?: ErrorFigure;
  readonly hinf?: ErrorFigure;
  readonly validBand: Span | null;
}

/** `channel` is 0-based. */
export function glance(
  reference: Reference,
  reduced: Model,
  channel: { readonly input: number; readonly output: number },
): Glance {
  const pair = comparable(reference.model, reduced);
  const parts = pair.unbounded ? undefined : partsOf(pair.full.system, pair.reduced.system);
  const isBounded = parts && stability(parts.reduced).stable === true;
  const sampling = referenceSampling(pair, reference.distanceAt ?? (() => reference.distance.hinf));
  const samples = sampling(surveyGrid(pair, parts).filter((omega) => omega > 0));
  const gaps = samples.map(({ error }) => roughSpectralNorm(error));
  const peak = samples.reduce(
    (most, { omega }, k) => (isNearAxisPole(parts?.kept, omega) ? most : Math.max(most, gaps[k])),
    0,
  );
  const measured = parts?.full ?? pair.full.system;
  const { floor } = sampleTrust(measured);
  const at = channel.output + measured.D.rows * channel.input;
  const sizes = samples.map(({ G }) => roughSpectralNorm(G));
  const each = (value: (sample: (typeof samples)[number], k: number) => number): Float64Array =>
    new Float64Array(samples.map(value));
  return {
    omega: each(({ omega }) => omega),
    gains: each(({ G, error }) =>
      Math.hypot(G.re.data[at] - error.re.data[at], G.im.data[at] - error.im.data[at]),
    ),
    shares: each((_, k) => gaps[k] / sizes[k]),
    floors: each(({ doubt = 0 }, k) => (floor + doubt) / sizes[k]),
    ...(isBounded && {
      h2: { ...partsError(parts, 'h2'), quality: 'estimate' },
      hinf: { value: peak, relative: relativeTo(peak, scaleOf(parts, 'hinf')), quality: 'estimate' },
    }),
    validBand:
      parts && !isBounded
        ? null
        : validBand([...sampling([0]), ...samples], sampling, dynamicGainOf(measured)),
  };
}
