// The overview of a netlist with too many pins for an analysis of all their pairs.
import { formatCount } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { Groups, type Netlist } from '../../models/circuit/netlist.ts';
import type { Model } from '../../models/model.ts';
import type { AnalysisPart, ModelAnalysis, Stability } from '../results.ts';
import { activeKind } from './passivity.ts';

/** Inputs times outputs. The stored response of more would take hundreds of megabytes. */
const MOST_CHANNELS = 128 ** 2;

/** With the pins open, from the graph alone. */
function openStability(netlist: Netlist): Stability {
  const { nodes, resistors, inductors, supplies } = netlist;
  if (activeKind(netlist)) return { stable: null, note: 'Some of its elements can give out energy.' };
  const grounded = new Groups(nodes, resistors, inductors, supplies);
  if (netlist.kept.some((_, k) => grounded.of(k + 1) > 0))
    return {
      stable: false,
      verdict: 'marginal',
      note: 'It is passive, and a net with no path to ground at DC keeps its charge.',
    };
  return inductors.values.length === 0
    ? { stable: true, note: 'It is passive and has no inductors, and resistors join every pin to ground.' }
    : { stable: null, note: 'It is passive, so nothing grows, but a resonance may be undamped.' };
}

/** Undefined where the part is found as for any model. */
export function crowdedPart({ attached }: Model, part: AnalysisPart): ModelAnalysis | undefined {
  const { netlist, ports } = attached ?? {};
  if (!netlist || !ports || part === 'sparsity') return undefined;
  const channels = ports.inputs.length * ports.outputs.length;
  if (channels <= MOST_CHANNELS) return undefined;
  if (part === 'stability' && ports.inputs[0].parameter === 'Z') return { stability: openStability(netlist) };
  throw new InputError(
    `The circuit has ${formatCount(channels)} channels, too many to analyse. Choose fewer pins or nets. It can be reduced all the same.`,
  );
}
