// Reduction of a spectral factor of the Popov function: Breiten and Unger, Section 3.
import * as z from 'zod';
import { denseBalancing, minimalForm, normalForm } from '../../../analysis/gramians/balancing.ts';
import { compactForm, energyForm } from '../../../analysis/passivity/energy-form.ts';
import { h2Error } from '../../../analysis/norms/h2.ts';
import { hinfNorm } from '../../../analysis/norms/hinf.ts';
import type { Diagnostic, Figure } from '../../../analysis/results.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import {
  bestAffordableStorage,
  type Storage,
  storageForm,
} from '../../../analysis/passivity/storage-form.ts';
import { InputError } from '../../../errors.ts';
import { semidefiniteFactor } from '../../../linalg/definite.ts';
import { inner, inverse, multiply, product } from '../../../linalg/dense.ts';
import { add, columns, combine, identity, isZero, scale, transpose } from '../../../linalg/matrix.ts';
import { toDense } from '../../../linalg/sparse.ts';
import { memoize } from '../../../memo.ts';
import { denseModel, type ReducedModel } from '../../../models/algebra.ts';
import { denseForm } from '../../../models/dense-form.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { DenseSystem, Model, PortHamiltonian, System } from '../../../models/model.ts';
import { denseSystem, fromUnitEnergy, transposedPorts } from '../../../models/port-hamiltonian/algebra.ts';
import { dissipationMatrix } from '../../../models/port-hamiltonian/kind.ts';
import { schurOf } from '../../../models/size.ts';
import { field, parseOptions } from '../../../options.ts';
import { bt } from '../../balancing/bt.ts';
import { hankelNorm } from '../../balancing/hankel-norm.ts';
import { valuePlot } from '../../common/value-plot.ts';
import { irka } from '../../h2-optimal/irka/irka.ts';
import { isrk } from '../../h2-optimal/isrk/isrk.ts';
import {
  type Checkpoint,
  defineMethod,
  type Method,
  type Outcome,
  type RunContext,
  type Step,
} from '../../method.ts';
import { requiredOrder, seed, stepLimit, tolerance } from '../../common/options/options.ts';
import {
  BREITEN_UNGER,
  coordinatesOption,
  inCoordinates,
  FOR_PASSIVE_MODELS,
  PASSIVE_STRUCTURE,
  passiveOutcome,
  smallerOrder,
  storageOption,
} from './options.ts';
import { storageTraceNotes } from './storage-trace.ts';

/** Losses below this share of the largest are rounding error, and get no output of their own. */
const NO_LOSS = 1e-15;

/** H = (A, B, L, M) with [L M]ᵀ[L M] = W(I), for a model with Q = I. Then H(iω)ᴴH(iω) is its Popov function. */
export const spectralFactorOf = memoize((model: PortHamiltonian): ReducedModel => {
  const { A, B } = denseSystem(model);
  const LM = transpose(semidefiniteFactor(scale(toDense(dissipationMatrix(model)), 2), NO_LOSS));
  const M = columns(LM, A.rows);
  return denseModel({ A, B, C: columns(LM, 0, A.rows), D: isZero(model.D) ? scale(M, 0) : M });
});

/** Step 3 of Algorithm 4, in the coordinates in which the Gramian Xr is the identity. */
export function modelWithFactor(factor: System, D: PortHamiltonian['D']): PortHamiltonian {
  const balancing = denseBalancing(factor);
  const { A, B, C: L, D: M } = normalForm(balancing, balancing.rank);
  return fromUnitEnergy({ A, B, C: add(transpose(B), inner(M, L)), D }, balancing.values);
}

/** Theorem 3.1, with the distance of the realisation from the model added. */
function errorBound(system: System, realization: System, factor: System, reduced: System): Figure {
  const [gains, gap] = [hinfNorm(factor).value + hinfNorm(reduced).value, h2Error(factor, reduced).value];
  return {
    value: (gains * gap) / Math.SQRT2 + h2Error(system, realization).value,
    quality: 'bound',
    note: `From the spectral factor’s H2 error, ${gap.toPrecision(5)}.`,
  };
}

