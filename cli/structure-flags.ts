// The loads, sensors and damping of a finite-element model.
import { InputError } from '../core/errors.ts';
import type { Setup } from '../core/models/mesh/setup.ts';
import type { Arguments, Flag } from './arguments.ts';

export const STRUCTURE_FLAGS: readonly Flag[] = [
  {
    name: 'load',
    value: 'N:D,N:D',
    help: 'The inputs, by node or set and direction: x, y, z, rx, ry, rz or t. A node alone means all its directions, and SET:D:mean one load spread over the set. Without a map, N is a row.',
  },
  {
    name: 'sense',
    value: 'N:D,N:D',
    help: 'The outputs, likewise; by default at the loads. Add :velocity or :acceleration to one for that.',
  },
  {
    name: 'damping-ratio',
    value: 'Z',
    help: 'Give every elastic mode this share of critical damping; 0 for none.',
  },
  { name: 'rayleigh', value: 'α,β', help: 'Give a second-order model the damping αM + βK.' },
];

export function setupOf(args: Arguments): Setup {
  const rayleigh = args.numbers('rayleigh');
  if (rayleigh && rayleigh.length !== 2) throw new InputError('--rayleigh takes two numbers: α,β.');
  return {
    load: args.list('load'),
    sense: args.list('sense'),
    dampingRatio: args.number('damping-ratio'),
    rayleigh: rayleigh && { alpha: rayleigh[0], beta: rayleigh[1] },
  };
}
