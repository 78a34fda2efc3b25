// Ritz beside pyMOR, on the same models from the same starting shifts.
// npm run bench -- peer [--cases=rail-irka,rail-bt,grid-irka,grid-bt] [--repeat=3]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../core/errors.ts';
import { buildExample } from '../core/examples/registry.ts';
import { geometricSpace } from '../core/linalg/spacing.ts';
import { saveModel } from '../native-worker/files/export.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { ABSENT, formatNumber, formatSeconds } from '../report/format.ts';
import {
  findPeer,
  measureErrors,
  timePeer,
  timeRitz,
  type Peer,
  type Task,
  type Timing,
} from './peer/sides.ts';
import { medianRun, runBenchmark } from './support/fresh-process.ts';
import { formatBytes, printHardware, printTable, verdict } from './support/output.ts';
import { selectCases } from './support/selection.ts';

const TARGET = { irkaPerStep: 5, bt: 3, gridPeakBytes: 2 ** 30 };
/** Errors count as equal up to this ratio: an IRKA that does not settle stops at no particular model. */
const EQUAL_ERROR = 1.05;
/** pyMOR's defaults. */
const IRKA_LIMITS = { tol: 1e-4, maxIter: 100 };

interface Subject {
  readonly name: string;
  readonly order: number;
  /** The first and last of IRKA's starting shifts. */
  readonly band: readonly [number, number];
  readonly memoryLimit?: number;
  /** The model's file, written into `folder` if it is generated. */
  file(folder: string): string | undefined;
}

const SUBJECTS: readonly Subject[] = [
  {
    name: 'rail',
    order: 20,
    band: [1e-5, 1e1],
    file: () => process.env.RITZ_BENCHMARKS && join(process.env.RITZ_BENCHMARKS, 'rail_5177.mat'),
  },
  {
    name: 'grid',
    order: 10,
    band: [1e1, 1e4],
    memoryLimit: TARGET.gridPeakBytes,
    file(folder) {
      const [path, model] = [join(folder, 'grid.mat'), buildExample('convection-diffusion', { size: 200 })];
      const labels = { name: 'grid', inputs: [], outputs: [] };
      saveModel(path, { model, labels, form: 'first-order', format: 'mat' });
      return path;
    },
  },
];

const CASES = SUBJECTS.flatMap((subject) =>
  (['irka', 'bt'] as const).map((method) => ({ id: `${subject.name}-${method}`, subject, method })),
);

type Case = (typeof CASES)[number];

interface Side extends Timing {
  readonly name: string;
  readonly error: number;
}

function taskOf({ subject: { order, band }, method }: Case, path: string): Task {
  if (method === 'bt') return { path, order, method };
  return { path, order, method, shifts: geometricSpace(...band, order), ...IRKA_LIMITS };
}

/** Ritz, and then the peer if there is one. */
async function measure(task: Task, peer: Peer | undefined, repeat: number): Promise<Side[]> {
  const median = (time: typeof timeRitz): Promise<Timing> =>
    medianRun(
      repeat,
      () => time(task),
      (run) => run.seconds,
    );
  const runs = [{ name: 'Ritz', ...(await median(timeRitz)) }];
  if (peer) runs.push({ name: peer.name, ...(await median(timePeer)) });
  const { result: errors } = await measureErrors({
    path: task.path,
    reduced: runs.map((run) => run.reduced),
  });
  return runs.map((run, k) => ({ ...run, error: errors[k] }));
}

const sideRow = (id: string, side: Side): string[] => [
  `${id}, ${side.name}`,
  formatSeconds(side.seconds),
  ...(side.steps > 0 ? [String(side.steps), formatSeconds(side.secondsPerStep)] : [ABSENT, ABSENT]),
  formatNumber(side.error),
  side.peakBytes ? formatBytes(side.peakBytes) : ABSENT,
];

/** The targets are set against pyMOR, so ratios to the baseline get no verdict. */
function targetRows(
  { id, method, subject: { memoryLimit } }: Case,
  [ritz, peer]: Side[],
  isPymor: boolean,
): string[][] {
  const ratio = (what: string, value: number, target?: string, isMet: boolean = false): string[] => [
    `${id}, ${what}`,
    `${value.toFixed(2)}×`,
    ...(target && isPymor ? [target, verdict(isMet)] : ['', '']),
  ];
  const speed = (what: string, value: number, least: number): string[] =>
    ratio(what, value, `≥ ${least}×`, value >= least);
  const rows: string[][] = [];
  if (peer) {
    const [whole, error] = [peer.seconds / ritz.seconds, ritz.error / peer.error];
    if (method === 'bt') rows.push(speed('speed', whole, TARGET.bt));
    else {
      rows.push(speed('speed per step', peer.secondsPerStep / ritz.secondsPerStep, TARGET.irkaPerStep));
      rows.push(ratio('speed of the whole run', whole));
    }
    rows.push(ratio('error', error, `≤ ${EQUAL_ERROR}×`, error <= EQUAL_ERROR));
  }
  const peak = ritz.peakBytes!;
  if (memoryLimit)
    rows.push([
      `${id}, peak memory`,
      formatBytes(peak),
      `< ${formatBytes(memoryLimit)}`,
      verdict(peak < memoryLimit),
    ]);
  return rows;
}

function announcePeer(): Peer | undefined {
  try {
    const peer = findPeer();
    if (peer.missing)
      console.log(`Python cannot import pyMOR (${peer.missing}), so a plain SciPy baseline is timed.`);
    console.log(`Peer: ${peer.versions}`);
    return peer;
  } catch (error) {
    console.log(`Ritz is timed alone, since the peer needs Python with SciPy: ${messageOf(error)}.`);
    return undefined;
  }
}

await runBenchmark(async () => {
  const { cases, repeat } = selectCases(CASES);
  printHardware(loadKernel());
  const peer = announcePeer();
  console.log(
    'rail: the steel rail, 5,177 states, to order 20. grid: convection-diffusion, 40,000 states, to order 10.',
  );
  const [sides, targets]: string[][][] = [[], []];
  const folder = mkdtempSync(join(tmpdir(), 'ritz-bench-'));
  try {
    for (const chosen of cases) {
      const path = chosen.subject.file(folder);
      console.log(path ? `Timing ${chosen.id}…` : `Skipping ${chosen.id}: RITZ_BENCHMARKS is not set.`);
      if (!path) continue;
      const measured = await measure(taskOf(chosen, path), peer, repeat);
      sides.push(...measured.map((side) => sideRow(chosen.id, side)));
      targets.push(...targetRows(chosen, measured, !peer?.missing));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  printTable(['Run', 'Time', 'Steps', 'Per step', 'Relative H2 error', 'Peak memory'], sides);
  printTable([peer ? `Ritz against ${peer.name}` : 'Ritz', 'Measured', 'Target', ''], targets);
});
