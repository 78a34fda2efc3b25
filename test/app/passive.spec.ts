import { readFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { pdfText } from '../support/pdf.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

test('reduces a port-Hamiltonian model, and shows which results are passive', async ({ launch }) => {
  const app = await launch({ size: { width: 1440, height: 900 } });
  const ritz = new Workbench(app);
  const row = (name) => ritz.main.getByRole('table').first().getByRole('row', { name });

  await ritz.addExample('RLC ladder', { Sections: '15' });
  await expect(ritz.main).toContainText('Port-Hamiltonian');
  await ritz.reduce({ 'Spectral-factor reduction': {}, 'Balanced truncation': {} }, '5');
  await expect(row('Spectral-factor reduction 5')).toContainText('passivity ✓');
  await expect(row('Balanced truncation 5')).toContainText('passivity ✗');
  await app.screenshot('passive-comparison');

  await test.step('in a narrow window, every column is reached without scrolling sideways', async () => {
    const table = ritz.main.getByRole('table').first();
    const overflow = () => table.evaluate(({ parentElement: box }) => box.scrollWidth - box.clientWidth);
    const titles = async (includeHidden) =>
      (await table.getByRole('columnheader', { includeHidden }).allTextContents()).map((text) => text.trim());
    await app.setSize({ width: 1280, height: 720 });
    await expect.poll(overflow).toBe(0);
    const seen = await titles(false);
    expect(seen).toEqual(expect.arrayContaining(['H₂ error', 'H∞ error', 'Status', 'Loses']));
    while (await ritz.button(/more column/).isVisible()) {
      await ritz.button(/more column/).click();
      expect(await overflow()).toBe(0);
      seen.push(...(await titles(false)).slice(1));
    }
    expect(seen.toSorted()).toEqual((await titles(true)).toSorted());
    await ritz.button('First columns').click();
  });

  await app.dialogs.save(app.file('report.pdf'));
  await ritz.menu('File', 'Export Report…');
  await ritz.dialog.getByLabel('Appendix: diagnostics').check();
  await ritz.confirm('Save PDF…');
  const report = pdfText(readFileSync(app.file('report.pdf')));
  for (const text of ['passivity ✓', 'passivity ✗', 'the Popov function']) expect(report).toContain(text);

  await ritz.item(/Balanced truncation 5/).click();
  await expect(ritz.main).toContainText(/Does not hold.*at the frequency [\d.]+ rad\/s/s);
  const plot = ritz.main.getByRole('figure', { name: /Popov function/ });
  await plot.scrollIntoViewIfNeeded();
  await expect(plot).toContainText('Not passive');
  await app.screenshot('passive-run');

  await ritz.menu('Model', 'New Model…');
  await fillForm(ritz.main, { Kind: 'port-hamiltonian' });
  await ritz.cell(1, 2).click();
  await ritz.page.keyboard.type('3\n');
  await expect(ritz.main.getByRole('alert')).toContainText('J must be skew-symmetric, but J(1, 2) is 3');
  await app.screenshot('passive-editor');
});
