// What the readers of SPICE and SPEF share: from a user's choices to a model.
import { formatCount } from '../../counts.ts';
import { InputError } from '../../errors.ts';
import { netlistModel, portsOf } from '../../models/circuit/model.ts';
import type { CircuitChoices, CircuitPlan } from '../circuit-choices.ts';
import type { Contents, ImportChoices, ImportedModel } from '../types.ts';
import { type Draft, netlistOf } from './draft.ts';

/** The dialog lists this many names. Others can be typed. */
const MOST_OFFERED = 20_000;

export const offered = (names: readonly string[]): Pick<CircuitPlan, 'names' | 'total'> => ({
  names: names.slice(0, MOST_OFFERED),
  total: names.length,
});

interface Reading {
  plan(): CircuitPlan;
  draft(): Draft;
}

export function circuitContents(
  format: string,
  notes: readonly string[],
  read: (choices: CircuitChoices) => Reading,
): Contents {
  function build(choices: ImportChoices): ImportedModel {
    if (choices.sampleTime !== undefined)
      throw new InputError('A circuit is continuous in time, and takes no sample time.');
    const { netlist, notes } = netlistOf(read(choices).draft(), choices.termination);
    const { ports, total } = portsOf(netlist);
    if (ports.inputs.length < total) {
      notes.push(
        `Responses and the ordinary methods see only the first ${ports.inputs.length} of the ${formatCount(total)} pins. A reduced circuit keeps them all.`,
      );
    }
    if (ports.inputs[0].parameter === 'Y')
      notes.push(
        'Nothing joins some of the pins to ground, so they have no impedance. The model is the admittance at the pins.',
      );
    return { model: netlistModel(netlist, ports), notes };
  }
  const describe = (choices: ImportChoices): { circuit: CircuitPlan } => ({ circuit: read(choices).plan() });
  return { format, items: [], notes, whole: { kind: 'descriptor', build, describe } };
}
