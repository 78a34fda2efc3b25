// Runs each case in a process of its own, so that none inherits another's caches, threads or peak memory.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { messageOf } from '../../core/errors.ts';

export interface Measured<Result> {
  readonly result: Result;
  /** The largest resident set of the whole process, threads and native libraries included. */
  readonly peakBytes: number;
}

const CHILD_FLAG = '--run-one-case';
const cases = new Map<string, (input: never) => unknown>();

/** The largest resident set of a process, from Linux's /proc; undefined elsewhere, or once it has ended. */
export function peakBytesOf(pid: number): number | undefined {
  try {
    return (
      1024 * Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) || undefined
    );
  } catch {
    return undefined;
  }
}

// On Linux getrusage would count the parent's memory at the time of the fork.
const peakBytes = (): number => peakBytesOf(process.pid) ?? 1024 * process.resourceUsage().maxRSS;

/** Call at the top level of a benchmark. The input and the result are plain data, which may hold typed arrays. */
export function inFreshProcess<Input, Result>(
  name: string,
  run: (input: Input) => Result | Promise<Result>,
): (input: Input) => Promise<Measured<Result>> {
  cases.set(name, run);
  return async (input) => {
    const child = fork(process.argv[1], [CHILD_FLAG], { serialization: 'advanced' });
    let measured: Measured<Result> | undefined;
    child.once('message', (message) => (measured = message as Measured<Result>));
    child.send({ name, input });
    const [code, signal] = await once(child, 'close');
    if (!measured) throw new Error(`The case "${name}" failed (${signal ?? `exit code ${code}`}).`);
    return measured;
  };
}

/** The last statement of a benchmark: runs `main`, or, in a fresh process, the case that it was started for. */
export async function runBenchmark(main: () => Promise<void>): Promise<void> {
  if (!process.argv.includes(CHILD_FLAG)) {
    return main().catch((error: unknown) => {
      console.error(messageOf(error));
      process.exitCode = 1;
    });
  }
  const [{ name, input }] = await once(process, 'message');
  const result = await cases.get(name)!(input as never);
  process.send!({ result, peakBytes: peakBytes() }, () => process.disconnect());
}

/** Runs a case `count` times, one after another, and returns the run whose time is the median. */
export async function medianRun<Run>(
  count: number,
  run: () => Promise<Run>,
  time: (run: Run) => number,
): Promise<Run> {
  const runs: Run[] = [];
  while (runs.length < count) runs.push(await run());
  return runs.sort((a, b) => time(a) - time(b))[count >> 1];
}
