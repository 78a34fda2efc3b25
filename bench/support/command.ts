// Runs `ritz reduce` as a user would, and measures the time and the memory of all of its processes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ROOT } from '../../native-worker/paths.ts';
import { descendantsOf } from '../../test/support/processes.ts';
import { peakBytesOf } from './fresh-process.ts';

const POLL_MILLISECONDS = 50;

interface Printed {
  readonly order: number;
  readonly iterations: number;
  readonly bounds: Partial<Record<'h2' | 'hinf', { value: number }>>;
  readonly error: Record<'h2Absolute' | 'hinfAbsolute' | 'h2Relative', number | null>;
}

/** The peaks of the processes are added, though they need not fall together. */
export async function ritzReduce(
  words: string,
): Promise<{ printed: Printed; bytes: number; seconds: number }> {
  const start = performance.now();
  const command = [join(ROOT, 'cli', 'ritz.js'), 'reduce', ...words.split(' '), '--json', '--quiet'];
  const child = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'inherit'] });
  const peaks = new Map<number, number>();
  const poll = setInterval(() => {
    for (const pid of [child.pid!, ...descendantsOf(child.pid!)]) {
      peaks.set(pid, Math.max(peaks.get(pid) ?? 0, peakBytesOf(pid) ?? 0));
    }
  }, POLL_MILLISECONDS);
  const [output, [code]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  clearInterval(poll);
  if (code !== 0) throw new Error(`ritz reduce ${words} ended with code ${code}.`);
  return {
    printed: JSON.parse(output) as Printed,
    bytes: [...peaks.values()].reduce((sum, peak) => sum + peak),
    seconds: (performance.now() - start) / 1000,
  };
}
