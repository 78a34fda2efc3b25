// What becomes of each definition: which of its elements join the network, and which are carried over.
import { formatCount } from '../../../counts.ts';
import { type Branches, forEachBranch, Groups } from '../../../models/circuit/netlist.ts';
import { quote } from '../../text/number.ts';
import { CIRCUIT_LIMITS } from '../limits.ts';
import type { Cell, Coupling, Device, Instance, PassiveKind } from './cell.ts';
import { faultAt, wordsOf } from './statements.ts';

export interface Layout extends Readonly<Record<PassiveKind, Branches>> {
  readonly cell: Cell;
  /** The inductors that a device refers to, which are carried over with it. */
  readonly withheld: ReadonlySet<number>;
  readonly couplings: readonly Coupling[];
  readonly devices: readonly Device[];
  /** The instances that are carried over as they are, and those that are expanded. */
  readonly closed: readonly Instance[];
  readonly expanded: readonly (readonly [Instance, Layout])[];
  /** The nodes that its own carried lines name. */
  readonly touched: ReadonlySet<number>;
  /** Those of its inner nodes that what is left of it needs as further pins. */
  readonly exposed: readonly number[];
  /** The nodes that sources of 0 V make one. */
  readonly shorts?: Groups;
  /** With those of all that it expands. */
  readonly totals: Totals;
}

interface Totals {
  readonly passives: number;
  readonly devices: number;
  /** Devices other than sources. */
  readonly actives: number;
  readonly shorts: number;
  readonly exposed: number;
  readonly size: number;
  readonly depth: number;
}

/** A few sources of 0 V are ammeters, and are carried over. More than this are vias. */
const MOST_AMMETERS = 16;
/** A subcircuit of transistors with no more passive elements than this is a device's model, and is left whole. */
const PARASITICS_OF_A_DEVICE = 16;
const SOURCES = 'vibefgh';

