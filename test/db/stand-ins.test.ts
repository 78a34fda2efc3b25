// A stand-in is built once: each later process gets it from the project, which the count of factorisations shows.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { analyze } from '../../core/analysis/analyze.ts';
import { simulate } from '../../core/analysis/response/time.ts';
import { Cancelled } from '../../core/errors.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { complex } from '../../core/linalg/complex.ts';
import { summarize } from '../../core/models/kinds.ts';
import { modelResponse } from '../../core/models/response.ts';
import { knownStandIn } from '../../core/stand-in/stand-in.ts';
import { executeAnalysis, executeReduction, queueRuns } from '../../jobs/execute.ts';
import { Project } from '../../db/project.ts';
import { startCompute } from '../../native-worker/compute.ts';
import { addRun, newModel, scratch, withSqlite } from '../support/projects.ts';
import { ritz } from '../support/ritz.ts';

const GRID = buildExample('convection-diffusion', { size: 40 });
const TRUNCATION = { method: 'bt', options: { order: 4 } };

function projectWith(model) {
  const path = scratch()('work.ritz');
  const project = Project.create(path);
  onTestFinished(() => project.close());
  return { path, project, ...project.models.add(newModel(model)) };
}

function reopened(path) {
  const project = Project.open(path);
  onTestFinished(() => project.close());
  return project;
}

function freshCompute() {
  const compute = startCompute({ threads: 1 });
  onTestFinished(() => compute.close());
  return compute;
}

const reduceIn = (project, compute, id, request = TRUNCATION) =>
  executeReduction(project, compute, queueRuns(project, id, [request])[0]);

test.each([
  ['a grid', GRID],
  ['a structure', buildExample('solid-block', { nx: 22, ny: 3, nz: 2 })],
  ['a descriptor model', buildExample('power-grid', { size: 36, ports: 2 })],
])('after the overview of %s, another process reduces and simulates it with no factor', async (_, model) => {
  const { path, project, id, summary } = projectWith(model);
  const [first, second] = [freshCompute(), freshCompute()];
  const { standIn, h2 } = await executeAnalysis(project, first, id, { parts: ['h2'] });
  expect(first.work(summary.order).factorisations).toBeGreaterThan(0);
  expect(h2.note).toContain(`stand-in of ${standIn.states} states`);
  const own = project.runs.load((await reduceIn(project, first, id)).id);
  project.close();

  const later = reopened(path);
  const other = later.runs.load((await reduceIn(later, second, id)).id);
  const simulation = { signal: { shape: 'step' }, input: 0, duration: 1e-3 };
  const input = { model: later.models.handle(id), others: [], simulation };
  expect((await second.run('simulate', input))[0].quality).toBe('estimate');
  expect(second.work(summary.order)).toEqual({ factorisations: 0, solves: 0 });
  const [ours, theirs] = [own, other].map((each) => analyze(each, ['h2']).h2.value);
  expect(theirs / ours).toBeCloseTo(1, 9);
});

test('a stand-in is sent once each way, and is kept although its job is cancelled', async () => {
  const { project, id } = projectWith(GRID);
  const handle = project.models.handle(id);
  const [load, save] = ['load', 'save'].map((name) => vi.spyOn(handle.standIn, name));
  const [first, second] = [freshCompute(), freshCompute()];
  const abort = new AbortController();
  const control = { signal: abort.signal, onEvent: ({ type }) => type === 'analysis' && abort.abort() };
  const endless = Array.from({ length: 10_000 }, () => 'response');
  await expect(first.run('analyze', { model: handle, parts: endless }, control)).rejects.toThrow(Cancelled);
  for (let turn = 0; turn < 3; turn++) await second.run('analyze', { model: handle, parts: ['h2'] });
  expect([save, load].map((spy) => spy.mock.calls.length)).toEqual([1, 1]);
  expect(second.work(GRID.A.rows).factorisations).toBe(0);
});

test('a draft of the response comes first, is marked, and is not stored', async () => {
  const { project, id } = projectWith(GRID);
  const seen = [];
  const onEvent = ({ part }) =>
    part && seen.push({ response: part.response, stored: project.models.analysis(id).response });
  const { response } = await executeAnalysis(project, freshCompute(), id, {
    parts: ['response'],
    drafts: true,
    onEvent,
  });
  expect(seen[0]).toMatchObject({ response: { isDraft: true, quality: 'estimate' }, stored: undefined });
  expect(response.isDraft).toBeUndefined();
});

const edited = (from, to) =>
  `UPDATE documents SET json = replace(json, '${from}', '${to}') WHERE name = 'stand-in'`;

