import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Connection } from '../../db/connection.ts';
import { openForReading, openForWriting } from '../../db/file.ts';
import { Project } from '../../db/project.ts';
import { formatOf, MIGRATIONS } from '../../db/schema.ts';
import { sqliteBinding } from '../../db/sqlite-binding.ts';
import { distFile } from '../../native-worker/paths.ts';
import { addRun, diagonalModel, newModel, scratch, withSqlite } from '../support/projects.ts';

const NOBODY = 65534;

function savedProject() {
  const file = scratch();
  const project = Project.create(file('p.ritz'));
  addRun(project, project.models.add(newModel()).id, 2);
  project.close();
  return { file, path: file('p.ritz') };
}

function expectRefusal(path, message) {
  const bytes = readFileSync(path);
  for (const open of [Project.open, Project.read, Project.openOrCreate])
    expect(() => open(path)).toThrow(message);
  expect(readFileSync(path).equals(bytes)).toBe(true);
}

const rewrite = (path, change) => writeFileSync(path, change(readFileSync(path)));
const execute = (sql) => (path) => withSqlite(path, (db) => db.exec(sql));

describe('a file is refused, and left as it is, when it', () => {
  test.each([
    ['is text', (path) => writeFileSync(path, 'Not a database. '.repeat(100)), /is not a Ritz project/],
    ['is empty', (path) => writeFileSync(path, ''), /is not a Ritz project/],
    ["is another program's database", execute('PRAGMA application_id = 1'), /is not a Ritz project/],
    ['is from a newer version', execute(`PRAGMA user_version = ${MIGRATIONS.length + 1}`), /newer version/],
    ['is cut short', (path) => rewrite(path, (bytes) => bytes.subarray(0, bytes.length / 2)), /is damaged/],
    [
      'has a page overwritten',
      (path) => rewrite(path, (bytes) => bytes.fill(7, bytes.length - 4096)),
      /is damaged/,
    ],
    [
      'has a trigger',
      execute('CREATE TRIGGER t AFTER INSERT ON runs BEGIN DELETE FROM models; END'),
      /did not make/,
    ],
    [
      'has a view for a table',
      execute("DROP TABLE project; CREATE VIEW project AS SELECT 'x' title"),
      /did not make/,
    ],
    ['has a generated column', execute('ALTER TABLE runs ADD x ANY AS (zeroblob(1e9))'), /did not make/],
    ['has a record that is not JSON', execute("UPDATE runs SET result = '{'"), /is damaged/],
    [
      'has a record of the wrong shape',
      execute(`UPDATE runs SET errors = '{"h2":"small"}'`),
      /is damaged.*h2/,
    ],
    [
      'has an unknown kind',
      execute(`UPDATE models SET summary = json_set(summary, '$.kind', 'toString')`),
      /kind/,
    ],
    ['has a __proto__ key', execute(`UPDATE runs SET options = '{"__proto__":{"polluted":1}}'`), /__proto__/],
    [
      'refers to a function',
      execute(`UPDATE runs SET options = '{"x":{"$array":"constructor"}}'`),
      /plain data/,
    ],
  ])('%s', (_, spoil, message) => {
    const { path } = savedProject();
    spoil(path);
    expectRefusal(path, message);
  });

  test('is missing, or in the way of a new one', () => {
    const { file, path } = savedProject();
    expect(() => Project.open(file('other.ritz'))).toThrow(/does not exist/);
    expect(() => Project.create(file('nowhere/p.ritz'))).toThrow(/folder does not exist/);
    expect(() => Project.create(path)).toThrow(/already exists/);
    expect(readdirSync(file())).toEqual(['p.ritz']);
    expect(Project.read(path).runs.list()).toHaveLength(1);
  });
});

describe('a model does not reach the kernel when', () => {
  const ofModel = (assignment) => `UPDATE documents SET ${assignment} WHERE owner LIKE 'model:%'`;
  const HUGE = `json_object('type', 'Uint8Array', 'length', 1 << 40, 'chunks', json_array())`;

  test.each([
    ['its bytes have changed', 'UPDATE chunks SET bytes = zeroblob(length(bytes))', /checksum/],
    ['an index is out of range', ofModel(`json = json_set(json, '$.A.rows', 39)`), /out of range/],
    ['a matrix claims more entries', ofModel(`json = json_set(json, '$.B.cols', 1000)`), /as many entries/],
    [
      'its matrices do not fit',
      ofModel(`json = json_set(json, '$.B.rows', 20, '$.B.cols', 2)`),
      /B is 20 × 2/,
    ],
    ['a matrix is only a size', ofModel(`json = json_remove(json, '$.B.data')`), /is damaged/],
    ['an array claims a terabyte', ofModel(`arrays = json_array(${HUGE})`), /is damaged/],
    ['it is missing', "DELETE FROM documents WHERE owner LIKE 'model:%'", /is damaged.*missing/],
  ])('%s', (_, sql, message) => {
    const { path } = savedProject();
    execute(sql)(path);
    expect(() => Project.read(path).models.load(1)).toThrow(message);
  });
});

