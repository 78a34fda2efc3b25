import { readFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

test('a method takes a pasted matrix, and Gramian factors are exported', async ({ app }) => {
  const ritz = new Workbench(app);
  const basis = [
    [1, 0],
    [0, 1],
    [0, 0.5],
    [0, 0],
    [-1, 0],
    [0, 0],
  ];
  await ritz.addExample('Mass–spring chain', { Masses: '3' });
  await ritz.chooseMethods('Optimal projection');
  const form = await ritz.method('Optimal projection');
  await fillForm(form, { 'Starting basis': '1\t0\n0\tx' });
  await expect(form).toContainText('is not a number');
  await fillForm(form, { 'Starting basis': basis.map((row) => row.join('\t')).join('\n') });
  await ritz.expectAccessible();
  await app.screenshot('matrix-option');
  await ritz.start();
  await ritz.idle();
  const [run] = (await ritz.project()).runs;
  expect(run.result).toMatchObject({ order: 2, options: { basis } });
  await ritz.item(run.name).click();
  await expect(ritz.page.getByText('A 6 × 2 matrix')).toBeAttached();

  await app.dialogs.save(app.file('factors.json'));
  await ritz.act(run.name, 'Export reduced model…');
  await ritz.dialog.getByRole('radio', { name: /JSON/ }).check();
  await fillForm(ritz.dialog, { Matrices: 'gramians' });
  await app.screenshot('export-gramians');
  await ritz.confirm('Export…');
  const { R, L } = JSON.parse(readFileSync(app.file('factors.json'), 'utf8'));
  expect([R.length, L.length]).toEqual([6, 6]);
});
