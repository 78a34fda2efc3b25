import { boundsOf, FIRST_CAMERA, project } from '../../renderer/structures/camera.ts';
import { readFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { barDeck, MATRIX_STEP, matrixFiles, noCalculix, runCalculix } from '../support/calculix.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

test('CalculiX’s files become the smallest model to 5 kHz, with ports picked on the nodes', async ({
  app,
}) => {
  test.skip(noCalculix, 'needs calculix-ccx');
  const ritz = new Workbench(app);
  // 810 coordinates. Node 279 is the far corner, and node 264 lies on the near upper edge, one element short of the end.
  runCalculix(app.file('bar'), barDeck([30, 2, 2], MATRIX_STEP));
  await ritz.drop(...matrixFiles(app.file('bar')));
  const view = ritz.dialog.getByRole('application', { name: 'Nodes' });
  await expect(ritz.button('Import', ritz.dialog)).toBeDisabled();
  await view.press('End');
  await expect(view).toContainText('Node 279 at (400, 30, 20)');
  await view.press('Enter');
  await ritz.dialog.getByRole('radio', { name: 'Sensor' }).click();
  const size = await view.evaluate(({ clientWidth, clientHeight }) => ({
    width: clientWidth,
    height: clientHeight,
  }));
  const frame = { camera: FIRST_CAMERA, bounds: boundsOf(Float64Array.of(0, 0, 0, 400, 30, 20)), ...size };
  const [x, y] = project(frame, Float64Array.of((400 * 29) / 30, 0, 20));
  await view.click({ position: { x, y } });
  await expect(ritz.dialog.getByLabel('Loads', { exact: true })).toHaveValue('279:z');
  await expect(ritz.dialog.getByLabel('Sensors', { exact: true })).toHaveValue('264:z');
  await fillForm(ritz.dialog, { 'Modal damping (%)': '2' });
  await expect(ritz.dialog).toContainText('damping ratio 0.02');
  await ritz.expectAccessible();
  await app.screenshot('structure-import');
  await ritz.confirm('Import');

  await ritz.openTab('Modes');
  await expect(ritz.main).toContainText('The list is complete: a factorisation counts 10 modes');
  await expect(ritz.main.getByRole('row').nth(1)).toContainText('2.00%');
  await ritz.main.getByRole('radio', { name: 'Show mode 3' }).check();
  const picture = () => ritz.main.locator('canvas').evaluate((canvas) => canvas.toDataURL());
  const first = await picture();
  await expect.poll(picture).not.toBe(first);
  await ritz.button('Pause').click();
  await ritz.expectAccessible();
  await app.screenshot('structure-modes');

  const automatic = ritz.settings.getByRole('form', { name: 'Automatic' });
  await fillForm(automatic, { Band: '0, 5 kHz' });
  await automatic.getByText('What to keep').click();
  await automatic.getByLabel('Keep structure').check();
  await ritz.button('Find the smallest model').click();
  await expect(ritz.main).toContainText('no smaller candidate met the target of 1%', { timeout: 60_000 });
  await ritz.idle();
  const {
    runs: [run],
    models: [model],
  } = await ritz.project();
  expect([run.result.stable, run.options.band[1]]).toEqual([true, expect.closeTo(2 * Math.PI * 5000)]);
  expect(run.result.order).toBeLessThan(15);
  await expect(ritz.main).toContainText('Resonances');
  await app.screenshot('structure-run');

  await app.dialogs.save(app.file('bar.pch'));
  await ritz.button('Export…').click();
  await ritz.dialog.getByRole('radio', { name: 'Nastran DMIG' }).check();
  await ritz.confirm('Export…');
  expect(readFileSync(app.file('bar.pch'), 'utf8')).toMatch(
    /Input 1: Force 279:z\n.*Displacement 264:z[^]*KAAX[^]*MAAX[^]*BAAX/,
  );

  await ritz.act(model.labels.name, 'Loads, sensors and damping…');
  await ritz.dialog.getByLabel('Add a set').selectOption('TIP');
  await fillForm(ritz.dialog, { Sensors: 'TIP:z:velocity' });
  await app.screenshot('structure-setup');
  await ritz.confirm('Apply');
  expect((await ritz.project()).models.at(-1).labels.outputs).toEqual([{ name: 'Velocity 279:z', unit: '' }]);
});
