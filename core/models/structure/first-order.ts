// Which first-order form a second-order model gets.
import { InputError, unlessRefused } from '../../errors.ts';
import { isZero, zeros } from '../../linalg/matrix.ts';
import { isSingular } from '../../linalg/null-space.ts';
import { assemble, diagonalOf, isDiagonal, isSparse, toSparse } from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { companionForm } from '../companion.ts';
import { type ProperPart, withPolynomial } from '../descriptor/polynomial.ts';
import { splitDescriptor } from '../descriptor/split.ts';
import type { Descriptor, SecondOrder, System } from '../model.ts';
import { fitsDense } from '../size.ts';
import { differentiatedForm, withVelocities } from './accelerations.ts';
import { type ModalCoordinates, modalCoordinates } from './coordinates.ts';
import { modalDampingMatrix, NEEDS_MODES, withDamping } from './damping.ts';
import { type EnergyStates, energyStates } from './energy-states.ts';
import { hasSymmetry } from './symmetry.ts';

const isSmallStructure = ({ M, D, K }: SecondOrder): boolean =>
  fitsDense(2 * M.rows, [M, D, K].every(isSparse));

/** A symmetric structure's modal coordinates, where all of them can be had. */
export const everyMode = (model: SecondOrder): ModalCoordinates | undefined =>
  isSmallStructure(model) ? modalCoordinates(model) : undefined;

export interface StructureForms {
  /** With the model's whole transfer function. */
  readonly whole: System;
  readonly proper: ProperPart;
}

/** What a first-order form was made from. */
export interface Origin {
  readonly coordinates: ModalCoordinates;
  /** Absent for the companion form. */
  readonly states?: EnergyStates;
}

const origins = new WeakMap<AnyMatrix, Origin>();

/** Of the first-order form of a small symmetric structure, also with other inputs or outputs. */
export const originOf = (system: System): Origin | undefined => origins.get(system.A);

/** Rounding the fastest pole leaves the slowest decay eight digits, up to this ratio between them. */
const STIFF = 1e8;

/** The companion form keeps the model's own entries, and with them exact zeros and the tiny gains of a long chain. */
function suitsCompanion(model: SecondOrder, { squares, D, rigid }: ModalCoordinates): boolean {
  if (rigid.length > 0 || squares.length < model.M.rows) return false;
  if (isDiagonal(model.M) && isDiagonal(model.K) && isDiagonal(model.D)) return false;
  const damping = diagonalOf(D).map(Math.abs);
  const fastest = Math.max(...damping, Math.sqrt(Math.abs(squares.at(-1)!)));
  return squares.every((square, j) => STIFF * Math.min(damping[j], Math.abs(square) / damping[j]) > fastest);
}

/** Whether a small structure has a direction without mass. A large one is not examined. */
export function isSingularMass(model: SecondOrder): boolean {
  if (!isSmallStructure(model)) return false;
  const coordinates = modalCoordinates(model);
  return coordinates ? coordinates.squares.length < model.M.rows : isSingular(toSparse(model.M));
}

const ordinary = (system: System): StructureForms => ({ whole: system, proper: { system } });

const NO_MOTION =
  'M is singular, and the model has no response that can be reduced: check that each motion has a mass, a damper or a spring, and that some motion has a mass or a damper.';

function refuse(): never {
  throw new InputError(NO_MOTION);
}

function asDescriptor({ A, B, C, D, E }: System): StructureForms {
  const whole: Descriptor = { kind: 'descriptor', A, B, C, D, E: E! };
  const { proper, polynomial } = unlessRefused(() => splitDescriptor(whole), refuse);
  if (polynomial.length === 1) return ordinary(withPolynomial(proper, polynomial));
  return { whole, proper: { system: proper, polynomial } };
}

export function inEnergyStates(states: EnergyStates): StructureForms {
  const { system, derivative, coordinates } = states;
  if (system.A.rows === 0) refuse();
  origins.set(system.A, { coordinates, states });
  if (isZero(derivative)) return ordinary(system);
  const strictly = { ...system, D: zeros(system.D.rows, system.D.cols) };
  const polynomial = [system.D, derivative];
  return { whole: withPolynomial(strictly, polynomial), proper: { system: strictly, polynomial } };
}

function withDerivatives(model: SecondOrder): StructureForms {
  const { system, polynomial } = differentiatedForm(model, structureForms(withVelocities(model)).proper);
  return polynomial.length === 1
    ? ordinary({ ...system, D: polynomial[0] })
    : { whole: withPolynomial(system, polynomial), proper: { system, polynomial } };
}

/**
 * A small symmetric structure that is free, stiff, already modal or without mass in some direction is put in modal
 * coordinates. Any other model has its companion form, which is split as a descriptor model if it is small and M is singular.
 */
export const structureForms = memoize((model: SecondOrder): StructureForms => {
  if (!isSmallStructure(model)) return ordinary(companionForm(model));
  if (model.Ca) return withDerivatives(model);
  const coordinates = modalCoordinates(model);
  if (coordinates && suitsCompanion(model, coordinates)) {
    origins.set(companionForm(model).A, { coordinates });
    return ordinary(companionForm(model));
  }
  const states = coordinates && energyStates(coordinates);
  if (states) return inEnergyStates(states);
  return (isSingularMass(model) ? asDescriptor : ordinary)(companionForm(model));
});

export function withDampingRatio<Structure extends SecondOrder>(model: Structure, ratio: number): Structure {
  if (!(ratio >= 0 && ratio < 1)) {
    throw new InputError(
      `The damping ratio must be at least 0 and below 1, not ${ratio}. It is a share of critical damping: 2% is 0.02.`,
    );
  }
  const { M, K } = model;
  const isThin = isSparse(M) && isSparse(K);
  const undamped = withDamping(model, isThin ? assemble(M.rows, M.rows, () => {}) : zeros(M.rows, M.rows));
  if (ratio === 0) return undamped;
  if (!hasSymmetry(M) || !hasSymmetry(K)) throw new InputError(NEEDS_MODES);
  return !fitsDense(2 * M.rows, isThin)
    ? { ...undamped, dampingRatio: ratio }
    : withDamping(model, modalDampingMatrix(model, ratio));
}

/** Undefined for a large structure, whose forms are dear, or not to be had with modal damping. */
export const denseForms = (model: SecondOrder): StructureForms | undefined =>
  isSmallStructure(model) ? structureForms(model) : undefined;
