// Port-Hamiltonian realisations of a passive model, one for each choice of its storage matrix X (Breiten and Unger,
// Section 2). With X as its energy matrix, a realisation serves every method that projects along X·V.
import { EXACTLY, kypResidual, type KypSettings, solveKyp } from '../../equations/kyp.ts';
import { InputError, NumericalError } from '../../errors.ts';
import { isPositiveDefinite, semidefiniteFactor } from '../../linalg/definite.ts';
import { numericalRank } from '../../linalg/dense.ts';
import { identity } from '../../linalg/matrix.ts';
import { isSymmetric } from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { project } from '../../models/algebra.ts';
import { denseForm } from '../../models/dense-form.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { DenseSystem, Model, PortHamiltonian, System } from '../../models/model.ts';
import { energyBases, fromUnitEnergy, transposedPorts } from '../../models/port-hamiltonian/algebra.ts';
import { portHamiltonianSystem } from '../../models/port-hamiltonian/kind.ts';
import { schurOf } from '../../models/size.ts';
import { dual } from '../../models/state-space.ts';
import { balance, minimalForm, normalForm } from '../gramians/balancing.ts';
import { compactForm, energyForm } from './energy-form.ts';
import { h2Error } from '../norms/h2.ts';
import { requirePassive } from './passivity.ts';
import { stability } from '../stability/stability.ts';

/** The model's own energy, or the least or the greatest solution of the KYP inequality. */
export type Storage = 'energy' | 'minimal' | 'maximal';

