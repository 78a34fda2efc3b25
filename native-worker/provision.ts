import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { acquireLock } from './file-lock.js';
import { cacheDirectory } from './paths.ts';

/** Writes a folder's contents. `scratch` is for intermediate files, and is deleted afterwards. */
type Fill<Result> = (folder: string, scratch: string) => Result;

/** Yields the folders to fill if `target` is missing, and moves the result into place unless the loop is left early. */
function* ifMissing(target: string): Generator<[folder: string, scratch: string]> {
  if (existsSync(target)) return;
  const release = acquireLock(`${target}.lock`);
  const staging = `${target}.partial`;
  const clear = (): void => rmSync(staging, { recursive: true, force: true });
  try {
    if (existsSync(target)) return;
    clear();
    const [folder, scratch] = [join(staging, 'folder'), join(staging, 'scratch')];
    for (const path of [folder, scratch]) mkdirSync(path, { recursive: true });
    yield [folder, scratch];
    renameSync(folder, target);
  } finally {
    clear();
    release();
  }
}

/**
 * The cache's folder of this name, filled on first use. Other processes wait meanwhile, and the folder appears
 * whole or not at all.
 */
export function provision(name: string, fill: Fill<void>): string {
  const target = join(cacheDirectory(), name);
  for (const folders of ifMissing(target)) fill(...folders);
  return target;
}

/** As `provision`. Waiting blocks the thread, so await one call before making another. */
export async function provisionAsync(name: string, fill: Fill<Promise<void>>): Promise<string> {
  const target = join(cacheDirectory(), name);
  for (const folders of ifMissing(target)) await fill(...folders);
  return target;
}
