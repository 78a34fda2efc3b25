// What must run in a fresh clone, before any package is installed and TypeScript can be compiled.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isFresh, refresh, ROOT } from './stamps.js';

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
 * Loads a bundle of dist/. It is built first in a fresh or edited clone, and in a package that was installed from
 * git with no scripts allowed.
 * @param {'cli.js' | 'library.js'} name
 * @returns {Promise<Record<string, unknown>>}
 */
export async function loadBundle(name) {
  if (!isFresh('packages') || !isFresh('cli')) {
    try {
      accessSync(ROOT, constants.W_OK);
    } catch (cause) {
      const remedy = 'Run "ritz --version" once as the user who installed it.';
      throw new Error(`Ritz has to be built, and cannot write to ${ROOT}. ${remedy}`, { cause });
    }
    await (await loadScript('build')).buildCommandLine();
  }
  return import(new URL(`../dist/${name}`, import.meta.url).href);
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
