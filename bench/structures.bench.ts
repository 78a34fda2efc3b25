// The modes of a real bracket beside CalculiX, and how the import of its files grows.
// npm run bench -- structures [--cases=modes,import,damping] [--repeat=3] [--small]
// With --small each case only shows that it runs: the aims are set for the full sizes.
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { print } from '../cli/terminal.ts';
import { buildExample } from '../core/examples/registry.ts';
import { encodeLines, entriesOf } from '../core/formats/writers/text.ts';
import type { AnyMatrix } from '../core/linalg/types.ts';
import type { Model, SecondOrder } from '../core/models/model.ts';
import { writeAtomically } from '../native-worker/files/atomic.ts';
import { loadKernel } from '../native-worker/kernel.ts';
import type { Work } from '../native-worker/work.ts';
import { matrixFiles, printedFrequencies } from '../test/support/calculix.ts';
import { formatCount } from '../views/format.ts';
import { bracketFolder, bracketLacks, MODES } from './stand-in/bracket.ts';
import { atMost, printCosts } from './stand-in/figures.ts';
import { type Cost, type Printed, ritzCommand, timeProcess } from './support/command.ts';
import { medianRun, runBenchmark } from './support/fresh-process.ts';
import { type Demand, formatBytes, printDemands, printHardware } from './support/output.ts';
import { selectCases } from './support/selection.ts';

/** The bracket's element size in mm, and the elements along two blocks: of about 50,000 and 500,000 coordinates. */
const SIZES = process.argv.includes('--small')
  ? { bracket: 12, blocks: [20, 40] }
  : { bracket: 4, blocks: [84, 184] };

/** Two timings on one machine can differ by this factor without a cause. */
const NOISE = 1.15;

const { cases, repeat } = selectCases([
  { id: 'modes', run: modes },
  { id: 'import', run: growth },
  { id: 'damping', run: damping },
]);

const median = <Run extends Cost>(run: () => Promise<Run>): Promise<Run> =>
  medianRun(repeat, run, ({ seconds }) => seconds);

async function modes(): Promise<Demand[]> {
  const lack = bracketLacks();
  if (lack) return (print([`Skipped: it needs ${lack}.`]), []);
  const folder = await bracketFolder(SIZES.bracket);
  const env = { ...process.env, OMP_NUM_THREADS: String(availableParallelism()) };
  const peer = await median(() => timeProcess('ccx', ['modes'], { cwd: folder, env }));
  const words = [
    'modes',
    ...matrixFiles(join(folder, 'matrices')),
    join(folder, 'mesh.inp'),
    '--count',
    String(MODES),
  ];
  const own = await median(() =>
    ritzCommand<{ work: Work; coordinates: number; complete: boolean; modes: { hz: number }[] }>(words),
  );
  const { coordinates, complete, modes: found } = own.printed;
  const expected = printedFrequencies(readFileSync(join(folder, 'modes.dat'), 'latin1'));
  printCosts({
    [`CalculiX, ${MODES} modes of ${formatCount(coordinates)} coordinates`]: peer,
    'ritz modes, from its files': own,
  });
  const worst = Math.max(...found.map(({ hz }, j) => Math.abs(hz / expected[j] - 1)));
  return [
    atMost('The time, as a share of CalculiX’s', own.seconds / peer.seconds, 0.5),
    atMost(
      'The largest difference in a complete list',
      complete && found.length === MODES ? worst : null,
      1e-6,
    ),
  ];
}

/** The block as CalculiX would write it. Returns the files. */
function writeBlock(job: string, size: number): string[] {
  const { K, M, attached } = buildExample('solid-block', { size }) as Model & SecondOrder;
  const { node, direction } = attached!.dofs!;
  function* upper(X: AnyMatrix): Generator<string> {
    for (const [i, j, value] of entriesOf(X))
      if (i <= j) yield `${i + 1} ${j + 1} ${value.toExponential(13)}`;
  }
  const files = {
    sti: upper(K),
    mas: upper(M),
    dof: Array.from(node, (id, row) => `${id}.${direction[row]}`),
  };
  return Object.entries(files).map(([ending, lines]) => {
    writeAtomically(`${job}.${ending}`, encodeLines(lines));
    return `${job}.${ending}`;
  });
}

async function growth(): Promise<Demand[]> {
  const folder = mkdtempSync(join(tmpdir(), 'ritz-bench-'));
  try {
    const runs: (Cost & { size: number; printed: { work?: Work; order: number } })[] = [];
    for (const size of SIZES.blocks) {
      const files = writeBlock(join(folder, `block-${size}`), size);
      const run = await median(() => ritzCommand<{ work?: Work; order: number }>(['info', ...files]));
      runs.push({ ...run, size: files.reduce((sum, path) => sum + statSync(path).size, 0) });
    }
    const title = (run: (typeof runs)[number]): string =>
      `Import of ${formatCount(run.printed.order)} coordinates, ${formatBytes(run.size)}`;
    printCosts(Object.fromEntries(runs.map((run) => [title(run), run])));
    const [small, large] = runs;
    const perByte = large.seconds / large.size / (small.seconds / small.size);
    return [atMost('The larger import’s time for each byte, over the smaller’s', perByte, NOISE)];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function damping(): Promise<Demand[]> {
  const model = `example:solid-block:size=${SIZES.blocks[1]}`;
  const run = await ritzCommand<Printed>([
    'reduce',
    model,
    '--damping-ratio',
    '0.02',
    '--method',
    'auto',
    '--target-h2',
    '0.01',
  ]);
  const { stable, error, model: full } = run.printed;
  printCosts({ [`auto with 2% modal damping, ${formatCount(full.order)} coordinates`]: run });
  return [atMost('The H2 error of a stable result', stable ? error.h2Relative : null, 0.01)];
}

await runBenchmark(async () => {
  printHardware(loadKernel());
  for (const { id, run } of cases) {
    print(['', `-- ${id} --`]);
    if (!printDemands(await run())) process.exitCode = 1;
  }
});
