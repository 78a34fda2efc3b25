// Drives the real app for bench/stand-in.bench.ts, which names the size and the file for the result.
import { writeFileSync } from 'node:fs';
import { test } from '../support/app.ts';
import { fillForm, Workbench } from '../support/workbench.ts';
import { phasesOf } from './phases.ts';

const { RITZ_TIMED_SIZE: size, RITZ_TIMING: resultPath } = process.env;
const PATIENCE_MS = 3_600_000;

test('a solid block becomes a verified small model', async ({ launch }) => {
  test.setTimeout(2 * PATIENCE_MS);
  const ritz = new Workbench(await launch({ size: { width: 1440, height: 900 } }));
  const { page } = ritz;
  const { phases, phase } = phasesOf(ritz);
  const until = (condition) => page.waitForFunction(condition, null, { polling: 100, timeout: PATIENCE_MS });

  await ritz.statusBar.waitFor();
  await page.evaluate(() => {
    const heard = (globalThis.heard = { jobs: [], hasRun: false, hasCurve: false });
    globalThis.ritz.on('analysis', ({ analysis }) => (heard.hasCurve ||= !!analysis.response));
    globalThis.ritz.on('jobs', (jobs) => {
      heard.jobs = jobs;
      heard.hasRun ||= jobs.some((job) => job.runId);
    });
  });
  await phase('Add the example', async () => {
    await ritz.menu('Model', 'Examples…');
    await ritz.dialog.getByRole('radio', { name: 'Solid block', exact: true }).check();
    await fillForm(ritz.dialog, { Elements: size });
    await ritz.button('Add', ritz.dialog).click();
    await ritz.dialog.waitFor({ state: 'hidden', timeout: PATIENCE_MS });
  });
  await fillForm(ritz.settings.getByRole('form', { name: 'Automatic' }), { 'Measured as': 'Average (H₂)' });
  await ritz.button('Find the smallest model').click();
  await phase('Until the first curve', () => until(() => heard.hasCurve));
  await phase('Until the run has its errors', () =>
    until(() => heard.hasRun && heard.jobs.every((job) => !job.runId)),
  );
  await phase('The rest of the overview', () => until(() => heard.jobs.length === 0));
  await ritz.app.screenshot('solid-timed');

  const { models, runs } = await ritz.project();
  writeFileSync(resultPath, JSON.stringify({ phases, order: models[0].summary.order, run: runs[0] }));
});
