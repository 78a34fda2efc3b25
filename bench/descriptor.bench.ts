// CUREd SPARK on Stokes flow with 19,039 states, through the command line.
// npm run bench -- descriptor
import { loadKernel } from '../native-worker/kernel.ts';
import { formatScientific, formatSeconds } from '../views/format.ts';
import { ritzReduce } from './support/command.ts';
import { runBenchmark } from './support/fresh-process.ts';
import { formatBytes, printHardware, printTable, verdict } from './support/output.ts';

const MOST_BYTES = 1.5 * 2 ** 30;

await runBenchmark(async () => {
  printHardware(loadKernel());
  const { printed, bytes, seconds } = await ritzReduce(
    'example:stokes --size 80 --input 1 --output 1 --method cured-spark',
  );
  const figures = [formatScientific(printed.error.h2Relative!), formatSeconds(seconds), formatBytes(bytes)];
  printTable(
    ['Case', 'Order', 'Relative H2 error', 'Time', 'Memory', '< 1.5 GiB'],
    [['stokes-cured-spark', String(printed.order), ...figures, verdict(bytes < MOST_BYTES)]],
  );
  if (bytes >= MOST_BYTES) process.exitCode = 1;
});
