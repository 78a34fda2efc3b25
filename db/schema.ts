// The project format: its tables, its version, and the way from older versions to this one.
import { existsSync, rmSync } from 'node:fs';
import type { Database } from 'better-sqlite3';
import { openDatabase } from './sqlite.ts';

/** "Ritz" in ASCII, kept in the header as SQLite's `application_id`. */
export const APPLICATION_ID = 0x5269747a;

/** Step k turns format k into format k + 1. A released step is never edited: files are compared with its text. */
export type Migrations = readonly ((db: Database) => void)[];

const FORMAT_1 = `
CREATE TABLE project (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  title TEXT NOT NULL,
  author TEXT NOT NULL,
  notes TEXT NOT NULL
) STRICT;
INSERT INTO project VALUES (1, '', '', '');

CREATE TABLE models (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  family_id INTEGER NOT NULL,
  revision INTEGER NOT NULL,
  name TEXT NOT NULL,
  notes TEXT NOT NULL DEFAULT '',
  signals TEXT NOT NULL,
  hash TEXT NOT NULL,
  summary TEXT NOT NULL,
  origin TEXT NOT NULL,
  created TEXT NOT NULL,
  deleted INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE TABLE runs (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  model_id INTEGER NOT NULL REFERENCES models ON DELETE CASCADE,
  name TEXT NOT NULL,
  notes TEXT NOT NULL DEFAULT '',
  style INTEGER NOT NULL,
  method TEXT NOT NULL,
  options TEXT NOT NULL,
  state TEXT NOT NULL CHECK (state IN ('interrupted', 'finished', 'cancelled', 'failed')),
  message TEXT,
  result TEXT,
  errors TEXT,
  created TEXT NOT NULL,
  deleted INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE TABLE comparisons (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  model_id INTEGER NOT NULL REFERENCES models ON DELETE CASCADE,
  name TEXT NOT NULL,
  notes TEXT NOT NULL DEFAULT '',
  run_ids TEXT NOT NULL,
  view TEXT NOT NULL,
  deleted INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE TABLE documents (
  id INTEGER PRIMARY KEY,
  owner TEXT NOT NULL,
  name TEXT NOT NULL,
  json TEXT NOT NULL,
  arrays TEXT NOT NULL,
  UNIQUE (owner, name)
) STRICT;

CREATE TABLE chunks (
  id INTEGER PRIMARY KEY,
  hash TEXT NOT NULL UNIQUE,
  bytes BLOB NOT NULL
) STRICT;

CREATE TABLE document_chunks (
  document_id INTEGER NOT NULL REFERENCES documents ON DELETE CASCADE,
  chunk_id INTEGER NOT NULL REFERENCES chunks,
  PRIMARY KEY (document_id, chunk_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX chunk_users ON document_chunks (chunk_id);
`;

export const MIGRATIONS: Migrations = [(db) => db.exec(FORMAT_1)];

export const formatOf = (db: Database): number => db.pragma('user_version', { simple: true }) as number;

/** Applies the steps that `db` lacks. The caller holds the transaction. */
export function migrate(db: Database, migrations: Migrations): void {
  for (const step of migrations.slice(formatOf(db))) step(db);
  db.pragma(`user_version = ${migrations.length}`);
}

/** An empty project, in memory. */
export function blankDatabase(migrations: Migrations): Database {
  const db = openDatabase(':memory:');
  db.pragma('auto_vacuum = INCREMENTAL');
  db.pragma(`application_id = ${APPLICATION_ID}`);
  migrate(db, migrations);
  return db;
}

const definitions = (db: Database): string =>
  JSON.stringify(db.prepare('SELECT type, name, sql FROM sqlite_schema ORDER BY name').raw().all());

/** Triggers, views, defaults and generated columns all run SQL, so a file must define exactly what Ritz does. */
export function hasOwnSchema(db: Database, migrations: Migrations): boolean {
  const blank = blankDatabase(migrations.slice(0, formatOf(db)));
  try {
    return definitions(db) === definitions(blank);
  } finally {
    blank.close();
  }
}

/** Copies the project to a new file beside it, such as `rail.format-1.backup.ritz`. */
export function backUp(db: Database, source: string): void {
  const stem = `${source.replace(/\.ritz$/i, '')}.format-${formatOf(db)}.backup`;
  let path = `${stem}.ritz`;
  for (let attempt = 2; existsSync(path); attempt++) path = `${stem}-${attempt}.ritz`;
  try {
    db.prepare('VACUUM INTO ?').run(path);
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  }
}
