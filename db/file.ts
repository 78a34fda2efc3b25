// Making and opening project files. Nothing is written to a file until it has passed every check.
import { rmSync, statSync, writeFileSync } from 'node:fs';
import type { Database } from 'better-sqlite3';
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
import { openDatabase } from './sqlite.ts';

/** How long a commit waits for a reader, or a reader for a commit. */
const BUSY_MILLISECONDS = 5000;

/** Reading more than this would hold up opening. The chunks of a larger file are checked by hash when used. */
const FULL_CHECK_BYTES = 128 * 2 ** 20;

export function createFile(path: string, migrations: Migrations): void {
  const blank = blankDatabase(migrations);
  try {
    writeFileSync(path, blank.serialize(), { flag: 'wx', flush: true });
  } catch (error) {
    const explained = explainFault(path, error);
    if (explained instanceof ProjectError && explained.fault === 'full') rmSync(path, { force: true });
    throw explained;
  } finally {
    blank.close();
  }
}

function distrust(db: Database): Database {
  db.pragma('trusted_schema = OFF');
  db.pragma('cell_size_check = ON');
  return db;
}

function checkIdentity(db: Database, migrations: Migrations): void {
  if (db.pragma('application_id', { simple: true }) !== APPLICATION_ID || formatOf(db) < 1) {
    throw new ProjectError(db.name, 'foreign');
  }
  if (formatOf(db) > migrations.length) throw new ProjectError(db.name, 'newer');
  if (!hasOwnSchema(db, migrations)) throw new ProjectError(db.name, 'tampered');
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

function openChecked(path: string, migrations: Migrations, prepare: (db: Database) => Database): Database {
  let db: Database | undefined;
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile()) throw new ProjectError(path, stats ? 'foreign' : 'missing');
    // Even a reader asks for write access, to roll back the journal that a killed writer left.
    db = distrust(openDatabase(path, { fileMustExist: true, timeout: BUSY_MILLISECONDS }));
    checkIdentity(db, migrations);
    checkIntegrity(db, stats.size);
    return prepare(db);
  } catch (error) {
    db?.close();
    throw explainFault(path, error);
  }
}

/** Takes SQLite's write lock without waiting, and proves with a write that is rolled back that changes can be saved. */
function checkWritable(db: Database): void {
  db.pragma('busy_timeout = 0');
  db.exec(`BEGIN IMMEDIATE; PRAGMA user_version = ${formatOf(db)}; ROLLBACK`);
  db.pragma(`busy_timeout = ${BUSY_MILLISECONDS}`);
}

/** A file of an older format is backed up and then brought up to date. */
export const openForWriting = (path: string, migrations: Migrations): Database =>
  openChecked(path, migrations, (db) => {
    checkWritable(db);
    // With a rollback journal, unlike a write-ahead log, the file alone holds every commit.
    db.pragma('journal_mode = DELETE');
    db.pragma('synchronous = FULL');
    if (formatOf(db) < migrations.length) {
      backUp(db);
      db.transaction(() => migrate(db, migrations)).immediate();
    }
    return db;
  });

/** A file of an older format is brought up to date in memory only. */
export const openForReading = (path: string, migrations: Migrations): Database =>
  openChecked(path, migrations, (file) => {
    let db = file;
    if (formatOf(file) < migrations.length) {
      db = distrust(openDatabase(file.serialize()));
      file.close();
      migrate(db, migrations);
    }
    db.pragma('query_only = ON');
    return db;
  });
