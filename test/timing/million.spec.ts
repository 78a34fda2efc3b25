// Drives the real app for bench/window-million.bench.ts, which names the size and the file for the result.
import { writeFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { fillForm, Workbench } from '../support/workbench.ts';
import { settled } from './blocks.ts';
import { phasesOf } from './phases.ts';

const { RITZ_TIMED_SIZE: size, RITZ_TIMED_ONLY: only, RITZ_TIMING: resultPath } = process.env;
const RUN = 'IRKA 10';
const PATIENCE_MS = 1_800_000;

/** From now on, the page notes each job list that it is sent in `heard`. */
const listen = (page) =>
  page.evaluate(async () => {
    globalThis.heard = [];
    const note = (jobs) => heard.push({ at: performance.now() / 1000, jobs });
    globalThis.ritz.on('jobs', note);
    note((await globalThis.ritz.startup()).jobs);
  });

/** Asks the page alone, so that waiting gives the main process no work. */
const untilJobs = (page, condition) =>
  page.waitForFunction(condition, RUN, { polling: 50, timeout: PATIENCE_MS });

/** The stages that one job after another showed. The time in which a job waited is one too. */
function stagesOf(heard) {
  const stages = new Map();
  const shown = new Map();
  for (const { at, jobs } of heard) {
    for (const [id, last] of shown) {
      last.row.gap = Math.max(last.row.gap, at - last.moved);
      last.row.seconds += at - last.at;
      if (!jobs.some((job) => job.id === id)) shown.delete(id);
    }
    for (const { id, title, running, stage: given = 'Starting', fraction, factorizations, steps } of jobs) {
      const stage = running ? given : 'Waiting';
      const [key, look] = [`${id} ${stage}`, `${stage} ${fraction} ${factorizations} ${steps.length}`];
      if (!stages.has(key)) stages.set(key, { job: title, stage, seconds: 0, gap: 0 });
      const last = shown.get(id);
      shown.set(id, { row: stages.get(key), look, at, moved: last?.look === look ? last.moved : at });
    }
  }
  return [...stages.values()];
}

async function startUntilItMoves(ritz) {
  await ritz.start();
  await untilJobs(ritz.page, (name) =>
    heard.at(-1).jobs.some((job) => job.title === name && job.fraction > 0),
  );
  await expect(ritz.statusBar.getByRole('progressbar', { name: RUN })).toBeVisible();
}

/** Seconds from the click until the run is no longer worked on. One that has a model by then goes on to its errors. */
async function cancel(ritz) {
  const { page } = ritz;
  await page.evaluate(() =>
    addEventListener('click', (event) => (globalThis.clicked = event.timeStamp), true),
  );
  await ritz.button(`Cancel ${RUN}`).click();
  const ended = await untilJobs(page, (name) => {
    const cancelling = ({ jobs }) => jobs.some((job) => job.title === name && job.stage === 'Cancelling');
    const last = heard.findLastIndex(cancelling);
    return last >= 0 && heard[last + 1] && { seconds: heard[last + 1].at - clicked / 1000 };
  });
  const [{ state, result }] = (await ritz.project()).runs;
  expect(result?.status ?? state).toBe('cancelled');
  return (await ended.jsonValue()).seconds;
}

async function showDashboard(ritz) {
  await ritz.tree.getByRole('treeitem').first().click();
  await ritz.openTab('Compare');
  await expect(ritz.main.getByRole('table').getByRole('row').last()).toContainText('converged');
  await expect(ritz.main.locator('[data-plot=magnitude]').getByRole('application')).toBeVisible();
  await settled(ritz.page);
}

async function reduce(ritz, phase) {
  const { app } = ritz;
  await ritz.chooseMethods('IRKA');
  await fillForm(ritz.settings, { Orders: '10' });
  await phase('Start IRKA, until its progress moves', () => startUntilItMoves(ritz));
  await app.screenshot('million-running');
  const cancelSeconds = await phase('Cancel it', () => cancel(ritz));
  await ritz.act(RUN, 'Delete');
  await untilJobs(ritz.page, (name) => heard.at(-1).jobs.every((job) => job.title !== name));

  await ritz.page.evaluate(() => heard.splice(0, heard.length - 1));
  await phase('Start it again, until it has its errors', async () => {
    await ritz.start();
    await untilJobs(ritz.page, (name) => heard.at(-1).jobs.every((job) => job.title !== name));
  });
  await phase('The rest of the overview', () => untilJobs(ritz.page, () => heard.at(-1).jobs.length === 0));
  const stages = stagesOf(await ritz.page.evaluate(() => heard));
  await phase('Show the dashboard', () => showDashboard(ritz));
  await app.screenshot('million-dashboard');

  await app.restart();
  await listen(ritz.page);
  await phase('Show it after a restart', () => showDashboard(ritz));
  const recomputed = await ritz.page.evaluate(() => [
    ...new Set(heard.flatMap(({ jobs }) => jobs.filter((job) => job.modelId).map((job) => job.title))),
  ]);
  return { run: (await ritz.project()).runs.at(-1), stages, cancelSeconds, recomputed };
}

async function edit(ritz, phase) {
  await ritz.openTab('Edit');
  await phase('Open the matrix editor', async () => {
    await ritz.page.getByRole('radio', { name: 'Matrices' }).click();
    await ritz.cell(1, 1).waitFor();
  });
  await ritz.cell(1, 2).click();
  await ritz.page.keyboard.type('0.5\n');
  await phase('Apply a change to A', async () => {
    await ritz.button('Apply').click();
    await expect(ritz.page.getByRole('tab', { name: 'Overview' })).toHaveAttribute('aria-selected', 'true');
    await settled(ritz.page);
  });
}

test('a large model is reduced and edited', async ({ launch }) => {
  test.setTimeout(2 * PATIENCE_MS);
  const ritz = new Workbench(await launch({ size: { width: 1440, height: 900 } }));
  const { phases, phase } = phasesOf(ritz);

  await ritz.statusBar.waitFor();
  const kernel = await ritz.page.evaluate(() => globalThis.ritz.kernel());
  await listen(ritz.page);
  await phase('Add the example', () => ritz.addExample('Convection and diffusion', { 'Grid size': size }));
  if (only) await ritz.button(/^Cancel Analysing/).click();
  const reduction = only ? undefined : await reduce(ritz, phase);
  await edit(ritz, phase);

  writeFileSync(resultPath, JSON.stringify({ kernel, phases, reduction }));
});
