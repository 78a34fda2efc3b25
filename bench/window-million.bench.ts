// IRKA at order 10 on a million states, from the window: npm run bench -- window-million [--size=1000] [--only=editor]
// The model is the convection-diffusion example, with the square of the size as its states. The benchmark starts the
// run, cancels it, starts it again, looks at the result, reopens the project and edits a matrix.
import { parseArgs } from 'node:util';
import { print } from '../cli/terminal.ts';
import type { RunRecord } from '../db/records.ts';
import type { KernelReport } from '../native-worker/jobs.ts';
import { formatCount } from '../views/format.ts';
import { type Demand, formatBytes, printDemands, printHardware, printTable } from './support/output.ts';
import { driveApp, LONGEST_BLOCK_MS, longestBlock, type Phase, printPhases } from './window/timing.ts';

/** A stretch of time in which a job showed one stage. */
interface Stage {
  readonly job: string;
  readonly stage: string;
  readonly seconds: number;
  /** The longest time in which its fraction, its steps and its count of factorisations all stood still. */
  readonly gap: number;
}

interface Reduction {
  readonly run: RunRecord;
  readonly stages: readonly Stage[];
  readonly cancelSeconds: number;
  /** The jobs that reopening the project started. */
  readonly recomputed: readonly string[];
}

interface Timing {
  readonly kernel: KernelReport;
  readonly phases: readonly Phase[];
  readonly reduction?: Reduction;
}

const MOST_BYTES = 8 * 2 ** 30;
const LONGEST_CANCEL_SECONDS = 2;
/** A factorisation says nothing until it ends, so this allows for one of a million states. */
const LONGEST_GAP_SECONDS = 30;
/** A hundred times the error that order 10 has on smaller grids. */
const LARGEST_ERROR = 1e-6;

const seconds = (time: number): string => `${time.toFixed(2)} s`;

function demandsOnRun({ run, stages, cancelSeconds, recomputed }: Reduction): Demand[] {
  const gap = Math.max(...stages.filter(({ job }) => job === run.name).map((stage) => stage.gap));
  const error = run.errors?.h2?.relative ?? NaN;
  return [
    [
      `Converges to a stable model with an H2 error below ${LARGEST_ERROR.toExponential()}`,
      run.result?.status === 'converged' && run.result.stable && error < LARGEST_ERROR,
      `${run.result?.status} in ${seconds(run.result?.seconds ?? NaN)}, error ${error.toExponential(1)}`,
    ],
    [`The run's progress moves every ${LONGEST_GAP_SECONDS} s`, gap <= LONGEST_GAP_SECONDS, seconds(gap)],
    [
      `Cancels within ${LONGEST_CANCEL_SECONDS} s`,
      cancelSeconds <= LONGEST_CANCEL_SECONDS,
      seconds(cancelSeconds),
    ],
    ['Reopening computes nothing', recomputed.length === 0, recomputed.join(', ') || 'no job'],
  ];
}

function report({ kernel, phases, reduction }: Timing): boolean {
  const [peak, block] = [Math.max(...phases.map(({ bytes }) => bytes)), longestBlock(phases)];
  const demands: Demand[] = [
    ...(reduction ? demandsOnRun(reduction) : []),
    [`All processes below ${formatBytes(MOST_BYTES)}`, peak < MOST_BYTES, formatBytes(peak)],
    [`No block over ${LONGEST_BLOCK_MS} ms`, block <= LONGEST_BLOCK_MS, `${Math.round(block)} ms`],
  ];
  printHardware(kernel);
  if (reduction) {
    printTable(
      ['Progress shown', 'Time', 'Longest gap'],
      reduction.stages.map((each) => [
        `${each.job}: ${each.stage}`,
        seconds(each.seconds),
        seconds(each.gap),
      ]),
    );
  }
  printPhases(phases);
  return printDemands(demands);
}

const { values } = parseArgs({
  options: { size: { type: 'string' }, only: { type: 'string' } },
  strict: false,
});
const size = Number(values.size ?? 1000);

if (!Number.isInteger(size) || size < 100) {
  print([
    `--size must be a whole number from 100, not "${values.size}": a smaller run ends before it can be cancelled.`,
  ]);
  process.exitCode = 2;
} else if (process.platform !== 'linux') {
  print(['Skipped: the memory of the processes is read from /proc, which only Linux has.']);
} else {
  print([`Convection and diffusion with ${formatCount(size ** 2)} states`]);
  const settings = {
    RITZ_TIMED_SIZE: String(size),
    RITZ_TIMED_ONLY: values.only === 'editor' ? 'editor' : '',
  };
  process.exitCode = report(await driveApp<Timing>('million.spec.ts', settings)) ? 0 : 1;
}
