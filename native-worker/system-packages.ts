// Packages from a Debian or Ubuntu archive, unpacked into a folder without root.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const TOOL_TIMEOUT_MS = 10 * 60_000;

/** Runs a program to its end and returns what it printed. A failure is told in one line. */
export function runTool(
  command: string,
  args: readonly string[],
  cwd?: string,
  variables?: NodeJS.ProcessEnv,
): string {
  const env = { ...process.env, LC_ALL: 'C', DEBIAN_FRONTEND: 'noninteractive', ...variables };
  const limits = { timeout: TOOL_TIMEOUT_MS, maxBuffer: Infinity };
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    ...limits,
  });
  if (status === 0) return stdout;
  if (error && 'code' in error && error.code === 'ENOENT') throw new Error(`this system has no ${command}`);
  throw new Error(`${command} failed (${error?.message ?? stderr.trim().split('\n').at(-1)})`);
}

/** Runs apt's programs in `scratch`, on fresh package lists of their own. */
export function privateApt(
  scratch: string,
  overrides: readonly string[] = [],
): (command: string, ...args: string[]) => string {
  for (const folder of ['lists/partial', 'cache']) mkdirSync(join(scratch, folder), { recursive: true });
  const settings = [
    `Dir::State::Lists=${scratch}/lists`,
    `Dir::Cache=${scratch}/cache`,
    'Acquire::Retries=1',
    ...overrides,
  ];
  const apt = (command: string, ...args: string[]): string =>
    runTool(command, [...settings.flatMap((setting) => ['-o', setting]), ...args], scratch);

  apt('apt-get', 'update');
  return apt;
}

/**
 * Unpacks into `tree` what an installation would add to this system. `choose` picks the packages, given the sorted
 * names of the archive's libraries.
 */
export function unpackPackages(
  choose: (libraries: string[]) => string[],
  tree: string,
  scratch: string,
): void {
  const apt = privateApt(scratch);
  const wanted = choose(apt('apt-cache', 'pkgnames', 'lib').split('\n').sort());
  const plan = apt('apt-get', 'install', '--simulate', '--no-install-recommends', ...wanted);
  const missing = [...plan.matchAll(/^Inst (\S+)/gm)].map(([, name]) => name);
  if (missing.length > 0) apt('apt-get', 'download', ...missing);
  for (const file of readdirSync(scratch))
    if (file.endsWith('.deb')) runTool('dpkg', ['-x', file, tree], scratch);
}
