// A free structure as the sum of its rigid-body motion and its elastic response.
import { modulus } from '../../linalg/complex.ts';
import { inner, multiply, solve } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  add,
  at,
  column,
  columns,
  fromBlocks,
  identity,
  beside,
  norm,
  pickColumns,
  pickRows,
  scale,
  scaleColumns,
  scaleRows,
  stacked,
  transpose,
  zeros,
} from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { isSparse, toDense, toSparse } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import { denseModel, joined, type ReducedModel } from '../algebra.ts';
import { allPoles } from '../dense-form.ts';
import type { System } from '../model.ts';
import { separate } from '../separate.ts';
import { stateSpace } from '../state-space.ts';
import { type ModalCoordinates, submatrix, UNTOUCHED } from './coordinates.ts';
import type { EnergyStates } from './energy-states.ts';

/** Rigid-body modes that no damper couples with anything else, in groups with the same damping. */
export function looseGroups({ D, rigid, dampingNoise }: ModalCoordinates): number[][] {
  const isLoose = (j: number): boolean =>
    range(D.rows).every((i) => i === j || (at(D, i, j) === 0 && at(D, j, i) === 0));
  const groups: number[][] = [];
  for (const j of rigid.filter(isLoose)) {
    const alike = ([i]: number[]): boolean =>
      Math.abs(at(D, i, i) - at(D, j, j)) <= dampingNoise[i] + dampingNoise[j] + UNTOUCHED * at(D, j, j);
    const home = groups.find(alike);
    if (home) home.push(j);
    else groups.push([j]);
  }
  return groups;
}

/** Tells what ports reach and see from their rounding, by the size of each port in the whole model. */
export interface Reach {
  /** An orthonormal basis of the coordinates that these outputs see. */
  seen(C: Matrix): Matrix;
  /** One of the fewest coordinates that carry C·B, where C may be several sets of outputs on top of each other. */
  carried(C: Matrix, B: Matrix): { V: Matrix; W: Matrix };
}

const lengths = (X: Matrix): number[] => range(X.cols).map((j) => norm(column(X, j)));

/** `B` and `C` are the ports in all coordinates, each weighted by how much it shows. */
export function reachOf(B: Matrix, C: Matrix): Reach {
  const [inputs, outputs] = [B, transpose(C)].map((X) => lengths(X).map((size) => 1 / (size || 1)));
  const rows = (X: Matrix): Matrix =>
    scaleRows(
      X,
      range(X.rows).map((i) => outputs[i % outputs.length]),
    );
  const rank = (values: Float64Array): number => values.filter((value) => value > UNTOUCHED).length;
  return {
    seen(X) {
      const { values, V } = kernel().svd(rows(X));
      return columns(V, 0, rank(values));
    },
    carried(X, Y) {
      const [left, right] = [rows(X), scaleColumns(Y, inputs)];
      const { U, values, V } = kernel().svd(multiply(left, right));
      const weights = values.map((value) => value ** -0.5);
      const kept = (vectors: Matrix): Matrix => scaleColumns(columns(vectors, 0, rank(values)), weights);
      return { V: multiply(right, kept(V)), W: inner(left, kept(U)) };
    },
  };
}

const part = (A: Matrix, B: Matrix, C: Matrix): ReducedModel =>
  denseModel({ A, B, C, D: zeros(C.rows, B.cols) });

/** v′ = −αv + Bu and p′ = rate·v, in the fewest states. */
function looseMotion({ B, C }: System, states: EnergyStates, group: number[], reach: Reach): ReducedModel {
  const velocities = group.map(states.velocityOf);
  const [Cv, Cp] = [velocities, velocities.map((state) => state + 1)].map((set) => pickColumns(C, set));
  const { V, W } = reach.carried(stacked([Cp, Cv]), pickRows(B, velocities));
  const positions = reach.seen(multiply(Cp, V));
  const [k, p] = [V.cols, positions.cols];
  const alpha = at(states.coordinates.D, group[0], group[0]);
  return part(
    fromBlocks([
      [scale(identity(k), -alpha), zeros(k, p)],
      [scale(transpose(positions), states.rates[group[0]]), zeros(p, p)],
    ]),
    stacked([inner(W, pickRows(B, velocities)), zeros(p, B.cols)]),
    beside([multiply(Cv, V), multiply(multiply(Cp, V), positions)]),
  );
}

