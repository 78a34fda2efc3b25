// The views that lead to a choice: what to do next, exploring by hand, the recommendation, channels and time spans.
import { writeFileSync } from 'node:fs';
import { sparseFromBlocks, sparseDiagonal, sparseIdentity } from '../../core/linalg/sparse.ts';
import { fromRows } from '../../core/linalg/matrix.ts';
import { range } from '../../core/linalg/spacing.ts';
import { expect, test } from '../support/app.ts';
import { writeMat } from '../support/mat.ts';
import { Workbench } from '../support/workbench.ts';

const MODES = 16;

/** Modes at 1, 2, … rad/s with 1% damping, as positions and then velocities, so that A begins with a block of zeros. */
function structureFile() {
  const diagonal = (entry) => sparseDiagonal(Float64Array.from(range(MODES), (k) => entry(k + 1)));
  const A = sparseFromBlocks(2 * MODES, 2 * MODES, [
    [sparseIdentity(MODES), 0, MODES],
    [diagonal((w) => -w * w), MODES, 0],
    [diagonal((w) => -0.02 * w), MODES, MODES],
  ]);
  const B = fromRows(range(2 * MODES).map((k) => (k < MODES ? [0, 0] : [1, Math.cos(k)])));
  const C = fromRows([1, 3].map((wave) => range(2 * MODES).map((k) => (k < MODES ? Math.cos(wave * k) : 0))));
  return writeMat(Object.entries({ A, B, C }).map(([name, matrix]) => ({ name, matrix })));
}

const region = (ritz, name) => ritz.main.getByRole('region', { name, exact: true });
const figure = (ritz, name) => ritz.main.getByRole('figure', { name });
const percentIn = async (locator) => Number(/([\d.]+)%/.exec(await locator.textContent())[1]);
const tile = (ritz, label) => ritz.main.getByRole('term').filter({ hasText: label }).locator('+ dd');

async function suggests(ritz) {
  const next = region(ritz, 'What to do next');
  await expect(next).toContainText(/error of 1% of the peak gain takes \d+ to \d+ states/);
  await expect(next).toContainText('lightly damped');
  await ritz.expectAccessible();
  await ritz.button('Choose methods…').click();
  const suited = ritz.dialog.getByRole('group').first();
  await expect(suited).toContainText(/Suited to this model.*IRKA.*Balanced truncation.*Modal truncation/s);
  await expect(suited.getByRole('checkbox')).toHaveCount(3);
  await ritz.expectAccessible();
  await ritz.confirm('Done');
}

async function explores(ritz) {
  await ritz.button('Explore').click();
  await expect(figure(ritz, 'Relative error')).toContainText('Order 10');
  const before = await percentIn(tile(ritz, 'H∞ error'));
  await ritz.main.getByRole('slider').fill('20');
  await expect(figure(ritz, 'Bode magnitude')).toContainText('Order 20');
  const [h2, hinf] = [await percentIn(tile(ritz, 'H₂ error')), await percentIn(tile(ritz, 'H∞ error'))];
  expect(hinf).toBeLessThan(before / 2);
  await ritz.button('Keep as a run').click();

  await ritz.main.getByRole('slider').fill('6');
  await ritz.main.getByLabel('Only in a band').check();
  const narrow = await percentIn(tile(ritz, 'Error in band'));
  const plot = figure(ritz, 'Bode magnitude');
  const { width } = await plot.boundingBox();
  await ritz.button(/^End of the band/, plot).dragTo(plot, { targetPosition: { x: 0.8 * width, y: 100 } });
  await expect.poll(() => percentIn(tile(ritz, 'Error in band'))).toBeGreaterThan(narrow);
  await ritz.expectAccessible();
  await ritz.button('Keep as a run').click();
  await ritz.idle();

  const [whole, banded] = (await ritz.project()).runs;
  expect(h2 / (100 * whole.errors.h2.relative)).toBeCloseTo(1, 1);
  expect(hinf / (100 * whole.errors.hinf.relative)).toBeCloseTo(1, 1);
  expect(banded.options).toEqual({ order: 6, band: [expect.any(Number), expect.any(Number)] });
  expect(banded.options.band[1]).toBeGreaterThan(8);
  return whole;
}

async function recommends(ritz) {
  await ritz.openTab('Compare');
  await expect(region(ritz, 'Recommendation')).toContainText(/(Use|Best so far:) Balanced truncation 20\./);
  await expect(
    ritz.main.getByRole('row', { name: /truncation 20/ }).getByRole('img', { name: 'Best trade-off' }),
  ).toHaveCount(2);
  await expect(figure(ritz, 'Relative error')).toContainText('Valid overall: Balanced truncation 20');
  await ritz.expectAccessible();
}

async function findsWorstChannel(ritz, { errors: { worstChannel } }) {
  await ritz.openTab('Channels');
  const [map, grid] = [region(ritz, 'Error in each channel'), region(ritz, 'Grid of channels')];
  await expect(grid.getByRole('application')).toHaveCount(4);
  await map.getByRole('application').press('ArrowRight');
  await expect(map.getByRole('status')).toContainText('u2 → y1');
  await ritz.button('Worst channel').click();
  const name = `u${worstChannel.input} → y${worstChannel.output}`;
  await expect(map.getByRole('status')).toContainText(name);
  expect((await percentIn(map.getByRole('status'))) / (100 * worstChannel.relative)).toBeCloseTo(1, 1);
  await ritz.expectAccessible();
  await ritz.button(name, grid).click();
  await expect(figure(ritz, `Bode magnitude, ${name}`)).toBeVisible();
}

async function setsTimeSpan(ritz) {
  await ritz.openTab('Time');
  const span = ritz.main.getByLabel('Time span (s)');
  await ritz.button('Until it settles').click();
  // Five time constants of the slowest mode.
  await expect(span).toHaveValue('500');
  await span.fill('-1');
  await span.press('Enter');
  await expect(ritz.main.getByRole('alert')).toContainText('positive number');
  await span.fill('4000');
  await span.press('Enter');
  await expect(figure(ritz, 'Step error').locator('svg text', { hasText: /^4000$/ })).toBeVisible();
  await ritz.expectAccessible();
}

async function listsEntries(ritz) {
  await ritz.openTab('Edit');
  const list = ritz.main.getByRole('table', { name: 'Entries of A' });
  await expect(list.getByRole('textbox')).toHaveCount(3 * MODES);
  const entry = list.getByLabel('Value at row 18, column 2', { exact: true });
  await expect(entry).toHaveValue('-4');
  await entry.fill('-5');
  await entry.press('Enter');
  await ritz.expectAccessible();
  await ritz.button('Show in the grid: row 18, column 2').click();
  await expect(ritz.cell(18, 2)).toHaveText(/5/);
}

test('a model is explored by hand, and the dashboard says which run to use and where', async ({ launch }) => {
  const app = await launch({ size: { width: 1280, height: 720 } });
  const ritz = new Workbench(app);
  writeFileSync(app.file('modes.mat'), structureFile());
  await ritz.drop(app.file('modes.mat'));
  await ritz.confirm('Import');

  await test.step('what to do next', () => suggests(ritz));
  const run = await test.step('exploring', () => explores(ritz));
  await app.setColorScheme('dark');
  await test.step('the recommendation', () => recommends(ritz));
  await test.step('channels', () => findsWorstChannel(ritz, run));
  await test.step('the time span', () => setsTimeSpan(ritz));
  await test.step('a sparse matrix’s entries', () => listsEntries(ritz));
});
