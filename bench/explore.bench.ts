// How soon the Explore page follows the order on a structure of 100,000 coordinates, and how long the dashboard of a
// model with 64 ports blocks the window: npm run bench -- explore [--small] [--keep=DIR]
// DIR keeps the two projects, which take most of the time, for the next call.
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { KernelReport } from '../native-worker/jobs.ts';
import { runNode } from '../scripts/child.ts';
import { formatCount } from '../views/format.ts';
import { printDemands, printHardware, printTable } from './support/output.ts';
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
  readonly coordinates: number;
  readonly redraws: readonly { order: number; milliseconds: number }[];
  readonly blocks: readonly (Blocks & { name: string })[];
}

const { values } = parseArgs({
  options: { small: { type: 'boolean' }, keep: { type: 'string' } },
  strict: false,
});

/** Elements along the block, of which 106 give 106,848 coordinates, and the grid's side. */
const SIZES = values.small ? { block: 24, grid: 12, ports: 16 } : { block: 106, grid: 20, ports: 64 };

async function projectOf(folder: string, example: string, orders: string): Promise<string> {
  const path = join(folder, `${example.replace(/\W/g, '-')}.ritz`);
  const sweep = [
    'compare',
    `example:${example}`,
    '--methods',
    'bt',
    '--orders',
    orders,
    '--project',
    path,
    '--quiet',
  ];
  if (
    !existsSync(path) &&
    (await runNode('cli/ritz.js', sweep, { stdio: ['ignore', 'ignore', 'inherit'] })) !== 0
  )
    throw new Error(`The runs of ${example} could not be made.`);
  return path;
}

function report({ kernel, coordinates, redraws, blocks }: Timing): boolean {
  const times = redraws.map(({ milliseconds }) => milliseconds).sort((a, b) => a - b);
  const [median, slowest] = [times[times.length >> 1], times.at(-1)!];
  printHardware(kernel);
  printTable(
    ['Longest task, in ms', ...BLOCK_TITLES],
    blocks.map((block) => [block.name, ...blockCells(block)]),
  );
  return printDemands([
    [
      `Each order from ${redraws[0].order} to ${redraws.at(-1)!.order} on ${formatCount(coordinates)} coordinates is drawn within ${LONGEST_BLOCK_MS} ms`,
      slowest <= LONGEST_BLOCK_MS,
      `median ${Math.round(median)} ms, slowest ${Math.round(slowest)} ms`,
    ],
    [
      `With ${SIZES.ports} ports, no block over ${LONGEST_BLOCK_MS} ms`,
      longestBlock(blocks) <= LONGEST_BLOCK_MS,
      `longest ${Math.round(longestBlock(blocks))} ms`,
    ],
  ]);
}

const kept = typeof values.keep === 'string' ? resolve(values.keep) : undefined;
const folder = kept ?? mkdtempSync(join(tmpdir(), 'ritz-explore-'));
try {
  mkdirSync(folder, { recursive: true });
  const timing = await driveApp<Timing>('explore.spec.ts', {
    RITZ_TIMED_STRUCTURE: await projectOf(folder, `solid-block:size=${SIZES.block}`, '10'),
    RITZ_TIMED_PORTS: await projectOf(
      folder,
      `power-grid:size=${SIZES.grid}:ports=${SIZES.ports}`,
      '20,40,60',
    ),
  });
  process.exitCode = report(timing) ? 0 : 1;
} finally {
  if (!kept) rmSync(folder, { recursive: true, force: true });
}
