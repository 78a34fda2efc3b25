// The controller Λ/K, which cancels the plant's poles and zeros and puts the loop's in their place.
import { responseModel, zeros } from '../../analysis/modes/roots.ts';
import { stability, unstablePoles } from '../../analysis/stability/stability.ts';
import { transferAt } from '../../analysis/response/transfer.ts';
import { InputError } from '../../errors.ts';
import { listComplex, modulus, over, plus, polar } from '../../linalg/complex.ts';
import { complexAt } from '../../linalg/complex-matrix.ts';
import { relativeDistance, upperHalf, withConjugates } from '../../linalg/conjugates.ts';
import type { Complex } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { allPoles } from '../../models/dense-form.ts';
import { polynomialAt, type ProperPart } from '../../models/descriptor/polynomial.ts';
import type { Model } from '../../models/model.ts';
import { properPart } from '../../models/proper-part.ts';
import type { ZeroPoleGain } from '../../models/source.ts';
import { valueAt } from './loop.ts';

/** The controller has a state for each of the plant's, and beyond this many it is of no use. */
const MOST_PLANT_STATES = 60;
/** A pole and a zero this close are a mode that the channel does not see. */
const CANCELS = 1e-8;
const ROOTS_NAMED = 4;

export const listRoots = (roots: readonly Complex[]): string => listComplex(roots, ROOTS_NAMED, 4);

/** A small single channel by its roots. The gain is matched amid the poles, where both forms are accurate, and off both axes. */
export function factored(part: ProperPart, found: readonly Complex[] = zeros(part).values): ZeroPoleGain {
  const [tops, bottoms] = [found, allPoles(part.system)].map((roots) => withConjugates(upperHalf(roots)));
  const sizes = bottoms.map(modulus).sort((a, b) => a - b);
  const s = polar(sizes[sizes.length >> 1] || 1, 1);
  const proper = complexAt(transferAt(part.system, [s])[0], 0, 0);
  const value = part.polynomial ? plus(proper, complexAt(polynomialAt(part.polynomial, s), 0, 0)) : proper;
  return {
    zeros: tops,
    poles: bottoms,
    gain: over(value, valueAt({ zeros: tops, poles: bottoms, gain: 1 }, s)).re,
  };
}

function withoutHiddenModes({ zeros: roots, poles, gain }: ZeroPoleGain): ZeroPoleGain {
  const left = upperHalf(poles);
  const kept = upperHalf(roots).filter((zero) => {
    const k = left.findIndex(
      (pole) => (pole.im === 0) === (zero.im === 0) && relativeDistance(pole, zero) <= CANCELS,
    );
    if (k >= 0) left.splice(k, 1);
    return k < 0;
  });
  return { zeros: withConjugates(kept), poles: withConjugates(left), gain };
}

/** The plant as a controller can invert it, or else why none can. */
export type Inversion =
  { readonly plant: ZeroPoleGain; readonly notes: readonly string[] } | { readonly obstacle: string };

function invert(model: Model): Inversion {
  const { system, polynomial } = properPart(model);
  const { stable, note } = stability(system);
  if (!stable) return { obstacle: `it needs a stable plant. ${note}` };
  const standIn = responseModel(system, MOST_PLANT_STATES);
  const states = standIn.A.rows;
  if (states > MOST_PLANT_STATES)
    return {
      obstacle: `the plant has ${states} significant states, and at most ${MOST_PLANT_STATES} are cancelled. Design on a reduced model.`,
    };
  const plant = withoutHiddenModes(factored({ system: standIn, polynomial }));
  if (!(Math.abs(plant.gain) > 0 && Math.abs(plant.gain) < Infinity))
    return { obstacle: 'the plant’s gain is zero, or beyond the range of the arithmetic.' };
  const subject = standIn === system ? 'the plant' : `the plant’s balanced truncation to ${states} states`;
  const offending = unstablePoles(plant.zeros, false);
  if (offending.length > 0) {
    return {
      obstacle: `${subject} is not minimum-phase. Cancelling its zeros at ${listRoots(offending)} would be internally unstable.`,
    };
  }
  return { plant, notes: standIn === system ? [] : [`The controller inverts ${subject}.`] };
}

/** Found once for a plant, however often its design is edited. */
export const inversionOf = memoize((model: Model): Inversion => {
  try {
    return invert(model);
  } catch (error) {
    if (error instanceof InputError)
      return { obstacle: `the plant’s roots were not found. ${error.message}` };
    throw error;
  }
});

export const controllerFor = (loop: ZeroPoleGain, plant: ZeroPoleGain): ZeroPoleGain => ({
  zeros: [...loop.zeros, ...plant.poles],
  poles: [...loop.poles, ...plant.zeros],
  gain: loop.gain / plant.gain,
});
