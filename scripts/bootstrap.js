// What must run in a fresh clone, before any package is installed and TypeScript can be compiled.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { refresh, ROOT } from './stamps.js';

/**
 * @param {string} lockFile
 * @returns {[string, { version?: string, optional?: boolean }][]}
 */
function packagesIn(lockFile) {
  const path = join(ROOT, lockFile);
  return existsSync(path) ? Object.entries(JSON.parse(readFileSync(path, 'utf8')).packages) : [];
}

/** @returns {boolean} whether npm's record of node_modules agrees with the lock file, as after `npm install` */
function packagesMatchLock() {
  const installed = new Map(packagesIn('node_modules/.package-lock.json'));
  return packagesIn('package-lock.json').every(
    ([path, { version, optional }]) => path === '' || optional || installed.get(path)?.version === version,
  );
}

/** @returns {void} */
function installPackages() {
  if (packagesMatchLock()) return;
  console.error('Installing packages…');
  // No install script is needed: native parts are provisioned on first use. Standard output belongs to the command.
  const { status } = spawnSync(
    'npm ci --ignore-scripts --include=dev --no-audit --no-fund --loglevel=error',
    {
      cwd: ROOT,
      shell: true,
      stdio: ['ignore', 2, 2],
    },
  );
  if (status !== 0) throw new Error('npm could not install the packages. Its messages are above.');
}

/**
 * Installs the packages if need be, and loads a TypeScript module of this folder.
 * @param {string} name
 * @returns {Promise<Record<string, (...parameters: unknown[]) => unknown>>}
 */
export async function loadScript(name) {
  await refresh('packages', installPackages);
  const { tsImport } = await import('tsx/esm/api');
  return tsImport(`./${name}.ts`, { parentURL: import.meta.url, tsconfig: join(ROOT, 'tsconfig.json') });
}

/**
 * Ends the process after a set-up step has failed.
 * @param {unknown} error
 * @returns {never}
 */
export function abort(error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
