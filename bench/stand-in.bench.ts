// Real structures and a many-port circuit, as whole commands with their errors, each beside another program.
// npm run bench -- stand-in [--cases=block,bracket,growth,window,grid] [--repeat=3] [--small]
// With --small each case only shows that it runs: the aims are set for the full sizes.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { print } from '../cli/terminal.ts';
import { messageOf } from '../core/errors.ts';
import { buildExample } from '../core/examples/registry.ts';
import type { SparseMatrix } from '../core/linalg/types.ts';
import type { SecondOrder } from '../core/models/model.ts';
import type { RunRecord } from '../db/records.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import { ROOT } from '../native-worker/paths.ts';
import type { Work } from '../native-worker/work.ts';
import { formatCount, formatSeconds } from '../views/format.ts';
import { compilePeers, peerTimes } from './solvers/peers.ts';
import { bracketFolder, bracketLacks, MODES } from './stand-in/bracket.ts';
import { atMost, printCosts, saveStructure, withinMemory } from './stand-in/figures.ts';
import { type Cost, type Printed, ritzCommand, timeProcess } from './support/command.ts';
import { medianRun, runBenchmark } from './support/fresh-process.ts';
import { type Demand, printDemands, printHardware, printTable } from './support/output.ts';
import { selectCases } from './support/selection.ts';
import { driveApp, type Phase, printPhases } from './window/timing.ts';

/** Elements along a block, the bracket's element size in mm, and the grid's side. */
const SIZES = process.argv.includes('--small')
  ? { block: 20, bracket: 12, middling: 20, huge: 24, grid: 40, ports: 4 }
  : { block: 40, bracket: 4, middling: 84, huge: 184, grid: 276, ports: 64 };

const TARGET = 0.01;
const PROJECTED = 300;

/** Of the block of 40 × 10 × 4 elements, from SciPy, to seven digits. */
const BLOCK = {
  h2: 9.509011e-6,
  hinf: 6.131055e-6,
  hsv: [3.080316e-6, 3.050775e-6, 6.267739e-7, 6.24163e-7],
};
const SAME_FIGURE = 1e-5;

type Analysed = typeof BLOCK & { stable: boolean | null; work: Work };

interface Setting {
  readonly folder: string;
  /** The run with the median time. */
  median<Run extends Cost>(this: void, run: () => Promise<Run>): Promise<Run>;
}

const automatic =
  (model: string, ...target: string[]) =>
  (): Promise<Cost & { printed: Printed }> =>
    ritzCommand(['reduce', model, '--method', 'auto', ...target, String(TARGET)]);

const meetsTarget = ({ stable, error }: Printed): Demand =>
  atMost('The H2 error of a stable result', stable ? error.h2Relative : null, TARGET);

const skipped = (lack: string): Demand[] => (print([`Skipped: it needs ${lack}.`]), []);

async function block({ folder, median }: Setting): Promise<Demand[]> {
  const path = join(folder, 'block.mat');
  saveStructure(path, buildExample('solid-block', { size: SIZES.block }));
  const script = ['-B', join(ROOT, 'bench/stand-in/projection.py'), path, String(PROJECTED)];
  // SciPy gets whichever of one BLAS thread and all of them suits it.
  const projections = [];
  for (const env of [process.env, { ...process.env, OPENBLAS_NUM_THREADS: '1' }])
    projections.push(await median(() => timeProcess(process.env.PYTHON ?? 'python3', script, { env })));
  const [scipy] = projections.sort((a, b) => a.seconds - b.seconds);
  const analysis = await median(() => ritzCommand<Analysed>(['analyze', path]));
  const auto = await median(automatic(path, '--target-h2'));
  printCosts({ [`SciPy, to ${PROJECTED} coordinates`]: scipy, 'ritz analyze': analysis, 'ritz, auto': auto });
  const { h2, hinf, hsv, stable, work } = analysis.printed;
  const figures = [h2 / BLOCK.h2, hinf / BLOCK.hinf, ...BLOCK.hsv.map((value, k) => hsv[k] / value)];
  const projected = (JSON.parse(scipy.output) as { h2: number }).h2;
  return [
    ['It is found stable', stable === true, String(stable)],
    atMost("The H2 norm's deviation from SciPy's", Math.abs(h2 / projected - 1), SAME_FIGURE),
    atMost(
      'The deviation of norms and Hankel values',
      Math.max(...figures.map((x) => Math.abs(x - 1))),
      SAME_FIGURE,
    ),
    atMost('Factorisations of analyze', work.factorisations, 8),
    atMost("The time of analyze over SciPy's", analysis.seconds / scipy.seconds, 2),
    meetsTarget(auto.printed),
    atMost('States of the result', auto.printed.states, 18),
    atMost("The time of auto over SciPy's", auto.seconds / scipy.seconds, 2),
  ];
}

