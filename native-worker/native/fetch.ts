// Fetches the native libraries from the system's package archive, without root.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { messageOf } from '../../core/errors.ts';
import { provision } from '../provision.ts';
import { LIBRARY_FOLDER, libraryDirectory, libraryStem, PACKAGES } from './platform.ts';

const COMMAND_TIMEOUT_MS = 120_000;
/** A machine that is offline should not wait for the network at every start. */
const RETRY_AFTER_MS = 60 * 60_000;

function run(command: string, args: string[], cwd: string): string {
  const env = { ...process.env, LC_ALL: 'C' };
  const result = spawnSync(command, args, { cwd, env, encoding: 'utf8', timeout: COMMAND_TIMEOUT_MS });
  if (result.status === 0) return result.stdout;
  if (result.error && 'code' in result.error && result.error.code === 'ENOENT') {
    throw new Error(`this system has no ${command}`);
  }
  throw new Error(`${command} failed (${result.error?.message ?? result.stderr.trim().split('\n').at(-1)})`);
}

/** Downloads into `scratch` the packages that an installation would add to this system. */
function downloadPackages(scratch: string): void {
  for (const folder of ['lists/partial', 'cache']) fs.mkdirSync(join(scratch, folder), { recursive: true });
  const settings = [
    `Dir::State::Lists=${scratch}/lists`,
    `Dir::Cache=${scratch}/cache`,
    'Acquire::Retries=1',
  ];
  const apt = (command: string, ...args: string[]): string =>
    run(command, [...settings.flatMap((setting) => ['-o', setting]), ...args], scratch);
  apt('apt-get', 'update');
  const known = apt('apt-cache', 'pkgnames', 'lib').split('\n').sort();
  const wanted = Object.entries(PACKAGES).map(([library, pattern]) => {
    const name = known.findLast((candidate) => pattern.test(candidate));
    if (!name) throw new Error(`the package archive cannot be reached, or has no ${library}`);
    return name;
  });
  const plan = apt('apt-get', 'install', '--simulate', '--no-install-recommends', ...wanted);
  const missing = [...plan.matchAll(/^Inst (\S+)/gm)].map(([, name]) => name);
  if (missing.length > 0) apt('apt-get', 'download', ...missing);
}

/** Unpacks the downloads, and gathers their libraries in `folder`. */
function unpackLibraries(scratch: string, folder: string): void {
  const tree = join(scratch, 'tree');
  fs.mkdirSync(tree);
  for (const file of fs.readdirSync(scratch))
    if (file.endsWith('.deb')) run('dpkg', ['-x', file, tree], scratch);
  for (const file of fs.readdirSync(tree, { recursive: true, encoding: 'utf8' })) {
    if (libraryStem(basename(file))) fs.copyFileSync(join(tree, file), join(folder, basename(file)));
  }
}

function recentFailure(record: string): string | undefined {
  const written = fs.statSync(record, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity;
  return Date.now() - written < RETRY_AFTER_MS ? fs.readFileSync(record, 'utf8') : undefined;
}

/** Fills `libraryDirectory()` unless it exists. With `insist` it tries even if an attempt has just failed. */
export function fetchLibraries(insist: boolean, onNotice?: (message: string) => void): void {
  if (process.platform !== 'linux') throw new Error('Ritz can fetch them on Debian and Ubuntu only');
  const record = `${libraryDirectory()}.failed`;
  provision(LIBRARY_FOLDER, (folder, scratch) => {
    const failure = insist ? undefined : recentFailure(record);
    if (failure) throw new Error(failure);
    onNotice?.('Fetching the native numerical libraries. This happens once.');
    try {
      downloadPackages(scratch);
      unpackLibraries(scratch, folder);
      fs.rmSync(record, { force: true });
    } catch (error) {
      fs.writeFileSync(record, messageOf(error));
      throw error;
    }
  });
}
