// Every release's commands, flags, keys, functions, files and projects must keep working. record.ts made the records.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { checkRequest } from '../../core/methods/registry.ts';
import { commandFor } from '../../views/command-line.ts';
import { Project } from '../../db/project.ts';
import { contentHash } from '../../native-worker/content-hash.ts';
import { unpack } from '../../native-worker/packing.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { scratch, withSqlite } from '../support/projects.ts';
import { ritz } from '../support/ritz.ts';
import { factsOf } from './facts.ts';

const read = (name) => readFileSync(new URL(name, import.meta.url));
const VERSIONS = readdirSync(new URL('.', import.meta.url)).flatMap(
  (name) => /^(.*)\.txt$/.exec(name)?.[1] ?? [],
);

test('all that a release could be asked, and all that it answered, is still there', async () => {
  const promised = VERSIONS.flatMap((version) =>
    String(read(`${version}.txt`))
      .trim()
      .split(/\r?\n/),
  );
  const kept = new Set(await factsOf(ROOT, scratch()()));
  expect(promised.length).toBeGreaterThan(1000);
  expect(promised.filter((fact) => !kept.has(fact))).toEqual([]);
});

describe.for(VERSIONS)('a project of release %s, with every kind of model', (version) => {
  function copied() {
    const file = scratch();
    writeFileSync(file('p.ritz'), gunzipSync(read(`${version}.ritz.gz`)));
    return file;
  }

  test.for(['open', 'read'])('is whole for Project.%s', (access) => {
    const path = copied()('p.ritz');
    const rows = (sql) => withSqlite(path, (db) => db.prepare(sql).all());
    const stored = (text) => (text === null ? undefined : unpack({ text, arrays: [] }));
    const [models, runs] = [
      rows('SELECT * FROM models'),
      rows("SELECT * FROM runs WHERE state = 'finished'"),
    ];
    const project = Project[access](path);

    expect(new Set(project.models.list().map(({ summary }) => summary.kind)).size).toBe(6);
    for (const { id, hash, summary } of models) {
      expect(contentHash(project.models.load(id))).toBe(hash);
      expect(project.study(id).model.summary).toMatchObject(stored(summary));
    }
    for (const { id, options, result, errors } of runs) {
      const run = project.runs.get(id);
      const model = project.models.get(run.modelId);
      expect(run).toMatchObject({ options: stored(options), result: stored(result), errors: stored(errors) });
      expect(project.runs.whole(id).reduction.order).toBe(run.result.order);
      // It can be run again, in the window or as a command.
      checkRequest(run.method, run.options, model.summary);
      expect(commandFor({ projectPath: path, model, run })).toContain(run.method);
    }
  });

  test('gives a report', async () => {
    const { code, stderr, json } = await ritz('report p.ritz --out r.pdf --json', { cwd: copied()() });
    expect(code, stderr).toBe(0);
    expect(json().runs).toBeGreaterThan(20);
  });
});
