// The whole of a fit with common poles: their search, the residues, and passivity.
import { type Law, lawOf } from '../../analysis/passivity/ports.ts';
import { InputError } from '../../errors.ts';
import { complexNorm } from '../../linalg/complex-matrix.ts';
import { samplesOf } from '../../models/sampled/samples.ts';
import { enforcePassivity } from './passive/enforce.ts';
import type { Poles } from './rational/basis.ts';
import { type Rational, rationalOf, statesPerPole } from './rational/model.ts';
import { poleProblem, type Data, dataOf, solveWhole } from './rational/problem.ts';
import { fixedPoles, ROUGH, type Search, searchPoles, settled } from './rational/search.ts';
import type { Samples } from './request.ts';

/** A weight for each sample, or none for equal ones. */
export type Weighting = (samples: Samples) => Float64Array | undefined;

export const UNIFORM: Weighting = () => undefined;

/** A sample counts as no smaller than this share of the largest, so that a zero does not take all the weight. */
const DEEPEST = 1e-8;

export const RELATIVE: Weighting = (samples) => {
  const sizes = Float64Array.from(samplesOf(samples), complexNorm);
  const least = DEEPEST * sizes.reduce((most, size) => Math.max(most, size));
  return sizes.map((size) => 1 / Math.max(size, least));
};

/** Beyond this share of the samples, the poles and residues of one entry would merely interpolate. */
const POLES_PER_SAMPLE = 0.6;

export const mostPoles = ({ omega }: Data): number => Math.floor(POLES_PER_SAMPLE * omega.length);

/** Unless the user allows more. The cost of a step grows with the square of it. */
export const USUAL_MOST_POLES = 300;

export function polesWithin(data: Data, order: number): number {
  const each = statesPerPole(data);
  if (order >= each) return Math.floor(order / each);
  throw new InputError(`Each pole takes ${each} states here, so the order must be at least ${each}.`);
}

/** The residues of every entry, for these poles. `aim` is a share of the samples' RMS. */
export const withResidues = (data: Data, poles: Poles, aim: number): Rational =>
  rationalOf(data, solveWhole(data, poles, aim));

export interface Fitted extends Omit<Search, 'fit'> {
  readonly fit: Rational;
  /** As a share of the samples' RMS, with the weights. */
  readonly error: number;
}

export function fitForAim(data: Data, aim: number, most: number): Fitted {
  const { fit, ...search } = searchPoles(data, aim, Math.min(most, mostPoles(data)));
  return { ...search, fit: withResidues(data, fit.poles, aim), error: fit.error };
}

const MOST_TIGHTENINGS = 4;
/** From the second on, a tighter fit must lower the error to this share for the next to be tried. */
const WORTHWHILE = 0.9;

/** The best of what `attempt` makes of ever tighter fits, until its error is within `goal`. */
export function tightened<T extends { readonly source: Fitted; readonly error: number }>(
  first: T,
  goal: number,
  attempt: (share: number) => T,
): T {
  let [best, last] = [first, first];
  for (
    let round = 0;
    round < MOST_TIGHTENINGS && last.error > goal && last.source.end === 'target';
    round++
  ) {
    last = attempt(last.source.error * Math.max(0.1, (0.8 * goal) / last.error));
    if (round > 0 && last.error > Math.max(goal, WORTHWHILE * best.error)) break;
    if (last.error < best.error) best = last;
  }
  return best;
}

/** With a given number of poles the error is not known ahead. The algebra is first made good for this one. */
const FIRST_AIM = 1e-4;
/** Nothing is gained below this. */
export const FINEST_AIM = 1e-13;

export function fitWithPoles(data: Data, count: number): Fitted {
  for (let aim = FIRST_AIM; ; aim = Math.max(FINEST_AIM, aim * 1e-3)) {
    const { poles, error } = fixedPoles(poleProblem(data, aim), count);
    if (error > aim || aim === FINEST_AIM)
      return { fit: withResidues(data, poles, aim), error, end: 'limit', rounds: [] };
  }
}

/** A fit to other samples with as many poles, which start from this one's and are free to move. */
export function refitted(rest: Samples, weighting: Weighting, { fit, error }: Fitted): Rational {
  const [data, aim] = [dataOf(rest, weighting(rest)), Math.max(error, FINEST_AIM)];
  const { poles } = settled(poleProblem(data, aim), fit.poles, error, 1, ROUGH);
  return withResidues(data, poles, aim);
}

export function requireLaw(samples: Samples): Law {
  const law = lawOf(samples);
  if (law) return law;
  throw new InputError(
    'What passivity means depends on whether the samples are S, Y or Z, and these do not say. Import them as one of those, with an input and an output at each port. A velocity over a force counts as Y.',
    { remedies: [{ setting: 'parameter', value: 'S|Y|Z' }] },
  );
}

export function madePassive(data: Data, fit: Rational, law: Law): Rational {
  const passive = enforcePassivity(data, fit, law);
  if (passive) return passive;
  throw new InputError(
    'No passive model was found near this fit. Ask for a larger error, or for fewer poles.',
  );
}