describe('a project that is open', () => {
  test('can be read, but not written, from a second place', () => {
    const { path } = savedProject();
    const project = Project.open(path);
    addRun(project, 1, 4);
    expect(() => Project.open(path)).toThrow(/is open in another window or command/);
    const reader = Project.read(path);
    expect(reader.runs.list()).toHaveLength(2);
    expect(() => reader.remove({ type: 'run', id: 1 })).toThrow(/read-only/);
    project.close();
    Project.open(path).close();
  });

  test('is free, and whole, once a writer is killed half-way through a change', async () => {
    const { file, path } = savedProject();
    const script = `
      const db = require('better-sqlite3')(process.argv[1], { nativeBinding: process.argv[2] || undefined });
      db.exec("PRAGMA cache_size = 1; BEGIN; DELETE FROM runs; INSERT INTO chunks VALUES (NULL, '', zeroblob(1e6))");
      console.log('writing');
      process.stdin.on('data', () => db.close());`;
    const bytes = readFileSync(path);
    const writer = spawn(process.execPath, ['-e', script, path, sqliteBinding() ?? '']);
    onTestFinished(() => void writer.kill('SIGKILL'));
    await once(writer.stdout, 'data');
    expect(readFileSync(path).equals(bytes)).toBe(false);
    writer.kill('SIGKILL');
    await once(writer, 'exit');

    expect(Project.read(path).runs.list()).toHaveLength(1);
    Project.open(path).close();
    expect(readdirSync(file())).toEqual(['p.ritz']);
  });

  // Windows lets no one move an open file.
  test.skipIf(process.platform === 'win32')(
    'says so if it is moved away, and can still be saved',
    async () => {
      const { file, path } = savedProject();
      const project = Project.open(path);
      renameSync(path, file('moved.ritz'));
      rmSync(file('moved.ritz'));
      expect(() => addRun(project, 1, 4)).toThrow(/was moved or deleted/);
      await project.saveAs(file('rescued.ritz'));
      addRun(project, 1, 4);
      expect(project.runs.list()).toHaveLength(2);
    },
  );
});

test('a full disk fails one change, and the project goes on when there is room', () => {
  const { path } = savedProject();
  const { db, lock } = openForWriting(path, MIGRATIONS);
  const project = new Project(new Connection({ db, lock }, path, 'write'));
  const study = Project.read(path).study(1);
  db.pragma(`max_page_count = ${db.pragma('page_count', { simple: true }) + 2}`);
  const large = newModel(diagonalModel(10_000));
  expect(() => project.models.add(large)).toThrow(/the disk is full/);
  expect(project.models.list()).toHaveLength(1);
  expect(Project.read(path).study(1)).toEqual(study);
  expect(() => Project.open(path)).toThrow(/open in another window/);

  db.pragma('max_page_count = 1000000');
  project.models.add(large);
  project.close();
  expect(Project.read(path).models.list()).toHaveLength(2);
});

test.skipIf(process.platform === 'win32')(
  'a command that runs out of room says so, and changes nothing',
  () => {
    const { file, path } = savedProject();
    const bytes = readFileSync(path);
    const reduce = [
      'reduce',
      'example:penzl',
      '--size',
      '8000',
      '--method',
      'irka',
      '--order',
      '2',
      '--max-iter',
      '2',
    ];
    const limited = [
      '-c',
      'ulimit -f 200; exec "$@"',
      'bash',
      process.execPath,
      distFile('cli.js'),
      ...reduce,
    ];
    const { status, stderr } = spawnSync('bash', [...limited, '--project', path], { encoding: 'utf8' });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/the disk (is|may be) full/)]);
    expect(readFileSync(path).equals(bytes)).toBe(true);
    expect(readdirSync(file())).toEqual(['p.ritz']);
  },
);

test.skipIf(process.platform === 'win32').each([
  ['folder', 0o555, 0o666],
  ['file', 0o777, 0o444],
])('a read-only %s can be read, and says why it cannot be changed', (_, folderMode, fileMode) => {
  const { file, path } = savedProject();
  chmodSync(path, fileMode);
  chmodSync(file(), folderMode);
  // Root may write anywhere.
  const user = process.geteuid();
  if (user === 0) process.seteuid(NOBODY);
  try {
    expect(() => Project.open(path)).toThrow(/file or its folder is read-only/);
    expect(Project.read(path).runs.list()).toHaveLength(1);
  } finally {
    process.seteuid(user);
    chmodSync(file(), 0o700);
  }
});

describe('a file of an older format', () => {
  const addColumn = (db) => db.exec("ALTER TABLE runs ADD COLUMN tag TEXT; UPDATE runs SET tag = 'migrated'");
  const later = [...MIGRATIONS, addColumn];
  const backup = `p.format-${MIGRATIONS.length}.backup`;
  const tags = (db) => db.prepare('SELECT tag FROM runs').pluck().all();

  test('is backed up, over no earlier backup, and then migrated once', () => {
    const { file, path } = savedProject();
    writeFileSync(file(`${backup}.ritz`), 'An earlier backup.');
    new Connection(openForWriting(path, later), path, 'write').close();
    new Connection(openForWriting(path, later), path, 'write').close();
    expect(withSqlite(path, (db) => [formatOf(db), tags(db)])).toEqual([later.length, ['migrated']]);
    expect(readdirSync(file()).sort()).toEqual([`${backup}-2.ritz`, `${backup}.ritz`, 'p.ritz']);
    expect(Project.read(file(`${backup}-2.ritz`)).runs.list()).toHaveLength(1);
  });

  test('is unchanged by a migration that fails', () => {
    const { path } = savedProject();
    const bytes = readFileSync(path);
    expect(() => openForWriting(path, [...later, (db) => db.exec('DROP TABLE nothing_like_it')])).toThrow(
      /no such table/,
    );
    expect(readFileSync(path).equals(bytes)).toBe(true);
  });

  test('is migrated only in memory for a reader', () => {
    const { file, path } = savedProject();
    expect(tags(openForReading(path, later).db)).toEqual(['migrated']);
    expect(withSqlite(path, formatOf)).toBe(MIGRATIONS.length);
    expect(readdirSync(file())).toEqual(['p.ritz']);
  });
});
