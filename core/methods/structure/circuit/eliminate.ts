// TICER (Sheehan 1999): a node that settles much faster than the band's end is replaced by elements between its
// neighbours. DC stays exact, positive values stay positive, and the circuit stays as sparse however many pins it has.
import { circuitError } from '../../../analysis/circuit/measure.ts';
import { measuredPins, terminatedResponse } from '../../../analysis/circuit/solves.ts';
import {
  BranchList,
  type Elements,
  forEachBranch,
  type Netlist,
  renumbered,
} from '../../../models/circuit/netlist.ts';
import { checkCancelled, progress } from '../../../progress.ts';
import { Graph } from './graph.ts';
import type { Attempt, Request } from './request.ts';
import type { ComplexMatrix } from '../../../linalg/types.ts';

/** Counting what a node with more neighbours would leave takes too long, and it is rarely less. */
const MOST_NEIGHBOURS = 256;

interface Neighbour {
  readonly node: number;
  readonly g: number;
  readonly c: number;
}

/** The pairs of which one at least has a resistor, for as long as `visit` returns true. Resistors come first. */
function everyPair(around: readonly Neighbour[], visit: (a: Neighbour, b: Neighbour) => boolean): boolean {
  for (let j = 0; j < around.length && around[j].g > 0; j++)
    for (let k = j + 1; k < around.length; k++) if (!visit(around[j], around[k])) return false;
  return true;
}

/** Removes the node if its time constant is at most `slowest`, and that makes no more elements than it had. */
function removed(graph: Graph, node: number, slowest: number): Neighbour[] | undefined {
  const around = graph
    .around(node)
    .map((end) => ({ node: graph.ends[end], g: graph.conductance[end >> 1], c: graph.capacitance[end >> 1] }))
    .sort((a, b) => b.g - a.g);
  let [g, c, spare] = [0, 0, 0];
  for (const each of around) {
    if (each.g < 0 || each.c < 0) return undefined;
    g += each.g;
    c += each.c;
    spare += Number(each.g > 0) + Number(each.c > 0);
  }
  const fits = (a: Neighbour, b: Neighbour): boolean => {
    const edge = graph.find(a.node, b.node);
    if (b.g > 0 && (edge < 0 || graph.conductance[edge] === 0)) spare--;
    if (a.g * b.c + b.g * a.c > 0 && (edge < 0 || graph.capacitance[edge] === 0)) spare--;
    return spare >= 0;
  };
  if (!(g > 0 && c <= slowest * g && everyPair(around, fits))) return undefined;
  graph.remove(node);
  everyPair(around, (a, b) => {
    if (b.g > 0 || b.c > 0) graph.add(a.node, b.node, (a.g * b.g) / g, (a.g * b.c + b.g * a.c) / g);
    return true;
  });
  return around;
}

/** Without the inner nodes whose time constants are at most `slowest`. The ends of inductors stay. */
export function withoutQuickNodes(netlist: Netlist, slowest: number): Elements {
  const { nodes, resistors, capacitors, inductors, couplings } = netlist;
  const graph = new Graph(nodes, resistors.values.length + capacitors.values.length);
  forEachBranch(resistors, (a, b, ohms) => graph.add(a, b, 1 / ohms, 0));
  forEachBranch(capacitors, (a, b, farads) => graph.add(a, b, 0, farads));
  const stays = new Uint8Array(nodes).fill(1, 0, netlist.kept.length + 1);
  forEachBranch(inductors, (a, b) => void (stays[a] = stays[b] = 1));

  // Lowest degree first. A node is queued again whenever a neighbour goes.
  const [queues, queuedAt] = [
    Array.from({ length: MOST_NEIGHBOURS + 1 }, (): number[] => []),
    new Int32Array(nodes).fill(-1),
  ];
  let lowest = 0;
  const enqueue = (node: number): void => {
    const degree = graph.degree[node];
    if (stays[node] || degree > MOST_NEIGHBOURS || queuedAt[node] === degree) return;
    queues[(queuedAt[node] = degree)].push(node);
    lowest = Math.min(lowest, degree);
  };
  for (let node = nodes - 1; node > 0; node--) enqueue(node);
  while (lowest <= MOST_NEIGHBOURS) {
    const node = queues[lowest].pop();
    if (node === undefined) lowest++;
    else if (queuedAt[node] === lowest) {
      checkCancelled();
      queuedAt[node] = -1;
      for (const neighbour of removed(graph, node, slowest) ?? []) enqueue(neighbour.node);
    }
  }

  const [conducting, storing, numbers] = [new BranchList(), new BranchList(), new Int32Array(nodes)];
  for (let edge = 0; edge < graph.count; edge++) {
    const [a, b] = [graph.ends[2 * edge + 1], graph.ends[2 * edge]];
    if (Number.isFinite(1 / graph.conductance[edge])) conducting.add(a, b, 1 / graph.conductance[edge]);
    if (graph.capacitance[edge] !== 0) storing.add(a, b, graph.capacitance[edge]);
  }
  let count = 0;
  for (let node = 0; node < nodes; node++) numbers[node] = graph.isGone[node] ? -1 : count++;
  return renumbered(
    { nodes, resistors: conducting.done(), capacitors: storing.done(), inductors, couplings },
    numbers,
    count,
  );
}

/** As shares of the band. The error of an RC circuit changes slowly, and is mostly largest at the end. */
const CHECKED = [1, 0.3, 0.05];
/** It may be a little higher between those. */
const MARGIN = 0.97;
const MOST_TRIES = 6;

/** Measures `first`, which is without the nodes of ωτ ≤ target, and spares slower nodes until the target is met. */
export function eliminate(netlist: Netlist, { target, high }: Request, first: Elements): Attempt {
  const attempt = { technique: 'eliminate', isDone: true } as const;
  // Removing a node without capacitance changes nothing.
  if (netlist.capacitors.values.length === 0) return { ...attempt, elements: first, error: 0 };
  progress('Measuring the error of elimination');
  const { terminations } = netlist;
  let [measured, wanted]: [number[], ComplexMatrix[]] = [[], []];
  for (let [tries, limit, elements] = [1, target, first]; ; tries++) {
    const pins = measuredPins(netlist, elements, high);
    if (pins.join() !== measured.join()) [measured, wanted] = [pins, []];
    const [original, response] = [netlist, elements].map((each) =>
      terminatedResponse(each, terminations, pins),
    );
    let error = 0;
    for (let k = 0; k < CHECKED.length && error <= MARGIN * target; k++) {
      wanted[k] ??= original(CHECKED[k] * high);
      error = Math.max(error, circuitError(wanted[k], response(CHECKED[k] * high)).value);
    }
    if (error <= MARGIN * target || limit === 0) return { ...attempt, elements, error };
    // The error is about proportional to the limit.
    limit *= tries < MOST_TRIES ? (0.9 * target) / error : 0;
    elements = withoutQuickNodes(netlist, limit / high);
  }
}