/** All that a line may refer to, in lower case. */
export const namesIn = (text: string): string[] => text.toLowerCase().split(/[\s(),={}'"@[\]]+/);

/** Moves the inductors that devices name, and all that are coupled to them, among the devices. */
function withholding(
  cell: Cell,
  named: Set<string>,
): Pick<Layout, 'withheld' | 'couplings'> & { devices: Device[] } {
  const groups = new Groups(cell.inductors.length + 1);
  const position = (name: string, { place }: Coupling): number => {
    const line = cell.inductorLines.get(name);
    if (!line && !cell.devices.some((device) => device.name === name))
      throw faultAt(place, `there is no inductor ${quote(name)}`);
    return line ? line.index + 1 : 0;
  };
  for (const name of named) groups.join(0, (cell.inductorLines.get(name)?.index ?? -1) + 1);
  for (const coupling of cell.couplings)
    for (const name of coupling.inductors)
      groups.join(position(coupling.inductors[0], coupling), position(name, coupling));
  const isWithheld = (coupling: Coupling): boolean =>
    groups.of(position(coupling.inductors[0], coupling)) === 0;
  const lines = [...cell.inductorLines].filter(([, { index }]) => groups.of(index + 1) === 0);
  return {
    withheld: new Set(lines.map(([, { index }]) => index)),
    couplings: cell.couplings.filter((coupling) => !isWithheld(coupling)),
    devices: [
      ...cell.devices,
      ...lines.map(([name, { text, place }]) => ({
        text,
        place,
        name,
        terminals: wordsOf(text, place).slice(1, 3),
      })),
      ...cell.couplings
        .filter(isWithheld)
        .map(({ text, place }) => ({ text, place, name: 'k', terminals: [] })),
    ],
  };
}

/** Joins the nodes of vias, but never two that must keep their names. Returns the sources that remain. */
function shorted(vias: readonly Device[], groups: Groups, named: Set<number>): Device[] {
  return vias.filter(({ supply }) => {
    const [a, b] = supply!.map((node) => groups.of(node));
    if (a !== b && named.has(a) && named.has(b)) return true;
    groups.join(a, b);
    if (named.has(a) || named.has(b)) named.add(groups.of(a));
    return false;
  });
}

/** Lays out each definition once, so that the size of an expansion is known before any of it is made. */
export class Layouts {
  private readonly known: Map<Cell, Layout> = new Map();
  private readonly open: Cell[] = [];
  private readonly globals: ReadonlySet<string>;

  constructor(globals: ReadonlySet<string>) {
    this.globals = globals;
  }

  isGlobal(cell: Cell, node: number): boolean {
    return this.globals.size > 0 && this.globals.has(cell.nodeNames[node].toLowerCase());
  }

  of(cell: Cell): Layout {
    let layout = this.known.get(cell);
    if (!layout) this.known.set(cell, (layout = this.keeping(cell, cell.pins)));
    return layout;
  }

  /** Undefined for an instance that is carried over as it is. */
  private expansionOf(cell: Cell, { cellName, nodes, place, name }: Instance): Layout | undefined {
    const inner = cell.find(cellName);
    if (!inner || inner.condition) return undefined;
    if (this.open.includes(inner))
      throw faultAt(place, `the subcircuit ${quote(inner.name)} contains itself`);
    if (inner.pins.length !== nodes.length)
      throw faultAt(
        place,
        `${quote(name)} has ${nodes.length} nodes, but ${quote(inner.name)} has ${inner.pins.length} pins`,
      );
    const tooDeep = (): Error =>
      faultAt(place, `subcircuits are nested deeper than the limit of ${CIRCUIT_LIMITS.depth}`);
    if (this.open.length > CIRCUIT_LIMITS.depth) throw tooDeep();
    const layout = this.of(inner);
    const { passives, actives, depth } = layout.totals;
    if (depth > CIRCUIT_LIMITS.depth) throw tooDeep();
    return passives > (actives > 0 ? PARASITICS_OF_A_DEVICE : 0) || layout.totals.shorts > 0
      ? layout
      : undefined;
  }

  /** The layout in which these nodes stay apart. */
  keeping(cell: Cell, pins: readonly number[]): Layout {
    this.open.push(cell);
    const [closed, expanded]: [Instance[], [Instance, Layout][]] = [[], []];
    for (const instance of cell.instances) {
      const layout = this.expansionOf(cell, instance);
      if (layout) expanded.push([instance, layout]);
      else closed.push(instance);
    }
    this.open.pop();

    const referred = new Set(
      cell.devices.flatMap(({ text, isShort }) => (isShort ? [] : namesIn(text).slice(1))),
    );
    const { withheld, couplings, devices: all } = withholding(cell, referred);
    const isVia = ({ isShort, name }: Device): boolean => !!isShort && !referred.has(name);
    const vias = all.filter(isVia).length > MOST_AMMETERS ? all.filter(isVia) : [];
    const devices = vias.length > 0 ? all.filter((device) => !isVia(device)) : all;
    const touched = new Set(closed.flatMap(({ nodes }) => nodes));
    const touch = ({ terminals }: Device): void =>
      terminals.forEach((name) => touched.add(cell.knownNode(name) ?? 0));
    devices.forEach(touch);
    const passed = expanded.flatMap(([{ nodes }, { totals }]) => (totals.devices > 0 ? nodes : []));
    const shorts = vias.length > 0 ? new Groups(cell.nodeNames.length) : undefined;
    if (shorts) {
      const globals = [...this.globals].flatMap((name) => cell.knownNode(name) ?? []);
      for (const source of shorted(vias, shorts, new Set([0, ...pins, ...globals, ...touched, ...passed]))) {
        devices.push(source);
        touch(source);
      }
    }

    const [resistors, capacitors, inductors] = [
      cell.resistors.done(),
      cell.capacitors.done(),
      cell.inductors.done(),
    ];
    const isWired = new Uint8Array(cell.nodeNames.length);
    const wire = (node: number): void => void (isWired[shorts?.of(node) ?? node] = 1);
    for (const branches of [resistors, capacitors, inductors])
      forEachBranch(branches, (a, b) => (wire(a), wire(b)));
    for (const [{ nodes }] of expanded) nodes.forEach(wire);
    const outer = new Set([0, ...cell.pins]);
    const exposed = [...new Set([...touched, ...passed])].filter(
      (node) => isWired[shorts?.of(node) ?? node] && !outer.has(node) && !this.isGlobal(cell, node),
    );

    const total = (key: keyof Totals, own: number): number =>
      expanded.reduce((sum, [, { totals }]) => sum + totals[key], own);
    const pairs = couplings.reduce((sum, { inductors: { length } }) => sum + (length * (length - 1)) / 2, 0);
    const passives =
      resistors.values.length + capacitors.values.length + inductors.values.length - withheld.size + pairs;
    const totals = {
      passives: total('passives', passives),
      devices: total('devices', devices.length + closed.length),
      actives: total(
        'actives',
        closed.length + devices.filter(({ name }) => !SOURCES.includes(name[0])).length,
      ),
      shorts: total('shorts', all.length - devices.length),
      exposed: total('exposed', exposed.length),
      size: total('size', Math.max(passives + all.length + cell.instances.length, cell.nodeNames.length / 2)),
      depth: 1 + expanded.reduce((most, [, { totals }]) => Math.max(most, totals.depth), 0),
    };
    return {
      cell,
      resistors,
      capacitors,
      inductors,
      withheld,
      couplings,
      devices,
      closed,
      expanded,
      touched,
      exposed,
      shorts,
      totals,
    };
  }
}

/** Refuses an expansion that would be too large. */
export function checkExpansion({ cell, totals, exposed }: Layout): void {
  const { elements, carried } = CIRCUIT_LIMITS;
  if (cell.condition)
    throw faultAt(cell.condition, 'Ritz does not evaluate .if here. Keep only the branch that applies');
  if (totals.size > elements)
    throw faultAt(
      cell.place,
      `the subcircuits expand to more than the limit of ${formatCount(elements)} elements`,
    );
  if (totals.exposed - exposed.length > carried)
    throw faultAt(
      cell.place,
      `the devices in its subcircuits have more than the limit of ${formatCount(carried)} nodes`,
    );
}
