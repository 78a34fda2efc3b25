// How small netlists get, how much faster ngspice then runs, and what a million elements cost. `--small` only shows
// that each case runs.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { print } from '../cli/terminal.ts';
import type { CircuitFindings } from '../core/analysis/results.ts';
import { messageOf } from '../core/errors.ts';
import { totalOf } from '../core/models/circuit/netlist.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import type { Work } from '../native-worker/work.ts';
import { formatCount, formatNumber, formatSeconds } from '../views/format.ts';
import { bus, busBench, type Circuit, grid, gridBench } from './circuits/netlists.ts';
import { atMost, printCosts, withinMemory } from './stand-in/figures.ts';
import { type Cost, ritzCommand } from './support/command.ts';
import { medianRun, runBenchmark } from './support/fresh-process.ts';
import { type Demand, printDemands, printHardware, printTable } from './support/output.ts';
import { selectCases } from './support/selection.ts';

const IS_SMALL = process.argv.includes('--small');

type Reduced = Cost & { printed: { circuit: CircuitFindings; work: Work } };

/** Writes original.sp and reduced.sp. */
function reduce(folder: string, { text, hz, termination }: Circuit, target: number): Promise<Reduced> {
  writeFileSync(join(folder, 'original.sp'), text);
  const flags = `--method auto --target-relative ${target} --band 0,${hz} --hz --termination ${termination.join()}`;
  return ritzCommand([
    'reduce',
    join(folder, 'original.sp'),
    ...flags.split(' '),
    '--out',
    join(folder, 'reduced.sp'),
  ]);
}

/** The inner nodes and the elements that a plain SciPy implementation of the same algorithm arrives at. */
const SIZES: readonly [name: string, make: () => Circuit, target: number, nodes: number, elements: number][] =
  [
    ['grid(32, 32)', () => grid(32, 32), 0.01, 14, 1612],
    ['grid(32, 32)', () => grid(32, 32), 0.001, 32, 2242],
    ['grid(64, 32)', () => grid(64, 32), 0.01, 33, 2277],
    ['grid(64, 32)', () => grid(64, 32), 0.001, 63, 3327],
    ['bus(16, 100)', () => bus(16, 100), 0.01, 146, 6106],
    ['bus(16, 100)', () => bus(16, 100), 0.001, 166, 6792],
    ['grid(64, 128)', () => grid(64, 128), 0.01, 49, 23_189],
    ['grid(64, 128)', () => grid(64, 128), 0.001, 115, 31_835],
    ['grid(64, 256)', () => grid(64, 256), 0.01, 48, 78_738],
    ['grid(64, 256)', () => grid(64, 256), 0.001, 133, 100_753],
  ];

async function sizes(folder: string): Promise<Demand[]> {
  const [rows, shares, errors]: [string[][], number[], number[]] = [[], [], []];
  for (const [name, make, target, nodes, elements] of SIZES.slice(0, IS_SMALL ? 1 : undefined)) {
    const { seconds, printed } = await reduce(folder, make(), target);
    const { before, after, error } = printed.circuit;
    shares.push(after.innerNodes / nodes, totalOf(after) / elements);
    errors.push(error.value / target);
    const counts = [after.innerNodes, totalOf(before), totalOf(after)].map(formatCount);
    rows.push([name, String(target), formatNumber(error.value, 2), ...counts, formatSeconds(seconds)]);
  }
  printTable(['Circuit', 'Target', 'Error', 'Inner nodes', 'Elements before', 'After', 'Time'], rows);
  return [
    atMost('The largest size over the reference’s', Math.max(...shares), 1.1),
    atMost('The largest error over its target', Math.max(...errors), 1),
  ];
}

/** The pins' voltages at even steps, and the whole time that ngspice takes. */
async function transient(
  folder: string,
  file: string,
  body: string,
  pins: readonly string[],
): Promise<{ seconds: number; volts: number[] }> {
  const script = [
    'set wr_singlescale',
    'set numdgt=12',
    'tran 2p 2.4n',
    'linearize',
    `wrdata volts ${pins.map((pin) => `v(${pin})`).join(' ')}`,
    'quit',
  ];
  const deck = [
    'bench',
    body.replace('part.sp', file),
    '.options norefvalue',
    '.control',
    ...script,
    '.endc',
    '.end',
    '',
  ];
  writeFileSync(join(folder, 'bench.cir'), deck.join('\n'));
  // Not by `timeProcess`, whose watch on the memory slows a run as short as the reduced circuit's.
  const start = performance.now();
  execFileSync('ngspice', ['--batch', '--no-spiceinit', 'bench.cir'], { cwd: folder, stdio: 'ignore' });
  const seconds = (performance.now() - start) / 1000;
  const rows = readFileSync(join(folder, 'volts'), 'utf8').trim().split('\n');
  return { seconds, volts: rows.flatMap((row) => row.trim().split(/\s+/).slice(1).map(Number)) };
}

