// Runs a command as a user would, and measures the time and the memory of all of its processes.
import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ROOT } from '../../native-worker/paths.ts';
import type { Work } from '../../native-worker/work.ts';
import { descendantsOf } from '../../test/support/processes.ts';
import { peakBytesOf } from './fresh-process.ts';

const POLL_MILLISECONDS = 50;

export interface Cost {
  readonly seconds: number;
  /** The peaks of the processes are added, though they need not fall together. */
  readonly bytes: number;
}

export async function timeProcess(
  program: string,
  args: readonly string[],
  options: Pick<SpawnOptions, 'cwd' | 'env'> = {},
  accepted: readonly number[] = [0],
): Promise<Cost & { output: string }> {
  const start = performance.now();
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'inherit'] });
  const peaks = new Map<number, number>();
  const poll = setInterval(() => {
    for (const pid of [child.pid!, ...descendantsOf(child.pid!)]) {
      peaks.set(pid, Math.max(peaks.get(pid) ?? 0, peakBytesOf(pid) ?? 0));
    }
  }, POLL_MILLISECONDS);
  const [output, [code]] = await Promise.all([text(child.stdout), once(child, 'close')]).finally(() =>
    clearInterval(poll),
  );
  if (!accepted.includes(code)) throw new Error(`${[program, ...args].join(' ')} ended with code ${code}.`);
  const bytes = [...peaks.values()].reduce((sum, peak) => sum + peak, 0);
  return { output, bytes, seconds: (performance.now() - start) / 1000 };
}

/** `Json` is what the command prints with `--json`. */
export async function ritzCommand<Json>(
  words: readonly string[],
  accepted?: readonly number[],
): Promise<Cost & { printed: Json }> {
  const command = [join(ROOT, 'cli', 'ritz.js'), ...words, '--json', '--quiet'];
  const { output, ...cost } = await timeProcess(process.execPath, command, {}, accepted);
  return { ...cost, printed: JSON.parse(output) as Json };
}

export interface Printed {
  readonly order: number;
  readonly states: number;
  readonly stable: boolean;
  readonly iterations: number;
  readonly bounds: Partial<Record<'h2' | 'hinf', { value: number }>>;
  readonly error: Record<'h2Absolute' | 'hinfAbsolute' | 'h2Relative' | 'hinfRelative', number | null>;
  readonly checks: readonly { readonly property: string; readonly holds: boolean }[];
  readonly model: { readonly order: number };
  readonly work: Work;
}

export const ritzReduce = (words: string): Promise<Cost & { printed: Printed }> =>
  ritzCommand(['reduce', ...words.split(' ')]);
