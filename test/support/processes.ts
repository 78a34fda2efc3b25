// The processes that a test has started, as Linux's /proc shows them.
import { readFileSync, readdirSync } from 'node:fs';

/** Empty for a process that has just ended. */
function read(pid: number, file: string) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

function statusOf(pid: number) {
  const stat = read(pid, 'stat');
  const [state, parent] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return { pid, state, parent: Number(parent) };
}

/** A zombie has ended: it only waits for a parent to notice. */
export const isAlive = (pid: number) => !['', 'Z', 'X'].includes(statusOf(pid).state);

export function descendantsOf(root: number): number[] {
  const all = readdirSync('/proc').map(Number).filter(Number.isInteger).map(statusOf);
  const below = (pid: number): number[] =>
    all.filter(({ parent }) => parent === pid).flatMap(({ pid }) => [pid, ...below(pid)]);
  return below(root);
}

export const computeProcessesOf = (root: number) =>
  descendantsOf(root).filter((pid) => read(pid, 'cmdline').includes('compute-process.js'));

/** Zero for a process that has ended. Pages that processes share count for each. */
export const residentBytes = (pid: number) =>
  1024 * Number(/^VmRSS:\s*(\d+)/m.exec(read(pid, 'status'))?.[1] ?? 0);

/** Kills one process, and returns the descendants that it had. It is frozen first, so that it starts no more. */
export function killAlone(pid: number): number[] {
  try {
    process.kill(pid, 'SIGSTOP');
    const descendants = descendantsOf(pid);
    process.kill(pid, 'SIGKILL');
    return descendants;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    return [];
  }
}
