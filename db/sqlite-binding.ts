import { spawnSync } from 'node:child_process';
import { copyFileSync, cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join } from 'node:path';
import { InputError } from '../core/errors.ts';
import { bundled } from '../native-worker/paths.ts';
import { provision } from '../native-worker/provision.ts';

/** better-sqlite3's own binaries need this Node-API version (Node 22, Electron 35), and crash on an older one. */
const PREBUILT_NODE_API = 10;
export const ADDON = 'better_sqlite3.node';
const SHOWN_LOG_LINES = 15;

const packages = createRequire(import.meta.url);

function folderOf(name: string): string {
  return dirname(packages.resolve(`${name}/package.json`));
}

function checkTools(): void {
  const tools = [process.env.CXX ?? 'c++', 'make', 'python3'];
  const missing = tools.filter((tool) => spawnSync(`${tool} --version`, { shell: true }).status !== 0);
  if (missing.length === 0) return;
  throw new InputError(
    `On this version of Node, Ritz must compile SQLite once, and cannot find ${missing.join(', ')}. ` +
      'Install a C++ compiler, make and Python (on Debian or Ubuntu: sudo apt-get install g++ make python3), ' +
      'or use Node 22.14 or later.',
  );
}

/** Node's headers usually lie beside it, which spares node-gyp a download. */
function headerFlags(node: string): string[] {
  const prefix = dirname(dirname(node));
  return existsSync(join(prefix, 'include', 'node', 'node_api.h')) ? [`--nodedir=${prefix}`] : [];
}

/** Returns the addon's path. */
function compileIn(scratch: string): string {
  for (const name of ['better-sqlite3', 'node-addon-api']) {
    const filter = (path: string): boolean => basename(path) !== 'prebuilds';
    cpSync(folderOf(name), join(scratch, 'node_modules', name), { recursive: true, filter });
  }
  const cwd = join(scratch, 'node_modules', 'better-sqlite3');
  const node = process.env.RITZ_NODE ?? process.execPath;
  const nodeGyp = join(folderOf('node-gyp'), 'bin', 'node-gyp.js');
  const flags = ['--release', '--force_build=1', '--jobs=max', '--loglevel=error', ...headerFlags(node)];
  const env = {
    ...process.env,
    PATH: `${dirname(node)}${delimiter}${process.env.PATH}`,
    // Node 20 and Electron 33 have the calls of Node-API 10 only as experimental ones.
    CXXFLAGS: '-UNAPI_VERSION -DNAPI_EXPERIMENTAL',
    // SQLite mostly moves matrices to and from the disk, and compiles far sooner than with -O3.
    CFLAGS: '-O1',
  };
  const { status, stderr, error } = spawnSync(node, [nodeGyp, 'rebuild', ...flags], {
    cwd,
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
    maxBuffer: Infinity,
  });
  if (status !== 0) {
    const log = error?.message ?? stderr.trim().split('\n').slice(0, SHOWN_LOG_LINES).join('\n');
    throw new InputError(`SQLite did not compile. Node 22.14 or later needs no compiler.\n${log}`);
  }
  return join(cwd, 'build', 'Release', ADDON);
}

function compile(folder: string): void {
  checkTools();
  console.error('Compiling SQLite. This happens once, and takes about a minute…');
  // Not in the cache, whose path may hold a space: node-gyp's makefiles break on one.
  const scratch = mkdtempSync(join(tmpdir(), 'ritz-sqlite-'));
  try {
    copyFileSync(compileIn(scratch), join(folder, ADDON));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** The addon for Node 20 and Electron 33, compiled into the cache on first use. */
export function compiledBinding(): string {
  const { version } = packages('better-sqlite3/package.json') as { version: string };
  return join(provision(`sqlite-${version}-${process.platform}-${process.arch}`, compile), ADDON);
}

/** The addon that this runtime needs, or undefined where better-sqlite3's own will do. */
export function sqliteBinding(): string | undefined {
  return Number(process.versions.napi) >= PREBUILT_NODE_API
    ? undefined
    : (bundled(ADDON) ?? compiledBinding());
}
