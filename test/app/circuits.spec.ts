import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { bus } from '../../bench/circuits/netlists.ts';
import { expect, test } from '../support/app.ts';
import { pdfText } from '../support/pdf.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

test('takes a netlist to a subcircuit and a report', async ({ launch }) => {
  const app = await launch({ size: { width: 1440, height: 900 } });
  const ritz = new Workbench(app);
  writeFileSync(
    app.file('bus.sp'),
    bus(2, 30).text.replace('.ends', 'D1 0 n0_30 clamp\n.model clamp d\n.ends'),
  );

  await ritz.drop(app.file('bus.sp'));
  await expect(ritz.dialog.getByRole('checkbox', { checked: true })).toHaveCount(4);
  await fillForm(ritz.dialog, { Terminations: 'tight' });
  await expect(ritz.dialog).toContainText('The termination "tight" is neither a resistance');
  await fillForm(ritz.dialog, { Terminations: '50, n1_15=open', Filter: '_15' });
  await ritz.dialog.getByRole('checkbox', { name: 'n1_15' }).check();
  await expect(ritz.dialog.getByLabel('Pins', { exact: true })).toHaveValue(
    'n0_0, n1_0, n0_30, n1_30, n1_15',
  );
  await expect(ritz.button('Import', ritz.dialog)).toBeEnabled();
  await ritz.expectAccessible();
  await app.screenshot('circuit-import');
  await ritz.confirm('Import');
  await expect(ritz.main).toContainText('240: 60 resistors, 90 capacitors, 60 inductors, 30 couplings');
  rmSync(app.file('bus.sp'));

  await fillForm(ritz.settings.getByRole('form', { name: 'Automatic' }), { Band: '0, 5 GHz' });
  await app.screenshot('circuit-overview');
  await ritz.button('Find the smallest model').click();
  await expect(ritz.main).toContainText(/240 → \d+/);
  await expect(ritz.main.getByRole('figure', { name: /^Magnitude of Z/ })).toContainText('Frequency (Hz)');
  await ritz.main.getByRole('radio', { name: 'S', exact: true }).click();
  await ritz.main.getByRole('combobox', { name: 'From pin' }).selectOption('n0_0');
  await ritz.main.getByRole('combobox', { name: 'To pin' }).selectOption('n0_30');
  await expect(ritz.main.getByRole('figure', { name: 'Magnitude of S(n0_30, n0_0)' })).toContainText(
    'Original',
  );
  await ritz.idle();
  await ritz.expectAccessible();
  await app.screenshot('circuit-run');

  await app.dialogs.save(app.file('small.sp'));
  await ritz.button('Export…').click();
  await ritz.confirm('Export…');
  const written = readFileSync(app.file('small.sp'), 'utf8');
  expect(written).toContain('.subckt part n0_0 n1_0 n0_30 n1_30 n1_15\n');
  expect(written).toContain('.model clamp d\nD1 0 n0_30 clamp\n.ends');
  expect(written).not.toMatch(/^L/m);

  await ritz.item(/^bus/).click();
  await ritz.openTab('Compare');
  await expect(ritz.main.getByRole('figure', { name: 'Error at the terminated pins' })).toContainText(
    'Target 1%',
  );
  await app.screenshot('circuit-dashboard');
  await app.dialogs.save(app.file('report.pdf'));
  await ritz.menu('File', 'Export Report…');
  await ritz.confirm('Save PDF…');
  const report = pdfText(readFileSync(app.file('report.pdf')));
  for (const text of [
    /Use Automatic: Circuit reduction/,
    /240 → \d+/,
    /Magnitude of Z/,
    /Magnitude of S/,
    /SPRIM/,
  ])
    expect(report).toMatch(text);
});
