import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  copyFileSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Connection } from '../../db/connection.ts';
import { openForReading, openForWriting } from '../../db/file.ts';
import { Project } from '../../db/project.ts';
import { MIGRATIONS } from '../../db/schema.ts';
import { sqliteBinding } from '../../db/sqlite-binding.ts';
import { WriterLock } from '../../db/writer-lock.ts';
import { addRun, diagonalModel, newModel, scratch, withSqlite } from '../support/projects.ts';

/** What a file dialog does to find out a file's type. */
const sniff = (path) => closeSync(openSync(path, 'r'));

/** Runs SQL in another process, under SQLite's own locks as the first release does. Returns the error's code, or "ok". */
function elsewhere(path, sql, ending = '') {
  const script = `
    const [path, nativeBinding, sql] = process.argv.slice(1);
    const db = require('better-sqlite3')(path, { nativeBinding: nativeBinding || undefined, timeout: 0 });
    try { db.exec(sql); console.log('ok'); } catch (error) { console.log(error.code); }
    ${ending}`;
  const args = ['-e', script, path, sqliteBinding() ?? '', sql];
  return spawnSync(process.execPath, args, { encoding: 'utf8' }).stdout.trim();
}

const WRITE = "INSERT INTO documents VALUES (NULL, 'other', hex(randomblob(8)), hex(zeroblob(50000)), '[]')";
const READ = 'SELECT count(*) FROM runs';
const integrity = (path) => withSqlite(path, (db) => db.pragma('integrity_check', { simple: true }));

function opened(open, path) {
  const project = open(path);
  onTestFinished(() => project.close());
  return project;
}

function saved(name = 'p.ritz') {
  const file = scratch();
  const project = Project.create(file(name));
  addRun(project, project.models.add(newModel()).id, 2);
  project.close();
  return { file, path: file(name) };
}

/** Leaves the file half written, with the journal that undoes it. */
function killWriter(path) {
  const spill =
    "PRAGMA cache_size = 1; BEGIN; DELETE FROM runs; INSERT INTO chunks VALUES (NULL, '', zeroblob(1e6))";
  elsewhere(path, spill, "process.kill(process.pid, 'SIGKILL')");
  expect(existsSync(`${path}-journal`)).toBe(true);
}

describe('after a file dialog has looked at an open project', () => {
  test.each([
    ['an ordinary', Project.open],
    ['a provisional', Project.openOrCreate],
  ])('%s writer still keeps others out, and lets readers in', (_, open) => {
    const { path } = saved();
    const project = opened(open, path);
    project.setInfo({ title: 'Held back', author: '', notes: '' });
    sniff(path);
    expect([elsewhere(path, WRITE), elsewhere(path, READ)]).toEqual(['SQLITE_BUSY', 'ok']);
    addRun(project, 1, 4);
    project.close();
    expect([integrity(path), elsewhere(path, WRITE)]).toEqual(['ok', 'ok']);
    expect(opened(Project.read, path).runs.list()).toHaveLength(2);
  });

  test('in the middle of a change, nobody reads the half-written file or rolls it back', () => {
    const { path } = saved();
    const file = openForWriting(path, MIGRATIONS);
    const connection = new Connection(file, path, 'write');
    file.db.pragma('cache_size = 1');
    connection.change(() => {
      connection.run("INSERT INTO chunks VALUES (NULL, '', zeroblob(1e6))");
      sniff(path);
      expect(elsewhere(path, READ)).toBe('SQLITE_BUSY');
    });
    connection.close();
    expect(integrity(path)).toBe('ok');
  });

  test.skipIf(process.platform === 'win32')('a writer that can lose its lock builds on no stale page', () => {
    const { path } = saved();
    vi.spyOn(WriterLock, 'take').mockReturnValueOnce(undefined);
    const project = opened(Project.open, path);
    sniff(path);
    expect(elsewhere(path, WRITE)).toBe('ok');
    addRun(project, 1, 4);
    expect(elsewhere(path, WRITE)).toBe('SQLITE_BUSY');
    project.close();
    expect(integrity(path)).toBe('ok');
  });
});

test('a writer is refused while another SQLite holds the reserved lock', () => {
  const { path } = saved();
  withSqlite(path, (db) => {
    db.exec('BEGIN IMMEDIATE');
    expect(() => Project.open(path)).toThrow(/open in another window/);
  });
});

test('a provisional change that is larger than the cache leaves the file alone, and readable', () => {
  const { path } = saved();
  const bytes = readFileSync(path);
  const project = opened(Project.openOrCreate, path);
  project.models.add(newModel(diagonalModel(1_500_000)));
  expect(elsewhere(path, READ)).toBe('ok');
  expect(readFileSync(path).equals(bytes)).toBe(true);
  project.keep();
  expect(opened(Project.read, path).models.list()).toHaveLength(2);
});

test('readers and writers wait until the disk itself has the data', () => {
  const { path } = saved();
  for (const open of [openForReading, openForWriting]) {
    const { db, lock } = open(path, MIGRATIONS);
    expect(['fullfsync', 'synchronous'].map((name) => db.pragma(name, { simple: true }))).toEqual([1, 3]);
    db.close();
    lock?.release();
  }
});

test('a project that another program has given a write-ahead log is one file again, and locked', () => {
  const { file, path } = saved();
  withSqlite(path, (db) => db.pragma('journal_mode = WAL'));
  addRun(opened(Project.open, path), 1, 4);
  sniff(path);
  expect([readdirSync(file()), elsewhere(path, WRITE)]).toEqual([['p.ritz'], 'SQLITE_BUSY']);
});

test('a change waits for a reader to finish', async () => {
  const { path } = saved();
  const project = opened(Project.open, path);
  const script = `
    const db = require('better-sqlite3')(process.argv[1], { nativeBinding: process.argv[2] || undefined });
    const count = () => db.pragma('shrink_memory') && db.prepare('SELECT count(*) FROM runs').pluck().get();
    db.exec('BEGIN');
    console.log(count());
    setTimeout(() => process.exit(count()), 300);`;
  const reader = spawn(process.execPath, ['-e', script, path, sqliteBinding() ?? '']);
  await once(reader.stdout, 'data');
  addRun(project, 1, 4);
  expect([(await once(reader, 'exit'))[0], project.runs.list().length]).toEqual([1, 2]);
});

test('a name may hold what means something in a URI', () => {
  const { path } = saved(process.platform === 'win32' ? 'a %41 #&é.ritz' : 'a %41 #&é?mode=ro\\.ritz');
  expect(opened(Project.read, path).runs.list()).toHaveLength(1);
});

describe('the journal of a killed writer', () => {
  test('is rolled back by the next writer, which then lets readers in', () => {
    const { file, path } = saved();
    killWriter(path);
    const viaLink = process.platform !== 'win32';
    if (viaLink) symlinkSync(path, file('link.ritz'));
    expect(opened(Project.open, viaLink ? file('link.ritz') : path).runs.list()).toHaveLength(1);
    expect([elsewhere(path, READ), elsewhere(path, WRITE)]).toEqual(['ok', 'SQLITE_BUSY']);
  });

  test('is not applied to another project that takes the name', async () => {
    const { file, path } = saved();
    killWriter(path);
    copyFileSync(`${path}-journal`, file('copy.ritz-journal'));
    rmSync(path);
    const project = opened(Project.create, path);
    expect(project.models.list()).toEqual([]);
    await project.saveAs(file('copy.ritz'));
    expect(project.models.list()).toEqual([]);
    project.close();
    expect([integrity(path), integrity(file('copy.ritz'))]).toEqual(['ok', 'ok']);
  });
});
