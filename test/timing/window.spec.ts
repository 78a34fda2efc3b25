// Drives the real app for bench/window.bench.ts, which names the project and the file for the result.
import { writeFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { Workbench } from '../support/workbench.ts';
import { longestTasks, settled } from './blocks.ts';

const { RITZ_TIMED_PROJECT: projectPath, RITZ_TIMING: resultPath } = process.env;
const TABS = ['Time', 'Poles and Nyquist', 'Trade-off', 'Convergence', 'Frequency'];

function interactions(ritz) {
  const { page, main } = ritz;
  const plot = main.locator('[data-plot=magnitude]').getByRole('application');
  const table = main.getByRole('table');
  const radio = (name) => () => main.getByRole('radio', { name, exact: true }).click();
  async function sweep() {
    const { x, y, width, height } = await plot.boundingBox();
    await page.mouse.move(x + 0.8 * width, y + 0.4 * height, { steps: 20 });
  }
  return {
    'Open the dashboard': () => ritz.openTab('Compare'),
    ...Object.fromEntries(TABS.map((tab) => [`Tab: ${tab}`, () => ritz.openTab(tab)])),
    'Sort the table': () => ritz.button('H∞ error', table).click(),
    'Point at a run': () => table.getByRole('row').nth(3).hover(),
    'Hide a run': () => table.getByRole('checkbox').nth(2).click(),
    'Show all runs': () => table.getByLabel('Draw all runs').click(),
    'Change the channel': () => main.getByRole('combobox', { name: 'Input' }).selectOption({ index: 3 }),
    'Switch to Hz': radio('Hz'),
    'Switch to absolute': radio('Absolute'),
    'Move the cursor': () => plot.hover().then(sweep),
    Zoom: () => plot.press('+'),
    Pan: () =>
      plot
        .hover()
        .then(() => page.mouse.down())
        .then(sweep)
        .then(() => page.mouse.up()),
    'Enlarge a plot': () => ritz.button('Enlarge').first().click(),
    'Close it': () => ritz.confirm('Done'),
    'Open the report dialog': () => ritz.button('Report…').click(),
    'Cancel it': () => ritz.confirm('Cancel'),
    'Open a run': () => table.getByRole('rowheader').getByRole('button').first().click(),
    'Back to the dashboard': () => ritz.tree.getByRole('treeitem').first().click(),
    'Open the overview': () => ritz.openTab('Overview'),
  };
}

async function openOverview(ritz) {
  await ritz.tree.getByRole('treeitem').first().click();
  await ritz.openTab('Overview');
  await settled(ritz.page);
}

/** The titles of the jobs that the app starts on a model, from its launch until every page has been shown. */
async function jobsOnReopening(ritz) {
  await ritz.app.restart({ args: [projectPath] });
  await ritz.page.evaluate(async () => {
    globalThis.seen = [];
    globalThis.ritz.on('jobs', (jobs) => seen.push(...jobs));
    seen.push(...(await globalThis.ritz.startup()).jobs);
  });
  await openOverview(ritz);
  for (const tab of ['Compare', ...TABS]) await ritz.openTab(tab).then(() => settled(ritz.page));
  return ritz.page.evaluate(() => [...new Set(seen.filter((job) => job.modelId).map((job) => job.title))]);
}

async function startLongJob({ page }) {
  const runs = [{ method: 'irka', options: { order: 20, tol: 1e-300, maxIter: 1e6 } }];
  await page.evaluate(async (requests) => {
    const { project } = await ritz.startup();
    await ritz.startRuns({ modelId: project.models[0].id, runs: requests });
  }, runs);
  const isRunning = () => page.evaluate(async () => (await ritz.startup()).jobs.some((job) => job.running));
  await expect.poll(isRunning, { timeout: 120_000 }).toBe(true);
  return isRunning;
}

test('each interaction is timed', async ({ launch }) => {
  const workbench = new Workbench(await launch({ args: [projectPath], size: { width: 1920, height: 1080 } }));
  await openOverview(workbench);
  await workbench.idle();
  const recomputed = await jobsOnReopening(workbench);

  // Once more from cold, so that the dashboard has to read every run.
  await workbench.app.restart({ args: [projectPath] });
  await openOverview(workbench);
  const isRunning = await startLongJob(workbench);

  const blocks = [];
  for (const [name, act] of Object.entries(interactions(workbench))) {
    const longest = await longestTasks(workbench.page, () => act().then(() => settled(workbench.page)));
    blocks.push({ name, ...longest, busy: await isRunning() });
  }
  const kernel = await workbench.page.evaluate(() => ritz.kernel());

  writeFileSync(resultPath, JSON.stringify({ kernel, recomputed, blocks }));
});
