// From what a reader has found to a netlist: the kept nodes come first, and what no kept node can feel is dropped.
import { plural } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import {
  type Branches,
  BranchList,
  elementCount,
  type Elements,
  forEachBranch,
  Groups,
  type Netlist,
  renumbered,
  type Subcircuit,
} from '../../models/circuit/netlist.ts';
import { USUAL_REFERENCE } from '../../models/circuit/parameters.ts';
import { quote } from '../text/number.ts';
import { matcher } from './patterns.ts';
import { spiceNumber } from './spice/number.ts';

/** In ohms: what ngspice makes of a resistor of zero. */
export const SHORT = 1e-3;

export type NamedNode = readonly [name: string, node: number];

export interface Draft extends Pick<Netlist, 'supplies' | 'preamble' | 'carried'> {
  readonly elements: Elements;
  readonly subcircuit: Omit<Subcircuit, 'pins'>;
  readonly pins: readonly NamedNode[];
  /** The nodes that carried lines name. */
  readonly others: readonly NamedNode[];
  /** The names of the pins that drive their nets, where the file says so. */
  readonly drivers?: ReadonlySet<string>;
  readonly notes: readonly string[];
}

/** The parts of the network that feel each other, other than through ground. */
function partsOf({ nodes, resistors, capacitors, inductors, couplings }: Elements): {
  wired: Groups;
  coupled: Groups;
  isUsed: Uint8Array;
} {
  const [wired, coupled, isUsed] = [new Groups(nodes), new Groups(nodes), new Uint8Array(nodes)];
  for (const branches of [resistors, capacitors, inductors])
    forEachBranch(branches, (a, b) => {
      if (a === b) return;
      isUsed[a] = isUsed[b] = 1;
      wired.join(a, b);
      if (a > 0 && b > 0) coupled.join(a, b);
    });
  const endOf = (k: number): number => inductors.from[k] || inductors.to[k];
  forEachBranch(couplings, (a, b) => void (endOf(a) && endOf(b) && coupled.join(endOf(a), endOf(b))));
  return { wired, coupled, isUsed };
}

function keptNodes({ pins, others }: Draft, isUsed: Uint8Array): Map<number, string> {
  const kept = new Map<number, string>();
  for (const [name, node] of pins) {
    if (kept.has(node))
      throw new InputError(`The pins ${quote(kept.get(node)!)} and ${quote(name)} are the same node.`);
    if (node > 0 && isUsed[node]) kept.set(node, name);
  }
  for (const [name, node] of others) if (node > 0 && isUsed[node] && !kept.has(node)) kept.set(node, name);
  return kept;
}

function conductanceOf(word: string, rule: string): number {
  const ohms = /^(open|inf)$/i.test(word) ? Infinity : spiceNumber(word);
  if (ohms === undefined || !(ohms >= 0))
    throw new InputError(
      `The termination ${quote(rule)} is neither a resistance, such as 50 or 1k, nor "open".`,
    );
  return 1 / (ohms || SHORT);
}

function terminationsOf(
  kept: readonly string[],
  isHeld: (k: number) => boolean,
  rules: readonly string[],
  drivers?: ReadonlySet<string>,
): Float64Array {
  const conductances = Float64Array.from(kept, (_, k) => 1 / (isHeld(k) ? SHORT : USUAL_REFERENCE));
  for (const rule of rules) {
    const at = rule.lastIndexOf('=');
    const [name, value] = [
      rule.slice(0, Math.max(at, 0)).trim(),
      conductanceOf(rule.slice(at + 1).trim(), rule),
    ];
    const matches = name === 'drivers' && drivers ? (pin: string) => drivers.has(pin) : matcher(name);
    const applies = kept.map((pin, k) => (at < 0 ? !isHeld(k) : matches(pin)));
    if (at >= 0 && !applies.includes(true))
      throw new InputError(`The termination ${quote(rule)} names no pin.`);
    applies.forEach((yes, k) => yes && (conductances[k] = value));
  }
  return conductances;
}

/** As one source from each kept node to the first that sources join it to, which may be ground. */
function suppliesOf(given: Branches, nodes: number, kept: readonly number[]): Branches {
  const [groups, first, list] = [new Groups(nodes, given), new Map([[0, 0]]), new BranchList()];
  kept.forEach((node, k) => {
    const other = first.get(groups.of(node));
    if (other === undefined) first.set(groups.of(node), k + 1);
    else list.add(k + 1, other, 0);
  });
  return list.done();
}

export function netlistOf(
  draft: Draft,
  termination: readonly string[] = [],
): { netlist: Netlist; notes: string[] } {
  const { elements, pins, preamble, carried } = draft;
  for (const kind of ['resistors', 'capacitors', 'inductors'] as const) {
    if (
      !elements[kind].values.every(
        (value) => Number.isFinite(value) && (kind !== 'resistors' || Number.isFinite(1 / value)),
      )
    )
      throw new InputError(`One of the ${kind} has a value that is too large or too small to compute with.`);
  }
  const { wired, coupled, isUsed } = partsOf(elements);
  if (!isUsed.includes(1)) throw new InputError('The circuit has no resistors, capacitors or inductors.');
  const kept = keptNodes(draft, isUsed);
  if (kept.size === 0) {
    const fault =
      pins.length > 0 ? 'No resistor, capacitor or inductor reaches a pin' : 'The circuit has no pins';
    throw new InputError(`${fault}. Choose the nodes to keep.`, {
      remedies: [{ setting: 'pins', value: 'A,B' }],
    });
  }
  const [order, numbers] = [[...kept.keys()], new Int32Array(elements.nodes).fill(-1)];
  const [felt, anchored] = [coupled, wired].map((groups) => new Set(order.map((node) => groups.of(node))));
  let nodes = 0;
  for (const node of [0, ...order]) numbers[node] = nodes++;
  for (let node = 1; node < elements.nodes; node++) {
    if (numbers[node] >= 0 || !isUsed[node] || !felt.has(coupled.of(node))) continue;
    // A winding that floats has no voltage of its own, so one of its nodes may as well be ground.
    numbers[node] = wired.of(node) === node && !anchored.has(node) ? 0 : nodes++;
  }
  const remaining = renumbered(elements, numbers, nodes);
  const [names, supplies] = [[...kept.values()], suppliesOf(draft.supplies, elements.nodes, order)];
  const pinNodes = new Set(pins.map(([, node]) => node));
  const held = new Set(
    supplies.from.filter((node, k) => supplies.to[k] === 0 && !pinNodes.has(order[node - 1])),
  );
  const idle = pins.filter(([, node]) => node > 0 && !isUsed[node]).map(([name]) => quote(name));
  const dropped = elementCount(elements) - elementCount(remaining);
  return {
    netlist: {
      ...remaining,
      subcircuit: { ...draft.subcircuit, pins: pins.map(([name]) => name) },
      kept: names,
      terminations: terminationsOf(names, (k) => held.has(k + 1), termination, draft.drivers),
      supplies,
      preamble,
      carried,
    },
    notes: [
      ...draft.notes,
      ...(idle.length > 0
        ? [
            `No passive element reaches ${plural(idle.length, 'pin')}, such as ${idle[0]}. Responses leave such pins out.`,
          ]
        : []),
      ...(dropped > 0 ? [`Left out, as no pin can feel them: ${plural(dropped, 'element')}.`] : []),
    ],
  };
}
