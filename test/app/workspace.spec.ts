// The main process, driven through the page's bridge: projects, jobs and exports.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Project } from '../../db/project.ts';
import { expect, test } from '../support/app.ts';

const ask = (app, name, input) => app.page.evaluate(([name, input]) => ritz[name](input), [name, input]);
const stateOf = async (app) => (await ask(app, 'startup')).project;
const jobsOf = async (app) => (await ask(app, 'startup')).jobs;
const addExample = async (app, id, parameters = {}) =>
  (await ask(app, 'addModel', { source: { type: 'example', id, parameters } })).id;

test('work begun without a project is kept, named later, exported and found again', async ({ app }) => {
  const modelId = await addExample(app, 'fom-2');
  const [runId] = await ask(app, 'startRuns', { modelId, runs: [{ method: 'bt', options: { order: 3 } }] });
  await expect.poll(() => jobsOf(app)).toEqual([]);
  const untitled = await stateOf(app);
  expect(untitled).toMatchObject({ untitled: true, runs: [{ errors: { h2: { quality: 'exact' } } }] });

  await ask(app, 'closeProject');
  expect((await ask(app, 'startup')).recent).toEqual([{ name: 'Untitled', path: untitled.path }]);
  await app.menu('File', 'Open Recent', 'Untitled');
  await app.dialogs.save(app.file('R&D'));
  await app.menu('File', 'Save');
  await expect.poll(() => stateOf(app)).toMatchObject({ path: app.file('R&D.ritz'), untitled: false });
  expect(readdirSync(dirname(untitled.path))).toEqual([]);

  await app.dialogs.save(app.file('small.mat'));
  await ask(app, 'exportModel', { item: { type: 'run', id: runId }, format: 'mat', form: 'first-order' });
  await app.dialogs.save(app.file('report.pdf'));
  await ask(app, 'exportReport', { modelId, runIds: [runId], options: { plots: ['magnitude'] } });
  expect(readFileSync(app.file('small.mat'), 'latin1')).toMatch(/^MATLAB 5/);
  expect(readFileSync(app.file('report.pdf'), 'latin1')).toMatch(/^%PDF[^]*%%EOF\s*$/);

  writeFileSync(app.file('notes.ritz'), 'Not a project.');
  await app.dialogs.open(app.file('notes.ritz'));
  await expect(ask(app, 'openProject', {})).rejects.toThrow('is not a Ritz project');
  expect(() => Project.open(app.file('R&D.ritz'))).toThrow('is open in another window');

  await app.setSize({ width: 1100, height: 650 });
  const size = () => app.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getSize());
  const before = await size();
  await app.restart();
  expect(await size()).toEqual(before);
  expect((await stateOf(app)).runs).toEqual(untitled.runs);
  expect((await ask(app, 'analysis', { modelId })).h2.value).toBeGreaterThan(0);
  expect((await jobsOf(app)).filter((job) => job.modelId)).toEqual([]);
});

test('a long run holds up no other work, resumes after a restart, and keeps its best model', async ({
  launch,
}, info) => {
  const path = info.outputPath('long.ritz');
  Project.create(path).close();
  const app = await launch({ args: [path] });
  expect(await stateOf(app)).toMatchObject({ path });
  const modelId = await addExample(app, 'penzl', { size: 100 });
  const endless = { method: 'irka', options: { order: 10, tol: 1e-300, maxIter: 1e6 } };
  const [runId, waiting] = await ask(app, 'startRuns', { modelId, runs: [endless, endless] });
  const jobOf = async (id) => (await jobsOf(app)).find((job) => job.runId === id);
  await expect.poll(async () => (await jobOf(runId)).steps.length).toBeGreaterThan(1);
  const [firstStep] = (await jobOf(runId)).steps;

  const other = await addExample(app, 'fom-1');
  await expect.poll(async () => (await ask(app, 'analysis', { modelId: other })).hinf).toBeDefined();
  await ask(app, 'cancelJob', { jobId: (await jobOf(waiting)).id });
  await expect
    .poll(async () => (await stateOf(app)).runs.map(({ state }) => state))
    .toEqual(['running', 'cancelled']);

  await app.quit();
  expect(existsSync(`${path}-journal`)).toBe(false);
  await app.restart();
  expect((await stateOf(app)).runs[0].state).toBe('interrupted');
  await ask(app, 'resumeRun', { runId });
  await expect.poll(async () => (await jobOf(runId)).secondsLeft).toBeGreaterThan(0);
  const { id, steps } = await jobOf(runId);
  expect(steps[0]).toEqual(firstStep);
  await ask(app, 'cancelJob', { jobId: id });
  await expect
    .poll(async () => (await stateOf(app)).runs[0])
    .toMatchObject({
      state: 'finished',
      result: { status: 'cancelled' },
      errors: { h2: { quality: 'exact' } },
    });
});
