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

interface Layout {
  /** Matches the name by which other libraries ask for a library, and captures its stem. */
  readonly fileName: RegExp;
  /** The stems of all that an installer must bring. Each comes after all that it needs. */
  readonly loadOrder: readonly string[];
}

const BLAS = ['openblas', 'blas', 'lapack'];
const SUITESPARSE = [
  'suitesparseconfig',
  'amd',
  'camd',
  'colamd',
  'ccolamd',
  'btf',
  'cholmod',
  'klu',
  'umfpack',
];

/** The loader finds a library's dependencies loaded already, and needs no search path. */
const LINUX: Layout = {
  fileName: /^lib(\w+)\.so\.\d+$/,
  loadOrder: ['quadmath', 'gfortran', 'gomp', ...BLAS, 'metis', ...SUITESPARSE],
};

/** As on Linux. The order also keeps Windows from taking another program's DLL of the same name from the PATH. */
const WINDOWS: Layout = {
  fileName: /^(?:lib)?(\w+)\.dll$/,
  loadOrder: ['vcruntime140', 'vcruntime140_1', 'msvcp140', 'vcomp140', ...BLAS, ...SUITESPARSE],
};

/** A library finds its dependencies beside itself, through @rpath: the run times of OpenMP, C++ and GCC too. */
const MACOS: Layout = {
  fileName: /^lib(\w+)\.\d+\.dylib$/,
  loadOrder: ['gfortran', ...BLAS, ...SUITESPARSE],
};

const layoutOf = (platform: NodeJS.Platform): Layout =>
  platform === 'win32' ? WINDOWS : platform === 'darwin' ? MACOS : LINUX;

/** Where a conda package has its libraries, and which files those are. Windows 10 has the universal C run time. */
export const condaLibraries = (platform: NodeJS.Platform): { folder: string; files: RegExp } =>
  platform === 'win32'
    ? { folder: 'Library/bin', files: /^(?!api-ms-win-|ucrtbase\.).+\.dll$/ }
    : { folder: 'lib', files: /\.dylib$/ };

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

/** What to ask the system's loader for, best first. An installed Ritz never mixes these with its own. */
export function systemCandidates(name: LibraryName): string[] {
  if (bundled(BUNDLED_LIBRARIES)) return [];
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

/** `klu` for `libklu.so.1`, `libklu.2.dylib` or `klu.dll`; undefined for a file that Ritz does not load. */
export function libraryStem(file: string, platform = process.platform): string | undefined {
  const { fileName, loadOrder } = layoutOf(platform);
  const stem = fileName.exec(file)?.[1];
  return loadOrder.find((known) => known === stem);
}

/** The paths of the libraries in `directory` by stem, in the order in which to load them. */
export function librariesIn(directory: string, platform = process.platform): [stem: string, path: string][] {
  const files = existsSync(directory) ? readdirSync(directory) : [];
  return layoutOf(platform).loadOrder.flatMap((stem) =>
    files
      .filter((file) => libraryStem(file, platform) === stem)
      .map((file): [string, string] => [stem, join(directory, file)]),
  );
}

/** The stems of the libraries that an installer must bring, and that `directory` lacks. */
export function librariesNotIn(directory: string, platform: NodeJS.Platform): string[] {
  const present = new Map(librariesIn(directory, platform));
  return layoutOf(platform).loadOrder.filter((stem) => !present.has(stem));
}
