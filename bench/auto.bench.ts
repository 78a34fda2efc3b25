// Whether `auto` meets its targets at an order no higher than balanced truncation needs, and at what cost.
// RITZ_BENCHMARKS=FOLDER npm run bench -- auto [--cases=build,iss]
import { join } from 'node:path';
import { print } from '../cli/terminal.ts';
import { sparseSylvester } from '../core/equations/sparse-sylvester.ts';
import { lyapunov } from '../core/equations/dense.ts';
import { multiply, outer } from '../core/linalg/dense.ts';
import { dot, transpose } from '../core/linalg/matrix.ts';
import type { Reduction } from '../core/methods/method.ts';
import { reduce } from '../core/methods/reduce.ts';
import { denseForm } from '../core/models/dense-form.ts';
import { firstOrder } from '../core/models/kinds.ts';
import type { Model } from '../core/models/model.ts';
import { pencilOf } from '../core/models/pencil.ts';
import { h2Error, h2Scale } from '../core/analysis/norms/h2.ts';
import { properPart } from '../core/models/proper-part.ts';
import { importModel } from '../native-worker/files/import.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { runBenchmark } from './support/fresh-process.ts';
import { printHardware, printTable, verdict } from './support/output.ts';
import { selectCases } from './support/selection.ts';

const CASES = ['build', 'pde', 'CDplayer', 'heat-cont', 'iss', 'beam', 'rail_1357', 'rail_5177', 'g600'].map(
  (id) => ({ id }),
);
const TARGETS = [1e-1, 1e-2, 1e-3];
const GREATEST_MEDIAN_COST = 5;

/** By the trace formula and solves with the model's own matrices, which is not how `auto` measures errors. */
function checkedError(model: Model, { model: result }: Reduction): number {
  const full = properPart(model).system;
  const { A, B, C } = denseForm(firstOrder(result));
  const cross = sparseSylvester(pencilOf(full), transpose(A), outer(full.B, B));
  const own = dot(multiply(C, lyapunov(A, outer(B, B))), C);
  return Math.sqrt(1 + (own - 2 * dot(multiply(full.C, cross), C)) / h2Scale(full) ** 2);
}

function truncationOrder(model: Model, target: number): number {
  for (let order = 1; ; order++) {
    const reduced = firstOrder(reduce(model, 'bt', { order }).model);
    if (h2Error(properPart(model).system, reduced).relative <= target) return order;
  }
}

await runBenchmark(async () => {
  const folder = process.env.RITZ_BENCHMARKS;
  if (!folder) throw new Error('Set RITZ_BENCHMARKS to the folder of the benchmark models.');
  printHardware(loadKernel({}));
  const runs = [];
  for (const { id } of selectCases(CASES).cases) {
    const { model } = await importModel([join(folder, `${id}.mat`)], {});
    for (const target of TARGETS) {
      // A copy shares no cached Gramians, so each timed run starts cold, as it would from the command line.
      const found = reduce({ ...model }, 'auto', { targetH2: target });
      const cost = found.seconds / reduce({ ...model }, 'irka', { order: found.order }).seconds;
      const [error, bar] = [checkedError(model, found), truncationOrder(model, target)];
      runs.push({
        id,
        target,
        order: found.order,
        bar,
        error,
        cost,
        met: error <= target && found.order <= bar,
      });
    }
  }
  printTable(
    ['Model', 'Target', 'Order', 'Order of bt', 'Checked error', 'Time / IRKA', 'Goal'],
    runs.map(({ id, target, order, bar, error, cost, met }) => [
      id,
      ...[target, order, bar].map(String),
      error.toExponential(2),
      cost.toFixed(2),
      verdict(met),
    ]),
  );
  const median = runs.map(({ cost }) => cost).sort((a, b) => a - b)[runs.length >> 1];
  const smaller = runs.filter(({ order, bar }) => order < bar).length;
  print([
    '',
    `Smaller than bt in ${smaller} of ${runs.length}. Median time ${median.toFixed(2)} IRKA runs: ${verdict(median <= GREATEST_MEDIAN_COST)}.`,
  ]);
  if (!runs.every(({ met }) => met) || median > GREATEST_MEDIAN_COST) process.exitCode = 1;
});
