// A flat network of resistors, capacitors and inductors, with all that is needed to write it as a subcircuit again.

/** Elements of one kind. Element k joins `from[k]` and `to[k]`. */
export interface Branches {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly values: Float64Array;
}

/** Node 0 is ground. */
export interface Elements {
  /** With ground. */
  readonly nodes: number;
  readonly resistors: Branches;
  readonly capacitors: Branches;
  readonly inductors: Branches;
  /** Between inductors, by their positions. The values are the coefficients k. */
  readonly couplings: Branches;
}

/** How a subcircuit is called. */
export interface Subcircuit {
  readonly name: string;
  /** In order, with any that mean ground. There are none for a deck that is no subcircuit. */
  readonly pins: readonly string[];
  /** Each as name=value. */
  readonly parameters: readonly string[];
  /** How many devices and sources it has beside its passive elements. */
  readonly devices: number;
}

export interface Netlist extends Elements {
  readonly subcircuit: Subcircuit;
  /** The names of nodes 1, 2 and so on, which no reduction removes: the pins, and then the devices' nodes. */
  readonly kept: readonly string[];
  /** The conductance to ground that each kept node is expected to see. Errors are measured with these in place. */
  readonly terminations: Float64Array;
  /** The nodes that voltage sources join, which are shorts to a small signal. */
  readonly supplies: Branches;
  /** Lines that are carried over as they are: definitions ahead of the subcircuit, and its own lines. */
  readonly preamble: readonly string[];
  readonly carried: readonly string[];
}

export interface ElementCounts {
  readonly resistors: number;
  readonly capacitors: number;
  readonly inductors: number;
  readonly couplings: number;
}

/** What is known of a netlist without computing anything. */
export interface NetlistSummary extends ElementCounts {
  /** The kept nodes, and the others. */
  readonly pins: number;
  readonly innerNodes: number;
  readonly devices: number;
}

export const ELEMENT_KINDS = ['resistors', 'capacitors', 'inductors', 'couplings'] as const;

export const totalOf = (counts: ElementCounts): number =>
  ELEMENT_KINDS.reduce((sum, kind) => sum + counts[kind], 0);

export const elementCount = (elements: Elements): number =>
  ELEMENT_KINDS.reduce((sum, kind) => sum + elements[kind].values.length, 0);

export const netlistSummary = (netlist: Netlist): NetlistSummary => ({
  resistors: netlist.resistors.values.length,
  capacitors: netlist.capacitors.values.length,
  inductors: netlist.inductors.values.length,
  couplings: netlist.couplings.values.length,
  pins: netlist.kept.length,
  innerNodes: netlist.nodes - 1 - netlist.kept.length,
  devices: netlist.subcircuit.devices,
});

/** In any spelling, and even as a pin's name. */
export const isGroundName = (name: string): boolean =>
  name === '0' || (name.length === 3 && name.toLowerCase() === 'gnd');

export function forEachBranch(
  { from, to, values }: Branches,
  visit: (from: number, to: number, value: number, k: number) => void,
): void {
  for (let k = 0; k < values.length; k++) visit(from[k], to[k], values[k], k);
}

/** Collects branches in typed arrays, so that a million take 16 MB. */
export class BranchList {
  length: number = 0;
  private from: Int32Array = new Int32Array(4);
  private to: Int32Array = new Int32Array(4);
  private values: Float64Array = new Float64Array(4);

  add(from: number, to: number, value: number): void {
    if (this.length === this.values.length) {
      const old = this.done();
      const room = 2 * this.length;
      [this.from, this.to, this.values] = [
        new Int32Array(room),
        new Int32Array(room),
        new Float64Array(room),
      ];
      this.from.set(old.from);
      this.to.set(old.to);
      this.values.set(old.values);
    }
    this.from[this.length] = from;
    this.to[this.length] = to;
    this.values[this.length++] = value;
  }

  done(): Branches {
    const { from, to, values, length } = this;
    return { from: from.slice(0, length), to: to.slice(0, length), values: values.slice(0, length) };
  }
}

export const NO_BRANCHES: Branches = new BranchList().done();

/** Which nodes are joined. A group is known by its lowest node, so that of ground is 0. */
export class Groups {
  private readonly parent: Int32Array;

  constructor(size: number, ...joined: readonly Branches[]) {
    this.parent = new Int32Array(size);
    for (let node = 0; node < size; node++) this.parent[node] = node;
    for (const branches of joined) forEachBranch(branches, (a, b) => void this.join(a, b));
  }

  of(node: number): number {
    const { parent } = this;
    while (parent[node] !== node) node = parent[node] = parent[parent[node]];
    return node;
  }

  /** False if they were joined already. */
  join(a: number, b: number): boolean {
    const first = this.of(a);
    const second = this.of(b);
    this.parent[Math.max(first, second)] = Math.min(first, second);
    return first !== second;
  }

  /** Joins nodes 1 to `last` to ground. */
  grounding(last: number): this {
    for (let node = 1; node <= last; node++) this.join(0, node);
    return this;
  }
}

/**
 * The elements with node a called `numbers[a]`. Those at a node with a negative number go, and so do resistors and
 * capacitors whose ends now meet. So does such an inductor, unless it is coupled.
 */
export function renumbered(elements: Elements, numbers: Int32Array, nodes: number): Elements {
  const isCoupled = new Uint8Array(elements.inductors.values.length);
  forEachBranch(elements.couplings, (a, b) => void (isCoupled[a] = isCoupled[b] = 1));
  const positions = new Int32Array(isCoupled.length).fill(-1);
  const moved = (branches: Branches, to: Int32Array, areInductors: boolean = false): Branches => {
    const list = new BranchList();
    forEachBranch(branches, (a, b, value, k) => {
      if (to[a] < 0 || to[b] < 0 || (to[a] === to[b] && !(areInductors && isCoupled[k]))) return;
      if (areInductors) positions[k] = list.length;
      list.add(to[a], to[b], value);
    });
    return list.done();
  };
  return {
    nodes,
    resistors: moved(elements.resistors, numbers),
    capacitors: moved(elements.capacitors, numbers),
    inductors: moved(elements.inductors, numbers, true),
    couplings: moved(elements.couplings, positions),
  };
}

const DEFINITION = /^\.(?:(?:model|param|func|subckt|ends|global|if|elseif|else|endif)\b|option scale=\S+$)/i;

/** Whether a line is an element or a definition, and so nothing that a simulator would run. */
export const mayBeCarried = (line: string): boolean =>
  (/^[a-z]/i.test(line) || DEFINITION.test(line)) && !/[\p{Cc}\p{Zl}\p{Zp}]/u.test(line);
