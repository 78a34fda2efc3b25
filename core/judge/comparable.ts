// Two models of any kinds as two systems, and their responses side by side.
import { plusPolynomial } from '../analysis/response/frequency.ts';
import type { Response } from '../analysis/norms/peak-gain.ts';
import { samplerOf } from '../analysis/response/transfer.ts';
import { complexSubtract } from '../linalg/complex-matrix.ts';
import { subtract } from '../linalg/matrix.ts';
import type { ComplexMatrix } from '../linalg/types.ts';
import { type ProperPart, samePolynomial } from '../models/descriptor/polynomial.ts';
import type { Model } from '../models/model.ts';
import { hasPolynomial, properPart, strictlyProperPart } from '../models/proper-part.ts';

/** Two models as systems whose difference is the error, unless `unbounded`. */
export interface Comparable {
  readonly full: ProperPart;
  readonly reduced: ProperPart;
  /** Whether their polynomial parts differ in a power of s. */
  readonly unbounded: boolean;
}

export function comparable(model: Model, reducedModel: Model): Comparable {
  if (!hasPolynomial(model) && !hasPolynomial(reducedModel)) {
    return { full: properPart(model), reduced: properPart(reducedModel), unbounded: false };
  }
  const [full, { system, polynomial }] = [model, reducedModel].map(strictlyProperPart);
  const [[ours, ...ourPowers], [theirs, ...theirPowers]] = [full.polynomial, polynomial];
  const D = samePolynomial([ours], [theirs]) ? system.D : subtract(theirs, ours);
  return {
    full,
    reduced: { system: { ...system, D }, polynomial: [ours, ...theirPowers] },
    unbounded: !samePolynomial(ourPowers, theirPowers),
  };
}

/** The whole response of the full model at one frequency, and full − reduced there. */
export interface Sample {
  readonly omega: number;
  readonly G: ComplexMatrix;
  readonly error: ComplexMatrix;
  /** By how much the original's may differ, where these are a stand-in's. */
  readonly doubt?: number;
}

/** May leave out some of the frequencies that it is asked for, and add others. */
export type Sampling = (omega: readonly number[]) => Sample[];

/** By the quickest samplers, unless the reduced model's response is given. */
export const samplingOf =
  ({ full, reduced, unbounded }: Comparable, own: Response = samplerOf(reduced.system).at): Sampling =>
  (omega) => {
    const [ours, theirs] = [samplerOf(full.system).at(omega), own(omega)];
    const whole = plusPolynomial(full, omega, ours);
    // Equal polynomials are left out of the error, since subtracting their large values would cost digits.
    const [first, second] = unbounded ? [whole, plusPolynomial(reduced, omega, theirs)] : [ours, theirs];
    return omega.map((w, k) => ({ omega: w, G: whole[k], error: complexSubtract(first[k], second[k]) }));
  };
