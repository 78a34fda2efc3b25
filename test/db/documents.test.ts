import { statSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Project } from '../../db/project.ts';
import {
  addRun,
  countRows,
  diagonalModel,
  newModel,
  reductionOf,
  scratch,
  withSqlite,
} from '../support/projects.ts';

/** Its values take two chunks. */
const LARGE_ORDER = 150_000;

test("a method's state comes back as it was stored", () => {
  const project = Project.inMemory();
  const [id] = project.runs.queue(project.models.add(newModel()).id, [
    { name: 'Run', method: 'irka', options: {} },
  ]);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        fc.double(),
        fc.constantFrom(Infinity, -Infinity, NaN, -0, null),
        fc.string({ unit: 'binary' }),
      ),
      fc.float64Array(),
      fc.int32Array(),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(fc.constantFrom('a', 'σ', 'constructor', ''), tie('value'), { noNullPrototype: true }),
    ),
  }));
  const roundTrip = (state) => {
    project.runs.saveCheckpoint(id, { outcome: reductionOf(1), state });
    expect(project.runs.checkpoint(id).state).toEqual(state);
  };
  fc.assert(fc.property(value, roundTrip), { seed: 7, numRuns: 200 });
  roundTrip(Float64Array.of(1, 2, 3, 4).subarray(1, 3));
  roundTrip(new Float64Array(new SharedArrayBuffer(16)).fill(5));
});

test('an array is stored once, however many models have it', async () => {
  const path = scratch()('p.ritz');
  const project = Project.create(path);
  const [first, second] = [diagonalModel(LARGE_ORDER, 2), diagonalModel(LARGE_ORDER, 3)];
  await project.models.stage(first);
  const { id } = project.models.add(newModel(first));
  const alone = statSync(path).size;
  project.duplicate({ type: 'model', id });
  expect(statSync(path).size).toBe(alone);

  const other = project.models.add(newModel(second));
  expect(statSync(path).size - alone).toBeLessThan(1.1 * second.C.data.byteLength);
  expect(newModel(project.models.load(id)).hash).toBe(newModel(first).hash);
  expect(newModel(await project.models.handle(other.id).load()).hash).toBe(other.hash);
  project.close();
  expect(withSqlite(path, (db) => db.prepare('SELECT max(length(bytes)) FROM chunks').pluck().get())).toBe(
    2 ** 20,
  );
});

test('staging a large model lets other work run, and what is never used is collected', async () => {
  const path = scratch()('p.ritz');
  const project = Project.create(path);
  let ran = false;
  setImmediate(() => (ran = true));
  await project.models.stage(diagonalModel(LARGE_ORDER));
  expect(ran).toBe(true);
  expect(countRows(path, 'chunks')).toBeGreaterThan(0);
  project.close();
  expect(countRows(path, 'chunks')).toBe(0);
});

test('closing drops what was deleted, keeps what is shared, and shrinks the file', () => {
  const path = scratch()('p.ritz');
  let project = Project.create(path);
  const empty = statSync(path).size;
  const { id } = project.models.add(newModel(diagonalModel(20_000)));
  addRun(project, id, 2);
  const copy = project.duplicate({ type: 'model', id });
  project.remove({ type: 'model', id });
  project.close();

  project = Project.open(path);
  expect(project.models.load(copy).A.rows).toBe(20_000);
  project.remove({ type: 'model', id: copy });
  project.close();
  expect(['runs', 'documents', 'chunks'].map((table) => countRows(path, table))).toEqual([0, 0, 0]);
  expect(statSync(path).size).toBe(empty);
});

test('a checkpoint takes the place of the one before', () => {
  const path = scratch()('p.ritz');
  const project = Project.create(path);
  const [id] = project.runs.queue(project.models.add(newModel()).id, [
    { name: 'Run', method: 'irka', options: {} },
  ]);
  const counts = [0.25, 0.5, 0.75].map((value) => {
    project.runs.saveCheckpoint(id, { outcome: reductionOf(2), state: Float64Array.of(value) });
    return countRows(path, 'chunks');
  });
  expect(new Set(counts).size).toBe(1);
  project.close();
});

test('a result that could not be read back is refused, and leaves nothing behind', () => {
  const project = Project.inMemory();
  const [id] = project.runs.queue(project.models.add(newModel()).id, [
    { name: 'Run', method: 'irka', options: {} },
  ]);
  expect(() => project.runs.finish(id, reductionOf(2, { status: 'splendid' }))).toThrow(/status/);
  expect(project.runs.get(id).result).toBeUndefined();
  expect(project.runs.detail(id)).toEqual({ diagnostics: [] });
});