/** Poles nearer to each other than this, relatively, are not parted. */
const CLUSTER = 1e-3;

/** The poles that take the place of −α: real, one for each mode at most, and well below the first resonance. */
function creepingPoles(system: System, count: number, firstResonance: number): boolean[] {
  const poles = allPoles(system);
  const next = poles.map(modulus).sort((a, b) => a - b)[count] ?? Infinity;
  const limit = Math.min(firstResonance / 2, (1 - CLUSTER) * next);
  return poles.map((pole) => pole.im === 0 && modulus(pole) < limit);
}

export interface FreeParts {
  /** With the model's D. */
  readonly elastic: System;
  /** The poles at zero, and those by which damping slows a rigid motion, as far as the ports reach and see them. */
  readonly rigid: ReducedModel;
}

/**
 * Where dampers tie rigid-body modes to others, their positions p′ = P·x are taken out by p = P·A⁻¹(x − B∫u), which
 * leaves the poles at zero exactly there.
 */
function withoutPositions(rest: System, P: Matrix, Cp: Matrix, reach: Reach, rate: number): FreeParts {
  const A = toDense(rest.A);
  const settled = transpose(solve(A, transpose(P), true));
  const drift = scale(multiply(settled, rest.B), -1);
  const { V, W } = reach.carried(Cp, drift);
  const integrators = part(zeros(V.cols, V.cols), inner(W, drift), multiply(Cp, V));
  const decaying = { ...rest, A, C: add(rest.C, multiply(Cp, settled)) };
  const creeping = creepingPoles(decaying, P.rows, rate);
  if (!creeping.includes(true)) return { elastic: decaying, rigid: integrators };
  const { chosen, rest: slow } = separate(
    decaying,
    creeping.map((creeps) => !creeps),
  );
  return { elastic: chosen, rigid: joined(integrators, slow) as ReducedModel };
}

/** For a structure whose only poles on the axis are those of its rigid-body modes. */
export function freeParts(system: System, states: EnergyStates): FreeParts {
  const { coordinates, velocityOf, rates } = states;
  const [A, { B, C, D }] = [toDense(system.A), system];
  const groups = looseGroups(coordinates);
  const loose = groups.flat();
  const rate = rates[coordinates.rigid[0]];
  const weights = new Float64Array(A.rows);
  coordinates.squares.forEach((_, j) => weights.set([rate / rates[j], 1], velocityOf(j)));
  const reach = reachOf(scaleRows(B, weights), scaleColumns(C, weights));
  const tied = coordinates.rigid.filter((j) => !loose.includes(j)).map((j) => velocityOf(j) + 1);
  const taken = new Set([...tied, ...loose.flatMap((j) => [velocityOf(j), velocityOf(j) + 1])]);
  const others = range(A.rows).filter((state) => !taken.has(state));
  const rest = stateSpace({
    A: isSparse(system.A) ? toSparse(submatrix(A, others)) : submatrix(A, others),
    B: pickRows(B, others),
    C: pickColumns(C, others),
    D,
  });
  const { elastic, rigid } =
    tied.length > 0
      ? withoutPositions(rest, submatrix(A, tied, others), pickColumns(C, tied), reach, rate)
      : { elastic: rest, rigid: part(zeros(0, 0), zeros(0, B.cols), columns(C, 0, 0)) };
  const motions = groups.map((group) => looseMotion(system, states, group, reach));
  return { elastic, rigid: motions.reduce<System>(joined, rigid) as ReducedModel };
}