/**
 * With sign 1, (I + G)(I − G)⁻¹, which is passive just if ‖G‖∞ ≤ 1. With sign −1, the inverse map.
 * Throws `NumericalError` if I − sign·D is singular.
 */
function moebius({ A, B, C, D }: DenseSystem, sign: 1 | -1): ReducedModel {
  const unit = identity(D.rows);
  const F = inverse(combine(1, unit, -sign, D));
  return denseModel({
    A: combine(1, A, sign, product(B, F, C)),
    B: scale(multiply(B, F), Math.SQRT2),
    C: scale(multiply(F, C), Math.SQRT2),
    D: combine(2 * sign, F, -sign, unit),
  });
}

function passiveCounterpart(system: System): ReducedModel {
  const { value, frequency } = hinfNorm(system);
  if (value >= 1) {
    throw new InputError(
      `The bounded-real variant needs a gain below 1, but this model’s is ${value.toPrecision(5)} at the frequency ${frequency?.toPrecision(4)} rad/s.`,
    );
  }
  const small = schurOf(system) ? denseForm(system) : minimalForm(system).truncation?.system;
  if (!small)
    throw new InputError('No input reaches an output through the states, so there is nothing to reduce.');
  return moebius(small, 1);
}

const INNER_METHODS: Readonly<Record<string, Method>> = { irka, bt, isrk, 'hankel-norm': hankelNorm };

const options = z.object({
  order: requiredOrder,
  storage: storageOption('the minimal one unless the model has over 600 significant states'),
  inner: field(z.enum(['irka', 'bt', 'isrk', 'hankel-norm']).default('irka'), {
    title: 'Inner method',
    description:
      'What reduces the spectral factor. If its result is unstable, balanced truncation takes over.',
  }),
  dual: field(z.boolean().default(false), {
    title: 'Dual variant',
    description: 'Reduces the transposed model, and transposes the result back.',
    advanced: true,
  }),
  boundedReal: field(z.boolean().default(false), {
    title: 'Bounded real',
    description: 'For a model whose gain is below 1: keeps that bound in place of passivity.',
    advanced: true,
  }),
  compareStorage: field(z.boolean().default(false), {
    title: 'Compare storage matrices',
    description: 'Plots the factor’s Hankel values for every storage matrix, not only the chosen one.',
    advanced: true,
  }),
  coordinates: coordinatesOption,
  tol: tolerance(1e-6, 'For an inner iteration: the share of its size by which no shift may move.'),
  maxIter: stepLimit(300),
  seed,
});

type Settings = z.output<typeof options>;

/** The inner method's steps are the factor's: its errors are not the model's, and the result does not interpolate. */
const withoutError = ({ error: _, ...step }: Step): Step => step;

/** Step 2 of Algorithm 4. `lift` makes an outcome for the model from a stable reduced factor. */
function reduceFactor(
  factor: ReducedModel,
  settings: Settings,
  context: RunContext,
  lift: (reduced: System) => Outcome,
): Outcome & { factor: System } {
  const run = (method: Method, inner: RunContext): Outcome => {
    const shared = Object.entries(settings).filter(
      ([key]) => ['order', 'tol', 'maxIter', 'seed'].includes(key) && key in method.options.shape,
    );
    return method.run(factor, parseOptions(method.title, method.options, Object.fromEntries(shared)), inner);
  };
  const finish = ({ model, status, convergence, notes = [] }: Outcome): Outcome & { factor: System } => {
    const isStable = stability(firstOrder(model)).stable;
    const reduced = firstOrder(isStable ? model : run(bt, context).model);
    return {
      ...lift(reduced),
      factor: reduced,
      status: isStable || status === 'cancelled' ? status : 'converged',
      convergence: convergence && { ...convergence, steps: convergence.steps.map(withoutError) },
      notes: isStable
        ? notes
        : ['The inner method gave an unstable factor, so balanced truncation was used in its place.'],
    };
  };
  return finish(
    run(INNER_METHODS[settings.inner], {
      ...context,
      resume: context.resume?.state as Checkpoint | undefined,
      step(step, checkpoint) {
        const { factor: _, ...outcome } = finish(checkpoint.outcome);
        context.step(withoutError(step), { outcome, state: checkpoint });
      },
    }),
  );
}

