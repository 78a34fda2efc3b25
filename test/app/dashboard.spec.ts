// The dashboard, a run's view, the overview and the pickers, on real results in the real app.
import { copyFileSync, readFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { pdfText, poppler } from '../support/pdf.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

const ODD_NAME = '=<b>x</b> & Ω';

const ask = (ritz, name, input?) =>
  ritz.page.evaluate(([to, given]) => globalThis.ritz[to](given), [name, input]);
const figure = (ritz, name) => ritz.main.getByRole('figure', { name: new RegExp(`^${name}`) });
const surface = (ritz, name) => figure(ritz, name).getByRole('application');
const curves = (ritz, name) => figure(ritz, name).locator('path[data-run]');
const labels = (ritz, name) => figure(ritz, name).locator('svg text').allTextContents();
const table = (ritz) => ritz.main.getByRole('table', { name: 'Comparison of runs' });
const listed = (ritz) => table(ritz).getByRole('rowheader').getByRole('button');
const choose = (ritz, name) => ritz.main.getByRole('radio', { name, exact: true }).click();

/** Two inputs and outputs, with poles at −1 … −6 and a resonance at 10 rad/s. */
async function addModel(ritz) {
  await ritz.statusBar.waitFor();
  return ritz.page.evaluate(async () => {
    const matrix = (rows, cols, entry) => ({
      rows,
      cols,
      data: Float64Array.from({ length: rows * cols }, (_, k) => entry(k % rows, Math.floor(k / rows))),
    });
    const A = matrix(8, 8, (i, j) => (i === j ? (i < 6 ? -1 - i : -0.2) : i + j === 13 ? 10 * (j - i) : 0));
    const [B, C] = [matrix(8, 2, (i, j) => 1 / (1 + i * j)), matrix(2, 8, (i, j) => Math.cos(i * j))];
    const source = { type: 'matrices', kind: 'state-space', matrices: { A, B, C } };
    return (await globalThis.ritz.addModel({ source, labels: { name: 'Plant' } })).id;
  });
}

async function exported(ritz, name, format) {
  const path = ritz.app.file(`plot.${format}`);
  await ritz.app.dialogs.save(path);
  await ritz.button('Export plot', figure(ritz, name)).click();
  await ritz.page.getByRole('menuitem', { name: `Export as ${format.toUpperCase()}…` }).click();
  await expect(ritz.notices).toContainText(path);
  return readFileSync(path);
}

async function overview(ritz) {
  await expect(ritz.main.getByRole('definition').first()).toHaveText('Stable');
  await expect(ritz.main.getByText('Computing…')).toHaveCount(0);
  await expect(ritz.main.getByRole('img', { name: 'Where A has entries' })).toBeVisible();
  await expect.poll(() => labels(ritz, 'Bode magnitude')).toContain('10¹');
  await ritz.expectAccessible();
}

async function sortsAndChooses(ritz) {
  const { runs } = await ritz.project();
  const best = runs.toSorted((a, b) => a.errors.h2.relative - b.errors.h2.relative).map((run) => run.name);
  await ritz.button('H₂ error', table(ritz)).click();
  await expect(listed(ritz)).toHaveText(best);
  await ritz.button('H₂ error', table(ritz)).click();
  await expect(listed(ritz)).toHaveText(best.toReversed());
  await expect(table(ritz).getByRole('row', { name: /IRKA 3/ })).toContainText('unconverged');

  await expect(curves(ritz, 'Bode magnitude')).toHaveCount(3);
  await table(ritz).getByLabel('Draw IRKA 3').uncheck();
  await expect(curves(ritz, 'Bode magnitude')).toHaveCount(2);
  await table(ritz).getByLabel('Draw all runs').check();
  await listed(ritz).first().hover();
  await expect(figure(ritz, 'Bode magnitude').locator('.faded')).toHaveCount(2);
}

async function drawsEachPlot(ritz) {
  const tabs = {
    Time: ['Step response', 'Step error', 'Impulse response'],
    'Poles and Nyquist': ['Poles and zeros', 'Nyquist'],
    'Trade-off': ['H₂ error against order', 'H₂ error against time spent', 'Hankel singular values'],
    Convergence: ['Convergence', 'Path of the shifts'],
    Frequency: ['Bode phase', 'Singular values', 'Error, all channels', 'Relative error', 'Bode magnitude'],
  };
  for (const [tab, plots] of Object.entries(tabs)) {
    await ritz.openTab(tab);
    for (const name of plots) {
      await surface(ritz, name).scrollIntoViewIfNeeded();
      await expect(curves(ritz, name).first()).toBeAttached();
    }
  }
  await ritz.expectAccessible();
}

async function readsAndZooms(ritz) {
  const { page } = ritz;
  const plot = surface(ritz, 'Bode magnitude');
  await plot.hover();
  await expect(page.getByRole('tooltip')).toContainText(/Frequency \(rad\/s\).*Full model.*IRKA 3/s);
  await expect(figure(ritz, 'Relative error').locator('.tag')).toHaveCount(1);

  const whole = await labels(ritz, 'Relative error');
  await page.mouse.move(0, 0);
  await plot.press('ArrowRight');
  const read = await page.getByRole('tooltip').textContent();
  await plot.press('ArrowRight');
  await expect(page.getByRole('tooltip')).not.toHaveText(read);

  const { x, y, width, height } = await plot.boundingBox();
  async function drag() {
    await page.mouse.move(x + 0.4 * width, y + 0.2 * height);
    await page.mouse.down();
    await page.mouse.move(x + 0.8 * width, y + 0.5 * height, { steps: 2 });
    await page.mouse.up();
  }
  const moves = [
    () =>
      plot
        .press('+')
        .then(() => plot.press('Shift+ArrowLeft'))
        .then(() => plot.press('+')),
    () => plot.hover().then(() => page.mouse.wheel(0, -600)),
    drag,
    () =>
      page.keyboard
        .down('Shift')
        .then(drag)
        .then(() => page.keyboard.up('Shift')),
  ];
  for (const move of moves) {
    await move();
    await expect.poll(() => labels(ritz, 'Relative error')).not.toEqual(whole);
    await plot.press('0');
    await expect.poll(() => labels(ritz, 'Relative error')).toEqual(whole);
  }

  await ritz.button('Enlarge', figure(ritz, 'Bode magnitude')).click();
  await expect(ritz.dialog.getByText(ODD_NAME, { exact: true })).toBeVisible();
  await ritz.confirm('Done');
}

async function exportsPlots(ritz) {
  await choose(ritz, 'Hz');
  await choose(ritz, 'Absolute');
  await ritz.main.getByRole('combobox', { name: 'Output' }).selectOption('y2');
  const name = 'Bode magnitude, u1 → y2';
  await expect.poll(() => labels(ritz, name)).toContain('Frequency (Hz)');

  const rows = (await exported(ritz, name, 'csv')).toString().split('\r\n');
  expect(rows[0]).toBe('\uFEFF"Series","Frequency (Hz)","Magnitude (absolute)"');
  expect(rows.some((row) => row.startsWith(`"'${ODD_NAME}",`))).toBe(true);
  const { response } = await ask(ritz, 'analysis', { modelId: (await ritz.project()).models[0].id });
  const [, frequency, gain] = rows[1].split(',').map(Number);
  expect(frequency / response.omega[0]).toBeCloseTo(1 / (2 * Math.PI), 12);
  expect(gain).toBeCloseTo(Math.hypot(response.re[1], response.im[1]), 12);

  const svg = (await exported(ritz, name, 'svg')).toString();
  expect(svg).toMatch(/^<svg xmlns=.*>Frequency \(Hz\)<\/text>.*>=&lt;b&gt;x&lt;\/b&gt; &amp; Ω<\/text>/);
  const png = await exported(ritz, name, 'png');
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', 2280]);
  expect(png.length).toBeGreaterThan(50_000);
}

async function simulates(ritz) {
  await ritz.openTab('Input signal');
  const form = ritz.main.getByRole('form');
  await fillForm(form, { Signal: 'Chirp', Duration: '-1' });
  await ritz.button('Simulate').click();
  await expect(ritz.main.getByRole('alert')).toHaveText('Duration must be above 0, not -1.');
  await fillForm(form, { Duration: '8' });
  await ritz.button('Simulate').click();
  // Where there is room for it, the legend has a line for each run too.
  const runsIn = (name) =>
    curves(ritz, name).evaluateAll((paths) => new Set(paths.map((path) => path.dataset.run)).size);
  for (const name of ['Response to a chirp', 'Output error']) await expect.poll(() => runsIn(name)).toBe(3);
  await ritz.expectAccessible();
  await ritz.openTab('Frequency');
}

async function savesComparison(ritz) {
  await table(ritz).getByLabel('Draw IRKA 3').uncheck();
  await ritz.button('Save comparison…').click();
  await fillForm(ritz.dialog, { Name: 'Shortlist', Notes: 'Both will do.' });
  await ritz.confirm('Save');
  await expect(ritz.title).toHaveText('Shortlist');
  await expect(ritz.main.getByText('Both will do.')).toBeVisible();
  await expect(curves(ritz, 'Bode magnitude, u1 → y2')).toHaveCount(2);
  await choose(ritz, 'dB');
  await ritz.button('Save changes').click();
  await expect(ritz.button('Save changes')).toBeHidden();
  const [saved] = (await ritz.project()).comparisons;
  expect(saved).toMatchObject({
    view: { frequencyUnit: 'Hz', magnitudeUnit: 'dB', output: 1, sortBy: 'h2' },
  });
  expect(saved.runIds).toHaveLength(2);
}

async function writesReport(ritz) {
  const path = ritz.app.file('report.pdf');
  await ritz.button('Report…').click();
  await fillForm(ritz.dialog, { Title: 'Étude', 'Nyquist or Smith chart': true, References: false });
  await ritz.dialog.getByRole('radio', { name: 'Letter' }).click();
  await ritz.expectAccessible();
  await ritz.app.dialogs.save(path);
  await ritz.confirm('Save PDF…');
  const pdf = readFileSync(path);
  expect(poppler('pdfinfo', pdf, '-')).toContain('612 x 792');
  for (const part of ['Étude', ODD_NAME, 'Nyquist, u1 → y2', 'Frequency (Hz)', 'Both will do.']) {
    expect(pdfText(pdf)).toContain(part);
  }
  expect(pdfText(pdf)).not.toMatch(/IRKA 3|References/);
}

async function showsRun(ritz) {
  await ritz.button('IRKA 3', table(ritz)).click();
  await expect(ritz.main.getByRole('definition').first()).toHaveText('Unconverged');
  await surface(ritz, 'Convergence').scrollIntoViewIfNeeded();
  await expect(figure(ritz, 'Convergence')).toContainText('tolerance');
  await expect(ritz.main.getByRole('term').filter({ hasText: /^Step limit/ })).toBeAttached();
  await ritz.expectAccessible();
}

async function picksOrderAndPoints(ritz) {
  const orders = ritz.settings.getByRole('region', { name: 'Reduced order' });
  await fillForm(orders, { Orders: '3' });
  await orders.getByRole('application').press('ArrowRight');
  await expect(orders.getByLabel('Orders')).toHaveValue('4');
  await expect(orders).toContainText(/Order 4: H∞ error\s+≤/);

  await ritz.chooseMethods('IRKA');
  await fillForm(await ritz.method('IRKA'), { 'Starting shifts': '2' });
  await ritz.button('Place on a plot: Starting shifts').click();
  const list = ritz.dialog.getByRole('textbox');
  const pair = /^2, ?([\d.]+)\+([\d.]+)i, ?\1-\2i$/;
  await ritz.button('Add a pair').click();
  await expect(list).toHaveValue(pair);
  const height = async () => Number(pair.exec(await list.inputValue())[2]);
  const added = await height();
  await ritz.page.keyboard.press('ArrowUp');
  await expect.poll(height).toBeGreaterThan(added);
  await ritz.expectAccessible();

  const raised = await height();
  await ritz.dialog.getByRole('radio', { name: 'Bode plot' }).click();
  await expect(ritz.dialog.locator('svg text', { hasText: 'Frequency (rad/s)' })).toBeVisible();
  const handle = ritz.button(/^Shift .*i$/);
  await handle.dragTo(ritz.dialog.getByRole('application'), { targetPosition: { x: 800, y: 100 } });
  await expect.poll(height).toBeGreaterThan(2 * raised);
  await handle.press('Delete');
  await expect(list).toHaveValue('2');
  await ritz.confirm('Cancel');
}

async function importsRuns(ritz) {
  await ritz.app.dialogs.save(ritz.app.file('first.ritz'));
  await ask(ritz, 'saveProjectAs');
  await ask(ritz, 'closeProject');
  copyFileSync(ritz.app.file('first.ritz'), ritz.app.file('other.ritz'));
  await addModel(ritz);
  await ritz.item(/^Plant/).click();
  await ritz.openTab('Compare');
  await ritz.app.dialogs.open(ritz.app.file('other.ritz'));
  await ritz.button('Import runs…').click();
  await expect(ritz.notices).toContainText('Brought in 3 runs.');
  await expect(curves(ritz, 'Bode magnitude')).toHaveCount(3);
}

test('runs are compared, plotted, exported, saved and reported', async ({ launch }) => {
  const ritz = new Workbench(await launch({ size: { width: 1280, height: 720 } }));
  const modelId = await addModel(ritz);
  const runs = [
    { method: 'bt', options: { order: 5 } },
    { method: 'irka', options: { order: 3, maxIter: 2, tol: 1e-14 } },
    { method: 'bt', options: { order: 2 } },
  ];
  const [id] = await ask(ritz, 'startRuns', { modelId, runs });
  await ask(ritz, 'rename', { item: { type: 'run', id }, name: ODD_NAME });
  await ritz.idle();
  await ritz.item(/^Plant/).click();
  await ritz.openTab('Overview');

  await test.step('the overview', () => overview(ritz));
  await ritz.openTab('Compare');
  await test.step('the table', () => sortsAndChooses(ritz));
  await test.step('each plot', () => drawsEachPlot(ritz));
  await test.step('cursor, zoom and pan', () => readsAndZooms(ritz));
  await ritz.app.setColorScheme('dark');
  await test.step('units, channels and exports', () => exportsPlots(ritz));
  await test.step('an input signal', () => simulates(ritz));
  await test.step('a saved comparison', () => savesComparison(ritz));
  await test.step('the report', () => writesReport(ritz));
  await test.step('a run', () => showsRun(ritz));
  await test.step('the pickers', () => picksOrderAndPoints(ritz));
  await test.step('runs from another project', () => importsRuns(ritz));
});
