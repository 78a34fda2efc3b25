import { InputError } from '../../core/errors.ts';
import type { Arguments, Flag } from '../arguments.ts';

/** What each task asks of Slurm, by the names of sbatch's options. */
export type Resources = Readonly<Record<string, string>>;

export const RESOURCE_FLAGS: readonly Flag[] = [
  { name: 'partition', value: 'NAME', help: 'The Slurm partition.' },
  { name: 'time', value: 'LIMIT', help: "Each Slurm task's time limit, such as 30 or 2:00:00." },
  { name: 'mem', value: 'SIZE', help: "Each Slurm task's memory, such as 8G." },
  { name: 'cpus-per-task', value: 'N', help: "Each Slurm task's cores. Default: 1." },
];

/** Undefined unless the switch that submits tasks is on. */
export function resourcesOf(args: Arguments, submits: string): Resources | undefined {
  const given = RESOURCE_FLAGS.map(({ name }) => name).filter((name) => args.text(name) !== undefined);
  if (args.isOn(submits)) return Object.fromEntries(given.map((name) => [name, args.required(name)]));
  if (given.length > 0) throw new InputError(`--${given[0]} needs --${submits}.`);
  return undefined;
}
