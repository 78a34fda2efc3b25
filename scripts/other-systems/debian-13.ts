// Programs and libraries of Debian 13, unpacked into a folder and run on that release's own C library.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { privateApt, runTool } from '../../native-worker/system-packages.ts';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';
const SOURCE = `deb [signed-by=${KEYRING}] http://deb.debian.org/debian trixie main\n`;

/** What `bindProgram` needs. */
const BASE = ['libc6', 'libgcc-s1', 'libstdc++6', 'patchelf'];

export const libraryFolder = (tree: string): string => join(tree, 'usr/lib/x86_64-linux-gnu');

const loaderOf = (tree: string): string => join(libraryFolder(tree), 'ld-linux-x86-64.so.2');

/** Unpacks just these packages, without root and without touching the system's package lists. */
export function unpackDebian13(packages: readonly string[], tree: string, scratch: string): void {
  if (process.platform !== 'linux' || process.arch !== 'x64') throw new Error('This needs Debian on x64.');
  mkdirSync(join(scratch, 'none'));
  writeFileSync(join(scratch, 'sources.list'), SOURCE);
  const sources = [`Dir::Etc::SourceList=${scratch}/sources.list`, `Dir::Etc::SourceParts=${scratch}/none`];
  privateApt(scratch, sources)('apt-get', 'download', ...BASE, ...packages);
  for (const file of readdirSync(scratch).filter((name) => name.endsWith('.deb')))
    runTool('dpkg', ['-x', file, tree], scratch);
}

/** Makes a program start on the loader and libraries of `tree`, once that has been moved to `home`. */
export function bindProgram(
  program: string,
  tree: string,
  home: string,
  folders: readonly string[] = [],
): void {
  const patchelf = ['--library-path', libraryFolder(tree), join(tree, 'usr/bin/patchelf')];
  // Unlike LD_LIBRARY_PATH, an RPATH does not reach the system's own programs that this one starts.
  const path = [...folders, libraryFolder(home)].join(':');
  runTool(loaderOf(tree), [...patchelf, '--force-rpath', '--set-rpath', path, program]);
  runTool(loaderOf(tree), [...patchelf, '--set-interpreter', loaderOf(home), program]);
}
