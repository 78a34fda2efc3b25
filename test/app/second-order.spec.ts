import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

const MASSES = 12;
const rows = (count, columns, entry) =>
  Array.from({ length: count }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));

/** A chain of masses without damping, pushed at one end and watched at the other. K is stored as its upper triangle. */
const CHAIN = {
  M: rows(MASSES, MASSES, (i, j) => (i === j ? 2 : 0)),
  K: rows(MASSES, MASSES, (i, j) => [200, -100][j - i] ?? 0),
  B: rows(MASSES, 1, (i) => Number(i === 0)),
  C: rows(1, MASSES, (_, j) => Number(j === MASSES - 1)),
};

test('a second-order model is imported, damped, reduced and exported with its structure', async ({ app }) => {
  const ritz = new Workbench(app);
  const damping = async () => (await ritz.matrices()).D[0].slice(0, 2);
  const exported = async (item, action, form) => {
    await app.dialogs.save(app.file(`${form}.json`));
    await ritz.act(item, action);
    await ritz.dialog.getByRole('radio', { name: /JSON/ }).check();
    await ritz.dialog.getByLabel('Matrices').selectOption(form);
    await ritz.confirm('Export…');
    return JSON.parse(readFileSync(app.file(`${form}.json`), 'utf8'));
  };

  await test.step('imports it with Rayleigh damping', async () => {
    writeFileSync(app.file('chain.json'), JSON.stringify(CHAIN));
    await ritz.startImport(app.file('chain.json'));
    await expect(ritz.dialog).toContainText('D (damping matrix) is missing');
    await fillForm(ritz.dialog, { 'Rayleigh α': '0.5', 'Rayleigh β': '0.01' });
    await expect(ritz.dialog).toContainText('K holds only one triangle');
    await ritz.dialog.getByLabel('Mirror single triangles').check();
    await expect(ritz.dialog).toContainText('K holds one triangle, and is mirrored');
    await app.screenshot('second-order-import');
    await ritz.confirm('Import');
    await expect(ritz.main).toContainText('So any run’s errors can be bounded');
    expect(await damping()).toEqual([3, -1]);
    await app.screenshot('second-order-overview');
  });

  await test.step('changes the damping in the editor', async () => {
    await ritz.openTab('Edit');
    await ritz.button('Rayleigh damping…').click();
    await ritz.dialog.getByText('Damping ratio').click();
    await fillForm(ritz.dialog, { 'Damping ratio': '0.25', 'First frequency': '1', 'Second frequency': '7' });
    await app.screenshot('second-order-rayleigh');
    await ritz.confirm('Replace D');
    await ritz.button('Apply').click();
    await expect.poll(damping).toEqual([13.375, -6.25]);
  });

  await test.step('reduces it, and counts states alike for both kinds of result', async () => {
    await ritz.reduce({ 'Second-order balanced truncation': {}, 'Krylov with error bounds': {} }, '3');
    const row = ritz.main.getByRole('row', { name: 'Second-order balanced truncation 3' }).first();
    await expect(row).toContainText('3 (6 states)');
    await app.screenshot('second-order-comparison');
    await ritz.item('Krylov with error bounds 3').click();
    await expect(ritz.main).toContainText('Error bounds against order');
    await app.screenshot('second-order-bounds');
    await ritz.item('Second-order balanced truncation 3').click();
    await expect(ritz.main).toContainText('Proved H∞ bound');
  });

  await test.step('exports the result structured, and the model as a dissipative realisation', async () => {
    const { M, D, K, B, C, A } = await exported(
      'Second-order balanced truncation 3',
      'Export reduced model…',
      'structured',
    );
    expect([M, D, K, B, C, A].map((X) => X && [X.length, X[0].length].join())).toEqual([
      '3,3',
      '3,3',
      '3,3',
      '3,1',
      '1,3',
      undefined,
    ]);
    const { E } = await exported('chain', 'Export model…', 'dissipative');
    expect(E[0].slice(0, 2)).toEqual([200, -100]);
  });
});
