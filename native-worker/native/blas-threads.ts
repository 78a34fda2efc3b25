// BLAS runs on the calling thread, but for large dense operations while the pool is idle. So the cores are never
// oversubscribed, and a sparse factorisation rounds alike on whichever thread it runs.
import { bind, setOpenMpThreads } from './libraries.ts';

/** OpenBLAS's threads spin for tens of milliseconds after each call, which fewer multiplications do not repay. */
const SMALLEST_THREADED = 1e8;

const setOwnThreads = bind<void>('openblas', 'openblas_set_num_threads', 'v:i');

function setThreads(count: number): void {
  setOwnThreads(count);
  setOpenMpThreads(count);
}

let [threads, serialSections] = [1, 0];

export function useBlasThreads(count: number): void {
  threads = count;
  setThreads(1);
}

/** Runs an operation of about this many multiplications, on several threads if that pays. */
export function withBlasThreads<T>(multiplications: number, operation: () => T): T {
  if (multiplications < SMALLEST_THREADED || threads === 1 || serialSections > 0) return operation();
  setThreads(threads);
  try {
    return operation();
  } finally {
    setThreads(1);
  }
}

/** Leaves the cores to the pool until the returned function is called. */
export function holdBlasSerial(): () => void {
  serialSections++;
  return () => void serialSections--;
}
