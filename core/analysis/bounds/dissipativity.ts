// Strictly dissipative realisations, with E = Eᵀ > 0 and A + Aᵀ < 0 (Panzer, Wolf and Lohmann, 2013).
import { InputError } from '../../errors.ts';
import {
  type Cholesky,
  cholesky,
  definiteFamily,
  FactorTooLarge,
  largestEigenvalue,
  mayBeDefinite,
  safeLeastEigenvalue,
  solveDefinite,
} from '../../linalg/definite.ts';
import { multiply } from '../../linalg/dense.ts';
import { add, combine, halves, scale, stacked, subtract } from '../../linalg/matrix.ts';
import { combineAny, transposeAny } from '../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { massMatrix } from '../../models/algebra.ts';
import { companionForm, dissipativeRealization, velocityScale } from '../../models/companion.ts';
import { firstOrder, summarize } from '../../models/kinds.ts';
import type { Model, SecondOrder, System } from '../../models/model.ts';
import { secondOrderOf } from '../../models/network/kind.ts';
import { pencilOf } from '../../models/pencil.ts';
import { hasSymmetry } from '../../models/second-order.ts';
import { isDiscrete } from '../../models/state-space.ts';
import { everyMode } from '../../models/structure/first-order.ts';
import { requireDampingMatrix } from '../../models/structure/damping.ts';
import { rayleighOf } from '../../models/structure/sparse-rayleigh.ts';
import { progress } from '../../progress.ts';
import { type DissipativeForm, roundingAllowance } from './norm-bounds.ts';
import { rayleighDecay } from './rayleigh-decay.ts';
import type { Dissipativity } from '../results.ts';

class NotDissipative extends InputError {
  readonly reason: string;

  constructor(reason: string) {
    super(`The model is not strictly dissipative: ${reason}.`);
    this.reason = reason;
  }
}

function indefinite(name: string): never {
  throw new NotDissipative(`${name} is not positive definite`);
}

/** Everything that can be ruled out without a factorisation. */
function screen(matrices: Readonly<Record<string, AnyMatrix>>): void {
  for (const [name, matrix] of Object.entries(matrices)) {
    if (!hasSymmetry(matrix)) throw new NotDissipative(`${name} is not symmetric`);
    if (!mayBeDefinite(matrix)) indefinite(name);
  }
}

const DISSIPATION = '−(A + Aᵀ)';

const dissipationOf = ({ A }: System): AnyMatrix => combineAny(-1, A, -1, transposeAny(A));

function decay(system: System, S: AnyMatrix, mostWork: number): { S: Cholesky; mu: number } {
  progress('Checking dissipativity');
  const E = massMatrix(system);
  const family = definiteFamily([S, E], mostWork);
  const factor = family(1, 0) ?? indefinite(DISSIPATION);
  progress('Bounding the rate of decay');
  return { S: factor, mu: -(safeLeastEigenvalue(family, factor, E) || indefinite(DISSIPATION)) / 2 };
}

function firstOrderForm(system: System, mostWork: number): DissipativeForm {
  if (isDiscrete(system)) throw new NotDissipative('Ts is set, so it is discrete in time');
  const [mass, dissipation] = [massMatrix(system), dissipationOf(system)];
  screen({ [DISSIPATION]: dissipation, E: mass });
  const { S, mu } = decay(system, dissipation, mostWork);
  return { system, source: system, factors: { E: cholesky(mass) ?? indefinite('E'), S }, mu };
}

/** α*, the least eigenvalue of the pencil (D, M + ¼DK⁻¹D). */
function alphaLimit({ M, D }: SecondOrder, damping: Cholesky, stiffness: Cholesky): number {
  const { value } = largestEigenvalue(M.rows, (y) => {
    const x = damping.whitenTransposed(y);
    return damping.whiten(
      combine(1, multiply(M, x), 0.25, multiply(D, solveDefinite(stiffness, multiply(D, x)))),
    );
  });
  return 1 / value;
}

/** The factor of [K αωM; αωM ω²M] from those of M and of the Schur complement K − α²M. */
function energyFactor(complement: Cholesky, mass: Cholesky, alpha: number, omega: number): Cholesky {
  return {
    whiten(X) {
      const [top, bottom] = halves(X);
      const own = complement.whiten(combine(1, top, -alpha / omega, bottom));
      return stacked([own, scale(mass.whiten(bottom), 1 / omega)]);
    },
    whitenTransposed(X) {
      const [top, bottom] = halves(X);
      const q = complement.whitenTransposed(top);
      return stacked([q, combine(1 / omega, mass.whitenTransposed(bottom), -alpha / omega, q)]);
    },
  };
}

