import { InputError } from '../../errors.ts';
import { complex, listComplex, minus, modulus, negated, over, plus } from '../../linalg/complex.ts';
import { orthonormalize, unitColumns } from '../../linalg/dense.ts';
import { isStableByDominance } from '../../linalg/dominance.ts';
import { isSparse } from '../../linalg/sparse.ts';
import type { Complex } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { lyapunovForm } from '../../models/algebra.ts';
import { allPoles, soundness } from '../../models/dense-form.ts';
import type { System } from '../../models/model.ts';
import { pencilOf, ShiftOnPole } from '../../models/pencil.ts';
import { growth, isOnBoundary } from '../../models/refinement/clusters.ts';
import { schurOf } from '../../models/size.ts';
import { isDiscrete } from '../../models/state-space.ts';
import { GramianIteration } from '../../equations/adi.ts';
import { progress } from '../../progress.ts';
import type { Stability } from '../results.ts';
import { structureStability } from './structure.ts';
import {
  type Band,
  confirmPole,
  continuousPole,
  extremeMagnitudes,
  offends,
  probeSpace,
} from './spectrum.ts';

/** A pole this close to the boundary, relative to the largest, is on it for all that rounding can tell. */
const MARGINAL = 8 * Number.EPSILON;
/** A residual falls this far only if every mode that it holds decays. */
const DECAYED = 1e-5;
const POLES_NAMED = 4;

/** Of roots whose own uncertainties are not known, those that are not strictly inside the stable region. */
export function unstablePoles(poles: readonly Complex[], discrete: boolean): Complex[] {
  if (discrete) return poles.filter((pole) => modulus(pole) >= 1 - MARGINAL);
  const margin = MARGINAL * Math.max(0, ...poles.map(modulus));
  return poles.filter(({ re }) => re >= -margin);
}

const counted = ({ length }: readonly Complex[]): string =>
  length === 1 ? 'a pole lies' : `${length} poles lie`;

function describe(poles: readonly Complex[], discrete: boolean): string {
  const list = listComplex(poles, POLES_NAMED, 5);
  const where = discrete ? 'on or outside the unit circle' : 'on or right of the imaginary axis';
  return `${counted(poles)} ${where}, at ${list}`;
}

export const isDominant = memoize(({ A, E }: System): boolean => !E && isSparse(A) && isStableByDominance(A));

/** Where the poles lie if they are known to be real and negative. A dominant matrix is spared that search. */
function definiteBand(form: System): Band | undefined {
  if (isDominant(form) || schurOf(form)) return undefined;
  const extremes = extremeMagnitudes(form);
  return extremes.isDefinite ? extremes : undefined;
}

/** Whether a large model is stable by a proof, which does not wait for its Gramians to converge. */
export function isProvedStable(system: System): boolean {
  const form = lyapunovForm(system);
  return isDominant(form) || definiteBand(form) !== undefined;
}

/** The ADI iteration for a large model's Gramians, which every analysis and method of that model shares. */
export const gramianIteration = memoize((system: System): GramianIteration => {
  const form = lyapunovForm(system);
  return new GramianIteration(form, definiteBand(form));
});

/** Runs a search on the model's `lyapunovForm`, and returns what it finds as a pole of the model itself. */
function search(system: System, find: (form: System) => Complex | undefined): Complex | undefined {
  let pole: Complex | undefined;
  try {
    pole = find(lyapunovForm(system));
  } catch (error) {
    if (!(error instanceof ShiftOnPole)) throw error;
    pole = error.shift;
  }
  return pole && isDiscrete(system) ? over(plus(complex(1), pole), minus(complex(1), pole)) : pole;
}

/** A pole of a large model that does not decay, if a short search finds one. */
export const probe = memoize((system: System): Complex | undefined =>
  search(system, (form) => {
    if (isDominant(form)) return undefined;
    progress('Looking for unstable poles');
    const { poleAtZero, isDefinite } = extremeMagnitudes(form);
    if (poleAtZero) return complex(0);
    return isDefinite ? undefined : confirmPole(pencilOf(form), probeSpace(form), offends);
  }),
);

