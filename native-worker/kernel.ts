// Chooses and installs this thread's kernel.
import { availableParallelism, totalmem } from 'node:os';
import { basename } from 'node:path';
import { InputError, messageOf } from '../core/errors.ts';
import { useKernel } from '../core/linalg/kernel.ts';
import { portableKernel } from '../core/linalg/portable/kernel.ts';
import { useMemoryLimit } from '../core/memory.ts';
import type { KernelReport } from './jobs.ts';
import { useBlasThreads } from './native/blas-threads.ts';
import { useFactorThreads } from './native/family.ts';
import { fetchLibraries } from './native/fetch.ts';
import { blasVersion } from './native/fortran.ts';
import { nativeKernel } from './native/kernel.ts';
import { libraryPath, loadLibraries } from './native/libraries.ts';
import { BUNDLED_LIBRARIES, installationHint, libraryDirectory } from './native/platform.ts';
import { bundled } from './paths.ts';

export interface KernelOptions {
  /** How many cores to use. The default is RITZ_THREADS, or else all of them. */
  readonly threads?: number;
  /** Hears that libraries are being fetched, or that the portable kernel has to stand in. */
  onNotice?(message: string): void;
}

function threadCount(asked: number | undefined): number {
  const setting = asked ?? (process.env.RITZ_THREADS || availableParallelism());
  const count = Number(setting);
  if (Number.isInteger(count) && count >= 1) return count;
  throw new InputError(
    `The number of threads (RITZ_THREADS) must be a whole number from 1, not "${setting}".`,
  );
}

/** In bytes: RITZ_MEMORY, which is in GiB, or else all that the machine or its container has. */
function memoryLimit(): number {
  const setting = process.env.RITZ_MEMORY;
  if (!setting) return Math.min(totalmem(), process.constrainedMemory() || Infinity);
  if (Number(setting) > 0) return Number(setting) * 2 ** 30;
  throw new InputError(`The memory limit (RITZ_MEMORY) must be a positive number of GiB, not "${setting}".`);
}

function requireLibraries(insist: boolean, onNotice: KernelOptions['onNotice']): void {
  let missing = loadLibraries();
  if (missing.length === 0) return;
  if (bundled(BUNDLED_LIBRARIES))
    throw new Error(
      `The libraries that came with Ritz do not load (${missing.join(', ')}). Install Ritz again.`,
    );
  let cause = `the copies in ${libraryDirectory()} do not load; delete that folder to fetch them again`;
  try {
    fetchLibraries(insist, onNotice);
    missing = loadLibraries();
  } catch (error) {
    cause = messageOf(error);
  }
  if (missing.length === 0) return;
  throw new Error(`Native libraries are missing (${missing.join(', ')}): ${cause}. ${installationHint()}`);
}

function installNative(threads: number): KernelReport {
  useBlasThreads(Math.min(threads, Math.max(0, Number(process.env.OPENBLAS_NUM_THREADS)) || threads));
  useFactorThreads(threads);
  useKernel(nativeKernel);
  const libraries = [
    blasVersion().split(' ', 2).join(' '),
    `KLU (${basename(libraryPath('klu'))})`,
    `UMFPACK (${basename(libraryPath('umfpack'))})`,
  ];
  return { kernel: 'native', threads, libraries };
}

function installPortable(fallbackReason: string): KernelReport {
  useKernel(portableKernel);
  return { kernel: 'portable', fallbackReason, threads: 1, libraries: ['ml-matrix'] };
}

/**
 * Installs the native kernel, fetching its libraries on first use, or the portable one if that fails.
 * RITZ_KERNEL=portable skips the attempt, and RITZ_KERNEL=native makes its failure an error.
 */
export function loadKernel({ threads, onNotice }: KernelOptions = {}): KernelReport {
  const count = threadCount(threads);
  useMemoryLimit(memoryLimit());
  const choice = process.env.RITZ_KERNEL || undefined;
  if (choice === 'portable') return installPortable('RITZ_KERNEL asks for it.');
  if (choice && choice !== 'native')
    throw new InputError(`RITZ_KERNEL must be native or portable, not "${choice}".`);
  try {
    requireLibraries(choice === 'native', onNotice);
    return installNative(count);
  } catch (error) {
    const reason = messageOf(error);
    if (choice) throw new InputError(`RITZ_KERNEL asks for the native kernel. ${reason}`, { cause: error });
    onNotice?.(`Ritz is using its portable kernel, which is much slower on large models. ${reason}`);
    return installPortable(reason);
  }
}
