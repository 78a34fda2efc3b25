// A small structure in modal coordinates, with exact zeros wherever rounding hides them.
import { inner, multiply } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  add,
  at,
  column,
  copy,
  diagonal,
  identity,
  norm,
  pickColumns,
  pickRows,
  place,
  scaleRows,
  symmetricPart,
  tabulate,
  transpose,
} from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { diagonalOf, isDiagonal, toDense } from '../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import type { SecondOrder } from '../model.ts';
import { ARITHMETIC, entryRounding, uncancelledForms } from '../rigid-modes.ts';
import { hasSymmetry } from '../second-order.ts';
import { idleCoordinates } from './idle.ts';
import { splitDamping } from './rayleigh.ts';
import { modeShapes, type Shapes } from './shapes.ts';

/** M = diag(1, 0) and K = diag(ω², 1), over the modes and the directions without mass. */
export interface ModalCoordinates extends Shapes, Pick<SecondOrder, 'B' | 'C' | 'Cv'> {
  readonly D: Matrix;
  /** For each coordinate, what rounding may leave in its own entry of D. */
  readonly dampingNoise: readonly number[];
  /** The coordinates that are rigid-body modes. */
  readonly rigid: readonly number[];
  /** Those without mass that are damped, and so are one state each. */
  readonly lagging: readonly number[];
  /** Those with neither mass nor damping, which follow the load at once. */
  readonly instant: readonly number[];
}

export const submatrix = (X: Matrix, rows: readonly number[], cols: readonly number[] = rows): Matrix =>
  tabulate(rows.length, cols.length, (i, j) => at(X, rows[i], cols[j]));

/** Within a set of coordinates that have the same mass and stiffness, those that the dampers do not couple. */
function alignWithDampers(shapes: Matrix, set: readonly number[], local: AnyMatrix): void {
  const V = pickColumns(shapes, set);
  const coupling = symmetricPart(inner(V, multiply(local, V)));
  if (isDiagonal(coupling)) return;
  const turned = multiply(V, kernel().symmetricEigen(coupling).vectors);
  set.forEach((j, k) => place(shapes, column(turned, k), 0, j));
}

/** Each coordinate's weight in the static response, with the rigid-body modes counted like the first elastic one. */
export function compliances({ shapes, squares }: Shapes): number[] {
  const lowest = Math.min(...squares.map((square) => Math.abs(square) || Infinity));
  const rigid = Number.isFinite(lowest) ? lowest : 1;
  return range(shapes.cols).map((j) => (j < squares.length ? 1 / (Math.abs(squares[j]) || rigid) : 1));
}

/** A shape holds others to about this share of its size, so a port or a damper that touches it less does not. */
export const UNTOUCHED = 1e-10;

/** What rounding may leave in the modal damping: in a coordinate's own entry, and between two. */
interface Noise {
  readonly own: readonly number[];
  readonly coupling: (i: number, j: number) => number;
}

/** `special` are the coordinates whose kind depends on whether they are damped: there the file's digits count too. */
function noiseOf(model: SecondOrder, local: AnyMatrix, found: Shapes, special: readonly number[]): Noise {
  const [sizes, weights] = [uncancelledForms(local, found.shapes), compliances(found)];
  const stray = isDiagonal(model.K) && isDiagonal(model.M) ? 0 : UNTOUCHED ** 2;
  const floor = stray * Math.max(...sizes.map((size, j) => size * weights[j]));
  const printed = Math.max(entryRounding(model.D), entryRounding(model.K));
  const shares = sizes.map((_, j) => (special.includes(j) ? printed : ARITHMETIC));
  return {
    own: sizes.map((size, j) => shares[j] * size + floor / weights[j]),
    coupling: (i, j) => Math.max(shares[i], shares[j]) * Math.sqrt(sizes[i] * sizes[j]),
  };
}

