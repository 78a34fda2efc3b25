// Matrices as a script's arrays. They pass as JSON, so they get the same checks and options as a file's.
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../core/errors.ts';
import type * as Api from './index.js';

async function withScratchFile<T>(use: (path: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'ritz-'));
  try {
    return await use(join(folder, 'arrays.json'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** JSON has no typed arrays, and would write NaN as null. */
function plain(_: string, value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array, Number);
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}

export function withArraysAsFile<T>(arrays: Api.Arrays, use: (path: string) => Promise<T>): Promise<T> {
  if (typeof arrays !== 'object' || arrays === null)
    throw new InputError('Give a path, a list of paths, or matrices by name, as in { A, B, C }.');
  return withScratchFile(async (path) => {
    await writeFile(path, JSON.stringify(arrays, plain));
    return use(path);
  });
}

export const arraysWrittenBy = (write: (path: string) => Promise<unknown>): ReturnType<typeof Api.matrices> =>
  withScratchFile(async (path) => {
    await write(path);
    const { labels: _, ...arrays } = JSON.parse(await readFile(path, 'utf8'));
    return arrays;
  });
