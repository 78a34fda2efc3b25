// How a figure says what it is worth, and how the judge's sentences give numbers.
import { EXACT_WITHIN } from '../analysis/norms/h2.ts';
import type { ErrorFigure, Figure, Span } from '../analysis/results.ts';
import { significant } from '../significant.ts';

export const NORM_WORDS = { h2: 'H2', hinf: 'H∞' } as const;

export function numberText(value: number): string {
  if (!Number.isFinite(value)) return 'infinite';
  const size = Math.abs(value);
  return size === 0 || (size >= 1e-3 && size < 1e5)
    ? String(significant(value, 3))
    : significant(value, 3).toExponential();
}

export const percentText = (share: number): string => `${numberText(100 * share)}%`;

export const spanText = ([low, high]: Span): string => `from ${numberText(low)} to ${numberText(high)} rad/s`;

export const remarked = <F extends Figure>(figure: F, note: string): F => ({
  ...figure,
  note: figure.note ? `${figure.note} ${note}` : note,
});

export const estimated = <F extends Figure>(figure: F, note: string): F => ({
  ...remarked(figure, note),
  quality: 'estimate',
});

/** A figure that was measured on a model this far from the original. */
export function fromStandIn<F extends Figure>(figure: F, distance: number): F {
  if (distance === 0 || figure.value === Infinity) return figure;
  const note = 'Measured on a small stand-in for the model';
  if (distance <= EXACT_WITHIN * figure.value) return remarked(figure, `${note}.`);
  const doubt = Number.isFinite(distance) ? `by about ${distance.toPrecision(1)}` : 'to an unknown degree';
  return estimated(figure, `${note}, and so uncertain ${doubt}.`);
}

/** An error says nothing once the stand-in's distance is this many times as large, unless both are all but zero. */
const SWAMPED = { factor: 5, share: 1e-6 };

/** The errors that a stand-in at this distance can measure, and a warning for each of the others. */
export function beyondDoubt<F extends ErrorFigure>(
  figures: { readonly h2?: F; readonly hinf?: F },
  distance: { readonly h2: number; readonly hinf: number },
): { measurable: { h2?: F; hinf?: F }; withheld: string[] } {
  const measurable = { ...figures };
  const withheld = (['h2', 'hinf'] as const).flatMap((norm) => {
    const { value = Infinity, relative = Infinity } = figures[norm] ?? {};
    const share = (distance[norm] * relative) / value;
    if (!(distance[norm] > SWAMPED.factor * value && share > SWAMPED.share)) return [];
    delete measurable[norm];
    return [
      `The ${NORM_WORDS[norm]} error could not be measured: the model’s stand-in is itself uncertain by ${percentText(share)} of the norm, far more than the result differs from it.`,
    ];
  });
  return { measurable, withheld };
}

/** Applies `change` to those of the two figures that are there. */
export const mapNorms = <F extends Figure>(
  { h2, hinf }: { readonly h2?: F; readonly hinf?: F },
  change: (figure: F, norm: 'h2' | 'hinf') => F,
): { h2?: F; hinf?: F } => ({
  ...(h2 && { h2: change(h2, 'h2') }),
  ...(hinf && { hinf: change(hinf, 'hinf') }),
});
