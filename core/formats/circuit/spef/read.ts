// The parasitics of some or all nets as a model.
import { formatCount, plural } from '../../../counts.ts';
import { InputError } from '../../../errors.ts';
import { BranchList, forEachBranch, NO_BRANCHES } from '../../../models/circuit/netlist.ts';
import type { CircuitChoices } from '../../circuit-choices.ts';
import type { ByteSource } from '../../source.ts';
import { quote } from '../../text/number.ts';
import type { Contents } from '../../types.ts';
import { subcircuitName } from '../../writers/spice-names.ts';
import { circuitContents, offered } from '../contents.ts';
import { type Draft, SHORT } from '../draft.ts';
import { matcher } from '../patterns.ts';
import type { PassiveKind } from '../spice/cell.ts';
import { type Parasitics, parseSpef } from './parse.ts';

const KINDS: readonly PassiveKind[] = ['resistors', 'capacitors', 'inductors'];

/** The positions of the names that each word means. SPEF tells names apart by case, so an exact one comes first. */
function lookup(names: readonly string[]): (word: string) => number[] {
  const exact = new Map(names.map((name, k) => [name, k]));
  return (word) => {
    const matches = matcher(word);
    return exact.has(word) ? [exact.get(word)!] : names.flatMap((name, k) => (matches(name) ? [k] : []));
  };
}

/** The nets that are in use, and their pins. A net's name stands for all its pins. */
function selection(
  { nets, nodeNames, netOf }: Parasitics,
  choices: CircuitChoices,
): { used: Set<number>; pins: number[] } {
  const netsCalled = lookup(nets.map(({ name }) => name));
  const named = choices.nets?.flatMap((word) => {
    const found = netsCalled(word);
    if (found.length === 0) throw new InputError(`There is no net ${quote(word)}.`);
    return found;
  });
  if (!choices.pins) {
    const used = new Set(named ?? nets.keys());
    return { used, pins: [...new Set([...used].flatMap((net) => nets[net].pins))] };
  }
  const [nodesCalled, all] = [lookup(nodeNames), new Set(nets.flatMap(({ pins }) => pins))];
  const pins = choices.pins.flatMap((word) => {
    const nodes = nodesCalled(word).filter(
      (node) => netOf[node] >= 0 && (all.has(node) || !word.includes('*')),
    );
    const found = nodes.length > 0 ? nodes : netsCalled(word).flatMap((net) => nets[net].pins);
    if (found.length === 0) throw new InputError(`There is no pin or net ${quote(word)}.`);
    return found;
  });
  return { used: new Set([...(named ?? []), ...pins.map((pin) => netOf[pin])]), pins: [...new Set(pins)] };
}

function draftOf(found: Parasitics, choices: CircuitChoices, fileName: string): Draft {
  const { nets, nodeNames, netOf, drivers } = found;
  if (nets.length === 0) throw new InputError(`${fileName} holds no detailed nets (*D_NET).`);
  if (choices.subcircuit) throw new InputError('A SPEF file has no subcircuits. Choose its nets.');
  const { used, pins } = selection(found, choices);
  const end = (node: number): number => (used.has(netOf[node]) ? node : 0);
  const [resistors, capacitors, inductors] = KINDS.map((kind) => {
    const [{ list, corners }, chosen] = [found[kind], new BranchList()];
    forEachBranch(list.done(), (a, b, typical, k) => {
      const value = corners.get(k)?.[choices.corner ?? 'typ'] ?? typical;
      if (end(a) === end(b) || (value === 0 && kind === 'capacitors')) return;
      chosen.add(end(a), end(b), value === 0 && kind === 'resistors' ? SHORT : value);
    });
    return chosen.done();
  });
  return {
    elements: { nodes: nodeNames.length, resistors, capacitors, inductors, couplings: NO_BRANCHES },
    supplies: NO_BRANCHES,
    pins: pins.map((pin) => [nodeNames[pin], pin]),
    others: [],
    drivers: new Set([...drivers].map((pin) => nodeNames[pin])),
    subcircuit: {
      name: subcircuitName(found.design || fileName.replace(/^.*\/|\.\w+$/g, '')),
      parameters: [],
      devices: 0,
    },
    preamble: [],
    carried: [],
    notes:
      used.size < nets.length
        ? [
            `The circuit is ${formatCount(used.size)} of the ${formatCount(nets.length)} nets. Their coupling capacitors to the others are grounded.`,
          ]
        : [],
  };
}

export function readSpef(source: ByteSource): Contents {
  const found = parseSpef(source);
  const notes = [
    ...(found.reduced > 0
      ? [`Left out, as the file has only their reduced models: ${plural(found.reduced, 'net')}.`]
      : []),
    ...(found.lumped > 0
      ? [`Where a net has no resistors, 1 mΩ joins its nodes: ${plural(found.lumped, 'net')}.`]
      : []),
  ];
  return circuitContents('SPEF', notes, (choices) => ({
    plan: () => ({
      offer: 'nets',
      ...offered(found.nets.map(({ name }) => name)),
      defaults: [],
      subcircuits: [],
      hasCorners: KINDS.some((kind) => found[kind].corners.size > 0),
    }),
    draft: () => draftOf(found, choices, source.name),
  }));
}
