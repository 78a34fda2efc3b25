// Rounding scatters a repeated pole on the stability boundary, so that some of its copies seem to decay.
import { complex, distance, modulus } from '../linalg/complex.ts';
import type { Complex } from '../linalg/types.ts';

/** A double pole scatters by at most √ε of the largest pole. In a stiff model that is far more than it does. */
export const MOST_SCATTER = 4 * Math.sqrt(Number.EPSILON);
/** Even a simple pole is known only to this share of the largest. */
export const LEAST_SCATTER = 100 * Number.EPSILON;
/** Copies surround the true pole, so none of a double or triple one is over twice as far to one side as another. */
const SPREAD = 3;

/**
 * Tells which poles are among the `offending` ones, or may be copies of them: those that decay no faster, and lie no
 * farther off, than the offender's own displacement explains. `largest` is the size of the model's largest pole.
 */
export function scatteredWith(
  offending: readonly Complex[],
  largest: number,
  discrete: boolean,
): (pole: Complex) => boolean {
  const dc = complex(discrete ? 1 : 0);
  const growth = (pole: Complex): number => (discrete ? modulus(pole) - 1 : pole.re);
  const explained = (seen: number): number =>
    Math.min(SPREAD * Math.abs(seen) + LEAST_SCATTER * largest, MOST_SCATTER * largest);
  return (pole) =>
    offending.some(
      (other) =>
        distance(pole, other) <= explained(distance(other, dc)) &&
        Math.min(0, growth(other)) - growth(pole) <= explained(growth(other)),
    );
}