function withoutNoise(D: Matrix, noise: Noise): Matrix {
  const own = diagonalOf(D).map(Math.abs);
  function level(i: number, j: number): number {
    // A coordinate whose own damping is rounding is coupled by no more than a semidefinite matrix allows.
    if (own[i] <= noise.own[i] || own[j] <= noise.own[j])
      return Math.sqrt((own[i] + noise.own[i]) * (own[j] + noise.own[j]));
    return i === j ? 0 : Math.max(noise.coupling(i, j), UNTOUCHED * Math.sqrt(own[i] * own[j]));
  }
  return tabulate(D.rows, D.cols, (i, j) => (Math.abs(at(D, i, j)) <= level(i, j) ? 0 : at(D, i, j)));
}

/** Ports in modal coordinates, one to a column, without their rounding in these sets of coordinates. */
function cleanPorts(ports: Matrix, found: Shapes, sets: readonly (readonly number[])[]): Matrix {
  const [clean, weighted] = [copy(ports), scaleRows(ports, compliances(found).map(Math.sqrt))];
  for (const j of range(ports.cols)) {
    const port = column(weighted, j);
    for (const set of sets) {
      if (norm(pickRows(port, set)) <= UNTOUCHED * norm(port))
        set.forEach((i) => (column(clean, j).data[i] = 0));
    }
  }
  return clean;
}

/** There are fewer shapes than coordinates if some motions are idle. */
function shapesOf(model: SecondOrder): Shapes | undefined {
  const whole = modeShapes(model);
  const idle = whole ? [] : idleCoordinates(model);
  if (idle.length === 0) return whole;
  const active = range(model.M.rows).filter((i) => !idle.includes(i));
  const [M, K] = [model.M, model.K].map((X) => submatrix(toDense(X), active));
  const found = modeShapes({ M, K });
  return found && { ...found, shapes: multiply(pickColumns(identity(model.M.rows), active), found.shapes) };
}

/** Undefined unless M and K are symmetric, M is semidefinite, and a spring holds each direction without mass. */
export const modalCoordinates = memoize((model: SecondOrder): ModalCoordinates | undefined => {
  const found = hasSymmetry(model.M) && hasSymmetry(model.K) ? shapesOf(model) : undefined;
  if (!found) return undefined;
  const { shapes, squares } = found;
  const all = range(shapes.cols);
  const [rigid, massless] = [all.filter((j) => squares[j] === 0), all.slice(squares.length)];
  const { alpha, beta, local } = splitDamping(model);
  for (const set of [rigid, massless]) alignWithDampers(shapes, set, local);
  const noise = noiseOf(model, local, found, [...rigid, ...massless]);
  const dampers = inner(shapes, multiply(local, shapes));
  const D = withoutNoise(
    add(
      diagonal(all.map((j) => (j < squares.length ? alpha + beta * squares[j] : beta))),
      withoutNoise(hasSymmetry(model.D) ? symmetricPart(dampers) : dampers, noise),
    ),
    noise,
  );
  const isUndamped = (j: number): boolean => all.every((i) => at(D, i, j) === 0 && at(D, j, i) === 0);
  const [instant, lagging] = [massless.filter(isUndamped), massless.filter((j) => !isUndamped(j))];
  const ports = (X: Matrix): Matrix => cleanPorts(inner(shapes, X), found, [rigid, lagging, instant]);
  const [C, Cv] = [model.C, model.Cv].map((X) => transpose(ports(transpose(X))));
  return { ...found, D, dampingNoise: noise.own, B: ports(model.B), C, Cv, rigid, lagging, instant };
});

/** These coordinates, in ascending order, with all others held still. */
export function onlyOf(coordinates: ModalCoordinates, set: readonly number[]): ModalCoordinates {
  const { shapes, squares, D, dampingNoise, B, C, Cv } = coordinates;
  const among = (kind: readonly number[]): number[] => range(set.length).filter((k) => kind.includes(set[k]));
  return {
    shapes: pickColumns(shapes, set),
    squares: set.filter((j) => j < squares.length).map((j) => squares[j]),
    D: submatrix(D, set),
    dampingNoise: set.map((j) => dampingNoise[j]),
    B: pickRows(B, set),
    C: pickColumns(C, set),
    Cv: pickColumns(Cv, set),
    rigid: among(coordinates.rigid),
    lagging: among(coordinates.lagging),
    instant: among(coordinates.instant),
  };
}
