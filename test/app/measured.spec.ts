import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { pdfText } from '../support/pdf.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

/** A series resonator between two ports, as an analyser that is slightly out of calibration measures it. */
function measuredRows() {
  return Array.from({ length: 101 }, (_, k) => {
    const gigahertz = 1 + 0.02 * k;
    const x = 4 * (gigahertz / 2 - 2 / gigahertz);
    const [re, im] = [1 / (1 + x * x), -x / (1 + x * x)];
    const values = [1 - re, -im, re, im, re, im, 1 - re, -im];
    return [gigahertz, ...values.map((value, j) => 1.002 * value + 1e-3 * Math.sin(k * k + 7 * j * k))];
  });
}

test('takes a Touchstone file to a passive model and a report', async ({ launch }) => {
  const app = await launch({ size: { width: 1440, height: 900 } });
  const ritz = new Workbench(app);
  const rows = measuredRows();
  writeFileSync(app.file('filter.s2p'), ['# GHz S RI R 50', ...rows.map((row) => row.join(' '))].join('\n'));

  await ritz.startImport(app.file('filter.s2p'));
  await expect(ritz.dialog).toContainText('The data are not passive');
  await app.screenshot('measured-import');
  await ritz.confirm('Import');
  await expect(ritz.main).toContainText('101 samples');
  await expect(ritz.main.getByRole('figure', { name: /Smith chart/ })).toBeVisible();
  await expect(ritz.page.getByRole('tab', { name: 'Edit', exact: true })).toHaveCount(0);
  await ritz.idle();
  await app.screenshot('measured-overview');

  await ritz.openTab('Reduce');
  await fillForm(await ritz.method('Vector fitting'), { 'Make it passive': true });
  await ritz.start();
  await ritz.idle();
  await expect(ritz.main).toContainText('Use Vector fitting');
  await app.screenshot('measured-comparison');
  await ritz.item(/Vector fitting/).click();
  await expect(ritz.main).toContainText(/Unseen samples.*Peak outside the band.*Holds.*Hamiltonian/s);
  await expect(ritz.main.getByRole('figure', { name: /Smith chart/ })).toContainText('Samples');
  await app.screenshot('measured-run');
  await ritz.expectAccessible();

  await app.dialogs.save(app.file('report.pdf'));
  await ritz.menu('File', 'Export Report…');
  await ritz.confirm('Save PDF…');
  const report = pdfText(readFileSync(app.file('report.pdf')));
  for (const text of ['passivity ✓', 'Smith chart', 'Unseen samples', 'RMS error', 'Gustavsen'])
    expect(report).toContain(text);

  await test.step('a table is imported only once its unit and its form are confirmed', async () => {
    writeFileSync(app.file('sweep.csv'), rows.map((row) => row.slice(0, 3).join(',')).join('\n'));
    await ritz.startImport(app.file('sweep.csv'));
    await fillForm(ritz.dialog, { 'Unit of the axis': 'GHz' });
    await expect(ritz.dialog).toContainText('Say whether its pairs');
    await expect(ritz.button('Import', ritz.dialog)).toBeDisabled();
    await app.screenshot('measured-table');
    await fillForm(ritz.dialog, { 'Each pair of numbers': 'ri' });
    await ritz.confirm('Import');
    await expect(ritz.main).toContainText('101 samples · 1 input, 1 output');
  });
});