const OPPOSITE = { energy: 'energy', minimal: 'maximal', maximal: 'minimal' } as const;
const STORAGE_NAMES = { minimal: 'Minimal', energy: 'Energy', maximal: 'Maximal' } as const;

/** Theorem 3.6: the minimal solution has the smallest. */
function hankelPlot(storages: readonly Storage[], factorFor: (storage: Storage) => System): Diagnostic {
  const values = storages.map((storage) => [
    STORAGE_NAMES[storage],
    denseBalancing(factorFor(storage)).values,
  ]);
  return valuePlot(
    {
      title: 'Hankel values of the spectral factor',
      note: 'By storage matrix. The faster they fall, the smaller the error.',
    },
    Object.fromEntries(values),
  );
}

function reducePassive(model: Model, settings: Settings, context: RunContext, title: string): Outcome {
  const { order, dual, boundedReal } = settings;
  const storage = settings.storage === 'auto' ? bestAffordableStorage(model) : settings.storage;
  const turn = (one: PortHamiltonian): PortHamiltonian => (dual ? transposedPorts(one) : one);
  // The transposed model's minimal solution is the inverse of this one's maximal solution.
  const formFor = (choice: Storage): ReturnType<typeof storageForm> =>
    storageForm(model, dual ? OPPOSITE[choice] : choice, title);
  const factorFor = (choice: Storage): ReducedModel =>
    spectralFactorOf(compactForm(turn(formFor(choice).model)));
  const [form, factor] = [formFor(storage), factorFor(storage)];
  const lift = (reduced: System): Outcome => {
    const passive = turn(modelWithFactor(reduced, turn(form.model).D));
    return boundedReal
      ? { model: moebius(denseSystem(passive), -1), preserved: ['stability', 'gain below 1'] }
      : { model: passive, preserved: ['stability', ...PASSIVE_STRUCTURE] };
  };
  const { factor: reduced, ...outcome } =
    order < factor.A.rows ? reduceFactor(factor, settings, context, lift) : { ...lift(factor), factor };
  if (outcome.status === 'cancelled') return passiveOutcome(form, outcome);
  const others: Storage[] = energyForm(model) ? ['minimal', 'energy', 'maximal'] : ['minimal', 'maximal'];
  // A counterpart, a stand-in or a descriptor model's proper part has other states than the user's.
  const hasOwnStates = !boundedReal && !context.polynomial && !context.original;
  return passiveOutcome(form, {
    ...outcome,
    notes: [
      ...(hasOwnStates ? storageTraceNotes(model, dual ? OPPOSITE[storage] : storage) : []),
      ...(outcome.notes ?? []),
    ],
    ...(!boundedReal && {
      model: inCoordinates(outcome.model as PortHamiltonian, settings.coordinates),
      bounds: {
        h2: errorBound(firstOrder(model), denseSystem(turn(compactForm(turn(form.model)))), factor, reduced),
      },
    }),
    warnings: smallerOrder(firstOrder(outcome.model).A.rows, order),
    diagnostics: [hankelPlot(settings.compareStorage ? others : [storage], factorFor)],
  });
}

/** Algorithm 4, with Remark 3.5 and the bounded-real variant that closes Section 3. */
export const spectralFactor = defineMethod({
  id: 'spectral-factor',
  title: 'Spectral-factor reduction',
  goal: 'structure',
  summary:
    'A passive model that is nearly as accurate as IRKA’s, with a bound on the H2 error: the usual choice for passivity.',
  citations: [BREITEN_UNGER],
  ...FOR_PASSIVE_MODELS,
  needsStability: true,
  suits: ({ kind }) =>
    kind === 'port-hamiltonian'
      ? { reason: 'The model is passive, and this keeps it so at little cost in accuracy.', tailored: true }
      : undefined,
  options,
  run(model, settings, context) {
    const subject = settings.boundedReal ? passiveCounterpart(firstOrder(model)) : model;
    return reducePassive(subject, settings, context, this.title);
  },
});
