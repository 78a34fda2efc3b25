// How Ritz's own time grows: with the orders of a sweep, with threads, and with the model's size.
// npm run bench -- scaling [--cases=sweep,threads,…] [--repeat=3]
import { buildExample } from '../core/examples/registry.ts';
import { complex } from '../core/linalg/complex.ts';
import { geometricSpace, range } from '../core/linalg/spacing.ts';
import type { Complex } from '../core/linalg/types.ts';
import { reduce } from '../core/methods/reduce.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { formatSeconds } from '../views/format.ts';
import { inFreshProcess, medianRun, runBenchmark } from './support/fresh-process.ts';
import { formatBytes, printHardware, printTable, verdict } from './support/output.ts';
import { selectCases } from './support/selection.ts';

/** Reductions of the convection-diffusion model on a grid of this size. */
interface Work {
  readonly size: number;
  readonly method: string;
  readonly orders: readonly number[];
  readonly threads?: number;
  /** Where IRKA starts, if not by its own means. */
  readonly shifts?: readonly Complex[];
}

const timeWork = inFreshProcess('work', ({ size, method, orders, threads, shifts }: Work): number => {
  loadKernel({ threads });
  const model = buildExample('convection-diffusion', { size });
  return orders.reduce(
    (seconds, order) => seconds + reduce(model, method, { order, ...(shifts && { shifts }) }).seconds,
    0,
  );
});

const irka = { size: 200, method: 'irka', orders: [10] };
const bt = { ...irka, method: 'bt' };

const shifts = geometricSpace(1e1, 1e4, 10).map((shift) => complex(shift));

const onThreads = (work: Work): Work[] => [2, 1].map((threads) => ({ ...work, threads }));

/** The ratio is the second work's time over the first's. */
const CASES = [
  { id: 'sweep', works: [bt, { ...bt, orders: range(10).map((k) => k + 1) }], least: 0, most: 1.5 },
  { id: 'threads', works: onThreads(irka), least: 1.6, most: Infinity },
  { id: 'threads-shifts', works: onThreads({ ...irka, shifts }), least: 1.6, most: Infinity },
  { id: 'threads-large', works: onThreads({ ...irka, size: 500 }), least: 1.6, most: Infinity },
  { id: 'million', works: [316, 1000].map((size) => ({ ...irka, size })), least: 0, most: 35 },
];

const MOST_BYTES = 8 * 2 ** 30;

await runBenchmark(async () => {
  const { cases, repeat } = selectCases(CASES);
  printHardware(loadKernel());
  const rows: string[][] = [];
  for (const { id, works, least, most } of cases) {
    // One straight after the other, so that the machine's moods touch both alike.
    const runs = await medianRun(
      repeat,
      async () => [await timeWork(works[0]), await timeWork(works[1])],
      ([first, second]) => second.result / first.result,
    );
    const [ratio, { peakBytes }] = [runs[1].result / runs[0].result, runs[1]];
    const isMet = ratio >= least && ratio <= most && peakBytes < MOST_BYTES;
    const target = least > 0 ? `≥ ${least}×` : `≤ ${most}×`;
    rows.push([
      id,
      ...runs.map(({ result }) => formatSeconds(result)),
      `${ratio.toFixed(2)}×`,
      formatBytes(peakBytes),
      target,
      verdict(isMet),
    ]);
  }
  printTable(['Case', 'First', 'Second', 'Ratio', 'Memory', 'Target', ''], rows);
});
