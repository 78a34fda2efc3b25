// Rounding scatters a repeated pole on the stability boundary, so that some of its copies seem to decay.
import { complex, distance, modulus, plus, scaled } from '../../linalg/complex.ts';
import type { Complex } from '../../linalg/types.ts';
import { growth } from '../../models/refinement/clusters.ts';

/** A double pole scatters by at most √ε of the largest pole. In a stiff model that is far more than it does. */
export const MOST_SCATTER = 4 * Math.sqrt(Number.EPSILON);
/** Even a simple pole is known only to this share of the largest. */
export const LEAST_SCATTER = 100 * Number.EPSILON;
/** Copies surround the true pole, so none of a double or triple one is over twice as far to one side as another. */
const SPREAD = 3;
/** The mean of the copies is as well known as a simple pole, here one with a condition number of 100. */
const MEAN_ERROR = 100 * LEAST_SCATTER;

/** The distance from s = 0, or from z = 1. */
export const fromDc = (pole: Complex, discrete: boolean): number => distance(pole, complex(discrete ? 1 : 0));

/**
 * Tells which poles are among the `offending` ones, or may be copies of them: those that decay no faster, and lie no
 * farther off, than the offender's own displacement explains. `largest` is the size of the model's largest pole.
 */
export function scatteredWith(
  offending: readonly Complex[],
  largest: number,
  discrete: boolean,
): (pole: Complex) => boolean {
  const explained = (seen: number): number =>
    Math.min(SPREAD * Math.abs(seen) + LEAST_SCATTER * largest, MOST_SCATTER * largest);
  return (pole) =>
    offending.some(
      (other) =>
        distance(pole, other) <= explained(fromDc(other, discrete)) &&
        Math.min(0, growth(other, discrete)) - growth(pole, discrete) <= explained(growth(other, discrete)),
    );
}

/** Those of a model's poles that stand for one at DC, simple or repeated. */
export function polesAtDc(poles: readonly Complex[], discrete: boolean): Complex[] {
  const largest = Math.max(...poles.map(modulus));
  const clusters = poles
    .filter((pole) => growth(pole, discrete) >= -LEAST_SCATTER * largest)
    .filter((pole) => fromDc(pole, discrete) <= MOST_SCATTER * largest)
    .map((pole) => poles.filter(scatteredWith([pole], largest, discrete)))
    .filter(
      (copies) =>
        fromDc(
          scaled(
            copies.reduce((a, b) => plus(a, b)),
            1 / copies.length,
          ),
          discrete,
        ) <=
        MEAN_ERROR * largest,
    );
  return poles.filter((pole) => clusters.some((copies) => copies.includes(pole)));
}
