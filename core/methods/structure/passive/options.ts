// What the methods for passive models share.
import * as z from 'zod';
import { denseBalancing } from '../../../analysis/gramians/balancing.ts';
import { compactForm } from '../../../analysis/passivity/energy-form.ts';
import { requireStable } from '../../../analysis/stability/stability.ts';
import {
  ownStorage,
  type Storage,
  storageForm,
  type StorageForm,
} from '../../../analysis/passivity/storage-form.ts';
import { InputError } from '../../../errors.ts';
import { transpose } from '../../../linalg/matrix.ts';
import { toDense } from '../../../linalg/sparse.ts';
import type { Model, PortHamiltonian } from '../../../models/model.ts';
import { changeCoordinates } from '../../../models/port-hamiltonian/algebra.ts';
import { portHamiltonianSystem } from '../../../models/port-hamiltonian/kind.ts';
import { field } from '../../../options.ts';
import { FIRST_ORDER_KINDS, type Outcome } from '../../method.ts';
import { anyOf, continuousOnly, type Refusal } from '../../common/options/refusals.ts';

export const GUGERCIN_POLYUGA_BEATTIE_SCHAFT_2012 =
  'S. Gugercin, R. V. Polyuga, C. Beattie and A. van der Schaft, “Structure-preserving tangential interpolation for model reduction of port-Hamiltonian systems”, Automatica 48(9), 1963–1974, 2012.';

export const BREITEN_UNGER =
  'T. Breiten and B. Unger, “Passivity preserving model reduction via spectral factorization”, arXiv:2103.13194.';

const squareOnly: Refusal = ({ inputs, outputs }) =>
  inputs === outputs ? undefined : 'It needs a passive model, which has as many outputs as inputs.';

export const cannotBePassive = anyOf(continuousOnly, squareOnly);

export const FOR_PASSIVE_MODELS = {
  kinds: FIRST_ORDER_KINDS,
  refuses: cannotBePassive,
  needsPassivity: true,
} as const;

export type StorageChoice = Storage | 'auto';

/** `usual` says what "auto" takes. */
export const storageOption = (
  usual: string = 'the model’s own if it has one',
): z.ZodDefault<z.ZodEnum<{ [Choice in StorageChoice]: Choice }>> =>
  field(z.enum(['auto', 'energy', 'minimal', 'maximal']).default('auto'), {
    title: 'Storage matrix',
    description: `The model’s own energy matrix, or an extremal solution of the KYP inequality. The minimal one usually gives far smaller errors; auto takes ${usual}.`,
  });

export const chosenForm = (model: Model, storage: StorageChoice, user: string): StorageForm =>
  storageForm(model, storage === 'auto' ? ownStorage(model) : storage, user);

export const coordinatesOption = field(
  z.enum(['scaled-energy', 'co-energy', 'balanced']).default('scaled-energy'),
  {
    title: 'Coordinates',
    description:
      'The result’s states: scaled so that Q is the identity, the efforts Q·x, or balanced. Its response is the same.',
    advanced: true,
  },
);

export type Coordinates = z.output<typeof coordinatesOption>;

function balancedCoordinates(model: PortHamiltonian): PortHamiltonian {
  const system = portHamiltonianSystem(model);
  requireStable(system, 'Balancing');
  const { rank, bases } = denseBalancing(system);
  if (rank < system.A.rows) {
    throw new InputError(
      `The result has no balanced coordinates: only ${rank} of its ${system.A.rows} states matter.`,
    );
  }
  return changeCoordinates(model, transpose(bases(rank).W));
}

/** A small model in other coordinates. For scaled energy it must be in those already, as projections are. */
export function inCoordinates(model: PortHamiltonian, coordinates: Coordinates): PortHamiltonian {
  if (coordinates === 'scaled-energy') return model;
  return coordinates === 'balanced' ? balancedCoordinates(model) : changeCoordinates(model, toDense(model.Q));
}

export const PASSIVE_STRUCTURE = ['passivity', 'port-Hamiltonian form'];

/** Adds what is to be said of the realisation that a method has worked on. */
export const passiveOutcome = (form: StorageForm, outcome: Outcome): Outcome => ({
  preserved: PASSIVE_STRUCTURE,
  ...outcome,
  notes: [...form.notes, ...(outcome.notes ?? [])],
  warnings: [...form.warnings, ...(outcome.warnings ?? [])],
});

/** The warning for a result that is smaller than was asked for. */
export const smallerOrder = (kept: number, order: number): string[] =>
  kept < order
    ? [`Only ${kept} of the model’s states matter, so the result has that order in place of ${order}.`]
    : [];

/** For an order that the realisation does not exceed. */
export const wholeModel = (form: StorageForm, order: number, coordinates: Coordinates): Outcome =>
  passiveOutcome(form, {
    model: inCoordinates(compactForm(form.model), coordinates),
    warnings: smallerOrder(form.model.J.rows, order),
  });
