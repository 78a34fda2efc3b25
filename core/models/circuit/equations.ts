// Modified nodal analysis: (G + sE)x is the current that enters each node. x holds the voltages of nodes 1, 2 and so on,
// and then the inductors' currents. With positive elements, E and the symmetric part of G are semidefinite.
import { assemble, type PutEntry } from '../../linalg/sparse.ts';
import type { SparseMatrix } from '../../linalg/types.ts';
import { type Branches, BranchList, type Elements, forEachBranch, Groups, renumbered } from './netlist.ts';

export interface Circuit extends Elements {
  /** The resistance in series with each inductor. */
  readonly series?: Float64Array;
}

export const orderOf = ({ nodes, inductors }: Elements): number => nodes - 1 + inductors.values.length;

export function stamp(put: PutEntry, a: number, b: number, value: number): void {
  if (a > 0) put(a - 1, a - 1, value);
  if (b > 0) put(b - 1, b - 1, value);
  if (a === 0 || b === 0) return;
  put(a - 1, b - 1, -value);
  put(b - 1, a - 1, -value);
}

/** G, with these conductances from the first nodes to ground. */
export function conductances(circuit: Circuit, terminations: ArrayLike<number> = []): SparseMatrix {
  const n = orderOf(circuit);
  return assemble(n, n, (put) => {
    for (let k = 0; k < terminations.length; k++) put(k, k, terminations[k]);
    forEachBranch(circuit.resistors, (a, b, ohms) => stamp(put, a, b, 1 / ohms));
    forEachBranch(circuit.inductors, (a, b, _, k) => {
      const current = circuit.nodes - 1 + k;
      const incidence = (node: number, sign: number): void => {
        if (node === 0) return;
        put(node - 1, current, sign);
        put(current, node - 1, -sign);
      };
      incidence(a, 1);
      incidence(b, -1);
      put(current, current, circuit.series?.[k] ?? 0);
    });
  });
}

/** E. */
export function storages(circuit: Elements): SparseMatrix {
  const [n, first, henries] = [orderOf(circuit), circuit.nodes - 1, circuit.inductors.values];
  return assemble(n, n, (put) => {
    forEachBranch(circuit.capacitors, (a, b, farads) => stamp(put, a, b, farads));
    henries.forEach((value, k) => put(first + k, first + k, value));
    forEachBranch(circuit.couplings, (a, b, k) => {
      const mutual = k * Math.sqrt(Math.abs(henries[a] * henries[b]));
      put(first + a, first + b, mutual);
      put(first + b, first + a, mutual);
    });
  });
}

/** Without the nodes, beyond the first `kept`, that only join a resistor to an inductor. */
export function withSeriesMerged(elements: Elements, kept: number): Circuit {
  const { nodes, resistors, capacitors, inductors } = elements;
  if (inductors.values.length === 0) return elements;
  const [degree, resistorAt] = [new Int32Array(nodes), new Int32Array(nodes).fill(-1)];
  for (const branches of [resistors, capacitors, inductors])
    forEachBranch(branches, (a, b) => void (degree[a]++, degree[b]++));
  forEachBranch(resistors, (a, b, _, k) => void (resistorAt[a] = resistorAt[b] = k));
  const [numbers, isMerged] = [new Int32Array(nodes), new Uint8Array(resistors.values.length)];
  const [series, merged] = [new Float64Array(inductors.values.length), new BranchList()];
  forEachBranch(inductors, (a, b, henries, k) => {
    const beyond = (node: number, other: number): number => {
      const r = resistorAt[node];
      if (node <= kept || degree[node] !== 2 || r < 0 || isMerged[r]) return node;
      const far = resistors.from[r] + resistors.to[r] - node;
      if (far === other) return node;
      [isMerged[r], numbers[node]] = [1, -1];
      series[k] += resistors.values[r];
      return far;
    };
    const from = beyond(a, b);
    merged.add(from, beyond(b, from), henries);
  });
  let count = 0;
  for (let node = 0; node < nodes; node++) if (numbers[node] === 0) numbers[node] = count++;
  return { ...renumbered({ ...elements, inductors: merged.done() }, numbers, count), series };
}

