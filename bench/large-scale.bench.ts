// Every large-scale method on the convection-diffusion model with 40,000 states, to order 10: error and peak memory.
// npm run bench -- large-scale [--cases=isrk,bt-adi,irka-gmres]
import { h2Error } from '../core/analysis/norms/h2.ts';
import { messageOf } from '../core/errors.ts';
import { buildExample } from '../core/examples/registry.ts';
import type { Reduction } from '../core/methods/method.ts';
import { reduce } from '../core/methods/reduce.ts';
import { firstOrder } from '../core/models/kinds.ts';
import type { Model } from '../core/models/model.ts';
import type { Options } from '../core/options.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { ABSENT, formatNumber, formatSeconds } from '../views/format.ts';
import { inFreshProcess, runBenchmark } from './support/fresh-process.ts';
import { formatBytes, printHardware, printTable, verdict } from './support/output.ts';
import { selectCases } from './support/selection.ts';

const ORDER = 10;
const MEMORY_LIMIT = 1.5 * 2 ** 30;

interface Case {
  readonly id: string;
  readonly method: string;
  readonly options?: Options;
}

const byDefaults = (method: string): Case => ({ id: method, method });

const CASES: readonly Case[] = [
  byDefaults('irka'),
  { id: 'irka-gmres', method: 'irka', options: { solver: 'gmres' } },
  ...['krylov', 'fixed-poles', 'isrk', 'quad-isrk', 'q-cover', 'least-squares-krylov'].map(byDefaults),
  ...['bt', 'bt-adi', 'bt-rksm', 'bt-two-step', 'bt-adi-two-step', 'bt-cross-gramian'].map(byDefaults),
  ...['rlrg', 'rlrh'].map(byDefaults),
];

function fullModel(): Model {
  loadKernel();
  return buildExample('convection-diffusion', { size: 200 });
}

const reduceAlone = inFreshProcess('reduce', ({ method, options }: Case): Reduction =>
  reduce(fullModel(), method, { order: ORDER, ...options }),
);

/** In a process of its own, so that no method is charged for the Gramians that errors are measured with. */
const measureErrors = inFreshProcess('errors', (reduced: Model[]): number[] => {
  const full = firstOrder(fullModel());
  return reduced.map((model) => h2Error(full, firstOrder(model)).relative);
});

await runBenchmark(async () => {
  const { cases } = selectCases(CASES);
  printHardware(loadKernel());
  const runs: { id: string; result: Reduction; peakBytes: number }[] = [];
  const failures: string[][] = [];
  for (const chosen of cases) {
    console.log(`Reducing by ${chosen.id}…`);
    try {
      runs.push({ id: chosen.id, ...(await reduceAlone(chosen)) });
    } catch (error) {
      console.error(messageOf(error));
      failures.push([chosen.id, 'failed', ABSENT, ABSENT, ABSENT, ABSENT, verdict(false)]);
    }
  }
  const { result: errors } = await measureErrors(runs.map(({ result }) => result.model));
  const isMet = runs.map(({ result, peakBytes }) => result.stable && peakBytes < MEMORY_LIMIT);
  const rows = runs.map(({ id, result, peakBytes }, k) => [
    id,
    result.stable ? result.status : `${result.status}, unstable`,
    String(result.order),
    formatSeconds(result.seconds),
    formatNumber(errors[k]),
    formatBytes(peakBytes),
    verdict(isMet[k]),
  ]);
  const target = `Stable, < ${formatBytes(MEMORY_LIMIT)}`;
  printTable(
    ['Case', 'Status', 'Order', 'Time', 'Relative H2 error', 'Peak memory', target],
    [...rows, ...failures],
  );
  if (failures.length > 0 || isMet.includes(false)) process.exitCode = 1;
});
