// A subcircuit's definition, or the deck itself, as it was read.
import { BranchList, isGroundName } from '../../../models/circuit/netlist.ts';
import type { Formula } from './expression.ts';
import type { Place } from './statements.ts';

export type PassiveKind = 'resistors' | 'capacitors' | 'inductors';

/** An element whose value differs from one instance to the next. It is the `index`-th of its kind. */
export interface Variable {
  readonly kind: PassiveKind;
  readonly index: number;
  /** Their product is the value of one element, and `copies` lie in parallel. */
  readonly factors: readonly Formula[];
  readonly copies?: Formula;
}

export interface Statement {
  readonly text: string;
  readonly place: Place;
}

export interface Coupling extends Statement {
  readonly inductors: readonly string[];
  readonly value: Formula;
}

export interface Instance extends Statement {
  readonly name: string;
  readonly nodes: readonly number[];
  readonly cellName: string;
  readonly parameters: readonly (readonly [name: string, value: string])[];
}

/** Anything that is not reduced. */
export interface Device extends Statement {
  /** In lower case: its own name, and the words that may name nodes. */
  readonly name: string;
  readonly terminals: readonly string[];
  /** Of a voltage source: its nodes, and whether it is only a short. */
  readonly supply?: readonly [number, number];
  readonly isShort?: boolean;
}

export class Cell {
  readonly name: string;
  readonly place: Place;
  readonly parent?: Cell;
  /** As written, and as nodes. */
  readonly pinNames: readonly string[];
  readonly pins: readonly number[];
  readonly defaults: string[] = [];
  /** Node 0 is ground. */
  readonly nodeNames: string[] = ['0'];
  readonly resistors: BranchList = new BranchList();
  readonly capacitors: BranchList = new BranchList();
  readonly inductors: BranchList = new BranchList();
  /** By name, in the order of `inductors`. */
  readonly inductorLines: Map<string, Statement & { index: number }> = new Map();
  readonly variables: Variable[] = [];
  readonly couplings: Coupling[] = [];
  readonly instances: Instance[] = [];
  readonly devices: Device[] = [];
  /** Parameters by name, and functions by their name and an opening bracket. */
  readonly formulas: Map<string, Formula> = new Map();
  /** The lines of its parameters, functions and models. */
  readonly definitions: string[] = [];
  readonly cells: Map<string, Cell> = new Map();
  /** All its lines, for as long as they are few enough to be copied. */
  text: string[] | undefined = [];
  /** Where its first .if is. */
  condition: Place | undefined;
  private readonly nodes: Map<string, number> = new Map();

  constructor(name: string, pinNames: readonly string[], place: Place, parent?: Cell) {
    this.name = name;
    this.place = place;
    this.parent = parent;
    this.pinNames = pinNames;
    this.pins = pinNames.map((pin) => this.node(pin));
  }

  knownNode(name: string): number | undefined {
    return isGroundName(name) ? 0 : this.nodes.get(name.toLowerCase());
  }

  node(name: string): number {
    if (isGroundName(name)) return 0;
    const key = name.toLowerCase();
    let node = this.nodes.get(key);
    if (node === undefined) this.nodes.set(key, (node = this.nodeNames.push(name) - 1));
    return node;
  }

  /** The definition that an instance in this cell means. */
  find(name: string): Cell | undefined {
    return this.cells.get(name.toLowerCase()) ?? this.parent?.find(name);
  }
}

export interface Deck {
  readonly top: Cell;
  /** In lower case. */
  readonly globals: ReadonlySet<string>;
  readonly notes: readonly string[];
}
