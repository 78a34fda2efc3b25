// Windows' own Node under Wine 10. Debian 12's Wine 8 crashes it.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { cacheDirectory, ROOT } from '../../native-worker/paths.ts';
import { provision } from '../../native-worker/provision.ts';
import { unpackPinned } from '../npm-package.ts';
import { pinsOf, sha256 } from '../packaging/pins.ts';
import { bindProgram, libraryFolder, unpackDebian13 } from './debian-13.ts';

const WINE = 'wine-10';

/** Enough for a console program: no graphics, sound or network. */
const PACKAGES = ['wine64', 'libwine', 'libunwind8', 'liblzma5', 'libz-mingw-w64'];

const WINDOWS = { platform: 'win32', arch: 'x64' } as const;

/** Wine shows the whole Linux file system as drive Z. */
export const windowsPath = (path: string): string => `Z:${path.replaceAll('/', '\\')}`;

function installWine(tree: string, scratch: string): void {
  console.error('Fetching Wine 10 from Debian 13. This happens once…');
  unpackDebian13(PACKAGES, tree, scratch);
  const home = join(cacheDirectory(), WINE);
  const programs = join(tree, 'usr/lib/wine');
  // Debian's is a script that looks for the server in the system's folders.
  renameSync(join(programs, 'wineserver64'), join(programs, 'wineserver'));
  for (const name of ['wine64', 'wineserver'])
    bindProgram(join(programs, name), tree, home, [join(libraryFolder(home), 'wine/x86_64-unix')]);
  // The server looks for its character tables one folder too deep.
  symlinkSync('.', join(tree, 'usr/share/wine/wine'));
  // The package's own installation script does this.
  const zlib = join(libraryFolder(tree), 'wine/x86_64-windows/zlib1.dll');
  copyFileSync(join(tree, 'usr/x86_64-w64-mingw32/lib/zlib1.dll'), zlib);
  const descriptor = openSync(zlib, 'r+');
  writeSync(descriptor, Buffer.from('Wine builtin DLL'.padEnd(32, '\0')), 0, 32, 64);
  closeSync(descriptor);
}

interface LockedPackage {
  readonly version: string;
  readonly integrity: string;
  readonly os?: readonly string[];
  readonly cpu?: readonly string[];
}

/** A folder with the installer's node.exe, and in node_modules the Windows builds that the lock file names. */
export function windowsPackages(): string {
  const lock = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  const builds = Object.entries(lock.packages as Record<string, LockedPackage>).filter(
    ([, { os, cpu }]) => os?.includes(WINDOWS.platform) && cpu?.includes(WINDOWS.arch),
  );
  const { node } = pinsOf(WINDOWS);
  return provision(`windows-${sha256(JSON.stringify([node, builds])).slice(0, 16)}`, (folder, scratch) => {
    console.error("Fetching Windows' Node and packages. This happens once…");
    const unpack = (name: string, { version, integrity }: LockedPackage): string =>
      unpackPinned(`${name}@${version}`, integrity, mkdtempSync(join(scratch, 'npm-')));
    copyFileSync(join(unpack(node.name, node), 'bin/node.exe'), join(folder, 'node.exe'));
    for (const [path, pin] of builds) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      renameSync(unpack(path.split('node_modules/').at(-1)!, pin), join(folder, path));
    }
  });
}

/**
 * Runs a Windows program in a new Windows of its own, which lies in `scratch` and ends with it. Its output comes by
 * way of a file, since Node cannot write to a Linux pipe from there.
 */
export async function runOnWine(
  command: readonly string[],
  { cwd, env, scratch }: { cwd: string; env: NodeJS.ProcessEnv; scratch: string },
): Promise<number> {
  const programs = join(provision(WINE, installWine), 'usr/lib/wine');
  const environment = {
    ...process.env,
    WINEPREFIX: join(scratch, 'windows'),
    WINEDEBUG: '-all',
    // No offer to download .NET or a browser, and no entries in this desktop's menus.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
    DISPLAY: '',
    LC_ALL: 'C.UTF-8',
    ...env,
  };
  const stop = (): void => {
    for (const flag of ['--kill', '--wait'])
      spawnSync(join(programs, 'wineserver'), [flag], { env: environment });
  };
  const log = join(scratch, 'output.log');
  const output = openSync(log, 'w');
  process.on('SIGINT', stop).on('SIGTERM', stop);
  try {
    const wine = spawn(join(programs, 'wine64'), command, {
      cwd,
      env: environment,
      stdio: ['ignore', output, output],
    });
    const follower = spawn('tail', ['--follow', '--lines=+1', `--pid=${wine.pid}`, log], {
      stdio: 'inherit',
    });
    const [[code]] = await Promise.all([once(wine, 'exit'), once(follower, 'exit')]);
    return code ?? 1;
  } finally {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    stop();
    closeSync(output);
  }
}
