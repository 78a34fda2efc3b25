// From a rational fit to a method's outcome, with its error on samples that it has not seen.
import type { HeldOut } from '../../analysis/results.ts';
import { rmsOf } from '../../judge/sample-errors.ts';
import { scaled } from '../../linalg/complex.ts';
import { range } from '../../linalg/spacing.ts';
import type { ComplexMatrix } from '../../linalg/types.ts';
import type { Model, Sampled } from '../../models/model.ts';
import { keepSamples, samplesOf } from '../../models/sampled/samples.ts';
import { progress } from '../../progress.ts';
import { significant } from '../../significant.ts';
import type { Outcome } from '../method.ts';
import { countOf } from './rational/basis.ts';
import { type Rational, realized, valueIn, valuesAt } from './rational/model.ts';
import { poleTable, type Samples } from './request.ts';

/** The samples less the fit, in their own units. */
export function gapsOf({ axis, re, im }: Sampled, fit: Rational): ComplexMatrix[] {
  const values = valuesAt(
    fit,
    axis.map((omega) => omega / fit.top),
  );
  const { rows, data } = values;
  for (let at = 0; at < re.length; at++) {
    const own = at + rows * Math.floor(at / rows);
    data[own] = re[at] - fit.level * data[own];
    data[own + rows] = im[at] - fit.level * data[own + rows];
  }
  return range(axis.length).map((k) => valueIn(values, fit, k));
}

/** One sample in so many is held out, of at least so many. */
export const [HELD_EVERY, FEWEST_TO_HOLD] = [5, 20];

/**
 * The error at every fifth sample of a fit to the others. The two ends stay, so that nothing is extrapolated. That fit
 * may be the tighter one, so the figure is never below the `own` error of the model that it speaks for.
 */
export function heldOutError(
  samples: Samples,
  own: number,
  refit: (rest: Samples) => Rational,
): HeldOut | undefined {
  const count = samples.axis.length;
  if (count < FEWEST_TO_HOLD) return undefined;
  progress('Testing on unseen samples');
  const isHeld = (k: number): boolean => k % HELD_EVERY === 2 && k < count - 1;
  const [held, rest] = [true, false].map((side) =>
    keepSamples(
      samples,
      range(count).filter((k) => isHeld(k) === side),
    ),
  );
  const unseen = rmsOf(gapsOf(held, refit(rest)));
  const value = Math.max(unseen, own);
  return {
    value,
    relative: value / rmsOf(samplesOf(samples)),
    note: `Every fifth, left out of a second fit.${unseen < own ? ' That did better, so this is the model’s own error.' : ''}`,
  };
}

/** For a result that was made from the fit afterwards, and whose error has thereby gone from `before` to `after`. */
export function carriedOver(
  heldOut: HeldOut | undefined,
  before: number,
  after: number,
): HeldOut | undefined {
  if (!heldOut || after === before) return heldOut;
  const value = Math.sqrt(Math.max(0, heldOut.value ** 2 - before ** 2) + after ** 2);
  const note = `${heldOut.note} With the cost of passivity or truncation.`;
  return { value, relative: (value * heldOut.relative) / heldOut.value || 0, note };
}

/** An error on unseen samples of more than this many times that on the others shows a fit that follows noise. */
const OVERFITTED = 3;
/** Unless it is below this share of the samples. */
const EXACT = 1e-9;

export function overfitting(heldOut: HeldOut | undefined, error: number): string[] {
  if (!heldOut || heldOut.value <= OVERFITTED * error || heldOut.relative < EXACT) return [];
  return [
    `On samples that it had not seen, a fit of this order was off by ${significant(heldOut.value, 2)}, against ${significant(error, 2)} on those that it had. It may be wrong between the samples: they are too few for it.`,
  ];
}

/** What every rational fit reports. */
export const fitOutcome = (samples: Samples, fit: Rational, model: Model = realized(fit)): Outcome => ({
  model,
  attached: { frequencies: samples.axis },
  fit: { poles: countOf(fit.poles) },
  preserved: ['stability'],
  diagnostics: [poleTable(fit.poles.map((pole) => scaled(pole, fit.top)))],
});
