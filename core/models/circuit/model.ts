// A netlist as a model: the impedance of its passive elements at the pins, with voltage sources shorted.
import { InputError } from '../../errors.ts';
import { zeros } from '../../linalg/matrix.ts';
import { assemble, sparseFromBlocks } from '../../linalg/sparse.ts';
import type { SparseMatrix } from '../../linalg/types.ts';
import type { Port, Ports } from '../attachments.ts';
import type { Model } from '../model.ts';
import { bestStorage } from '../state-space.ts';
import { allBranches, conductances, orderOf, storages, withSeriesMerged } from './equations.ts';
import { type Elements, forEachBranch, Groups, type Netlist, renumbered } from './netlist.ts';
import { networkPorts } from './parameters.ts';

/** B and C are dense, so past this many entries each, or this many ports, the model has only a few of the pins. */
const MOST_ENTRIES = 2 ** 25;
const MOST_PORTS = 2048;
const FEW_PORTS = 64;

/** The nodes that sources make one. A source from a port to ground is what drives it, and is taken out. */
function suppliedGroups({ nodes, supplies }: Netlist, ports: ReadonlySet<number>): Groups {
  const groups = new Groups(nodes);
  forEachBranch(supplies, (a, b) => void (!(ports.has(a) && b === 0) && groups.join(a, b)));
  return groups;
}

function wiredGroups(netlist: Netlist, ports: ReadonlySet<number>): Groups {
  const groups = suppliedGroups(netlist, ports);
  for (const branches of allBranches(netlist)) forEachBranch(branches, (a, b) => void groups.join(a, b));
  return groups;
}

/** The pins, or without any the nodes of the devices. `total` counts those that there was no room for too. */
export function portsOf(netlist: Netlist): { ports: Ports; total: number } {
  const { kept, subcircuit } = netlist;
  const [pins, supplied] = [new Set(subcircuit.pins), suppliedGroups(netlist, new Set())];
  const nodes = kept.map((_, k) => k + 1);
  const [all = nodes] = [
    nodes.filter((node) => pins.has(kept[node - 1])),
    nodes.filter((node) => supplied.of(node) === node),
  ].filter(({ length }) => length > 0);
  const fits = all.length <= MOST_PORTS && all.length * orderOf(netlist) <= MOST_ENTRIES;
  const shown = fits ? all : all.slice(0, FEW_PORTS);
  const wired = wiredGroups(netlist, new Set(shown));
  const ports = networkPorts(
    shown.map((node) => kept[node - 1]),
    shown.every((node) => wired.of(node) === 0) ? 'Z' : 'Y',
  );
  return { ports: shown.length === all.length ? { ...ports, subcircuit } : ports, total: all.length };
}

/** The elements that the ports see, and what each kept node is called among them. */
function seenFrom(
  netlist: Netlist,
  ports: ReadonlySet<number>,
): { elements: Elements; numbers: Int32Array; kept: number } {
  const [supplied, wired] = [suppliedGroups(netlist, ports), wiredGroups(netlist, ports)];
  const anchored = new Set([...ports].map((node) => wired.of(node)));
  const numbers = new Int32Array(netlist.nodes);
  let [count, kept] = [1, 0];
  for (let node = 1; node < netlist.nodes; node++) {
    // A part that only devices reach would float.
    const floats = wired.of(node) === node && !anchored.has(node);
    numbers[node] = floats ? 0 : supplied.of(node) < node ? numbers[supplied.of(node)] : count++;
    if (node === netlist.kept.length) kept = count - 1;
  }
  return { elements: count === netlist.nodes ? netlist : renumbered(netlist, numbers, count), numbers, kept };
}

export function netlistModel(netlist: Netlist, ports: Ports): Model {
  const nodeOf = new Map(netlist.kept.map((name, k) => [name, k + 1]));
  const [inputs, outputs] = [ports.inputs, ports.outputs].map((side) =>
    side.map(({ pin }: Port) => nodeOf.get(pin!)!),
  );
  const pins = [...new Set([...inputs, ...outputs])];
  const { elements, numbers, kept } = seenFrom(netlist, new Set(pins));
  const circuit = withSeriesMerged(elements, kept);
  // For an admittance the pins' currents join the states, and their voltages the equations.
  const [own, isAdmittance] = [orderOf(circuit), ports.inputs[0].parameter === 'Y'];
  const n = own + (isAdmittance ? pins.length : 0);
  if (n === 0) throw new InputError('Sources short every node of the circuit.');
  const stateOf = (pin: number): number => (isAdmittance ? own + pins.indexOf(pin) : numbers[pin] - 1);
  const border = assemble(n, n, (put) => {
    for (const pin of isAdmittance ? pins.filter((node) => numbers[node] > 0) : []) {
      put(numbers[pin] - 1, stateOf(pin), 1);
      put(stateOf(pin), numbers[pin] - 1, -1);
    }
  });
  const [B, C] = [zeros(n, inputs.length), zeros(outputs.length, n)];
  inputs.forEach((pin, k) => stateOf(pin) >= 0 && (B.data[stateOf(pin) + n * k] = 1));
  outputs.forEach((pin, k) => stateOf(pin) >= 0 && (C.data[k + C.rows * stateOf(pin)] = 1));
  const padded = (M: SparseMatrix, sign: number, more: SparseMatrix[]): SparseMatrix =>
    isAdmittance
      ? sparseFromBlocks(n, n, [[M, 0, 0, sign], ...more.map((part) => [part, 0, 0] as const)])
      : { ...M, values: M.values.map((value) => sign * value) };
  const charged = new Groups(circuit.nodes, circuit.capacitors);
  const isRegular =
    !isAdmittance &&
    circuit.couplings.values.length === 0 &&
    [circuit.capacitors, circuit.inductors].every(({ values }) => values.every((value) => value > 0)) &&
    numbers.subarray(0, circuit.nodes).every((_, node) => charged.of(node) === 0);
  return {
    kind: isRegular ? 'state-space' : 'descriptor',
    A: bestStorage(padded(conductances(circuit), -1, [border])),
    B,
    C,
    D: zeros(outputs.length, inputs.length),
    E: bestStorage(padded(storages(circuit), 1, [])),
    attached: { ports, netlist },
  };
}
