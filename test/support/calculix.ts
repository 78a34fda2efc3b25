// The real CalculiX, and a deck for it.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { range } from '../../core/linalg/spacing.ts';

/** Continuous integration installs it, so there its absence is a failure. */
export const noCalculix = !process.env.CI && spawnSync('ccx', ['-v']).error !== undefined;

export const MATRIX_STEP = '*STEP\n*FREQUENCY, SOLVER=MATRIXSTORAGE\n*END STEP';

/** `job` is the deck's path without `.inp`. CalculiX writes beside it. Returns what it printed to `.dat`. */
export function runCalculix(job: string, deck: string): string {
  writeFileSync(`${job}.inp`, deck);
  execFileSync('ccx', [basename(job)], { cwd: dirname(job), stdio: 'ignore' });
  return readFileSync(`${job}.dat`, 'latin1');
}

export const matrixFiles = (job: string): string[] =>
  ['sti', 'mas', 'dof', 'inp'].map((ending) => `${job}.${ending}`);

/** In Hz, from the table of eigenvalues. */
export function printedFrequencies(printed: string): number[] {
  const [table] = printed.split('P A R T I C I P A T I O N');
  const squares = [...table.matchAll(/^\s+\d+\s+(\d\.\d+E[-+]\d+)\s/gm)].map(([, square]) => Number(square));
  return squares.map((square) => Math.sqrt(square) / (2 * Math.PI));
}

/** A steel bar of 400 × 30 × 20 mm in hexahedra, clamped at x = 0. The set TIP is its far corner, the last node. */
export function barDeck([nx, ny, nz]: readonly number[], steps: string): string {
  const node = (i: number, j: number, k: number): number => 1 + (i * (ny + 1) + j) * (nz + 1) + k;
  const grid = (a: number, b: number, c: number): number[][] =>
    range(a).flatMap((i) => range(b).flatMap((j) => range(c).map((k) => [i, j, k])));
  const corners = (i: number, j: number, k: number): number[] =>
    [k, k + 1].flatMap((z) => [node(i, j, z), node(i + 1, j, z), node(i + 1, j + 1, z), node(i, j + 1, z)]);
  return [
    '*NODE, NSET=NALL',
    ...grid(nx + 1, ny + 1, nz + 1).map(([i, j, k]) =>
      [node(i, j, k), ...[(400 * i) / nx, (30 * j) / ny, (20 * k) / nz].map((x) => x.toFixed(6))].join(', '),
    ),
    '*ELEMENT, TYPE=C3D8, ELSET=EALL',
    ...grid(nx, ny, nz).map(([i, j, k], at) => [at + 1, ...corners(i, j, k)].join(', ')),
    `*NSET, NSET=FIX, GENERATE\n1, ${node(0, ny, nz)}, 1`,
    `*NSET, NSET=TIP\n${node(nx, ny, nz)}`,
    '*BOUNDARY\nFIX, 1, 3',
    '*MATERIAL, NAME=STEEL\n*ELASTIC\n210000, 0.3\n*DENSITY\n7.85e-9',
    '*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL',
    `${steps}\n`,
  ].join('\n');
}