describe('a stored stand-in', () => {
  function stored() {
    const made = projectWith(GRID);
    analyze(GRID, ['stability']);
    const store = made.project.models.handle(made.id).standIn;
    store.save(knownStandIn(GRID));
    expect(store.load()).toEqual(knownStandIn(GRID));
    made.project.close();
    return made;
  }

  test.each([
    ['cut short', "UPDATE documents SET json = substr(json, 1, 99) WHERE name = 'stand-in'"],
    ['gone', "DELETE FROM documents WHERE name = 'stand-in'"],
    ['of another model', edited('"hash":"', '"hash":"0')],
    ['of another edition', edited('"edition":', '"edition":9')],
    ['without a matrix', edited('"B":', '"X":')],
    ['of another time domain', edited('"kind":', '"sampleTime":1,"kind":')],
  ])('that is %s is dropped', (_, sql) => {
    const { path, id } = stored();
    withSqlite(path, (db) => db.exec(sql));
    const store = reopened(path).models.handle(id).standIn;
    expect([store.load(), store.stamp()]).toEqual([undefined, undefined]);
  });

  test('with a damaged array is built and stored again', async () => {
    const { path, id } = stored();
    const used = 'SELECT chunk_id FROM document_chunks JOIN documents ON id = document_id WHERE name =';
    const own = `id IN (${used} 'stand-in') AND id NOT IN (${used} 'model')`;
    withSqlite(path, (db) => db.exec(`UPDATE chunks SET bytes = zeroblob(length(bytes)) WHERE ${own}`));
    const [project, compute] = [reopened(path), freshCompute()];
    expect((await executeAnalysis(project, compute, id, { parts: ['stability'] })).stability.stable).toBe(
      true,
    );
    expect(compute.work(GRID.A.rows).factorisations).toBeGreaterThan(0);
    expect(project.models.handle(id).standIn.load().distance.hinf).toBeGreaterThan(0);
  });
});

test('a large model settles at the gain of a direct solve', () => {
  const grid = buildExample('convection-diffusion', { size: 40 });
  const { values } = simulate(grid, { signal: { shape: 'step' }, input: 0, duration: 10 });
  const [atRest] = modelResponse(grid, [complex(0)]);
  expect(values.at(-summarize(grid).outputs) / atRest.re.data[0]).toBeCloseTo(1, 3);
});

test('a second command factors nothing, whether it names the project or the model', async () => {
  const path = scratch()('work.ritz');
  const example = 'example:convection-diffusion:size=40';
  const factorisations = async (model, ...more) => {
    const words = ['reduce', model, '--method', 'bt', '--order', '4', '--json', ...more];
    return (await ritz(words)).json().work.factorisations;
  };
  expect(await factorisations(example, '--project', path)).toBeGreaterThan(0);
  expect(await factorisations(example, '--project', path)).toBe(0);
  expect(await factorisations(path, '--project', path)).toBe(0);
  expect(await factorisations(path)).toBe(0);
  expect((await ritz(['analyze', path, '--json'])).json().work.factorisations).toBe(0);
});

describe('an analysis from before stand-ins', () => {
  const SOUND = {
    stability: { stable: true, note: 'Old.' },
    h2: { value: 1, quality: 'exact' },
    hankel: { values: Float64Array.of(1), quality: 'estimate' },
  };

  function written(analysis) {
    const made = projectWith(GRID);
    made.project.models.saveAnalysis(made.hash, analysis);
    addRun(made.project, made.id, 3);
    const runs = made.project.runs.list();
    made.project.close();
    withSqlite(made.path, (db) => db.exec("DELETE FROM documents WHERE name = 'source'"));
    return { ...made, runs };
  }

  test.each([
    ['undecided', { stability: { stable: null, note: 'Old.' } }],
    ['unstable', { stability: { stable: false, note: 'Old.' } }],
    ['rough', { h2: { value: 1, quality: 'estimate' } }],
    ['incomplete', { hankel: undefined, unavailable: { hankel: 'Old.' } }],
  ])('is replaced once if it is %s, and the runs stay', (_, flaw) => {
    const { path, id, hash, runs } = written({ ...SOUND, ...flaw });
    const reader = Project.read(path);
    expect(reader.models.analysis(id).stability.note).toBe('Old.');
    reader.close();
    const { models, runs: kept } = reopened(path);
    expect(models.missingAnalysis(id, ['stability', 'h2', 'hankel'])).toHaveLength(3);
    const stability = { stable: null, verdict: 'undecided', note: 'New.' };
    models.saveAnalysis(hash, { stability });
    expect(models.analysis(id)).toEqual({ stability });
    expect(models.missingAnalysis(id, ['stability', 'hankel'])).toEqual(['hankel']);
    expect(kept.list()).toEqual(runs);
  });

  test('stands if it is sound', () => {
    const { path, id } = written(SOUND);
    expect(reopened(path).models.analysis(id)).toEqual(SOUND);
  });
});