/** A factor of twice the size takes about this many times the work. */
const DOUBLED_WORK = 8;

function secondOrderForm(model: SecondOrder, given: number | undefined, mostWork: number): DissipativeForm {
  const { M, D, K } = model;
  screen({ D, K, M });
  progress('Checking definiteness');
  const family = definiteFamily([M, D, K], mostWork / DOUBLED_WORK);
  const mass = family(1, 0, 0) ?? indefinite('M');
  const limit = alphaLimit(model, family(0, 1, 0) ?? indefinite('D'), family(0, 0, 1) ?? indefinite('K'));
  const alpha = given ?? limit / 2;
  if (alpha >= limit) {
    throw new InputError(`α is ${alpha}, but must be below α* = ${limit.toPrecision(7)} for this model.`);
  }
  const system = dissipativeRealization(model, alpha);
  const { S, mu } = decay(system, dissipationOf(system), Infinity);
  const E = energyFactor(family(-(alpha ** 2), 0, 1) ?? indefinite('E'), mass, alpha, velocityScale(model));
  return { system, source: companionForm(model), factors: { E, S }, mu, alpha: { value: alpha, limit } };
}

/** The last form of each model, so that the factors serve every order. */
const known = new WeakMap<Model, { readonly alpha?: number; readonly form: DissipativeForm }>();

/** Throws `NotDissipative` with the reason. α is half of α* unless it is given. */
export function dissipativeForm(model: Model, alpha?: number, mostWork: number = Infinity): DissipativeForm {
  const last = known.get(model);
  if (last && last.alpha === alpha) return last.form;
  const structure = secondOrderOf(model);
  if (alpha !== undefined && !structure) {
    throw new InputError('α is for second-order models; a first-order model is taken as it is.');
  }
  if (structure) requireDampingMatrix(structure);
  const form = structure
    ? secondOrderForm(structure, alpha, mostWork)
    : firstOrderForm(firstOrder(model), mostWork);
  known.set(model, { alpha, form });
  return form;
}

/** E⁻¹X, refined once, since the factor errs on the safe side. */
export function solveEnergy({ system, factors }: DissipativeForm, X: Matrix): Matrix {
  const first = solveDefinite(factors.E, X);
  return add(first, solveDefinite(factors.E, subtract(X, pencilOf(system).applyE(first))));
}

/** Unasked, the test is made where it takes about as long as the errors do, and little memory. */
const UNASKED = { states: 250_000, work: 1e10 };

const NO_FORM = 'Not checked for accelerations, or for the modal damping of a large structure.';

const TOO_LARGE = 'Too large to check unasked; dissipative-krylov does.';

/** The check that the overview shows, and that decides whether any run's errors can be bounded. */
export const dissipativity = memoize((model: Model): Dissipativity => {
  const { sparse, order, states = order } = summarize(model);
  if (model.kind === 'second-order' && (model.Ca || model.dampingRatio))
    return { holds: null, note: NO_FORM };
  if (sparse && states > UNASKED.states) return { holds: null, note: TOO_LARGE };
  try {
    const structure = secondOrderOf(model);
    const rayleigh = structure && !everyMode(structure) && rayleighOf(structure);
    if (rayleigh && rayleigh.alpha >= 0 && rayleigh.beta >= 0) {
      screen({ D: structure.D, K: structure.K, M: structure.M });
      const mu = rayleighDecay(structure, rayleigh, UNASKED.work) ?? indefinite('M or K');
      return { holds: true, mu, note: `Decay rate ${(-mu).toPrecision(3)}/s.` };
    }
    const form = dissipativeForm(model, undefined, UNASKED.work);
    const use =
      roundingAllowance(form).hinf < Infinity
        ? 'So any run’s errors can be bounded.'
        : 'But too ill-conditioned for error bounds.';
    return { holds: true, mu: form.mu, note: `${use} Decay rate ${(-form.mu).toPrecision(3)}/s.` };
  } catch (error) {
    if (error instanceof NotDissipative) return { holds: false, note: `${error.reason}.` };
    if (error instanceof FactorTooLarge) return { holds: null, note: TOO_LARGE };
    throw error;
  }
});
