// What the benchmarks of the window share. The specs in test/timing drive the app, and the benchmarks judge.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PLAYWRIGHT, runNode } from '../../scripts/child.ts';
import { formatBytes, printTable } from '../support/output.ts';

/** In milliseconds. Time on the processor leaves out what other programs took from it. */
interface Longest {
  readonly elapsed: number;
  readonly processor: number;
}

/** The longest task of the page, and of the main process. */
export interface Blocks {
  readonly page: Longest;
  readonly main: Longest;
}

export const LONGEST_BLOCK_MS = 100;

export const BLOCK_TITLES = ['Page', 'on the processor', 'Main process', 'on the processor'];

export const blockCells = ({ page, main }: Blocks): string[] =>
  [page.elapsed, page.processor, main.elapsed, main.processor].map((time) => time.toFixed(0));

export const longestBlock = (all: readonly Blocks[]): number =>
  Math.max(...all.flatMap(({ page, main }) => [page.elapsed, main.elapsed]));

export interface Phase extends Blocks {
  readonly name: string;
  readonly seconds: number;
  /** The peak of the resident memory of all the app's processes together. */
  readonly bytes: number;
}

export function printPhases(phases: readonly Phase[]): void {
  printTable(
    ['Phase, and its longest task in ms', 'Time', 'Memory', ...BLOCK_TITLES],
    phases.map((phase) => [
      phase.name,
      `${phase.seconds.toFixed(2)} s`,
      formatBytes(phase.bytes),
      ...blockCells(phase),
    ]),
  );
}

/** Runs a spec, and returns what it has written to the file that RITZ_TIMING names. */
export async function driveApp<Timing>(
  spec: string,
  settings: Readonly<Record<string, string>>,
): Promise<Timing> {
  const folder = mkdtempSync(join(tmpdir(), 'ritz-timing-'));
  const env = { ...process.env, ...settings, RITZ_TIMING: join(folder, 'timing.json') };
  try {
    if ((await runNode(PLAYWRIGHT, ['test', '--config', 'test/timing', spec], { env })) !== 0) {
      throw new Error('The app could not be driven.');
    }
    return JSON.parse(readFileSync(env.RITZ_TIMING, 'utf8')) as Timing;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