export interface StorageForm {
  readonly model: PortHamiltonian;
  /** For an extremal solution: the positive-real characteristic values, in whose order the states then stand. */
  readonly values?: Float64Array;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

interface Attempt {
  readonly model: PortHamiltonian;
  readonly values: Float64Array;
  /** By how much the solution misses the inequality, relatively. */
  readonly residual: number;
  /** The realisation's relative H2 distance from the model; for an undamped model, the residual. */
  readonly gap: number;
}

/** Up to this many significant states, the extremal solutions take seconds. */
const AFFORDABLE = 600;
/** States whose characteristic values are below a cut are mostly rounding error. The cuts are tried in turn. */
const CUTS = [1e-13, 1e-10, 1e-7];
/** What is tried in turn where the inequality cannot be solved as it stands. */
const REMEDIES: readonly KypSettings[] = [
  ...[1e-6, 1e-3].map((negligible) => ({ ...EXACTLY, negligible })),
  ...[1e-8, 1e-6, 1e-4].map((margin) => ({ ...EXACTLY, margin })),
];
/** A realisation this near to the model is as good as any; beyond the second it is flagged, and beyond the third refused. */
const [FAITHFUL, DOUBTFUL, USELESS] = [1e-8, 1e-6, 1e-3];

/** A storage matrix is dense, and its Riccati equation has twice its order. */
const MOST_STORED = 1500;

/** Small realisations of the model, the best conditioned first. */
function smallForms(model: Model): DenseSystem[] {
  const [system, own] = [firstOrder(model), energyForm(model)];
  const standIn = stability(system).stable === false ? undefined : minimalForm(system).truncation?.system;
  const isCheap = !standIn || system.A.rows <= AFFORDABLE;
  const plain = own
    ? portHamiltonianSystem(compactForm(own))
    : isCheap && schurOf(system)
      ? system
      : undefined;
  return [standIn, plain && denseForm(plain)].filter((form) => form !== undefined);
}

function* attemptsAt(
  system: System,
  small: DenseSystem,
  settings: KypSettings,
): Generator<Attempt, void, void> {
  try {
    const { X, Y } = solveKyp(small, settings);
    const residual = kypResidual(small, X);
    const balancing = balance(small, { R: semidefiniteFactor(Y), L: semidefiniteFactor(X), residual: 0 });
    for (const order of new Set(CUTS.map((cut) => numericalRank(balancing.values, cut)))) {
      if (order === 0) return;
      const model = fromUnitEnergy(normalForm(balancing, order), balancing.values);
      const undamped = stability(system).stable === false;
      const gap = undamped ? residual : h2Error(system, portHamiltonianSystem(model)).relative;
      yield { model, values: balancing.values.slice(0, order), residual, gap };
    }
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
  }
}

/** Every solution is judged by the realisation that it gives, since near a singular D + Dᵀ solvers fail in silence. */
function bestAttempt(system: System, forms: readonly DenseSystem[]): Attempt | undefined {
  let best: Attempt | undefined;
  const plain = forms.map((form) => [form, EXACTLY] as const);
  for (const [small, settings] of [...plain, ...REMEDIES.map((remedy) => [forms[0], remedy] as const)]) {
    if (settings !== EXACTLY && best && best.gap <= DOUBTFUL) break;
    for (const attempt of attemptsAt(system, small, settings)) {
      if (attempt.gap <= FAITHFUL) return attempt;
      if (attempt.gap < (best?.gap ?? USELESS)) best = attempt;
    }
  }
  return best;
}

function extremalForm(model: Model, storage: 'minimal' | 'maximal'): StorageForm {
  const forms = smallForms(model).filter(({ A }) => A.rows <= MOST_STORED);
  if (forms.length === 0) {
    throw new InputError(
      `The ${storage} storage matrix is dense, so it is found for at most ${MOST_STORED} significant states. For a port-Hamiltonian model, choose its own energy.`,
      { remedies: [{ setting: 'storage', value: 'energy' }] },
    );
  }
  // The maximal solution is the inverse of the dual system's minimal one.
  const found =
    storage === 'minimal'
      ? bestAttempt(firstOrder(model), forms)
      : bestAttempt(
          dual(firstOrder(model)),
          forms.map((form) => dual(form) as DenseSystem),
        );
  if (!found) {
    throw new InputError(
      'The passivity inequality could not be solved to working accuracy: the model is too stiff, or too near to not being passive. Give it in port-Hamiltonian form and choose its own energy, or add a small positive D.',
      { remedies: [{ setting: 'storage', value: 'energy' }] },
    );
  }
  const { values, residual, gap } = found;
  const account = `Its realisation has ${values.length} states and differs from the model by ${gap.toPrecision(1)}, relatively.`;
  return {
    model: storage === 'minimal' ? found.model : transposedPorts(found.model),
    values,
    notes: [
      `The storage matrix is the ${storage} solution of the KYP inequality, with a relative residual of ${residual.toPrecision(1)}. ${account}`,
    ],
    warnings: gap > DOUBTFUL ? [`The storage matrix is inexact, which limits the accuracy. ${account}`] : [],
  };
}

const EXTREMAL = {
  minimal: memoize((model: Model) => extremalForm(model, 'minimal')),
  maximal: memoize((model: Model) => extremalForm(model, 'maximal')),
};

/** Refuses a model that is not passive, on behalf of `user`. */
export function storageForm(model: Model, storage: Storage, user: string): StorageForm {
  const own = energyForm(model);
  if (!own) requirePassive(firstOrder(model), user);
  if (storage !== 'energy') return EXTREMAL[storage](model);
  if (own)
    return { model: own, notes: ['The storage matrix is the model’s own energy matrix.'], warnings: [] };
  throw new InputError(
    'This model has no energy matrix of its own. Give it in port-Hamiltonian form, or choose the minimal storage matrix.',
  );
}

/** The model's own energy where it has one. */
export const ownStorage = (model: Model): Storage => (energyForm(model) ? 'energy' : 'minimal');

/** The minimal solution, unless that would take long and there is another. */
export function bestAffordableStorage(model: Model): Storage {
  if (!energyForm(model)) return 'minimal';
  const system = firstOrder(model);
  return (minimalForm(system).truncation?.system ?? system).A.rows <= AFFORDABLE ? 'minimal' : 'energy';
}

/** A supplied solution may miss the inequality by this much, relatively: what printing it to ten digits would do. */
const SUPPLIED_RESIDUAL = 1e-8;

/** With the user's own X, for which xᵀXx/2 is to be the energy in the first-order form's states. */
export function suppliedStorageForm(model: Model, X: AnyMatrix): StorageForm {
  const system = firstOrder(model);
  const n = system.A.rows;
  if (n > MOST_STORED || system.B.cols !== system.C.rows) {
    throw new InputError(
      `X can be taken only for a model of at most ${MOST_STORED} states, with as many outputs as inputs.`,
    );
  }
  if (X.rows !== n || !isSymmetric(X, SUPPLIED_RESIDUAL) || !isPositiveDefinite(X)) {
    throw new InputError(`X (storage matrix) must be ${n} × ${n}, symmetric and positive definite.`);
  }
  const scaled = project(project(system, { V: identity(n) }), energyBases(X, identity(n)));
  const residual = kypResidual(scaled, identity(n));
  if (residual > SUPPLIED_RESIDUAL) {
    throw new InputError(
      `X does not prove the model passive: it misses the KYP inequality by ${residual.toPrecision(2)}, relatively.`,
    );
  }
  return {
    model: fromUnitEnergy(scaled),
    notes: ['The storage matrix is the given X, in states that make it the identity.'],
    warnings: [],
  };
}
