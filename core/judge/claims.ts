// Holds a method to what it says of its result: its bounds, and a target that it has met.
import { bandErrors } from '../analysis/norms/band.ts';
import { EXACT_WITHIN } from '../analysis/norms/h2.ts';
import type { Bounds, ErrorFigure, Figure, Target } from '../analysis/results.ts';
import { complexSpectralNorm } from '../linalg/complex-matrix.ts';
import type { Comparable, Sample } from './comparable.ts';
import { ESTIMATE_FACTOR } from './cross-check.ts';
import { NORM_WORDS, numberText, remarked } from './marks.ts';
import { isWithin } from './valid-band.ts';
import type { Figures } from './witness.ts';

/** A bound that is met with equality is raised by this share, beyond what level sets leave open. */
const HEADROOM = 1e-4;
/** Gramians resolve no error below this share of the model's norm, so a bound that misses by less is only raised. */
const UNRESOLVED = 1e-8;

/** What can be said of one bound once the error has been measured. */
function reviewBound(
  name: string,
  bound: Figure,
  error: ErrorFigure,
  doubt: () => number,
): { bound?: Figure; dispute?: string; note?: string } {
  const isUnknown = error.quality === 'bound';
  if (isUnknown || bound.quality === 'exact' || bound.value >= error.value) return { bound };
  const rounding = doubt() + (UNRESOLVED * error.value) / error.relative;
  const isClose =
    error.value <= (bound.quality === 'bound' ? 1 + EXACT_WITHIN : ESTIMATE_FACTOR) * bound.value + rounding;
  if (isClose) {
    const quality = error.quality === 'exact' ? bound.quality : 'estimate';
    const raised = { ...bound, value: (1 + HEADROOM) * error.value, quality };
    return { bound: remarked(raised, `Raised from ${numberText(bound.value)} to the measured error.`) };
  }
  const text = `The ${name} of ${numberText(bound.value)} does not hold, and has been withdrawn: the measured error is ${numberText(error.value)} (both absolute).`;
  // What was offered as an estimate promised nothing.
  return bound.quality === 'estimate' ? { note: text } : { dispute: text };
}

/** No bound stays below an error that was measured. `doubt` gives the uncertainty of an error. */
export function reviewBounds(
  owner: string,
  bounds: Bounds,
  figures: Figures,
  doubt: (norm: keyof Figures) => number,
): { bounds: Bounds; changed: boolean; disputes: string[]; notes: string[] } {
  const reviews = (['h2', 'hinf'] as const).flatMap((norm) => {
    const [given, error] = [bounds[norm], figures[norm]];
    if (!given) return [];
    const name = `${owner} ${NORM_WORDS[norm]} bound`;
    const review: ReturnType<typeof reviewBound> = error
      ? reviewBound(name, given, error, () => doubt(norm))
      : { bound: given };
    return [{ norm, given, ...review }];
  });
  return {
    bounds: Object.fromEntries(reviews.flatMap(({ norm, bound }) => (bound ? [[norm, bound]] : []))),
    changed: reviews.some(({ given, bound }) => bound !== given),
    disputes: reviews.flatMap(({ dispute }) => dispute ?? []),
    notes: reviews.flatMap(({ note }) => note ?? []),
  };
}

/** `samples` are of the whole models, and hold the ends of the target's band. */
export function targetDisputes(
  { norm, value, band }: Target,
  { full, reduced }: Comparable,
  figures: Figures,
  samples: readonly Sample[],
): string[] {
  const allowed = (1 + EXACT_WITHIN) * value;
  const missed = `The target of ${value} was reported as met, but`;
  if (norm === 'relative') {
    const misses = samples
      .filter(({ omega }) => !band || (omega >= band.low && omega <= band.high))
      .filter((sample) => !isWithin({ ...sample, doubt: -(sample.doubt ?? 0) }, allowed))
      .map(({ omega, G, error }) => ({ omega, share: complexSpectralNorm(error) / complexSpectralNorm(G) }))
      .sort((a, b) => b.share - a.share);
    return misses
      .slice(0, 1)
      .map(
        ({ omega, share }) =>
          `${missed} at ${numberText(omega)} rad/s the error is ${numberText(share)} of the response.`,
      );
  }
  const error = band ? bandErrors(full.system, reduced.system, band)[norm] : figures[norm];
  if (!error) return [`${missed} the checks could not confirm that.`];
  if (error.relative <= allowed) return [];
  return [
    `${missed} the relative ${NORM_WORDS[norm]} error${band ? ' in the band' : ''} is ${numberText(error.relative)}.`,
  ];
}
