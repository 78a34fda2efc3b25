import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, type TestContext } from 'vitest';
import { isVariable } from '../../core/formats/items.ts';
import type { ImportChoices } from '../../core/formats/types.ts';
import { toRows } from '../../core/linalg/matrix.ts';
import { toDense } from '../../core/linalg/sparse.ts';
import { matricesOf } from '../../core/models/kinds.ts';
import type { Model } from '../../core/models/model.ts';
import { importModel } from '../../native-worker/files/import.ts';
import { listFiles } from '../../native-worker/files/listing.ts';
import { readFiles } from '../../native-worker/files/read-files.ts';

export type Files = Record<string, string | Uint8Array>;

const root = mkdtempSync(join(tmpdir(), 'ritz-formats-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

export function folderWith(files: Files = {}) {
  const folder = mkdtempSync(join(root, 'set-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Every matrix at a path, as rows by name. */
export async function matricesAt(path: string) {
  const { items } = await readFiles(listFiles([path]), 0);
  return Object.fromEntries(
    items.filter(isVariable).map(({ name, matrix }) => [name, toRows(toDense(matrix))]),
  );
}

export const matricesIn = (files: Files) => matricesAt(folderWith(files));

export const imported = (files: Files, choices: ImportChoices = {}) =>
  importModel([folderWith(files)], choices);

export const rowsOf = (model: Model) =>
  Object.fromEntries(
    Object.entries(matricesOf(model)).map(([name, matrix]) => [name, toRows(toDense(matrix!))]),
  );

/** Debian's packages install for the system's Python, which need not be the first on the path. */
const PROGRAMS = {
  python: {
    command: ['/usr/bin/python3'],
    probe: ['-c', 'import h5py, scipy'],
    needs: 'python3-scipy and python3-h5py',
  },
  octave: {
    command: ['octave-cli', '--norc', '--quiet'],
    probe: ['--eval', 'pkg load control'],
    needs: 'octave and octave-control',
  },
  cc: { command: ['cc'], probe: ['--version'], needs: 'a C compiler' },
  ngspice: { command: ['ngspice', '--batch', '--no-spiceinit'], probe: ['--version'], needs: 'ngspice' },
};

export type Program = keyof typeof PROGRAMS;

const present = new Map<Program, boolean>();

/** Runs another program in a folder. Where it is not installed the test is skipped, except in CI. */
export function run(
  { skip }: Pick<TestContext, 'skip'>,
  program: Program,
  folder: string,
  ...args: string[]
) {
  const {
    command: [file, ...options],
    probe,
    needs,
  } = PROGRAMS[program];
  if (!process.env.CI) {
    if (!present.has(program)) present.set(program, spawnSync(file, [...options, ...probe]).status === 0);
    if (!present.get(program)) skip(`needs ${needs}`);
  }
  return execFileSync(file, [...options, ...args], { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
}

export const programFile = (name: string) => join(import.meta.dirname, 'programs', name);
