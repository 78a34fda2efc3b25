// IRKA-PH on the chain of 10,000 masses, against Gugercin, Polyuga, Beattie and van der Schaft (2012), Section 5.
// npm run bench -- passive [--cases=paper-start,own-start]
import { passivity } from '../core/analysis/passivity/passivity.ts';
import { directSampler } from '../core/analysis/response/transfer.ts';
import { buildExample } from '../core/examples/registry.ts';
import { complex } from '../core/linalg/complex.ts';
import { complexSpectralNorm, complexSubtract } from '../core/linalg/complex-matrix.ts';
import { geometricSpace } from '../core/linalg/spacing.ts';
import { reduce } from '../core/methods/reduce.ts';
import { firstOrder } from '../core/models/kinds.ts';
import type { System } from '../core/models/model.ts';
import type { Options } from '../core/options.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { formatSeconds } from '../views/format.ts';
import { inFreshProcess, runBenchmark } from './support/fresh-process.ts';
import { formatBytes, printHardware, printTable, verdict } from './support/output.ts';
import { selectCases } from './support/selection.ts';

const [MASSES, ORDER] = [10_000, 50];
/** The paper prints 7.90e-4; this is the most that rounds to it. */
const PAPERS_ERROR = 7.905e-4;
const MOST_BYTES = 1.5 * 2 ** 30;

const CASES = [
  {
    id: 'paper-start',
    options: { shifts: geometricSpace(1e-3, 1e-1, ORDER).map((value) => complex(value)) },
  },
  { id: 'own-start', options: { order: ORDER } },
];

/** The paper's measure: the relative H∞ error at 500 frequencies. */
function sampledError(full: System, reduced: System): number {
  const [exact, own] = [full, reduced].map((system) =>
    directSampler(system).at(geometricSpace(1e-4, 1e2, 500)),
  );
  const gaps = exact.map((G, k) => complexSubtract(G, own[k]));
  return Math.max(...gaps.map(complexSpectralNorm)) / Math.max(...exact.map(complexSpectralNorm));
}

const run = inFreshProcess('irka-ph', (options: Options) => {
  loadKernel();
  const chain = buildExample('mass-spring', { size: MASSES });
  const { model, status, iterations, seconds } = reduce(chain, 'irka-ph', options);
  const system = firstOrder(model);
  return {
    status,
    iterations,
    seconds,
    error: sampledError(firstOrder(chain), system),
    passive: passivity({ system }).holds,
  };
});

await runBenchmark(async () => {
  printHardware(loadKernel());
  const rows: string[][] = [];
  for (const { id, options } of selectCases(CASES).cases) {
    const { result, peakBytes } = await run(options);
    const isMet = result.error <= PAPERS_ERROR && result.passive && peakBytes < MOST_BYTES;
    if (!isMet) process.exitCode = 1;
    const { status, iterations, seconds, error } = result;
    rows.push([
      id,
      status,
      String(iterations),
      formatSeconds(seconds),
      error.toExponential(3),
      formatBytes(peakBytes),
      verdict(isMet),
    ]);
  }
  printTable(
    ['Case', 'Status', 'Steps', 'Time', 'Sampled H∞ error', 'Peak memory', 'Passive, 7.9e-4, 1.5 GiB'],
    rows,
  );
});
