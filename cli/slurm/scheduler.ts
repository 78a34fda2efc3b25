// All that Ritz says to Slurm, and hears from it.
import { spawnSync } from 'node:child_process';
import { join, sep } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { writeAtomically } from '../../native-worker/files/atomic.ts';
import { distFile } from '../../native-worker/paths.ts';
import type { SlurmSweep, SweepFolder } from './folder.ts';

/** The same for every sweep. Paths reach it as arguments, so no name is ever read as shell code. */
const JOB_SCRIPT = `#!/bin/sh
export RITZ_THREADS="\${SLURM_CPUS_PER_TASK:-1}"
exec "$@" "$SLURM_ARRAY_TASK_ID"
`;

const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)$/;

export const hasEnded = (state: string): boolean => ENDED.test(state);

/** A user's defaults that would hide tasks from squeue, point it at another cluster, or make sbatch wait. */
const MISLEADING: Readonly<Record<string, RegExp>> = {
  squeue: /^(SQUEUE_|SLURM_CLUSTERS$)/,
  sbatch: /^SBATCH_(WAIT|ERROR)$/,
};

function ask(program: string, args: readonly string[]): string {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    env: Object.fromEntries(Object.entries(process.env).filter(([name]) => !MISLEADING[program].test(name))),
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status === 0) return stdout;
  if (error && 'code' in error && error.code === 'ENOENT')
    throw new InputError(`This machine has no ${program}. Run the command on the cluster's login node.`);
  throw new InputError(`${program} failed: ${stderr?.trim() || error?.message}`);
}

/** Slurm reads the whole path as a pattern, in which % is special, and a backslash turns all patterns off. */
function logPattern({ path }: SweepFolder): string {
  // On Windows, what matters is that there is no sbatch.
  if (sep === '/' && path.includes('\\'))
    throw new InputError(`Slurm cannot write logs in ${path}: it has a backslash.`);
  return join(path.replaceAll('%', '%%'), 'task-%a.log');
}

/** Submits these tasks as one job array, records that in the folder, and returns the job's id. */
export function submitTasks(folder: SweepFolder, sweep: SlurmSweep, tasks: readonly number[]): string {
  const options = {
    'job-name': 'ritz',
    array: tasks.join(),
    chdir: folder.path,
    output: logPattern(folder),
    ...sweep.resources,
  };
  const flags = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
  const script = join(folder.path, 'job.sh');
  writeAtomically(script, Buffer.from(JOB_SCRIPT));
  const command = [process.execPath, distFile('cli.js'), 'task', folder.path];
  const answer = ask('sbatch', ['--parsable', ...flags, script, ...command]);
  const [, job, cluster] = /^(\d+)(?:;(\S+)?)?\s*$/m.exec(answer) ?? [];
  if (!job) throw new InputError(`sbatch gave no job id: ${answer.trim()}`);
  const forEach = <T>(value: T): Record<number, T> => Object.fromEntries(tasks.map((task) => [task, value]));
  const jobs = { ...sweep.jobs, ...forEach(job) };
  folder.write('sweep', { ...sweep, jobs, clusters: { ...sweep.clusters, ...forEach(cluster) } });
  return job;
}

/** The states of Ritz's tasks on this cluster or a named one, by JOB_TASK. Slurm forgets a task some minutes after its end. */
export function taskStates(cluster?: string): Map<string, string> {
  const flags = ['--name=ritz', '--all', '--array', '--states=all', '--noheader', '--format=%F_%K %T'];
  const lines = ask('squeue', cluster ? [...flags, `--clusters=${cluster}`] : flags)
    .trim()
    .split('\n');
  return new Map(lines.map((line) => line.trim().split(' ') as [string, string]));
}
