// Whether IRKA, given only an order, ends stable and at least as accurate as balanced truncation.
// RITZ_BENCHMARKS=FOLDER npm run bench -- robustness [--cases=build,iss,rail_5177]
import { join } from 'node:path';
import { print } from '../cli/terminal.ts';
import { h2Error } from '../core/analysis/norms/h2.ts';
import { range } from '../core/linalg/spacing.ts';
import { reduce } from '../core/methods/reduce.ts';
import { firstOrder } from '../core/models/kinds.ts';
import type { Model } from '../core/models/model.ts';
import { importModel } from '../native-worker/files/import.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { runBenchmark } from './support/fresh-process.ts';
import { printTable, verdict } from './support/output.ts';
import { selectCases } from './support/selection.ts';

interface Case {
  readonly id: string;
  readonly orders: readonly number[];
  /** An error that the run must also converge below. */
  readonly target?: number;
}

const EVEN_ORDERS = range(10).map((k) => 2 * k + 2);
const CASES: readonly Case[] = [
  ...['build', 'CDplayer', 'iss', 'beam', 'heat-cont', 'pde'].map((id) => ({ id, orders: EVEN_ORDERS })),
  { id: 'rail_5177', orders: [20], target: 0.0395 },
];

const GREATEST_RATIO = 1.01;
/** An error below this passes whatever the ratio, which rounding decides by then. */
const TINY_ERROR = 1e-7;

function measure(
  model: Model,
  { id, target }: Case,
  order: number,
): { row: string[]; converged: boolean; met: boolean } {
  const [own, truncated] = ['irka', 'bt'].map((method) => reduce(model, method, { order }));
  const [error, bar] = [own, truncated].map(
    (run) => h2Error(firstOrder(model), firstOrder(run.model)).relative,
  );
  const converged = own.status === 'converged';
  const reached = target === undefined || (converged && error <= target);
  const met = own.stable && reached && (error <= GREATEST_RATIO * bar || error < TINY_ERROR);
  const figures = [error.toExponential(3), bar.toExponential(3), (error / bar).toFixed(3)];
  return {
    row: [id, String(order), own.status, String(own.iterations), ...figures, verdict(met)],
    converged,
    met,
  };
}

await runBenchmark(async () => {
  const folder = process.env.RITZ_BENCHMARKS;
  if (!folder) throw new Error('Set RITZ_BENCHMARKS to the folder of the benchmark models.');
  loadKernel({});
  const runs = [];
  for (const benchmark of selectCases(CASES).cases) {
    const { model } = await importModel([join(folder, `${benchmark.id}.mat`)], {});
    runs.push(...benchmark.orders.map((order) => measure(model, benchmark, order)));
  }
  printTable(
    ['Model', 'Order', 'Status', 'Steps', 'IRKA', 'Truncation', 'Ratio', 'Goal'],
    runs.map(({ row }) => row),
  );
  const [converged, met] = [runs.filter((run) => run.converged).length, runs.filter((run) => run.met).length];
  print(['', `Relative H2 errors. Of ${runs.length} runs, ${converged} converged and ${met} met the goal.`]);
  if (met < runs.length) process.exitCode = 1;
});