/** The inductors that are shorts at DC. */
export const isPure = ({ series }: Circuit, k: number): boolean => !series?.[k];

/** Each loop of pure inductors, as its inductors and their directions in it. The first closes it. */
function inductorLoops(circuit: Circuit): [inductor: number, sign: number][][] {
  const { nodes, inductors } = circuit;
  const [groups, closing, tree] = [new Groups(nodes), [] as number[], new Map<number, number[]>()];
  forEachBranch(inductors, (a, b, _, k) => {
    if (!isPure(circuit, k)) return;
    if (!groups.join(a, b)) return void closing.push(k);
    for (const node of [a, b]) tree.set(node, [...(tree.get(node) ?? []), k]);
  });
  if (closing.length === 0) return [];
  const across = (k: number, node: number): number => inductors.from[k] + inductors.to[k] - node;
  const [depth, upward] = [new Int32Array(nodes), new Int32Array(nodes).fill(-1)];
  const reached = [...tree.keys()].filter((node) => groups.of(node) === node);
  for (const node of reached)
    for (const k of tree.get(node)!) {
      if (k === upward[node]) continue;
      [upward[across(k, node)], depth[across(k, node)]] = [k, depth[node] + 1];
      reached.push(across(k, node));
    }
  return closing.map((first) => {
    const loop: [number, number][] = [[first, 1]];
    // The current goes on from the inductor's end, and comes back to its start.
    for (const ends = [inductors.to[first], inductors.from[first]]; ends[0] !== ends[1];) {
      const side = depth[ends[0]] >= depth[ends[1]] ? 0 : 1;
      const k = upward[ends[side]];
      loop.push([k, (inductors.from[k] === ends[side]) === (side === 0) ? 1 : -1]);
      ends[side] = across(k, ends[side]);
    }
    return loop;
  });
}

/**
 * What G lacks at DC, where the first `kept` nodes are held or terminated. An island that only capacitors reach has any
 * voltage, and a loop of inductors any current. One row for each, to be added to G, says that its charge or flux is zero.
 */
export function conservation(circuit: Circuit, E: SparseMatrix, kept: number): SparseMatrix {
  const [n, first] = [E.rows, circuit.nodes - 1];
  const islands = new Groups(circuit.nodes, circuit.resistors, circuit.inductors).grounding(kept);
  const loops = inductorLoops(circuit);
  const rows = assemble(n, n, (put) => {
    forEachBranch(circuit.capacitors, (a, b, farads) => {
      if (islands.of(a) === islands.of(b)) return;
      stamp((i, j, value) => islands.of(i + 1) > 0 && put(islands.of(i + 1) - 1, j, value), a, b, farads);
    });
    for (const loop of loops)
      for (const [k, sign] of loop)
        for (let at = E.colStart[first + k]; at < E.colStart[first + k + 1]; at++)
          put(first + loop[0][0], E.rowIndex[at], sign * E.values[at]);
  });
  // Farads would be lost beside the row's own siemens.
  const largest = new Float64Array(n);
  rows.values.forEach(
    (value, at) => (largest[rows.rowIndex[at]] = Math.max(largest[rows.rowIndex[at]], Math.abs(value))),
  );
  return { ...rows, values: rows.values.map((value, at) => value / largest[rows.rowIndex[at]]) };
}

export const allBranches = ({ resistors, capacitors, inductors }: Elements): Branches[] => [
  resistors,
  capacitors,
  inductors,
];

/** G and E with the currents' rows negated. Currents into nodes have the same solution, at half the work to factor. */
export const symmetricTerms = ({ nodes }: Elements, terms: readonly SparseMatrix[]): SparseMatrix[] =>
  terms.map((M) => ({
    ...M,
    values: M.values.map((value, at) => (M.rowIndex[at] < nodes - 1 ? value : -value)),
  }));
