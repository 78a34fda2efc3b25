import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { acquireLock } from './file-lock.js';
import { cacheDirectory } from './paths.ts';

/**
 * The cache's folder of this name, filled by `fill` on first use. Other processes wait meanwhile, and the folder
 * appears whole or not at all. `scratch` is for intermediate files, and is deleted afterwards.
 */
export function provision(name: string, fill: (folder: string, scratch: string) => void): string {
  const target = join(cacheDirectory(), name);
  if (existsSync(target)) return target;
  const release = acquireLock(`${target}.lock`);
  const staging = `${target}.partial`;
  const clear = (): void => rmSync(staging, { recursive: true, force: true });
  try {
    if (existsSync(target)) return target;
    clear();
    const [folder, scratch] = [join(staging, 'folder'), join(staging, 'scratch')];
    for (const path of [folder, scratch]) mkdirSync(path, { recursive: true });
    fill(folder, scratch);
    renameSync(folder, target);
    return target;
  } finally {
    clear();
    release();
  }
}
