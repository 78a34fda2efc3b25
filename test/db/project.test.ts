import { existsSync, readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { importRuns } from '../../db/import-runs.ts';
import { Project } from '../../db/project.ts';
import { addRun, ASSESSMENT, diagonalModel, newModel, reductionOf, scratch } from '../support/projects.ts';

function filled(project = Project.inMemory()) {
  const model = project.models.add(newModel()).id;
  const runs = [2, 4].map((order) => addRun(project, model, order));
  const comparison = project.comparisons.save({
    modelId: model,
    name: 'Both',
    notes: '',
    runIds: runs,
    view: {},
  });
  return { project, model, runs, comparison };
}

const contents = (project) => ({
  info: project.info(),
  studies: project.models.list().map(({ id }) => project.study(id)),
  comparisons: project.comparisons.list(),
});

describe('a project file', () => {
  test('is one file, which holds everything when it is opened again', () => {
    const file = scratch();
    const { project, model, runs } = filled(Project.create(file('p.ritz')));
    project.setInfo({ title: "<b>x</b>'); DROP TABLE runs; --", author: 'Ωμέγα', notes: 'a\nb' });
    project.models.saveAnalysis(project.models.get(model).hash, {
      h2: { value: Infinity, quality: 'exact' },
      unavailable: { zeros: 'Too large.' },
    });
    const before = contents(project);
    project.close();
    expect(readdirSync(file())).toEqual(['p.ritz']);

    const again = Project.open(file('p.ritz'));
    expect(contents(again)).toEqual(before);
    expect(again.models.load(model)).toEqual(diagonalModel(40));
    expect(again.runs.reduction(runs[1])).toEqual(reductionOf(4));
    expect(again.runs.whole(runs[1]).assessment).toEqual(ASSESSMENT);
    expect(again.study(model).analysis).toEqual({
      h2: { value: Infinity, quality: 'exact' },
      unavailable: { zeros: 'Too large.' },
    });
    again.close();
  });

  test('is not changed by looking at it', () => {
    const path = scratch()('p.ritz');
    filled(Project.create(path)).project.close();
    const bytes = readFileSync(path);
    for (const open of [Project.open, Project.read, Project.openOrCreate]) open(path).close();
    expect(readFileSync(path).equals(bytes)).toBe(true);
  });

  test('is left as it was by a command that gets no result', () => {
    const file = scratch();
    const attempt = (path, finish) => {
      const project = Project.openOrCreate(path);
      const { id } = project.models.add(newModel(diagonalModel(50)));
      const [run] = project.runs.queue(id, [{ name: 'Run', method: 'irka', options: {} }]);
      if (finish) project.runs.finish(run, reductionOf(2));
      project.close();
    };
    attempt(file('p.ritz'), false);
    expect(readdirSync(file())).toEqual([]);
    attempt(file('p.ritz'), true);
    const bytes = readFileSync(file('p.ritz'));
    attempt(file('p.ritz'), false);
    expect(readFileSync(file('p.ritz')).equals(bytes)).toBe(true);
    expect(Project.read(file('p.ritz')).runs.list()).toMatchObject([{ state: 'finished' }]);
  });

  test('goes on under another name, with its undo history and what changed during the copy', async () => {
    const file = scratch();
    const { project, model, runs } = filled(Project.create(file('old.ritz')));
    project.remove({ type: 'run', id: runs[0] });
    const saved = project.saveAs(file('new.ritz'));
    addRun(project, model, 6);
    await saved;
    project.history.undo();
    expect(() => Project.open(file('new.ritz'))).toThrow(/open in another window/);
    project.close();

    const orders = (path) =>
      Project.read(path)
        .runs.list()
        .map(({ result }) => result.order);
    expect(orders(file('new.ritz'))).toEqual([2, 4, 6]);
    expect(orders(file('old.ritz'))).toEqual([4, 6]);
    expect(readdirSync(file()).sort()).toEqual(['new.ritz', 'old.ritz']);
  });

  test('stays where it is, and locked, if it cannot be saved elsewhere', async () => {
    const file = scratch();
    const [project, other] = [Project.create(file('a.ritz')), Project.create(file('b.ritz'))];
    await expect(project.saveAs(other.path)).rejects.toThrow(/open in another window/);
    await expect(project.saveAs(file('nowhere/c.ritz'))).rejects.toThrow(/folder does not exist/);
    expect(existsSync(project.path)).toBe(true);
    expect(() => Project.open(project.path)).toThrow(/open in another window/);
  });
});

describe('editing a model', () => {
  test('makes a revision if it has runs, which stay with the old one', () => {
    const { project, model } = filled();
    const revised = project.models.revise(model, newModel(diagonalModel(41), 'Plant B'));
    expect(project.models.list()).toMatchObject([
      { id: model, revision: 1, familyId: revised.familyId, labels: { name: 'Plant B' } },
      { id: revised.id, revision: 2, summary: { order: 41 } },
    ]);
    expect([model, revised.id].map((id) => project.runs.list(id).length)).toEqual([2, 0]);
  });

  test('replaces it if it has none, until that is undone', () => {
    const project = Project.inMemory();
    const original = project.models.add(newModel());
    project.models.revise(original.id, newModel(diagonalModel(41)));
    expect(project.models.list()).toMatchObject([{ revision: 1, summary: { order: 41 } }]);
    project.history.undo();
    expect(project.models.list()).toEqual([original]);
  });

  test('makes no revision if the matrices are the same', () => {
    const { project, model } = filled();
    expect(project.models.revise(model, newModel(diagonalModel(40), 'Same'))).toMatchObject({
      id: model,
      labels: { name: 'Same' },
    });
  });
});

describe('undo', () => {
  test('takes back any sequence of changes step by step, and redo repeats it', () => {
    const change = fc.tuple(fc.constantFrom('rename', 'setNotes', 'duplicate', 'remove'), fc.nat());
    const property = fc.property(fc.array(change, { maxLength: 6 }), (changes) => {
      const { project } = filled();
      const states = [contents(project)];
      for (const [verb, pick] of changes) {
        const items = ['model', 'run', 'comparison'].flatMap((type) =>
          project[`${type}s`].list().map(({ id }) => ({ type, id })),
        );
        if (items.length === 0) break;
        project[verb](items[pick % items.length], `Text ${states.length}`);
        states.push(contents(project));
        expect(states.at(-1)).not.toEqual(states.at(-2));
      }
      for (const state of states.toReversed().slice(1)) {
        project.history.undo();
        expect(contents(project)).toEqual(state);
      }
      for (const state of states.slice(1)) {
        project.history.redo();
        expect(contents(project)).toEqual(state);
      }
    });
    fc.assert(property, { seed: 3, numRuns: 20 });
  });

  test('says what it would do, and puts a run back into its comparisons with its colour', () => {
    const { project, model, runs, comparison } = filled();
    project.remove({ type: 'run', id: runs[0] });
    expect(project.comparisons.get(comparison).runIds).toEqual([runs[1]]);
    addRun(project, model, 6);
    expect(project.history.labels).toEqual({ undo: 'Delete IRKA 2' });
    project.history.undo();
    expect(project.comparisons.get(comparison).runIds).toEqual(runs);
    expect(project.runs.list().map(({ style }) => style)).toEqual([0, 1, 2]);
  });

  test('never takes later runs away with the copy of a model', () => {
    const { project, model } = filled();
    const run = addRun(project, project.duplicate({ type: 'model', id: model }), 3);
    while (project.history.labels.undo) project.history.undo();
    expect(project.runs.get(run).state).toBe('finished');
  });
});

test('bad edits are refused by name, and change nothing', () => {
  const { project, model, runs } = filled();
  const other = project.models.add(newModel(diagonalModel(5))).id;
  const before = contents(project);
  expect(() => project.rename({ type: 'run', id: runs[0] }, ' ')).toThrow('A name must not be empty.');
  expect(() => project.remove({ type: 'run', id: 99 })).toThrow('That run is no longer in the project.');
  expect(() => project.models.setLabels(model, { name: 'x', inputs: [], outputs: [] })).toThrow(/one label/);
  expect(() => project.study(other, runs)).toThrow(/another model/);
  expect(() =>
    project.comparisons.save({ modelId: other, name: 'x', notes: '', runIds: runs, view: {} }),
  ).toThrow(/only runs of its own model/);
  expect(contents(project)).toEqual(before);
});

test("another project's finished runs of the same model are brought in, once", () => {
  const path = scratch()('theirs.ritz');
  const theirs = filled(Project.create(path));
  theirs.project.runs.queue(theirs.model, [{ name: 'Unfinished', method: 'irka', options: {} }]);
  const project = Project.inMemory();
  const different = project.models.add(newModel(diagonalModel(40, 2))).id;
  const same = project.models.add(newModel(diagonalModel(40), 'Named otherwise')).id;

  expect(() => importRuns(project, different, path)).toThrow(/no model with the same matrices/);
  expect([importRuns(project, same, path), importRuns(project, same, path)]).toEqual([2, 0]);
  expect(project.runs.whole(project.runs.list(same)[1].id)).toMatchObject({
    name: 'IRKA 4',
    reduction: reductionOf(4),
    assessment: ASSESSMENT,
  });
});
