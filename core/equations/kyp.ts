// The extremal solutions of the Kalman–Yakubovich–Popov inequality, for any D + Dᵀ ⪰ 0. Ports without feedthrough
// fix a part of the solution; deflating that part, repeatedly if need be, leaves a Riccati equation.
import { orthogonalComplement } from '../linalg/basis.ts';
import { inner, multiply, outer, product } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import {
  add,
  beside,
  column,
  columns,
  combine,
  fromBlocks,
  identity,
  at,
  norm,
  scale,
  scaleColumns,
  scaleRows,
  stacked,
  subtract,
  symmetricPart,
  transpose,
  zeros,
} from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import type { Matrix } from '../linalg/types.ts';
import type { DenseSystem } from '../models/model.ts';
import { progress } from '../progress.ts';
import { solveRiccati } from './riccati.ts';

export interface KypSolution {
  /** The minimal solution. */
  readonly X: Matrix;
  /** The minimal solution for the dual system: the inverse of the maximal one. */
  readonly Y: Matrix;
}

/** Two ways to mend a system that rounding has left just short of passive. Both are relative to a port's gain. */
export interface KypSettings {
  /** A feedthrough up to this size is taken for zero. */
  readonly negligible: number;
  /** This much loss is added at the ports. */
  readonly margin: number;
}

/** A feedthrough below 10⁻⁹ would cost the Riccati equation more digits than ignoring it does. */
export const EXACTLY: KypSettings = { negligible: 1e-9, margin: 0 };

/** A port whose C·B is this far below ‖C‖·‖B‖ stores no energy. */
const IDLE_PORT = 1e-12;

/** W(X), which is positive semidefinite just if xᵀXx/2 is a storage function (Breiten and Unger, Section 2.2). */
export function kypMatrix({ A, B, C, D }: DenseSystem, X: Matrix): Matrix {
  const coupling = subtract(transpose(C), multiply(X, B));
  return fromBlocks([
    [scale(symmetricPart(multiply(X, A)), -2), coupling],
    [transpose(coupling), add(D, transpose(D))],
  ]);
}

/** How far W(X) is from positive semidefinite, relative to its terms. */
export function kypResidual(system: DenseSystem, X: Matrix): number {
  const size = norm(multiply(X, system.A)) + norm(system.C) + norm(system.D);
  return Math.max(0, -kernel().symmetricEigen(kypMatrix(system, X)).values[0]) / size;
}

/** The system seen through the combinations T of its ports. */
const throughPorts = ({ A, B, C, D }: DenseSystem, T: Matrix): DenseSystem => ({
  A,
  B: multiply(B, T),
  C: inner(T, C),
  D: inner(T, multiply(D, T)),
});

/** Port combinations with D + Dᵀ = I, and those on which it vanishes. A margin is added to it first. */
function splitPorts(
  { A, B, C, D }: DenseSystem,
  { negligible, margin }: KypSettings,
): { direct: Matrix; singular: Matrix } {
  const outputs = transpose(C);
  const gain = (j: number): number => (norm(column(B, j)) * norm(column(outputs, j))) / norm(A) || 0;
  const weights = range(D.rows).map((j) => 1 / Math.sqrt(Math.abs(at(D, j, j)) + gain(j) || 1));
  const even = scaleRows(scaleColumns(add(D, transpose(D)), weights), weights);
  const { values, vectors } = kernel().symmetricEigen(even);
  const raised = values.map((value) => Math.max(value, 0) + margin);
  const count = raised.filter((value) => value <= negligible).length;
  const ports = scaleRows(vectors, weights);
  return {
    singular: columns(ports, 0, count),
    direct: scaleColumns(
      columns(ports, count),
      raised.subarray(count).map((value) => 1 / Math.sqrt(value)),
    ),
  };
}

/** Combinations of these ports with C·B = I, less those that store no energy. */
function storingPorts(system: DenseSystem, ports: Matrix): Matrix {
  const { B, C } = throughPorts(system, ports);
  const { values, vectors } = kernel().symmetricEigen(symmetricPart(multiply(C, B)));
  const idle = values.filter((value) => value <= IDLE_PORT * norm(B) * norm(C)).length;
  const weights = values.subarray(idle).map((value) => 1 / Math.sqrt(value));
  return multiply(ports, scaleColumns(columns(vectors, idle), weights));
}

/** Equation (2.12), for D + Dᵀ = I. */
function solveRegular({ A, B, C }: DenseSystem): KypSolution {
  const { X, Y } = solveRiccati({
    A: subtract(A, multiply(B, C)),
    G: scale(outer(B, B), -1),
    H: inner(C, C),
  });
  return { X, Y: scale(Y, -1) };
}

/**
 * For ports without feedthrough X·B = Cᵀ, which fixes X but on the kernel of their C. There it solves the inequality
 * of a smaller system, whose inputs are the fixed states and the other ports.
 */
function deflate(fixed: DenseSystem, other: DenseSystem, settings: KypSettings): KypSolution {
  const { A, B, C } = fixed;
  const K = orthogonalComplement(transpose(C));
  // The rows of [B K]⁻¹.
  const first = kernel().lu(multiply(C, B)).solve(C);
  const second = subtract(transpose(K), multiply(inner(K, B), first));
  const [AB, AK] = [multiply(A, B), multiply(A, K)];
  const minusFirst = scale(first, -1);
  const smaller = {
    A: multiply(second, AK),
    B: multiply(second, beside([AB, other.B])),
    C: stacked([multiply(minusFirst, AK), multiply(other.C, K)]),
    D: fromBlocks([
      [multiply(minusFirst, AB), multiply(minusFirst, other.B)],
      [multiply(other.C, B), other.D],
    ]),
  };
  const { X, Y } = solve(smaller, settings, settings);
  return {
    X: symmetricPart(add(inner(first, first), inner(second, multiply(X, second)))),
    Y: symmetricPart(combine(1, outer(B, B), 1, product(K, Y, transpose(K)))),
  };
}

/** A margin waits until the system's own ports have been deflated, where it changes the solution far less. */
function solve(system: DenseSystem, now: KypSettings, later: KypSettings): KypSolution {
  const n = system.A.rows;
  if (n === 0 || system.B.cols === 0) return { X: zeros(n, n), Y: zeros(n, n) };
  progress('Solving the passivity inequality');
  const { direct, singular } = splitPorts(system, now);
  const storing = storingPorts(system, singular);
  const other = { ...throughPorts(system, direct), D: scale(identity(direct.cols), 0.5) };
  if (storing.cols > 0) return deflate(throughPorts(system, storing), other, later);
  if (now.margin < later.margin) return solve(system, later, later);
  return direct.cols > 0 ? solveRegular(other) : { X: zeros(n, n), Y: zeros(n, n) };
}

/** For a passive system; `kypResidual` tells how well it went. */
export const solveKyp = (system: DenseSystem, settings: KypSettings = EXACTLY): KypSolution =>
  solve(system, EXACTLY, settings);
