// The lines that are carried over: devices, sources, and the definitions that they need. A subcircuit that gives up its
// passive elements stays as a remainder, with further pins where its devices met them, so no device's line changes.
import { memoize } from '../../../memo.ts';
import { mayBeCarried } from '../../../models/circuit/netlist.ts';
import { quote } from '../../text/number.ts';
import type { Cell, Deck, Instance } from './cell.ts';
import { type Layout, namesIn } from './layout.ts';
import { faultAt } from './statements.ts';

const remainders = ({ expanded }: Layout): Layout['expanded'] =>
  expanded.filter(([, { totals }]) => totals.devices > 0);

const pinsOf = ({ name }: Instance, inner: Layout): string[] =>
  furtherPins(inner).map((pin) => `${name}.${pin}`);

/** What the nodes that the instances of a cell expose are called in it. */
export const exposedNames = (layout: Layout): string[] =>
  remainders(layout).flatMap(([instance, inner]) => pinsOf(instance, inner));

const furtherPins = memoize((layout: Layout): string[] => [
  ...layout.exposed.map((node) => layout.cell.nodeNames[node]),
  ...exposedNames(layout),
]);

export function carriedLines(deck: Deck, subject: Layout): { preamble: string[]; carried: string[] } {
  if (subject.totals.devices === 0) {
    // The subcircuit's defaults may refer to parameters, and its network may reach global nodes.
    const isNeeded = (line: string): boolean =>
      /^\.global/i.test(line) || (subject.cell.defaults.length > 0 && /^\.(param|func)/i.test(line));
    return { preamble: deck.top.definitions.filter(isNeeded).filter(mayBeCarried), carried: [] };
  }
  const [whole, split] = [new Set<Cell>(), new Map<Cell, Layout>()];
  const remainderName = (cell: Cell): string => `${cell.name}_in_${subject.cell.name || 'deck'}`;

  function need(layout: Layout): void {
    const waiting = layout.closed.map((instance) => [layout.cell, instance] as const);
    for (const [owner, { cellName, place }] of waiting) {
      const cell = owner.find(cellName);
      if (!cell || whole.has(cell)) continue;
      if (!cell.text) throw faultAt(place, `${quote(cell.name)} cannot be reduced, and is too long to copy`);
      whole.add(cell);
      for (const instance of cell.instances) waiting.push([cell, instance]);
    }
    for (const [, inner] of remainders(layout)) {
      if (split.has(inner.cell)) continue;
      split.set(inner.cell, inner);
      need(inner);
    }
  }

  const elementsOf = (layout: Layout): string[] => [
    ...[...layout.devices, ...layout.closed].map(({ text }) => text),
    ...remainders(layout).map(([instance, inner]) => {
      const nodes = instance.nodes.map((node) => layout.cell.nodeNames[node]);
      const parameters = instance.parameters.map(([name, value]) => `${name}=${value}`);
      return [
        instance.name,
        ...nodes,
        ...pinsOf(instance, inner),
        remainderName(inner.cell),
        ...parameters,
      ].join(' ');
    }),
  ];

  function remainder(layout: Layout): string[] {
    const { cell } = layout;
    const header = [
      '.subckt',
      remainderName(cell),
      ...cell.pinNames,
      ...furtherPins(layout),
      ...cell.defaults,
    ];
    return [header.join(' '), ...definitionsIn(cell), ...elementsOf(layout), '.ends'];
  }

  const definitionsIn = (cell: Cell): string[] => [
    ...cell.definitions,
    ...[...cell.cells.values()].flatMap((inner) => [
      ...(whole.has(inner) ? inner.text! : []),
      ...(split.has(inner) ? remainder(split.get(inner)!) : []),
    ]),
  ];

  need(subject);
  const preamble = definitionsIn(deck.top);
  const carried = [...(subject.cell === deck.top ? [] : definitionsIn(subject.cell)), ...elementsOf(subject)];
  // A process library has thousands of models, of which few are used. The bins of one are called name.1 and so on.
  const isModel = (line: string): boolean => /^\.model/i.test(line);
  const used = new Set([...preamble, ...carried].flatMap((line) => (isModel(line) ? [] : namesIn(line))));
  const isUsed = (line: string): boolean => {
    const name = isModel(line) ? namesIn(line)[1] : undefined;
    return name === undefined || used.has(name) || used.has(name.replace(/\.\d+$/, ''));
  };
  return { preamble: preamble.filter(isUsed).filter(mayBeCarried), carried: carried.filter(mayBeCarried) };
}
