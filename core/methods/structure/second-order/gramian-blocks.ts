// The part of a structure that is balanced, and its Gramians by positions and velocities.
import type { Gramians } from '../../../analysis/gramians/gramians.ts';
import { screenStable } from '../../../analysis/stability/stability.ts';
import { freeSplit } from '../../../analysis/stability/structure.ts';
import { InputError } from '../../../errors.ts';
import { inner, solve } from '../../../linalg/dense.ts';
import {
  blockDiagonal,
  halves,
  identity,
  pickRows,
  scale,
  scaleRows,
  stacked,
  subtract,
  zeros,
} from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { companionForm, velocityScale } from '../../../models/companion.ts';
import type { SecondOrder, System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';
import { properPart } from '../../../models/proper-part.ts';
import { projectCoordinates } from '../../../models/second-order.ts';
import { onlyOf, submatrix } from '../../../models/structure/coordinates.ts';
import { type EnergyStates, energyStates } from '../../../models/structure/energy-states.ts';
import { inEnergyStates, isSingularMass, originOf } from '../../../models/structure/first-order.ts';
import { inParallel, modalPart, structureParts } from '../../../models/structure/parts.ts';

type Part = 'position' | 'velocity';

/** Factors of the diagonal blocks of both Gramians, for the state [q; q̇]. */
export interface Blocks {
  readonly reach: Readonly<Record<Part, Matrix>>;
  readonly sight: Readonly<Record<Part, Matrix>>;
  /** What M, or D where there is no mass, turns into the velocity block of `sight`. */
  readonly test: Matrix;
}

function companionBlocks(model: SecondOrder, { R, L }: Gramians): Blocks {
  const omega = velocityScale(model);
  const [reach, sight] = [halves(R), halves(pencilOf(companionForm(model)).applyE(L, true))];
  return {
    reach: { position: reach[0], velocity: scale(reach[1], omega) },
    sight: { position: sight[0], velocity: scale(sight[1], 1 / omega) },
    test: halves(L)[1],
  };
}

/** Over the modes, and then the damped directions without mass, which have a position but no velocity as a state. */
function energyBlocks({ coordinates, velocityOf, rates }: EnergyStates, { R, L }: Gramians): Blocks {
  const { D, squares, lagging } = coordinates;
  const [modes, lags] = [range(squares.length), range(lagging.length)];
  const [velocities, positions] = [modes.map(velocityOf), modes.map((j) => velocityOf(j) + 1)];
  const blocks = (X: Matrix, power: number): Record<Part, Matrix> => ({
    position: stacked([
      scaleRows(
        pickRows(X, positions),
        rates.map((rate) => rate ** power),
      ),
      pickRows(X, lags),
    ]),
    velocity: stacked([pickRows(X, velocities), zeros(lags.length, X.cols)]),
  });
  const own = pickRows(L, velocities);
  const dragged = subtract(pickRows(L, lags), inner(submatrix(D, modes, lagging), own));
  return {
    reach: blocks(R, -1),
    sight: blocks(L, 1),
    test: stacked([own, solve(submatrix(D, lagging), dragged, true)]),
  };
}

export interface Bases {
  readonly V: Matrix;
  readonly W?: Matrix;
}

export interface BalancedPart {
  /** Stable, unless that could not be settled. */
  readonly model: SecondOrder;
  readonly system: System;
  blocksOf(gramians: Gramians): Blocks;
  /** The number of coordinates that the rest of the structure takes. */
  readonly reserved: number;
  /** The whole structure, with this part projected: along V itself, if any coordinates are reserved. */
  restore(bases: Bases): SecondOrder;
}

/**
 * Rigid-body modes and static directions are set aside. Those that dampers tie to elastic modes are held still while
 * the others are balanced. `user` is what needs the rest to be stable.
 */
export function balancedPart(given: SecondOrder, user: string): BalancedPart {
  const { system } = properPart(given);
  if (!freeSplit(system)) screenStable(system, user);
  const coordinates = originOf(system)?.states?.coordinates;
  if (!coordinates) {
    if (isSingularMass(given))
      throw new InputError(`M is singular, so ${user.toLowerCase()} needs M and K to be symmetric. Use bt.`);
    return {
      model: given,
      system,
      blocksOf: (gramians) => companionBlocks(given, gramians),
      reserved: 0,
      restore: (bases) => projectCoordinates(given, bases),
    };
  }
  const { kept, tied, flexible } = structureParts(coordinates);
  if (flexible.length === 0)
    throw new InputError('The model has no elastic mode, so there is nothing to reduce.');
  const states = energyStates(onlyOf(coordinates, flexible))!;
  const rest = modalPart(coordinates, [...tied, ...flexible]);
  return {
    model: modalPart(coordinates, flexible),
    system: inEnergyStates(states).proper.system,
    blocksOf: (gramians) => energyBlocks(states, gramians),
    reserved: kept.M.rows + tied.length,
    restore: ({ V, W }) =>
      inParallel([kept, projectCoordinates(rest, { V: blockDiagonal([identity(tied.length), V]), W })]),
  };
}
