// The flags that say what a file of samples holds.
import {
  AXIS_UNITS,
  type AxisUnit,
  PAIR_FORMS,
  type PairForm,
  PARAMETERS,
  type SampleChoices,
} from '../core/formats/measured/choices.ts';
import type { Arguments, Flag } from './arguments.ts';

const UNITS = Object.keys(AXIS_UNITS) as AxisUnit[];

export const SAMPLE_FLAGS: readonly Flag[] = [
  {
    name: 'axis-unit',
    value: 'UNIT',
    help: `The file is a table of samples over one of ${UNITS.join(', ')}. With s it is an impulse response.`,
  },
  {
    name: 'pairs',
    value: 'FORM',
    help: 'Its pairs of numbers are ri (real, imaginary), ma (magnitude, degrees) or db.',
  },
  { name: 'input-count', value: 'N', help: 'Its entries run row by row through a matrix with N inputs.' },
  {
    name: 'parameter',
    value: 'S|Y|Z',
    help: 'What the samples are, or what a Touchstone file is converted to.',
  },
  { name: 'z0', value: 'OHMS', help: 'Likewise, the reference impedance of S.' },
];

export const sampleChoices = (args: Arguments): SampleChoices => ({
  axisUnit: args.choice('axis-unit', UNITS),
  pairs: args.choice('pairs', Object.keys(PAIR_FORMS) as PairForm[]),
  inputCount: args.number('input-count'),
  parameter: args.choice('parameter', [...PARAMETERS]),
  z0: args.number('z0'),
});
