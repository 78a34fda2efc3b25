// A SPICE deck as a model: which of its circuits is meant, and which nodes are its pins.
import { plural } from '../../../counts.ts';
import { InputError } from '../../../errors.ts';
import { isGroundName } from '../../../models/circuit/netlist.ts';
import type { CircuitChoices } from '../../circuit-choices.ts';
import { quote } from '../../text/number.ts';
import type { Contents } from '../../types.ts';
import { subcircuitName } from '../../writers/spice-names.ts';
import { circuitContents, offered } from '../contents.ts';
import type { Draft, NamedNode } from '../draft.ts';
import { isPattern, matcher } from '../patterns.ts';
import { carriedLines, exposedNames } from './carried.ts';
import type { Cell, Deck } from './cell.ts';
import { expand } from './expand.ts';
import { checkExpansion, Layouts } from './layout.ts';
import { parseDeck } from './parse.ts';
import type { SpiceFile } from './statements.ts';

const NAMES_SHOWN = 8;

function hasNode(cell: Cell, name: string): boolean {
  if (isPattern(name)) return cell.nodeNames.some(matcher(name));
  const lower = name.toLowerCase();
  return (
    cell.knownNode(name) !== undefined ||
    cell.instances.some((each) => lower.startsWith(`${each.name.toLowerCase()}.`))
  );
}

/** The subcircuit that holds most of the passive elements, unless the deck itself does, or has the chosen pins. */
function subjectOf({ top }: Deck, layouts: Layouts, { subcircuit, pins }: CircuitChoices): Cell {
  const cells = [...top.cells.values()];
  if (subcircuit === '') return top;
  if (subcircuit !== undefined) {
    const cell = top.find(subcircuit);
    if (cell) return cell;
    const known = cells.slice(0, NAMES_SHOWN).map(({ name }) => quote(name));
    throw new InputError(
      `There is no subcircuit ${quote(subcircuit)}. The file has ${known.join(', ') || 'none'}.`,
    );
  }
  const size = (cell: Cell): number => (cell.condition ? 0 : layouts.of(cell).totals.passives);
  const hasPins = (cell: Cell): boolean => pins?.every((pin) => hasNode(cell, pin)) ?? true;
  if (pins && hasPins(top) && size(top) > 0) return top;
  const used = new Set(cells.flatMap((cell) => cell.instances.map(({ cellName }) => cell.find(cellName))));
  const [best] = cells
    .filter((cell) => size(cell) > 0)
    .sort(
      (a, b) =>
        Number(hasPins(b)) - Number(hasPins(a)) ||
        size(b) - size(a) ||
        Number(used.has(a)) - Number(used.has(b)),
    );
  return best && (2 * size(best) > size(top) || (pins && hasPins(best))) ? best : top;
}

function draftOf(
  deck: Deck,
  layouts: Layouts,
  cell: Cell,
  { pins: chosen, nets }: CircuitChoices,
  fileName: string,
): Draft {
  if (nets)
    throw new InputError('A SPICE netlist has no nets to choose from. Choose its pins.', {
      remedies: [{ setting: 'pins', value: 'A,B' }],
    });
  const names =
    chosen?.flatMap((pin) => {
      if (!isPattern(pin) || cell.knownNode(pin) !== undefined) return [pin];
      const matches = cell.nodeNames.slice(1).filter(matcher(pin));
      if (matches.length === 0) throw new InputError(`No node matches ${quote(pin)}.`);
      return matches;
    }) ?? cell.pinNames;
  const subject = chosen
    ? layouts.keeping(
        cell,
        names.map((name) => cell.knownNode(name) ?? 0),
      )
    : layouts.of(cell);
  checkExpansion(subject);
  const paths = names.filter((name) => cell.knownNode(name) === undefined).map((name) => name.toLowerCase());
  const flat = expand(deck, subject, paths);
  const where = cell === deck.top ? fileName : `the subcircuit ${quote(cell.name)}`;
  const pins = names.map((name): NamedNode => {
    const own = cell.knownNode(name);
    const node =
      own === undefined
        ? (flat.found.get(name.toLowerCase()) ?? flat.globals.get(name.toLowerCase()))
        : flat.own[own];
    if (node === undefined) throw new InputError(`There is no node ${quote(name)} in ${where}.`);
    return [own === undefined || isGroundName(name) ? name : cell.nodeNames[own], node];
  });
  const passed = subject.expanded.flatMap(([{ nodes }, { totals }]) => (totals.devices > 0 ? nodes : []));
  const named: NamedNode[] = [
    ...[...subject.touched, ...passed].map((node): NamedNode => [cell.nodeNames[node], flat.own[node]]),
    ...exposedNames(subject).map((name, k): NamedNode => [name, flat.exposed[k]]),
  ];
  const { devices, shorts } = subject.totals;
  const hasRivals = deck.top.cells.size > 1 || deck.top.nodeNames.length > 1;
  return {
    elements: flat.elements,
    supplies: flat.supplies.done(),
    pins,
    others: [...named.filter(([, node]) => flat.touched.has(node)), ...flat.globals],
    subcircuit: {
      name: cell.name || subcircuitName(fileName.replace(/^.*\/|\.\w+$/g, '')),
      parameters: cell.defaults,
      devices,
    },
    ...carriedLines(deck, subject),
    notes: [
      ...(cell !== deck.top && hasRivals ? [`The circuit is ${where}.`] : []),
      ...(cell.defaults.length > 0
        ? ['Its resistors, capacitors and inductors are fixed at the defaults of its parameters.']
        : []),
      ...(shorts > 0
        ? [`${plural(shorts, 'source')} of 0 V ${shorts === 1 ? 'was' : 'were'} taken for vias, and shorted.`]
        : []),
      ...(devices > 0
        ? [
            `A reduced circuit carries over the devices and sources: ${plural(devices, 'element')}. Responses leave them out, with voltage sources shorted, and passivity does not cover them.`,
          ]
        : []),
    ],
  };
}

export function readSpice(file: SpiceFile): Contents {
  const deck = parseDeck(file);
  return circuitContents('SPICE', deck.notes, (choices) => {
    const layouts = new Layouts(deck.globals);
    const cell = subjectOf(deck, layouts, choices);
    return {
      plan: () => ({
        offer: 'pins',
        ...offered([...new Set([...cell.pinNames, ...cell.nodeNames.slice(1)])]),
        defaults: cell.pinNames,
        subcircuits: [
          ...(deck.top.nodeNames.length > 1 ? [''] : []),
          ...[...deck.top.cells.values()].map(({ name }) => name),
        ],
        subcircuit: cell.name,
      }),
      draft: () => draftOf(deck, layouts, cell, choices, file.source.name),
    };
  });
}