async function transients(folder: string): Promise<Demand[]> {
  if (spawnSync('ngspice', ['--version']).status !== 0) return (print(['Skipped: it needs ngspice.']), []);
  const cases = [
    {
      name: 'grid(32, 32)',
      circuit: IS_SMALL ? grid(12, 5) : grid(32, 32),
      bench: gridBench,
      share: 0.06 / 11.5,
    },
    {
      name: 'bus(8, 100)',
      circuit: IS_SMALL ? bus(2, 20) : bus(8, 100),
      bench: busBench,
      share: 0.071 / 1.6,
    },
  ];
  const [rows, demands, speedUps]: [string[][], Demand[], number[]] = [[], [], []];
  for (const { name, circuit, bench, share } of cases) {
    await reduce(folder, circuit, 0.01);
    // The reduced circuit takes a fraction of a second, which one run does not measure well.
    const timed = (file: string): ReturnType<typeof transient> =>
      medianRun(
        3,
        () => transient(folder, file, bench(circuit), circuit.pins),
        ({ seconds }) => seconds,
      );
    const [full, small] = [await timed('original.sp'), await timed('reduced.sp')];
    const extreme = (values: number[], pick: (a: number, b: number) => number): number =>
      values.reduce((a, b) => pick(a, b));
    const swing = extreme(full.volts, Math.max) - extreme(full.volts, Math.min);
    const error = extreme(
      full.volts.map((value, k) => Math.abs(value - small.volts[k])),
      Math.max,
    );
    speedUps.push(full.seconds / small.seconds);
    rows.push([
      name,
      formatSeconds(full.seconds),
      formatSeconds(small.seconds),
      ...[error, swing].map((volts) => `${formatNumber(1000 * volts, 3)} mV`),
    ]);
    if (!IS_SMALL) demands.push(atMost(`The peak error of ${name} over its swing`, error / swing, share));
  }
  printTable(['Transient', 'Original', 'Reduced', 'Peak error', 'Swing'], rows);
  const least = IS_SMALL ? 1 : 50;
  return [
    ...demands,
    [
      `The reduced grid runs at least ${least} times as fast`,
      speedUps[0] >= least,
      formatNumber(speedUps[0], 3),
    ],
  ];
}

/** The sides of grids with about 100,000 and 1,000,000 elements. */
const SIDES = IS_SMALL ? [51, 160] : [160, 504];

async function million(folder: string): Promise<Demand[]> {
  const runs: Reduced[] = [];
  for (const side of SIDES) runs.push(await reduce(folder, grid(side, 63), 0.01));
  const nameOf = ({ printed: { circuit } }: Reduced): string =>
    `${formatCount(totalOf(circuit.before))} elements to ${formatCount(totalOf(circuit.after))}`;
  printCosts(Object.fromEntries(runs.map((run) => [nameOf(run), run])));
  const [less, more] = runs;
  return [
    atMost('The error', more.printed.circuit.error.value, 0.01),
    atMost('Factorisations', more.printed.work.factorisations, 10),
    withinMemory(more.bytes, 4),
    atMost('The time for ten times the elements, as a factor', more.seconds / less.seconds, 20),
  ];
}

await runBenchmark(async () => {
  const { cases } = selectCases(
    Object.entries({ sizes, transients, million }).map(([id, run]) => ({ id, run })),
  );
  printHardware(loadKernel());
  const folder = mkdtempSync(join(tmpdir(), 'ritz-bench-'));
  for (const { id, run } of cases) {
    print(['', `-- ${id} --`]);
    const failed = (error: unknown): Demand[] => [['It runs to its end', false, messageOf(error)]];
    if (!printDemands(await run(folder).catch(failed))) process.exitCode = 1;
  }
  rmSync(folder, { recursive: true });
});
