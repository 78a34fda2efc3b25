import { readFileSync, writeFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from '../support/app.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

const FILES = {
  plant: {
    A: [
      [-1, 0],
      [1, -2],
    ],
    B: [[1], [0]],
    C: [[0, 1]],
  },
  controller: {
    A: [
      [-1, 0, 0, 0],
      [0, -4, 0, 0],
      [0, 0, -20, 0],
      [0, 0, 0, -90],
    ],
    B: [[1], [1], [1], [1]],
    C: [[5, 2, 1, 3]],
  },
};

test('reduces for control, with a dragged weight and a plant, and exports what runs', async ({ app }) => {
  const ui = new Workbench(app);
  for (const [name, matrices] of Object.entries(FILES)) {
    writeFileSync(app.file(`${name}.json`), JSON.stringify(matrices));
    await ui.importModel(app.file(`${name}.json`));
  }
  await ui.act(/^controller/, 'Delays…');
  await fillForm(ui.dialog, { 'Input delays': '0.1', 'Add the result as a separate model': false });
  await ui.confirm('Apply');
  await ui.idle();

  await ui.chooseMethods(
    'Balanced truncation',
    'Relative-error truncation',
    'Coprime-factor truncation',
    'Controller reduction',
  );
  await (await ui.method('Controller reduction')).getByLabel('Plant').selectOption({ label: 'plant' });
  const card = await ui.method('Balanced truncation');
  await card.getByLabel('Output weight').selectOption({ label: 'plant' });
  await card.getByLabel('Input weight').selectOption({ label: 'Band-pass…' });
  const corners = ui.dialog.getByRole('textbox', { name: /^Corners/ });
  const before = await corners.inputValue();
  await ui
    .button(/^Corner at/, ui.dialog)
    .first()
    .hover();
  await app.page.mouse.down();
  const { x, y } = await ui
    .button(/^Corner at/, ui.dialog)
    .first()
    .boundingBox();
  await app.page.mouse.move(x - 90, y, { steps: 3 });
  await app.page.mouse.up();
  await expect(corners).not.toHaveValue(before);
  const dragged = (await corners.inputValue()).split(',').map(Number);
  await ui.expectAccessible();
  await app.screenshot('control-weight');
  await ui.confirm('Use this weight');
  await fillForm(ui.settings, { Orders: '2' });
  await ui.start();
  await ui.idle();
  await app.screenshot('control-runs');

  const { runs } = await ui.project();
  expect(runs[0].options).toMatchObject({ weightIn: { corners: dragged }, weightOut: { name: 'plant' } });
  expect(runs.map(({ errors }) => errors.measured.name)).toEqual([
    'Weighted H∞ error',
    'Error relative to the gain',
    'ν-gap',
    'Change of the sensitivity',
  ]);
  await ui.item(/^Controller reduction/).click();
  await expect(ui.main.locator('dt', { hasText: 'Delay margin' }).locator('..')).toContainText(
    'With the full controller',
  );
  await app.screenshot('control-loop');

  for (const [format, name, settings] of [
    [/^FMU/, 'k.fmu', { 'Padé order': '3' }],
    [/^C99/, 'k.c', { 'Sample time': '0.05', Precision: 'single' }],
    [/^Modelica/, 'k.mo', {}],
  ] as const) {
    await ui.button('Export…').click();
    await ui.dialog.getByRole('radio', { name: format }).check();
    await fillForm(ui.dialog, settings);
    if (name === 'k.c') await app.screenshot('control-export');
    await app.dialogs.save(app.file(name));
    await ui.confirm('Export…');
    const bytes = readFileSync(app.file(name));
    const text = name === 'k.fmu' ? strFromU8(unzipSync(bytes)['modelDescription.xml']) : String(bytes);
    expect(text).toMatch(/Reduced from controller .*bt-controller[^]*Phase margin/);
  }
  expect(readFileSync(app.file('k.c'), 'utf8')).toContain('#define k_STATES 4');
  await expect(ui.notices).toContainText('Padé approximants of order 3');
});

test('reduces within a time window, with automatic scales', async ({ app }) => {
  const ui = new Workbench(app);
  writeFileSync(app.file('controller.json'), JSON.stringify(FILES.controller));
  await ui.importModel(app.file('controller.json'));
  await ui.chooseMethods('Balanced truncation');
  await fillForm(await ui.method('Balanced truncation'), { 'Time window': '0, 0.5', Scales: 'auto' });
  await fillForm(ui.settings, { Orders: '2' });
  await ui.start();
  await ui.idle();
  const [run] = (await ui.project()).runs;
  expect(run.options).toMatchObject({ window: [0, 0.5], scales: 'auto' });
  expect(run.errors.measured.name).toMatch(/window/i);
});
