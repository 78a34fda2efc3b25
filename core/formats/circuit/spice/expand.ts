// From definitions and instances to one flat network.
import { BranchList, type Elements, forEachBranch } from '../../../models/circuit/netlist.ts';
import { checkCancelled } from '../../../progress.ts';
import { quote } from '../../text/number.ts';
import { SHORT } from '../draft.ts';
import type { Deck, PassiveKind } from './cell.ts';
import { Evaluator, type Scope } from './expression.ts';
import type { Layout } from './layout.ts';
import { faultAt } from './statements.ts';

const KINDS: readonly PassiveKind[] = ['resistors', 'capacitors', 'inductors'];

export interface Expansion {
  readonly elements: Elements;
  readonly supplies: BranchList;
  /** The flat node for each of the subject's own, and for each global name. */
  readonly own: Int32Array;
  readonly globals: ReadonlyMap<string, number>;
  /** Those that carried lines name. */
  readonly touched: ReadonlySet<number>;
  /** Those that the subject's instances expose, in the order of `exposedNames`. */
  readonly exposed: readonly number[];
  /** The nodes inside instances that were asked for, by their paths. */
  readonly found: ReadonlyMap<string, number>;
}

/** `paths` are in lower case, such as x1.x2.out. */
export function expand(deck: Deck, subject: Layout, paths: readonly string[]): Expansion {
  const lists = { resistors: new BranchList(), capacitors: new BranchList(), inductors: new BranchList() };
  const [couplings, supplies] = [new BranchList(), new BranchList()];
  const [globals, found] = [new Map<string, number>(), new Map<string, number>()];
  const [touched, exposed] = [new Set<number>(), [] as number[]];
  const evaluator = new Evaluator();
  let nodes = 1;

  function nodesOf({ cell, shorts }: Layout, outer: readonly number[] | undefined): Int32Array {
    const flat = new Int32Array(cell.nodeNames.length).fill(-1);
    const group = (node: number): number => shorts?.of(node) ?? node;
    if (outer) cell.pins.forEach((pin, k) => (flat[group(pin)] = outer[k]));
    for (const name of deck.globals) {
      const node = cell.knownNode(name);
      if (!node) continue;
      if (!globals.has(name)) globals.set(name, nodes++);
      flat[group(node)] = globals.get(name)!;
    }
    flat[0] = 0;
    for (let node = 1; node < flat.length; node++) {
      if (flat[group(node)] < 0) flat[group(node)] = nodes++;
      flat[node] = flat[group(node)];
    }
    return flat;
  }

  function addElements(layout: Layout, flat: Int32Array, scope: Scope, copies: number): void {
    const { cell, withheld } = layout;
    const inParallel = (kind: PassiveKind, value: number, count: number): number =>
      kind === 'capacitors' ? value * count : (kind === 'resistors' && value === 0 ? SHORT : value) / count;
    // Each instance writes its own values over those of the last.
    for (const { kind, index, factors, copies: own } of cell.variables) {
      const count = own ? evaluator.value(own, scope) : 1;
      if (!(count > 0)) throw faultAt(own!.place, `m is ${count}, but must be positive`);
      const value = factors.reduce((product, factor) => product * evaluator.value(factor, scope), 1);
      layout[kind].values[index] = inParallel(kind, value, count);
    }
    const positions: number[] = [];
    for (const kind of KINDS) {
      forEachBranch(layout[kind], (a, b, value, k) => {
        if (kind === 'inductors') positions.push(lists.inductors.length);
        if (kind === 'inductors' ? withheld.has(k) : value === 0 && kind === 'capacitors') return;
        lists[kind].add(flat[a], flat[b], inParallel(kind, value, copies));
      });
    }
    for (const { inductors, value, place } of layout.couplings) {
      const k = evaluator.value(value, scope);
      if (Math.abs(k) > 1) throw faultAt(place, `the coupling is ${k}, but must lie between -1 and 1`);
      if (new Set(inductors).size < inductors.length)
        throw faultAt(place, `${quote(inductors[0])} is coupled to itself`);
      const ends = inductors.map((name) => positions[cell.inductorLines.get(name)!.index]);
      if (k !== 0) ends.forEach((a, at) => ends.slice(at + 1).forEach((b) => couplings.add(a, b, k)));
    }
  }

  function visit(
    layout: Layout,
    outer: number[] | undefined,
    scope: Scope,
    copies: number,
    wanted: readonly (readonly [string, string])[],
  ): Int32Array {
    checkCancelled();
    const flat = nodesOf(layout, outer);
    addElements(layout, flat, scope, copies);
    for (const node of layout.touched) touched.add(flat[node]);
    for (const { supply } of layout.devices) if (supply) supplies.add(flat[supply[0]], flat[supply[1]], 0);
    if (outer) for (const node of layout.exposed) exposed.push(flat[node]);
    for (const [path, rest] of wanted) {
      const node = layout.cell.knownNode(rest);
      if (node !== undefined) found.set(path, flat[node]);
    }
    for (const [{ name, nodes: ends, parameters, place }, inner] of layout.expanded) {
      const { formulas } = inner.cell;
      const values = new Map(parameters.map(([key, text]) => [key, evaluator.value({ text, place }, scope)]));
      // A subcircuit with a parameter m of its own is not multiplied by it.
      const count = formulas.has('m') ? 1 : (values.get('m') ?? 1);
      if (!(count > 0)) throw faultAt(place, `m is ${count}, but must be positive`);
      const start = `${name.toLowerCase()}.`;
      const deeper = wanted
        .filter(([, rest]) => rest.startsWith(start))
        .map(([path, rest]) => [path, rest.slice(start.length)] as const);
      visit(
        inner,
        ends.map((end) => flat[end]),
        { formulas, values, caller: scope },
        copies * count,
        deeper,
      );
    }
    return flat;
  }

  const top: Scope = { formulas: deck.top.formulas, values: new Map() };
  const scope =
    subject.cell === deck.top ? top : { formulas: subject.cell.formulas, values: new Map(), caller: top };
  const own = visit(
    subject,
    undefined,
    scope,
    1,
    paths.map((path) => [path, path]),
  );
  const [resistors, capacitors, inductors] = KINDS.map((kind) => lists[kind].done());
  const elements = { nodes, resistors, capacitors, inductors, couplings: couplings.done() };
  return { elements, supplies, own, globals, touched, exposed, found };
}
