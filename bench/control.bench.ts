// What weights add to the truncation of a model of 100,000 states, as whole commands with their errors.
// npm run bench -- control [--repeat=3] [--small]
import type { Measured } from '../core/analysis/results.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { formatCount, formatScientific, formatSeconds } from '../views/format.ts';
import { type Printed, ritzCommand } from './support/command.ts';
import { medianRun, runBenchmark } from './support/fresh-process.ts';
import { formatBytes, printDemands, printHardware, printTable } from './support/output.ts';
import { selectCases } from './support/selection.ts';

/** Points along each side of the square. */
const SIDE = process.argv.includes('--small') ? 100 : 317;

const MOST_RATIO = 1.5;

const CASES = [
  { id: 'plain', flags: '' },
  { id: 'low-pass', flags: '--weight-in low-pass:30' },
  { id: 'two-bands', flags: '--weight-in band-pass:100,1000 --weight-out band-pass:100,1000' },
];

type Run = Printed & { error: { measured: Measured | null } };

await runBenchmark(async () => {
  printHardware(loadKernel());
  const { repeat } = selectCases(CASES);
  const results = [];
  for (const { id, flags } of CASES) {
    const words = `reduce example:convection-diffusion --size ${SIDE} --method bt --order 6 ${flags}`
      .trim()
      .split(' ');
    results.push({
      id,
      ...(await medianRun(
        repeat,
        () => ritzCommand<Run>(words),
        ({ seconds }) => seconds,
      )),
    });
  }
  printTable(
    ['Case', 'States', 'Time', 'Memory', 'Factorisations', 'Weighted error', 'Plain truncation’s'],
    results.map(({ id, seconds, bytes, printed: { model, work, error } }) => [
      id,
      formatCount(model.order),
      formatSeconds(seconds),
      formatBytes(bytes),
      String(work.factorisations),
      ...[error.measured?.error, error.measured?.plain].map((figure) =>
        figure ? formatScientific(figure.relative) : '',
      ),
    ]),
  );
  const [plain, ...weighted] = results;
  const isMet = printDemands(
    weighted.map(({ id, seconds }) => [
      `The case ${id} takes at most ${MOST_RATIO} times as long as the plain one`,
      seconds <= MOST_RATIO * plain.seconds,
      `${(seconds / plain.seconds).toFixed(2)} times`,
    ]),
  );
  if (!isMet) process.exitCode = 1;
});
