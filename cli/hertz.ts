// `--hz`: the frequencies that a command line gives, and those that it prints, are in Hz.
import type { FrequencyUnit } from '../views/format.ts';
import type { Arguments, Flag } from './arguments.ts';

export const HZ_FLAG: Flag = {
  name: 'hz',
  help: 'Every frequency on this command line is in Hz, not rad/s.',
};

export const frequencyUnitOf = (args: Arguments): FrequencyUnit => (args.isOn('hz') ? 'Hz' : 'rad/s');

/** A frequency as it was typed, in rad/s. */
export const inRadians = (args: Arguments, frequency: number): number =>
  args.isOn('hz') ? 2 * Math.PI * frequency : frequency;
