// Second-order models of 100,000 coordinates through the command line, with the memory of all of its processes.
// npm run bench -- second-order [--cases=membrane-bounds,bar-bounds,membrane-modal,membrane-so-mm]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { loadKernel } from '../native-worker/kernel.ts';
import { ROOT } from '../native-worker/paths.ts';
import { ABSENT, formatScientific, formatSeconds } from '../report/format.ts';
import { descendantsOf } from '../test/support/processes.ts';
import { peakBytesOf, runBenchmark } from './support/fresh-process.ts';
import { formatBytes, printHardware, printTable, verdict } from './support/output.ts';
import { selectCases } from './support/selection.ts';

const MOST_BYTES = 2 * 2 ** 30;
const POLL_MILLISECONDS = 50;

const MEMBRANE = 'example:membrane --size 317 --no-errors';

const CASES = [
  {
    id: 'membrane-bounds',
    words: `${MEMBRANE} --method dissipative-krylov --order 30 --shifts 1500+2500i,1500-2500i`,
  },
  { id: 'bar-bounds', words: 'example:bar --size 100000 --method dissipative-krylov --order 30' },
  { id: 'membrane-modal', words: `${MEMBRANE} --method modal --order 20 --rank frequency` },
  { id: 'membrane-so-mm', words: `${MEMBRANE} --method so-mm --order 30` },
];

interface Printed {
  readonly bounds: Partial<Record<'h2' | 'hinf', { value: number }>>;
  readonly error: Record<'h2Absolute' | 'hinfAbsolute', number | null>;
}

/** The peaks of the processes are added, though they need not fall together. */
async function ritzReduce(words: string): Promise<{ printed: Printed; bytes: number; seconds: number }> {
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

await runBenchmark(async () => {
  if (process.platform !== 'linux')
    return console.log('Skipped: the memory of a process tree is read from /proc.');
  printHardware(loadKernel());
  const rows: string[][] = [];
  for (const { id, words } of selectCases(CASES).cases) {
    console.log(`ritz reduce ${words}`);
    const { printed, bytes, seconds } = await ritzReduce(words);
    const pairs = (['h2', 'hinf'] as const).map((norm) => [
      printed.error[`${norm}Absolute`],
      printed.bounds[norm]?.value,
    ]);
    const isMet = bytes < MOST_BYTES && pairs.every(([error, bound]) => (error ?? 0) <= (bound ?? Infinity));
    if (!isMet) process.exitCode = 1;
    const figures = pairs
      .flat()
      .map((value) => (typeof value === 'number' ? formatScientific(value) : ABSENT));
    rows.push([id, ...figures, formatSeconds(seconds), formatBytes(bytes), verdict(isMet)]);
  }
  printTable(
    ['Case', 'H₂ error', 'H₂ bound', 'H∞ error', 'H∞ bound', 'Time', 'Memory', '< 2 GiB, bounds hold'],
    rows,
  );
});
