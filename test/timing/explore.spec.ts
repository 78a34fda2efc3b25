// Drives the real app for bench/explore.bench.ts, which names the two projects and the file for the result.
import { writeFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { Workbench } from '../support/workbench.ts';
import { longestTasks, settled } from './blocks.ts';

const { RITZ_TIMED_STRUCTURE: structure, RITZ_TIMED_PORTS: ports, RITZ_TIMING: resultPath } = process.env;
const SIZE = { width: 1920, height: 1080 };
const ORDERS = Array.from({ length: 40 }, (_, k) => 11 + k);

/** In milliseconds, from a move of the slider until a frame has shown both plots at that order. */
function redrawTime(slider, order) {
  return slider.evaluate(
    (input, value) =>
      new Promise((resolve) => {
        const [main, start] = [document.querySelector('main'), performance.now()];
        const observer = new MutationObserver(() => {
          const legends = [...main.querySelectorAll('svg text')].filter(
            (text) => text.textContent === `Order ${value}`,
          );
          if (legends.length < 2) return;
          observer.disconnect();
          requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
        });
        observer.observe(main, { childList: true, subtree: true });
        input.value = value;
        input.dispatchEvent(new Event('input', { bubbles: true }));
      }),
    order,
  );
}

async function dragOrder(ritz) {
  await ritz.idle();
  await ritz.openTab('Explore');
  const slider = ritz.main.getByRole('slider');
  await expect(slider).toBeEnabled({ timeout: 600_000 });
  await settled(ritz.page);
  const redraws = [];
  for (const order of ORDERS) redraws.push({ order, milliseconds: await redrawTime(slider, order) });
  return { redraws, coordinates: (await ritz.project()).models[0].summary.order };
}

function interactions(ritz) {
  const { main } = ritz;
  const tab = (name) => [`Tab: ${name}`, () => ritz.openTab(name)];
  const drawn = async () => {
    const runsIn = (paths) => new Set(paths.map((path) => path.dataset.run)).size;
    const { runs } = await ritz.project();
    await expect
      .poll(() => main.locator('[data-plot=magnitude] path[data-run]').evaluateAll(runsIn), {
        timeout: 120_000,
      })
      .toBe(runs.length);
  };
  return [
    ['Open the project', () => ritz.menu('File', 'Open Project…').then(drawn)],
    ['Change the channel', () => main.getByRole('combobox', { name: 'Input' }).selectOption({ index: 3 })],
    ['Point at a run', () => main.getByRole('row').nth(1).hover()],
    tab('Channels'),
    ['Go to the worst channel', () => ritz.button('Worst channel').click()],
    ['Map another run', () => main.getByRole('combobox', { name: 'Run' }).selectOption({ index: 0 })],
    ...['Time', 'Poles and Nyquist', 'Trade-off', 'Frequency', 'Overview'].map(tab),
  ];
}

test('the order is dragged, and a model with many ports is compared', async ({ launch }) => {
  const ritz = new Workbench(await launch({ args: [structure], size: SIZE }));
  const dragged = await dragOrder(ritz);
  const kernel = await ritz.page.evaluate(() => globalThis.ritz.kernel());

  await ritz.app.dialogs.open(ports);
  const blocks = [];
  for (const [name, act] of interactions(ritz))
    blocks.push({ name, ...(await longestTasks(ritz.page, () => act().then(() => settled(ritz.page)))) });

  writeFileSync(resultPath, JSON.stringify({ kernel, ...dragged, blocks }));
});
