// Making and opening project files. Nothing is written to a file until it has passed every check.
import { closeSync, existsSync, fsyncSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Database } from 'better-sqlite3';
import { renamePatiently } from '../native-worker/files/atomic.ts';
import { BadData, explainFault, ProjectError } from './faults.ts';
import {
  APPLICATION_ID,
  backUp,
  blankDatabase,
  formatOf,
  hasOwnSchema,
  migrate,
  type Migrations,
} from './schema.ts';
import { openDatabase, unlockedName } from './sqlite.ts';
import { BUSY_MILLISECONDS, journalOf, WriterLock } from './writer-lock.ts';

export interface OpenFile {
  readonly db: Database;
  /** With one, SQLite takes no locks itself, and may change the file only inside `exclusively`. */
  readonly lock?: WriterLock;
}

const OPTIONS = { fileMustExist: true, timeout: BUSY_MILLISECONDS };

/** Reading more than this would hold up opening. The chunks of a larger file are checked by hash when used. */
const FULL_CHECK_BYTES = 128 * 2 ** 20;

/** Node's fsync, unlike the system's, reaches the disk on macOS too. */
function flush(path: string, flags: string): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** A new name survives a power cut only once its folder is on the disk. */
function flushFolderOf(path: string): void {
  try {
    flush(dirname(path), 'r');
  } catch {
    // Windows and some network file systems cannot flush a folder.
  }
}

/** Puts a whole project in the place of whatever is at `path`, for good. */
export function moveIntoPlace(partial: string, path: string): void {
  flush(partial, 'r+');
  rmSync(journalOf(path), { force: true });
  renamePatiently(partial, path);
  flushFolderOf(path);
}

export function createFile(path: string, migrations: Migrations): void {
  const blank = blankDatabase(migrations);
  try {
    // The journal of a deleted project of this name would be rolled back into the new one.
    if (!existsSync(path)) rmSync(journalOf(path), { force: true });
    writeFileSync(path, blank.serialize(), { flag: 'wx', flush: true });
    flushFolderOf(path);
  } catch (error) {
    const explained = explainFault(path, error);
    if (explained instanceof ProjectError && explained.fault === 'full') rmSync(path, { force: true });
    throw explained;
  } finally {
    blank.close();
  }
}

/** Ends with the first read of the file, in which SQLite rolls back the journal of a killed writer. */
function configure(db: Database): void {
  db.pragma('trusted_schema = OFF');
  db.pragma('cell_size_check = ON');
  // On macOS a plain fsync stops at the drive's cache.
  db.pragma('fullfsync = ON');
  // A commit is the journal's removal, which only EXTRA waits for.
  db.pragma('synchronous = EXTRA');
  formatOf(db);
}

function checkIdentity(db: Database, path: string, migrations: Migrations): void {
  if (db.pragma('application_id', { simple: true }) !== APPLICATION_ID || formatOf(db) < 1) {
    throw new ProjectError(path, 'foreign');
  }
  if (formatOf(db) > migrations.length) throw new ProjectError(path, 'newer');
  if (!hasOwnSchema(db, migrations)) throw new ProjectError(path, 'tampered');
}

function checkIntegrity(db: Database, bytes: number): void {
  const tables = db.prepare("SELECT name FROM sqlite_schema WHERE type = 'table' AND name <> 'chunks'");
  const scopes = bytes <= FULL_CHECK_BYTES ? ['1'] : (tables.pluck().all() as string[]);
  for (const scope of scopes) {
    if (db.pragma(`quick_check(${scope})`, { simple: true }) !== 'ok') {
      throw new BadData('its pages do not fit together');
    }
  }
}

function check(db: Database, path: string, migrations: Migrations): void {
  checkIdentity(db, path, migrations);
  checkIntegrity(db, statSync(path).size);
}

function checkIsFile(path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new ProjectError(path, stats ? 'foreign' : 'missing');
}

/** Takes SQLite's write lock without waiting, and proves with a write that is rolled back that changes can be saved. */
function checkWritable(db: Database): void {
  db.pragma('busy_timeout = 0');
  db.exec(`BEGIN IMMEDIATE; PRAGMA user_version = ${formatOf(db)}; ROLLBACK`);
  db.pragma(`busy_timeout = ${BUSY_MILLISECONDS}`);
}

/** A file of an older format is backed up and then brought up to date. */
export function openForWriting(path: string, migrations: Migrations): OpenFile {
  let lock: WriterLock | undefined;
  let opened: Database | undefined;
  try {
    checkIsFile(path);
    lock = WriterLock.take(path);
    const db = (opened = openDatabase(lock ? unlockedName(path) : path, OPTIONS));
    configure(db);
    lock?.admitReaders();
    check(db, path, migrations);
    checkWritable(db);
    // With a rollback journal, unlike a write-ahead log, the file alone holds every commit.
    if (
      db.pragma('journal_mode', { simple: true }) === 'wal' &&
      db.pragma('journal_mode = DELETE', { simple: true }) === 'delete'
    ) {
      db.close();
      return openForWriting(path, migrations);
    }
    if (formatOf(db) < migrations.length) {
      backUp(db, path);
      const upgrade = (): void => db.transaction(() => migrate(db, migrations)).immediate();
      if (lock) lock.exclusively(upgrade);
      else upgrade();
    }
    return { db, lock };
  } catch (error) {
    opened?.close();
    lock?.release();
    throw explainFault(path, error);
  }
}

/** A file of an older format is brought up to date in memory only. */
export function openForReading(path: string, migrations: Migrations): OpenFile {
  let db: Database | undefined;
  try {
    checkIsFile(path);
    // Even a reader asks for write access, to roll back the journal that a killed writer left.
    const file = (db = openDatabase(path, OPTIONS));
    configure(file);
    check(file, path, migrations);
    if (formatOf(file) < migrations.length) {
      db = openDatabase(file.serialize());
      file.close();
      configure(db);
      migrate(db, migrations);
    }
    db.pragma('query_only = ON');
    return { db };
  } catch (error) {
    db?.close();
    throw explainFault(path, error);
  }
}
