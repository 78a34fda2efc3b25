// What the window, the report and the terminal say of a netlist, and of a reduced one.
import { ELEMENT_KINDS, type NetlistSummary, totalOf } from '../core/models/circuit/netlist.ts';
import type { ModelSummary } from '../core/models/model.ts';
import type { RunRecord } from '../db/records.ts';
import type { Fact } from './fact.ts';
import { formatCount, formatFrequency, plural } from './format.ts';

const NOUNS = {
  resistors: 'resistor',
  capacitors: 'capacitor',
  inductors: 'inductor',
  couplings: 'coupling',
};

const listed = (counts: NetlistSummary): string =>
  ELEMENT_KINDS.filter((kind) => counts[kind] > 0)
    .map((kind) => plural(counts[kind], NOUNS[kind]))
    .join(', ');

export function netlistFacts({ netlist }: ModelSummary): Fact[] {
  if (!netlist) return [];
  return [
    { label: 'Elements', text: `${formatCount(totalOf(netlist))}: ${listed(netlist)}` },
    {
      label: 'Nodes',
      text: `${formatCount(netlist.pins)} kept, and ${formatCount(netlist.innerNodes)} inner`,
    },
    ...(netlist.devices > 0 ? [{ label: 'Devices and sources', text: formatCount(netlist.devices) }] : []),
  ];
}

export function elementFacts({ errors }: RunRecord): Fact[] {
  if (!errors?.circuit) return [];
  const { before, after } = errors.circuit;
  const change = (from: number, to: number): string => `${formatCount(from)} → ${formatCount(to)}`;
  return [
    {
      label: 'Elements',
      text: change(totalOf(before), totalOf(after)),
      note: `From ${listed(before)} to ${listed(after)}.`,
    },
    {
      label: 'Inner nodes',
      text: change(before.innerNodes, after.innerNodes),
      note: `Beside ${formatCount(after.pins)} that are kept.`,
    },
  ];
}

export function worstPinFacts({ errors }: RunRecord): Fact[] {
  if (!errors?.circuit) return [];
  const { pins, error } = errors.circuit;
  const text = pins[0] === pins[1] ? pins[0] : `${pins[1]} → ${pins[0]}`;
  return [{ label: 'Worst pins', text, note: `At ${formatFrequency(error.frequency ?? 0, 'Hz')}.` }];
}