/** Where ADI does not converge, its residual has turned towards the modes that do not decay. */
const poleBehindResidual = memoize((system: System): Complex | undefined =>
  search(system, (form) => {
    const iteration = gramianIteration(system);
    iteration.advance(DECAYED);
    if (iteration.residual <= DECAYED) return undefined;
    const { right, left } = iteration;
    const side = left.remaining > right.remaining ? left : right;
    return confirmPole(pencilOf(form), orthonormalize(unitColumns(side.space)), offends);
  }),
);

/** A pole of a large model that does not decay, if one can be found. */
export const offendingPole = (system: System): Complex | undefined =>
  probe(system) ?? poleBehindResidual(system);

function unstable(poles: readonly Complex[], system: System): Stability {
  const grows = poles.some((pole) => !offends(negated(continuousPole(pole, system.sampleTime))));
  const verdict = grows ? 'unstable' : 'marginal';
  return { stable: false, verdict, note: `It is ${verdict}: ${describe(poles, isDiscrete(system))}.` };
}

/** Which of a small model's poles decay. Those that rounding could have moved off the boundary are on it by now. */
export const decayingPoles = (system: System): boolean[] =>
  allPoles(system).map(
    (pole) => growth(pole, isDiscrete(system)) < 0 && !isOnBoundary(pole, isDiscrete(system)),
  );

/** A pole's side of the boundary is in doubt if this share of its decay rate is. */
const UNDECIDED = 0.1;

const smallStability = memoize((system: System): Stability => {
  const [discrete, decays] = [isDiscrete(system), decayingPoles(system)];
  const offending = allPoles(system).filter((_, k) => !decays[k]);
  const growing = offending.filter((pole) => !isOnBoundary(pole, discrete));
  const doubtful = soundness(system)
    .doubts.filter(({ rate }) => rate > UNDECIDED)
    .map(({ pole }) => pole);
  const blur = Math.max(0, ...doubtful.map((pole) => Math.abs(growth(pole, discrete)))) / UNDECIDED;
  if (growing.some((pole) => growth(pole, discrete) > blur)) return unstable(offending, system);
  const boundary = discrete ? 'the unit circle' : 'the imaginary axis';
  if (doubtful.length > 0) {
    const note = `Ritz could not tell whether it is stable: near ${listComplex(doubtful, 1, 5)}, rounding moves its poles about as far as they lie from ${boundary}.`;
    return { stable: null, verdict: 'undecided', note };
  }
  if (offending.length === 0)
    return {
      stable: true,
      verdict: 'stable',
      note: `Every pole lies ${discrete ? 'inside' : 'left of'} ${boundary}.`,
    };
  const where = `${counted(offending)} on ${boundary}, at ${listComplex(offending, POLES_NAMED, 5)}`;
  return { stable: false, verdict: 'marginal', note: `It is marginal: ${where}.` };
});

/** Refuses dense work that has no meaning unless every computed pole decays, as where stability is undecided. */
export function requireDecay(system: System): void {
  if (decayingPoles(system).includes(false))
    throw new InputError(`This needs a stable model. ${smallStability(system).note}`);
}

/** From all poles of a small model; for a large one, from a search for poles and from the decay of its modes. */
export function stability(system: System): Stability {
  const proved = structureStability(system);
  if (proved) return proved;
  if (schurOf(system)) return smallStability(system);
  const pole = offendingPole(system);
  if (pole) return unstable([pole], system);
  if (gramianIteration(system).residual <= DECAYED) {
    return {
      stable: true,
      verdict: 'stable',
      note: isProvedStable(system)
        ? 'Its matrices are definite or diagonally dominant, which proves that every mode decays.'
        : 'Every mode that the inputs reach or the outputs see decays, and a search found no unstable pole.',
    };
  }
  return {
    stable: null,
    verdict: 'undecided',
    note: 'A search found no unstable pole, but the Gramian iteration did not converge.',
  };
}

/** Refuses a model that is known to be unstable. `user` is what needs stability, such as a method's title. */
export function requireStable(system: System, user: string): void {
  const { stable, note } = stability(system);
  if (stable === false) throw new InputError(`${user} needs a stable model. ${note}`);
}

/** `requireStable` without the cost of a large model's Gramians, which check again if they are computed. */
export function screenStable(system: System, user: string): void {
  if (schurOf(system) || probe(system)) requireStable(system, user);
}
