// How long each interaction blocks the window, with a job running and 30 runs of rail_5177.mat in the dashboard,
// and whether reopening that project computes anything: npm run bench -- window [--model=FILE]
// FILE is another model of at least 4 inputs, or a project that already holds the runs.
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { print } from '../cli/terminal.ts';
import type { KernelReport } from '../native-worker/jobs.ts';
import { runNode } from '../scripts/child.ts';
import { printHardware, printTable, verdict } from './support/output.ts';
import {
  BLOCK_TITLES,
  blockCells,
  type Blocks,
  driveApp,
  LONGEST_BLOCK_MS,
  longestBlock,
} from './window/timing.ts';

interface Timing {
  readonly kernel: KernelReport;
  readonly recomputed: readonly string[];
  /** The longest tasks of each interaction, and whether the job still ran afterwards. */
  readonly blocks: readonly (Blocks & { name: string; busy: boolean })[];
}

const SWEEP = ['--methods', 'irka,isrk,bt', '--orders', '2,4,6,8,10,12,14,16,18,20', '--max-iter', '30'];

/** The command line's codes for results that were written, sound or not. */
const WRITTEN = [0, 3];

async function makeProject(model: string, project: string): Promise<void> {
  if (model.endsWith('.ritz')) return copyFileSync(model, project);
  const sweep = ['compare', model, ...SWEEP, '--project', project, '--quiet'];
  if (!WRITTEN.includes(await runNode('cli/ritz.js', sweep, { stdio: ['ignore', 'ignore', 'inherit'] }))) {
    throw new Error('The 30 runs could not be made.');
  }
}

async function measure(model: string, folder: string): Promise<Timing> {
  const project = join(folder, 'sweep.ritz');
  await makeProject(model, project);
  return driveApp<Timing>('window.spec.ts', { RITZ_TIMED_PROJECT: project });
}

function report({ kernel, recomputed, blocks }: Timing): boolean {
  const longest = longestBlock(blocks);
  const busy = blocks.every((block) => block.busy);
  const responsive = longest <= LONGEST_BLOCK_MS && busy;
  printHardware(kernel);
  printTable(
    ['Longest task, in ms', ...BLOCK_TITLES],
    blocks.map((block) => [block.name, ...blockCells(block)]),
  );
  print([
    '',
    ...(busy ? [] : ['The job ended too soon: some interactions were timed without it.']),
    `No block over ${LONGEST_BLOCK_MS} ms: ${verdict(responsive)} (longest ${Math.round(longest)} ms)`,
    `Reopening computes nothing: ${verdict(recomputed.length === 0)} ${recomputed.join(', ')}`,
  ]);
  return responsive && recomputed.length === 0;
}

const { values } = parseArgs({ options: { model: { type: 'string' } }, strict: false });
const { RITZ_BENCHMARKS } = process.env;
const model = values.model ?? (RITZ_BENCHMARKS && join(RITZ_BENCHMARKS, 'rail_5177.mat'));

if (typeof model === 'string' && model) {
  const folder = mkdtempSync(join(tmpdir(), 'ritz-window-'));
  try {
    process.exitCode = report(await measure(model, folder)) ? 0 : 1;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
} else {
  print(['Skipped: set RITZ_BENCHMARKS to the folder that holds rail_5177.mat, or give --model=FILE.']);
}
