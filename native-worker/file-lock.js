// Plain JavaScript, because the bootstrap locks before there is a compiler.
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

const POLL_MS = 100;
/** Longer than any set-up step. An older lock was left by a stopped thread, or its process id has been reused. */
const LONGEST_HOLD_MS = 30 * 60_000;
/** A lock is created and given its process id in two steps, which are never this far apart. */
const LONGEST_CREATION_MS = 10_000;

/**
 * @param {unknown} error
 * @returns {string | undefined}
 */
function codeOf(error) {
  return /** @type {NodeJS.ErrnoException} */ (error).code;
}

/**
 * @param {string} path
 * @returns {boolean}
 */
function isAbandoned(path) {
  try {
    const age = Date.now() - statSync(path).mtimeMs;
    const holder = Number(readFileSync(path, 'utf8'));
    if (!holder) return age > LONGEST_CREATION_MS;
    if (age > LONGEST_HOLD_MS) return true;
    process.kill(holder, 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

/**
 * Blocks until this thread alone holds the lock file, taking it over from a process that has died.
 * @param {string} path
 * @returns {() => void} the function that releases it
 */
export function acquireLock(path) {
  mkdirSync(dirname(path), { recursive: true });
  const release = () => rmSync(path, { force: true });
  for (;;) {
    try {
      writeFileSync(path, String(process.pid), { flag: 'wx' });
      return release;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    if (isAbandoned(path)) release();
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
  }
}
