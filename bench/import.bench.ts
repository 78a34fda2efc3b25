// How the time and memory of an import grow with the number of non-zeros.
// npm run bench -- import [--cases=mat,matrix-market,npz] [--largest=10000000] [--repeat=3]
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { formatCount } from '../core/counts.ts';
import { EXPORT_FORMATS } from '../core/formats/export-formats.ts';
import type { ExportFormat } from '../core/formats/types.ts';
import { tabulate, transpose } from '../core/linalg/matrix.ts';
import { assemble, countNonZeros } from '../core/linalg/sparse.ts';
import { firstOrder } from '../core/models/kinds.ts';
import { stateSpace } from '../core/models/state-space.ts';
import { saveModel } from '../native-worker/files/export.ts';
import { importModel } from '../native-worker/files/import.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { ABSENT, formatSeconds } from '../views/format.ts';
import { inFreshProcess, medianRun, runBenchmark } from './support/fresh-process.ts';
import { formatBytes, printHardware, printTable, verdict } from './support/output.ts';
import { selectCases } from './support/selection.ts';

/** For ten times the non-zeros. */
const GREATEST_GROWTH = 12;
const CASES = (['mat', 'matrix-market', 'npz'] as const).map((id) => ({ id }));

/** The five-point stencil, wrapped around so that every column is full. */
const OFFSETS = [0, 1, -1, 100, -100];

const write = inFreshProcess(
  'write',
  ({ path, format, nonZeros }: { path: string; format: ExportFormat; nonZeros: number }) => {
    const n = nonZeros / OFFSETS.length;
    const A = assemble(n, n, (put) => {
      // Values with all their digits, as a finite-element program writes them.
      for (let j = 0; j < n; j++)
        for (const offset of OFFSETS) put((j + offset + n) % n, j, 2 + Math.sin(j + offset / 7));
    });
    const B = tabulate(n, 1, (i) => Number(i === 0));
    const labels = { name: 'stencil', inputs: [], outputs: [] };
    saveModel(path, { model: stateSpace({ A, B, C: transpose(B) }), labels, form: 'first-order', format });
  },
);

const read = inFreshProcess('read', async ({ path, warmUp }: { path: string; warmUp: string }) => {
  // Loading the readers, and the memory of an idle process, would flatter the growth.
  await importModel([warmUp], {});
  const [idleBytes, start] = [process.memoryUsage.rss(), performance.now()];
  const { model } = await importModel([path], {});
  return {
    seconds: (performance.now() - start) / 1000,
    idleBytes,
    nonZeros: countNonZeros(firstOrder(model).A),
  };
});

async function measure(
  format: ExportFormat,
  sizes: readonly number[],
  repeat: number,
  folder: string,
): Promise<string[][]> {
  const [path, warmUp] = ['model', 'small'].map((name) =>
    join(folder, `${name}.${EXPORT_FORMATS[format].extension}`),
  );
  await write({ path: warmUp, format, nonZeros: 5000 });
  const rows: string[][] = [];
  let before: number[] | undefined;
  for (const nonZeros of sizes) {
    await write({ path, format, nonZeros });
    const { result, peakBytes } = await medianRun(
      repeat,
      () => read({ path, warmUp }),
      (run) => run.result.seconds,
    );
    if (result.nonZeros !== nonZeros)
      throw new Error(`${format} gave ${result.nonZeros} of ${nonZeros} non-zeros.`);
    const cost = [result.seconds, peakBytes - result.idleBytes];
    const growth = before?.map((smaller, k) => cost[k] / smaller);
    rows.push([
      format,
      formatCount(nonZeros),
      formatBytes(statSync(path).size),
      formatSeconds(cost[0]),
      formatBytes(cost[1]),
      ...(growth
        ? [...growth.map((ratio) => `${ratio.toFixed(1)}×`), verdict(Math.max(...growth) <= GREATEST_GROWTH)]
        : [ABSENT, ABSENT, '']),
    ]);
    before = cost;
  }
  return rows;
}

await runBenchmark(async () => {
  const { cases, repeat } = selectCases(CASES);
  const largest = Number(
    parseArgs({ options: { largest: { type: 'string', default: '1e7' } }, strict: false }).values.largest,
  );
  if (!(largest >= 1e6 && largest % 500 === 0))
    throw new Error('--largest takes a multiple of 500, from 1000000.');
  printHardware(loadKernel());
  const folder = mkdtempSync(join(tmpdir(), 'ritz-bench-'));
  const rows: string[][] = [];
  try {
    for (const { id } of cases) {
      console.log(`Timing ${id}…`);
      rows.push(...(await measure(id, [largest / 100, largest / 10, largest], repeat, folder)));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  printTable(
    [
      'Format',
      'Non-zeros',
      'File',
      'Time',
      'Memory',
      'Time growth',
      'Memory growth',
      `≤ ${GREATEST_GROWTH}×`,
    ],
    rows,
  );
});
