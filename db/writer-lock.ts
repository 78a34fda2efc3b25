import { closeSync, existsSync, fstatSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { type ByteRange, isFree, type LockKind, NoByteLocks, setLock } from './byte-locks.ts';
import { ProjectError } from './faults.ts';

/** How long a commit waits for a reader, or a reader for a commit. Either may be moving gigabytes. */
export const BUSY_MILLISECONDS = 30_000;
const POLL_MILLISECONDS = 5;

// SQLite's lock bytes, which are part of its file format: "File Locking And Concurrency In SQLite Version 3".
/** Held by a writer that is waiting for readers to leave, so that no new ones come. */
const PENDING: ByteRange = { start: 0x40000000, length: 1 };
/** Held by the one writer. Without it, a journal is taken for that of a dead process and is rolled back. */
const RESERVED: ByteRange = { start: 0x40000001, length: 1 };
/** Shared by readers, and taken from them while the file itself changes. */
const SHARED: ByteRange = { start: 0x40000002, length: 510 };
const ALL: ByteRange = { start: 0x40000000, length: 512 };

const WRITE_VERSION = { offset: 18, withLog: 2 };

export const journalOf = (path: string): string => `${path}-journal`;

/**
 * SQLite's locks for a writer, taken on a descriptor of their own, so that nothing else in the process can drop them.
 * To any other SQLite they are those of a writer with a transaction open. They end with the process.
 */
export class WriterLock {
  readonly #path: string;
  readonly #journal: string;
  readonly #descriptor: number;
  #released = false;

  private constructor(path: string) {
    this.#path = path;
    this.#descriptor = openSync(path, 'r+');
    this.#journal = journalOf(realpathSync(path));
  }

  /**
   * Returns nothing where SQLite must do its own locking: on Windows, whose locks belong to a handle anyway, on
   * a file system without these locks, and with a write-ahead log. If there is a journal, readers stay out until `admitReaders`.
   */
  static take(path: string): WriterLock | undefined {
    if (process.platform === 'win32') return undefined;
    const lock = new WriterLock(path);
    try {
      if (lock.#hasWriteAheadLog()) return void lock.release();
      lock.#reserve();
      return lock;
    } catch (error) {
      lock.release();
      if (error instanceof NoByteLocks) return undefined;
      throw error;
    }
  }

  /** Runs `write` with no reader in the file. */
  exclusively<T>(write: () => T): T {
    this.checkInPlace();
    try {
      this.#until(() => this.#set('exclusive', PENDING));
      this.#until(() => this.#set('exclusive', SHARED));
    } catch (error) {
      this.#set('none', PENDING);
      throw error;
    }
    try {
      return write();
    } finally {
      // A journal that is still there could not be rolled back, so the file is half written until the next try.
      if (!existsSync(this.#journal)) this.admitReaders();
    }
  }

  admitReaders(): void {
    this.#set('shared', SHARED);
    this.#set('none', PENDING);
  }

  /** A journal is found by the file's name, so a file that has lost its name cannot be changed safely. */
  checkInPlace(): void {
    const held = fstatSync(this.#descriptor, { bigint: true });
    const named = statSync(this.#path, { bigint: true, throwIfNoEntry: false });
    if (named?.ino !== held.ino || named.dev !== held.dev) throw new ProjectError(this.#path, 'moved');
  }

  release(): void {
    if (this.#released) return;
    this.#released = true;
    closeSync(this.#descriptor);
  }

  #hasWriteAheadLog(): boolean {
    const version = Buffer.alloc(1);
    readSync(this.#descriptor, version, 0, 1, WRITE_VERSION.offset);
    return version[0] === WRITE_VERSION.withLog;
  }

  #reserve(): void {
    this.#until(() => {
      // While this is held nobody can change the file, so a journal that matters is there already.
      if (!this.#set('shared', SHARED)) return this.#refuseBesideWriter();
      // All at once: a reader that came in between would take the half-written file for whole.
      if (this.#set('exclusive', existsSync(this.#journal) ? ALL : RESERVED)) return true;
      this.#set('none', SHARED);
      return this.#refuseBesideWriter();
    });
  }

  /** A reader is worth waiting for, but a writer is not. */
  #refuseBesideWriter(): false {
    if (isFree(this.#descriptor, RESERVED)) return false;
    throw new ProjectError(this.#path, 'locked');
  }

  #until(granted: () => boolean): void {
    const deadline = performance.now() + BUSY_MILLISECONDS;
    while (!granted()) {
      if (performance.now() > deadline) throw new ProjectError(this.#path, 'locked');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MILLISECONDS);
    }
  }

  #set(kind: LockKind, range: ByteRange): boolean {
    return setLock(this.#descriptor, kind, range);
  }
}
