import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { copyLibraries } from '../../native-worker/native/fetch.ts';
import { LIBRARY_FOLDER } from '../../native-worker/native/platform.ts';
import { cacheDirectory } from '../../native-worker/paths.ts';
import { provision } from '../../native-worker/provision.ts';
import { run } from '../child.ts';
import { unpackPinned } from '../npm-package.ts';
import { bindProgram, libraryFolder, unpackDebian13 } from '../other-systems/debian-13.ts';
import { pinsOf, sha256 } from '../packaging/pins.ts';

const SUITESPARSE = [
  ...['libsuitesparseconfig7', 'libamd3', 'libcamd3', 'libcolamd3', 'libccolamd3', 'libbtf2'],
  ...['libcholmod5', 'libklu2', 'libumfpack6'],
];
const PACKAGES = [...SUITESPARSE, 'libopenblas0-pthread', 'libgfortran5', 'libgomp1'];

/** Each of these reaches the bindings, and so the offsets into SuiteSparse's structures. */
const KERNEL_TESTS = ['test/core/kernel', 'test/core/definite', 'test/core/sparse', 'test/worker'];

/** Debian may move on, and must then not pass for the version that the installers have. */
function checkVersion(scratch: string): void {
  const pinned = pinsOf({ platform: 'win32', arch: 'x64' }).libraries.packages;
  const { version } = pinned.find(({ name }) => name === 'libsuitesparseconfig')!;
  const file = readdirSync(scratch).find((name) => name.startsWith('libklu2_'))!;
  if (!file.includes(version)) throw new Error(`The installers pin ${version}, but Debian 13 has ${file}.`);
}

/** `npm run test:pinned [-- FILTER…]`: the kernel's tests on the installers' Node and version of SuiteSparse. */
export async function main(filters: readonly string[]): Promise<number> {
  const { node } = pinsOf({ platform: 'linux', arch: 'x64' });
  const name = `pinned-${sha256(JSON.stringify([node, PACKAGES])).slice(0, 16)}`;
  const home = provision(name, (folder, scratch) => {
    console.error("Fetching Debian 13's SuiteSparse and OpenBLAS. This happens once…");
    unpackDebian13(PACKAGES, folder, scratch);
    checkVersion(scratch);
    // Ritz loads what its cache holds before what the system has, and the tests take this folder for their cache.
    const libraries = join(scratch, 'libraries');
    mkdirSync(libraries);
    copyLibraries(libraryFolder(folder), libraries);
    renameSync(libraries, join(folder, LIBRARY_FOLDER));
    const unpacked = unpackPinned(
      `${node.name}@${node.version}`,
      node.integrity,
      mkdtempSync(join(scratch, 'npm-')),
    );
    copyFileSync(join(unpacked, 'bin/node'), join(folder, 'node'));
    bindProgram(join(folder, 'node'), folder, join(cacheDirectory(), name));
  });
  const env = { ...process.env, RITZ_CACHE: home, RITZ_NODE: undefined, RITZ_KERNEL: 'native' };
  const onPinned = (...args: string[]): Promise<number> => run(join(home, 'node'), args, { env });
  // Vitest's own options may follow the filters, or stand alone.
  const isFiltered = filters.length > 0 && !filters[0].startsWith('-');
  const tests = ['run', '--project', 'native*', ...(isFiltered ? [] : KERNEL_TESTS), ...filters];
  return (await onPinned('cli/ritz.js', 'doctor')) || onPinned('node_modules/vitest/vitest.mjs', ...tests);
}
