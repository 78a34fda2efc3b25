// Fetches the native libraries from the system's package archive, without root.
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { messageOf } from '../../core/errors.ts';
import { provision } from '../provision.ts';
import { unpackPackages } from '../system-packages.ts';
import { LIBRARY_FOLDER, libraryDirectory, libraryStem, PACKAGES } from './platform.ts';

/** A machine that is offline should not wait for the network at every start. */
const RETRY_AFTER_MS = 60 * 60_000;

function choosePackages(known: string[]): string[] {
  return Object.entries(PACKAGES).map(([library, pattern]) => {
    const name = known.findLast((candidate) => pattern.test(candidate));
    if (!name) throw new Error(`the package archive cannot be reached, or has no ${library}`);
    return name;
  });
}

/** Gathers in `folder` the libraries that an installation of the packages would add to this system. */
function gatherLibraries(folder: string, scratch: string): void {
  const tree = join(scratch, 'tree');
  fs.mkdirSync(tree);
  unpackPackages(choosePackages, tree, scratch);
  copyLibraries(tree, folder);
}

/** Copies the libraries that Ritz loads out of a tree of unpacked packages. */
export function copyLibraries(tree: string, folder: string): void {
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
      gatherLibraries(folder, scratch);
      fs.rmSync(record, { force: true });
    } catch (error) {
      fs.writeFileSync(record, messageOf(error));
      throw error;
    }
  });
}
