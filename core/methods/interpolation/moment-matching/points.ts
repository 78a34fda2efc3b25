// Where the methods of this family interpolate, and the dynamics from which their iterations start.
import * as z from 'zod';
import { balancingFor } from '../../../analysis/gramians/balancing.ts';
import { requireStable, stability } from '../../../analysis/stability/stability.ts';
import { InputError } from '../../../errors.ts';
import { formatComplex, negated } from '../../../linalg/complex.ts';
import type { Complex } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { Model, System } from '../../../models/model.ts';
import { field } from '../../../options.ts';
import { irka } from '../../h2-optimal/irka/irka.ts';
import type { Outcome } from '../../method.ts';
import { checkOrder, optionalOrder, orderFrom, pointList } from '../../common/options/options.ts';
import { directionsOption, withDirections } from '../../common/options/directions.ts';
import {
  balancedTangents,
  exactIfSmaller,
  mirroring,
  type StartingPoint,
} from '../../common/shifts/start.ts';
import { evenTangents, shiftsOf, type Tangent } from '../../common/krylov/tangents.ts';
import { pseudoOptimal } from '../pork.ts';
import { inputNormalPair, interpolationFamily, type Member, memberWith, type Pair } from './family.ts';

export const pointOptions = {
  order: optionalOrder,
  points: pointList(
    'points',
    'Points',
    'Where to interpolate. A repeated point matches one more derivative. By default they are mirrored poles.',
  ),
  pointsFrom: field(z.enum(['truncation', 'irka']).default('truncation'), {
    title: 'Points from',
    description: 'Without points: mirror the poles of balanced truncation, or those of IRKA.',
    advanced: true,
  }),
};

export const inputDirections = directionsOption('Directions', 'inputs');

export const startOptions = {
  poles: pointList('poles', 'Starting poles', 'The poles of the first iterate, in place of the start below.'),
  start: field(z.enum(['auto', 'truncation', 'relaxation']).default('auto'), {
    title: 'Start',
    description:
      'The poles of balanced truncation, or the solution of the convex relaxation. auto takes truncation, or IRKA’s model if the points are IRKA’s.',
    advanced: true,
  }),
};

export interface PointChoice {
  readonly order?: number;
  readonly points?: readonly Complex[];
  readonly pointsFrom: 'truncation' | 'irka';
  readonly directions?: readonly Complex[];
  readonly seed: number;
}

function irkaStart(model: Model, order: number, seed: number): StartingPoint {
  const found = irka.run(model, irka.options.parse({ order, seed }), { elapsed: () => 0, step() {} });
  return mirroring(firstOrder(model), found.model as ReducedModel, order, seed);
}

/** The tangents that the options stand for, with IRKA's model where they mirror that. */
export function chooseTangents(model: Model, order: number, choice: PointChoice): StartingPoint {
  const { points, pointsFrom, directions, seed } = choice;
  const system = firstOrder(model);
  checkOrder(order, system.A.rows);
  if (points) return { tangents: withDirections(evenTangents(system, points), 'right', directions) };
  if (directions) throw new InputError('Directions belong to points: give the points too.');
  requireStable(system, 'Choosing points automatically');
  return pointsFrom === 'irka'
    ? irkaStart(model, order, seed)
    : { tangents: balancedTangents(system, order, seed) };
}

/** The solution of the convex relaxation, Necoara and Ionescu (2022), (25): the interpolant of least H2 norm. */
export function relaxation(system: System, tangents: readonly Tangent[]): ReducedModel {
  const bad = tangents.find(({ shift }) => shift.re <= 0);
  if (bad) {
    throw new InputError(
      `The relaxation mirrors each point to a pole, and the point ${formatComplex(bad.shift)} is not right of the imaginary axis. Move it, or prescribe the poles.`,
    );
  }
  return pseudoOptimal(system, tangents, false).model;
}

/** `noun` is such as "starting pole". */
export function requireLeft(noun: string, poles: readonly Complex[] = []): void {
  const unstable = poles.find(({ re }) => re >= 0);
  if (unstable)
    throw new InputError(`The ${noun} ${formatComplex(unstable)} is not left of the imaginary axis.`);
}

/** The dynamics of balanced truncation, or failing that any with like poles. */
export function truncationPair(system: System, order: number, seed: number): Pair {
  const balancing = balancingFor(system, order);
  const truncation = order <= balancing.rank ? balancing.truncate(order) : undefined;
  if (truncation && stability(truncation).stable) return truncation;
  return inputNormalPair(shiftsOf(balancedTangents(system, order, seed)).map(negated), system.B.cols);
}

interface StartChoice extends PointChoice {
  readonly poles?: readonly Complex[];
  readonly start: 'auto' | 'truncation' | 'relaxation';
}

/** Runs a search of the whole family from the start that the options name, unless a smaller model is exact. */
export function searchFamily(
  model: Model,
  choice: StartChoice,
  search: (tangents: readonly Tangent[], start: () => Member) => Outcome,
): Outcome {
  const system = firstOrder(model);
  const { points, poles, start, seed } = choice;
  const order = orderFrom(
    orderFrom(choice.order ?? (points ?? poles)?.length, points, 'point'),
    poles,
    'pole',
  );
  checkOrder(order, system.A.rows);
  requireLeft('starting pole', poles);
  const exact = exactIfSmaller(balancingFor(system, order), order);
  if (exact) return exact;
  const { tangents, model: mirrored } = chooseTangents(model, order, choice);
  const startingPair = (): Pair => {
    if (poles) return inputNormalPair(poles, system.B.cols);
    if (start === 'relaxation') return relaxation(system, tangents);
    return start === 'auto' && mirrored && stability(mirrored).stable
      ? mirrored
      : truncationPair(system, order, seed);
  };
  return search(tangents, () => memberWith(interpolationFamily(system, tangents), startingPair(), system.D));
}
