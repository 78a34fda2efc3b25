import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { Workbench } from '../support/workbench.ts';

// 1/(s + 1) + 1/(s + 2) + 1/(s + 5) + 2s, with nothing in the file to say that E is singular.
const diagonal = (values) => values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));
const CIRCUIT = {
  A: diagonal([-1, 1, -2, 1, -5]),
  E: diagonal([1, 0, 1, 0, 1]).with(3, [0, 1, 0, 0, 0]),
  B: [[1], [-1], [1], [0], [1]],
  C: [[1, 0, 1, 2, 1]],
};

test('a singular E is detected, and the reduced model keeps the polynomial part', async ({ app }) => {
  const ritz = new Workbench(app);
  writeFileSync(app.file('circuit.json'), JSON.stringify(CIRCUIT));
  await ritz.importModel(app.file('circuit.json'));
  await expect(ritz.main).toContainText('Index 2, with 3 finite poles and a polynomial part of degree 1');
  await expect(ritz.main).toContainText('Of the strictly proper part');
  await app.screenshot('descriptor-overview');

  await ritz.reduce({ IRKA: {} }, '2');
  await ritz.item('IRKA 2').click();
  await expect(ritz.main.getByRole('columnheader', { name: 'Power 1' })).toBeAttached();
  await ritz.expectAccessible();
  await app.screenshot('descriptor-run');

  await app.dialogs.save(app.file('reduced.json'));
  await ritz.act('IRKA 2', 'Export reduced model…');
  await ritz.dialog.getByRole('radio', { name: /JSON/ }).check();
  await ritz.confirm('Export…');
  const { E } = JSON.parse(readFileSync(app.file('reduced.json'), 'utf8'));
  expect(E.map((row, i) => row[i])).toEqual([1, 1, 0, 0]);
});