async function bracket({ median }: Setting): Promise<Demand[]> {
  const lack = bracketLacks();
  if (lack) return skipped(lack);
  const cwd = await bracketFolder(SIZES.bracket);
  const env = { ...process.env, OMP_NUM_THREADS: String(availableParallelism()) };
  const calculix = await median(() => timeProcess('ccx', ['modes'], { cwd, env }));
  // CalculiX may end with code 0 after an error.
  if (!calculix.output.includes('Job finished')) throw new Error(`CalculiX failed:\n${calculix.output}`);
  const auto = await median(automatic(join(cwd, 'bracket.mat'), '--target-h2'));
  print([`${formatCount(auto.printed.model.order)} coordinates become ${auto.printed.states} states.`]);
  printCosts({ [`CalculiX, ${MODES} modes`]: calculix, 'ritz, auto': auto });
  return [
    meetsTarget(auto.printed),
    atMost("The time over CalculiX's", auto.seconds / calculix.seconds, 0.75),
    withinMemory(auto.bytes, 1.2),
  ];
}

async function growth({ folder, median }: Setting): Promise<Demand[]> {
  const program = compilePeers(folder);
  if (!program) return skipped('a C compiler, libsuitesparse-dev and libmumps-seq-dev');
  const sides = [];
  for (const size of [SIZES.middling, SIZES.huge]) {
    const auto = await median(automatic(`example:solid-block:size=${size}`, '--target-h2'));
    const { K } = buildExample('solid-block', { size }) as SecondOrder;
    const [ordering, factorisation] = peerTimes(program, [K, K] as SparseMatrix[], 'cholmod').cholmod;
    sides.push({ name: `${formatCount(K.rows)} coordinates`, auto, ordering, factorisation });
  }
  printCosts(Object.fromEntries(sides.map(({ name, auto }) => [name, auto])));
  printTable(
    ['CHOLMOD, on one thread', 'Ordering', 'Factorisation'],
    sides.map((side) => [side.name, formatSeconds(side.ordering), formatSeconds(side.factorisation)]),
  );
  const [less, more] = sides;
  const ratio = more.auto.seconds / less.auto.seconds / (more.factorisation / less.factorisation);
  return [
    ...sides.map(({ auto }) => meetsTarget(auto.printed)),
    atMost("The growth in time over that of CHOLMOD's factorisation", ratio, 1.5),
  ];
}

async function inWindow(): Promise<Demand[]> {
  if (process.platform !== 'linux') return skipped("Linux's /proc");
  type Timing = { phases: Phase[]; order: number; run: RunRecord };
  const settings = { RITZ_TIMED_SIZE: String(SIZES.huge) };
  const { phases, order, run } = await driveApp<Timing>('solid.spec.ts', settings);
  print([`${formatCount(order)} coordinates become ${run.result?.states ?? run.result?.order} states.`]);
  printPhases(phases);
  return [
    atMost('The H2 error of a stable result', run.result?.stable ? run.errors?.h2?.relative : null, TARGET),
    withinMemory(Math.max(...phases.map(({ bytes }) => bytes)), 12),
  ];
}

async function grid({ median }: Setting): Promise<Demand[]> {
  const model = `example:power-grid:size=${SIZES.grid}:ports=${SIZES.ports}`;
  const auto = await median(automatic(model, '--keep-passivity', '--target-hinf'));
  const { error, checks, work, states } = auto.printed;
  print([`${formatCount(auto.printed.model.order)} states with ${SIZES.ports} ports become ${states}.`]);
  printCosts({ 'ritz, auto': auto });
  const passivity = checks.find(({ property }) => /passiv/i.test(property));
  return [
    ['The result is checked to be passive', passivity?.holds === true, String(passivity?.holds)],
    atMost('Its H∞ error', error.hinfRelative, TARGET),
    atMost('Factorisations', work.factorisations, 10),
    withinMemory(auto.bytes, 4),
  ];
}

await runBenchmark(async () => {
  const all = Object.entries({ block, bracket, growth, window: inWindow, grid });
  const { cases, repeat } = selectCases(all.map(([id, run]) => ({ id, run })));
  printHardware(loadKernel());
  const median: Setting['median'] = (run) => medianRun(repeat, run, ({ seconds }) => seconds);
  const folder = mkdtempSync(join(tmpdir(), 'ritz-bench-'));
  for (const { id, run } of cases) {
    print(['', `-- ${id} --`]);
    const failed = (error: unknown): Demand[] => [['It runs to its end', false, messageOf(error)]];
    if (!printDemands(await run({ folder, median }).catch(failed))) process.exitCode = 1;
  }
  rmSync(folder, { recursive: true });
});
