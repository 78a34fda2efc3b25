// The flags that choose a part of a netlist, or of a file of parasitics.
import type { CircuitChoices } from '../core/formats/circuit-choices.ts';
import type { Arguments, Flag } from './arguments.ts';

export const CIRCUIT_FLAGS: readonly Flag[] = [
  {
    name: 'pins',
    value: 'A,B',
    help: "The nodes of a netlist to keep. The default is a subcircuit's own pins.",
  },
  { name: 'nets', value: 'A,B', help: 'The nets of a SPEF file to take. The default is all.' },
  { name: 'subcircuit', value: 'NAME', help: 'Which subcircuit of a netlist is meant.' },
  {
    name: 'termination',
    value: 'OHMS,PIN=OHMS',
    help: "What the pins see, in ohms or as open. A circuit's error is measured with it. The default is 50.",
  },
  {
    name: 'corner',
    value: 'CORNER',
    help: 'Which of the three values in a SPEF file to take: min, typ or max.',
  },
];

export const circuitChoices = (args: Arguments): CircuitChoices => ({
  pins: args.list('pins'),
  nets: args.list('nets'),
  subcircuit: args.text('subcircuit'),
  termination: args.list('termination'),
  corner: args.choice('corner', ['min', 'typ', 'max']),
});
