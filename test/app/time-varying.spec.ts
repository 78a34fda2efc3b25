import { expect, test } from '../support/app.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

test('a time-varying model is edited, reduced, plotted and lifted', async ({ app }) => {
  const bench = new Workbench(app);
  const { main } = bench;
  const summaries = async () => (await bench.project()).models.map(({ summary }) => summary);
  await bench.addExample('Periodic chain', { Masses: '5', Period: '4' });
  await bench.idle();
  await bench.openTab('Overview');
  await expect(main.getByText('Hankel singular values at each step').first()).toBeVisible();
  await expect(main.getByText(/spectral radius/)).toBeVisible();

  await bench.act('Periodic chain', 'Lift…');
  await bench.confirm('Apply');
  await expect.poll(summaries).toContainEqual(expect.objectContaining({ kind: 'state-space', inputs: 4 }));
  await bench.act('Periodic chain, lifted', 'Make multirate…');
  await fillForm(bench.dialog, { 'Input periods': '3' });
  await bench.confirm('Apply');
  await expect.poll(summaries).toContainEqual(expect.objectContaining({ period: 3, order: 14 }));

  await bench.item('Periodic chain').click();
  await bench.openTab('Edit');
  await main.getByRole('radio', { name: 'Matrices' }).check();
  await main.getByRole('tab', { name: 'B', exact: true }).click();
  await main.getByLabel('B varies with the step').check();
  await main.getByRole('slider', { name: 'Step' }).fill('3');
  await main.getByRole('grid', { name: 'Matrix B3' }).getByRole('gridcell').first().click();
  await app.page.keyboard.type('7\n');
  await fillForm(main, { Timing: 'Finite', Horizon: '40' });
  await app.page.keyboard.press('Tab');
  await bench.expectAccessible();
  await bench.button('Apply', main).click();
  await expect.poll(summaries).toContainEqual(expect.objectContaining({ horizon: 40 }));
  const { id } = (await bench.project()).models.find(({ summary }) => summary.horizon);
  const firstEntries = await app.page.evaluate(async (id) => {
    const { B2, B3 } = await window.ritz.matrices({ type: 'model', id });
    return [B2.data[0], B3.data[0]];
  }, id);
  expect(firstEntries).toEqual([0.0625, 7]);

  await bench.reduce({ 'Time-varying truncation': {} }, '4');
  const [run] = (await bench.project()).runs;
  expect(run.errors.hinf.value).toBeLessThan(run.result.bounds.hinf.value);
  await expect(main.locator('[data-plot=impulse]')).toBeVisible();
  await bench.item(new RegExp(`^${run.name}`)).click();
  await expect(main.getByText('States in use at each step').first()).toBeVisible();
  await expect(main.locator('[data-plot=step]')).toBeVisible();
  await expect(main.locator('[data-plot=magnitude]')).toHaveCount(0);
  await bench.expectAccessible();
});
