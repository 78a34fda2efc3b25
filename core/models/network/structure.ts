// What makes matrices a network, as far as their entries tell. Needs no kernel.
import { InputError } from '../../errors.ts';
import {
  assemble,
  combineAny,
  diagonalOf,
  forEachEntry,
  largestEntry,
  sparseIdentity,
  transposeAny,
} from '../../linalg/sparse.ts';
import type { AnyMatrix, SparseMatrix } from '../../linalg/types.ts';
import { significant } from '../../significant.ts';

/** Nodes count from 0. An edge from a node to itself ties it to the ground. */
export type Edge = readonly [from: number, to: number, weight: number];

/** D = αI + βK. */
export interface Proportional {
  readonly alpha: number;
  readonly beta: number;
}

/** What summing a row, or writing its entries with 15 digits, leaves of its diagonal entry. */
const ROUNDING = 1e-13;

/** The weighted Laplacian, plus the ties to the ground on its diagonal. Repeated edges add up. */
export const stiffnessOf = (nodes: number, edges: readonly Edge[]): SparseMatrix =>
  assemble(nodes, nodes, (put) => {
    for (const [from, to, weight] of edges) {
      put(from, from, weight);
      if (from === to) continue;
      put(to, to, weight);
      put(from, to, -weight);
      put(to, from, -weight);
    }
  });

export const dampingOf = (K: AnyMatrix, { alpha, beta }: Proportional): AnyMatrix =>
  combineAny(alpha, sparseIdentity(K.rows), beta, K);

/** Each node's tie to the ground: its row sum, or zero where that is rounding. */
export function groundsOf(K: AnyMatrix): Float64Array {
  const [sums, diagonal] = [new Float64Array(K.rows), diagonalOf(K)];
  forEachEntry(K, (i, _, value) => (sums[i] += value));
  return sums.map((sum, i) => (Math.abs(sum) <= ROUNDING * diagonal[i] ? 0 : sum));
}

/** Those between two nodes, ordered by their first node. */
export function edgesOf(K: AnyMatrix): Edge[] {
  const edges: Edge[] = [];
  forEachEntry(K, (i, j, value) => i > j && value < 0 && edges.push([j, i, -value]));
  return edges;
}

/** A projection leaves proportional damping this exact. */
const PROPORTIONAL = 1e-11;

/** α and β, if D has that form. */
export function proportionalDamping(K: AnyMatrix, D: AnyMatrix): Proportional | undefined {
  // Without their first diagonal entries times I, the two matrices differ by the factor β alone.
  const [[k], [d]] = [K, D].map(diagonalOf);
  const [restK, restD] = [dampingOf(K, { alpha: -k, beta: 1 }), dampingOf(D, { alpha: -d, beta: 1 })];
  const size = largestEntry(restK) > ROUNDING * k ? largestEntry(restD) / largestEntry(restK) : 0;
  return [size, -size]
    .map((beta) => ({ alpha: d - beta * k, beta }))
    .find((fit) => largestEntry(combineAny(1, D, -1, dampingOf(K, fit))) <= PROPORTIONAL * largestEntry(D));
}

export function asymmetry(name: string, X: AnyMatrix): string | undefined {
  const least = ROUNDING * largestEntry(X);
  let fault: string | undefined;
  forEachEntry(combineAny(1, X, -1, transposeAny(X)), (i, j, gap) => {
    if (Math.abs(gap) > least)
      fault ??= `${name} is not symmetric: ${name}(${i + 1}, ${j + 1}) differs from ${name}(${j + 1}, ${i + 1}).`;
  });
  return fault;
}

const shown = (value: number): number => significant(value, 4);

/** Why a symmetric K is not a Laplacian plus a non-negative diagonal, if it is not. */
export function couplingFault(K: AnyMatrix): string | undefined {
  const diagonal = diagonalOf(K);
  let fault: string | undefined;
  forEachEntry(K, (i, j, value) => {
    if (i > j && value > ROUNDING * Math.min(diagonal[i], diagonal[j]))
      fault ??= `K(${i + 1}, ${j + 1}) is ${shown(value)}, which gives the edge ${j + 1}–${i + 1} a negative weight.`;
  });
  const grounds = groundsOf(K);
  const row = grounds.findIndex((ground) => ground < 0);
  if (fault || row < 0) return fault;
  return `Row ${row + 1} of K sums to ${shown(grounds[row])}, which ties node ${row + 1} to the ground with a negative weight.`;
}

export function checkNetwork(K: AnyMatrix, D: AnyMatrix): void {
  const fault = asymmetry('K', K) ?? couplingFault(K) ?? asymmetry('D', D);
  if (fault) {
    throw new InputError(
      `${fault} That is no network: a second-order model, with a mass matrix M, allows it.`,
    );
  }
}
