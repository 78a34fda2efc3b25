// Second-order models of 100,000 coordinates through the command line, with the memory of all of its processes.
// npm run bench -- second-order [--cases=membrane-bounds,bar-bounds,membrane-modal,membrane-so-mm]
import { loadKernel } from '../native-worker/kernel.ts';
import { ABSENT, formatScientific, formatSeconds } from '../views/format.ts';
import { ritzReduce } from './support/command.ts';
import { runBenchmark } from './support/fresh-process.ts';
import { formatBytes, printHardware, printTable, verdict } from './support/output.ts';
import { selectCases } from './support/selection.ts';

const MOST_BYTES = 2 * 2 ** 30;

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
