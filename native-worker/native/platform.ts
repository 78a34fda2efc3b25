// Every name and path of a native library, by platform.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { bundled, cacheDirectory } from '../paths.ts';

export type LibraryName = 'openblas' | 'cholmod' | 'klu' | 'umfpack';

/** The Debian and Ubuntu packages that hold the libraries. Their names end in a version that varies. */
export const PACKAGES: Record<LibraryName, RegExp> = {
  openblas: /^libopenblas0-pthread$/,
  cholmod: /^libcholmod\d+$/,
  klu: /^libklu\d+$/,
  umfpack: /^libumfpack\d+$/,
};

/** Each comes after all that it needs, so that the loader finds those loaded and needs no search path. */
const LOAD_ORDER = [
  ...['quadmath', 'gfortran', 'gomp', 'openblas', 'blas', 'lapack', 'suitesparseconfig'],
  ...['amd', 'camd', 'colamd', 'ccolamd', 'btf', 'metis', 'cholmod', 'klu', 'umfpack'],
];

const LINUX_VERSIONS: Record<LibraryName, number[]> = {
  openblas: [0],
  cholmod: [5, 4, 3],
  klu: [2, 1],
  umfpack: [6, 5],
};

const MAC_FOLDERS = ['/opt/homebrew', '/usr/local'].flatMap((root) => [
  `${root}/opt/openblas/lib`,
  `${root}/lib`,
]);

/** What to ask the system's loader for, best first. */
export function systemCandidates(name: LibraryName): string[] {
  if (process.platform === 'win32') return [`lib${name}.dll`, `${name}.dll`];
  if (process.platform === 'darwin') return MAC_FOLDERS.map((folder) => `${folder}/lib${name}.dylib`);
  return LINUX_VERSIONS[name].map((version) => `lib${name}.so.${version}`);
}

export function installationHint(): string {
  if (process.platform === 'win32') return 'Put the DLLs of OpenBLAS and SuiteSparse on the PATH.';
  if (process.platform === 'darwin') return 'Install them with: brew install openblas suite-sparse';
  return 'Install OpenBLAS and SuiteSparse with the package manager.';
}

/** Where, in its cache, Ritz keeps the libraries that the system lacks. */
export const LIBRARY_FOLDER = `native-${process.platform}-${process.arch}`;

/** The folder of the libraries that came with the installer, within its runtime. */
export const BUNDLED_LIBRARIES = 'lib';

export const libraryDirectory = (): string =>
  bundled(BUNDLED_LIBRARIES) ?? join(cacheDirectory(), LIBRARY_FOLDER);

/** `klu` for `libklu.so.1`; undefined for a file that Ritz does not load. */
export function libraryStem(file: string): string | undefined {
  const stem = /^lib(\w+)\.so\.\d+$/.exec(file)?.[1];
  return LOAD_ORDER.find((known) => known === stem);
}

/** The paths of the libraries in `directory` by stem, in the order in which to load them. */
export function librariesIn(directory: string): [stem: string, path: string][] {
  const files = existsSync(directory) ? readdirSync(directory) : [];
  return LOAD_ORDER.flatMap((stem) =>
    files
      .filter((file) => libraryStem(file) === stem)
      .map((file): [string, string] => [stem, join(directory, file)]),
  );
}
