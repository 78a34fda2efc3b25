// Loads the native libraries on this thread, and binds their functions.
import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';
import { messageOf } from '../../core/errors.ts';
import { librariesIn, libraryDirectory, systemCandidates, type LibraryName } from './platform.ts';

/** A native pointer. It means the same on every thread of the process. */
export type Address = bigint;

export type Argument = number | Address | ArrayBufferView | null;

/** Threaded OpenBLAS overflows koffi's default stack. */
const STACK_BYTES = 16 << 20;

let ffi: typeof Koffi | undefined;

/** Loaded on demand, so that a platform without a build of koffi can still run the portable kernel. */
export function koffi(): typeof Koffi {
  if (!ffi) {
    const loaded = createRequire(import.meta.url)('koffi') as typeof Koffi;
    if (loaded.config().sync_stack_size !== STACK_BYTES) loaded.config({ sync_stack_size: STACK_BYTES });
    ffi = loaded;
  }
  return ffi;
}

interface Library {
  readonly path: string;
  readonly handle: Koffi.LibraryHandle;
}

/** By stem. Dependencies are kept too, since koffi unloads a library whose handle is collected. */
const loaded = new Map<string, Library>();

/** Returns the loader's complaint, if it has one. */
function tryToLoad(stem: string, path: string): string | undefined {
  try {
    if (!loaded.has(stem)) loaded.set(stem, { path, handle: koffi().load(path) });
    return undefined;
  } catch (error) {
    return `${path}: ${messageOf(error)}`;
  }
}

/** Loads the libraries of a folder, and returns the loader's complaints. */
export const loadFolder = (directory: string): string[] =>
  librariesIn(directory).flatMap(([stem, path]) => tryToLoad(stem, path) ?? []);

const REQUIRED: LibraryName[] = ['openblas', 'cholmod', 'klu', 'umfpack'];

/** Loads what Ritz has fetched and then what the system has. Returns the libraries that neither has. */
export function loadLibraries(): LibraryName[] {
  koffi();
  loadFolder(libraryDirectory());
  for (const name of REQUIRED) {
    for (const path of systemCandidates(name)) tryToLoad(name, path);
    // Loaded before OpenBLAS has been fetched, UMFPACK would bind to whatever slower BLAS the system has.
    if (!loaded.has('openblas')) break;
  }
  if (loaded.has('openblas')) setOpenMpThreads(1);
  return REQUIRED.filter((name) => !loaded.has(name));
}

function library(name: LibraryName): Library {
  const found = loaded.get(name);
  if (!found) throw new Error(`The ${name} library is not loaded.`);
  return found;
}

export const libraryPath = (name: LibraryName): string => library(name).path;

export function hasSymbol(name: LibraryName, symbol: string): boolean {
  try {
    library(name).handle.symbol(symbol);
    return true;
  } catch {
    return false;
  }
}

const C_TYPES = {
  p: 'void *',
  a: 'uintptr_t',
  i: 'int',
  l: 'int64_t',
  z: 'size_t',
  d: 'double',
  s: 'str',
  v: 'void',
};

export type NativeFunction<Result> = (...args: Argument[]) => Result;

/** A C function. `signature` has a letter of `C_TYPES` for the result, a colon, and one for each parameter. */
export function nativeFunction<Result>(
  name: LibraryName,
  symbol: string,
  signature: string,
): NativeFunction<Result> {
  const [result, , ...parameters] = [...signature].map((letter) => C_TYPES[letter as keyof typeof C_TYPES]);
  return library(name).handle.func(symbol, result, parameters);
}

/** As `nativeFunction`, but looked up at its first call. */
export function bind<Result = number>(
  name: LibraryName,
  symbol: string,
  signature: string,
): NativeFunction<Result> {
  let bound: NativeFunction<Result> | undefined;
  return (...args) => (bound ??= nativeFunction(name, symbol, signature))(...args);
}

let usesOpenMp: boolean | undefined;
const ompSetThreads = bind<void>('openblas', 'omp_set_num_threads', 'v:i');

/**
 * An OpenBLAS built on OpenMP, as on macOS, puts this setting before its own. Every thread has one, which starts
 * at the number of cores.
 */
export function setOpenMpThreads(count: number): void {
  if ((usesOpenMp ??= hasSymbol('openblas', 'omp_set_num_threads'))) ompSetThreads(count);
}

/** SuiteSparse frees an object through a pointer to its address. */
export const pointerTo = (address: Address): BigUint64Array => BigUint64Array.of(address);
