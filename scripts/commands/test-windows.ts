import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gatherFmuLibraries } from '../../native-worker/fmu/libraries.ts';
import { cacheDirectory, ROOT } from '../../native-worker/paths.ts';
import { runTool } from '../../native-worker/system-packages.ts';
import { runOnWine, windowsPackages, windowsPath } from '../other-systems/wine.ts';

const NOT_COPIED = ['.git', 'node_modules', 'dist', 'out', 'release', 'test-results'];

/** A clone as it would be on Windows. Its packages are links to this one's files where the file system allows. */
function makeClone(clone: string, packages: string): void {
  mkdirSync(clone);
  for (const name of readdirSync(ROOT).filter((entry) => !NOT_COPIED.includes(entry)))
    cpSync(join(ROOT, name), join(clone, name), { recursive: true });
  for (const source of [ROOT, packages]) {
    const copy = (...flags: string[]): string =>
      runTool('cp', ['--archive', '--no-clobber', ...flags, join(source, 'node_modules'), clone]);
    try {
      copy('--link');
    } catch {
      copy();
    }
  }
}

/** `npm run test:windows [-- FILTER…]`: the command line's and the store's tests, on Windows' own Node under Wine. */
export async function main(filters: readonly string[]): Promise<number> {
  const packages = windowsPackages();
  const scratch = mkdtempSync(join(cacheDirectory(), 'windows-run-'));
  try {
    const cwd = join(scratch, 'ritz');
    makeClone(cwd, packages);
    const outside = ['RITZ_BENCHMARKS', 'RITZ_SAMPLES'].map((name) => {
      const folder = process.env[name];
      return [name, folder && windowsPath(resolve(folder))];
    });
    const libraries = join(scratch, 'fmu');
    for (const sentence of gatherFmuLibraries(libraries)) console.error(sentence);
    const env = {
      ...Object.fromEntries(outside),
      RITZ_FMU_LIBRARIES: windowsPath(libraries),
      RITZ_CACHE: undefined,
      RITZ_NODE: undefined,
    };
    const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/windows/vitest.config.ts'];
    return await runOnWine([join(packages, 'node.exe'), ...vitest, ...filters], { cwd, env, scratch });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
