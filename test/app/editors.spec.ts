// Every way of making and changing a model. The steps share one launch of the app.
import { writeFileSync } from 'node:fs';
import { fromRows } from '../../core/linalg/matrix.ts';
import { expect, test } from '../support/app.ts';
import { writeMat } from '../support/mat.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

const newest = async (ritz) => (await ritz.project()).models.at(-1);

async function create(ritz, name) {
  await fillForm(ritz.main, { Name: name });
  await ritz.button('Create model').click();
  await expect(ritz.title).toHaveText(name);
}

async function apply(ritz) {
  await ritz.button('Apply').click();
  await expect(ritz.page.getByRole('tab', { name: 'Overview' })).toHaveAttribute('aria-selected', 'true');
}

async function typesMatrices(ritz) {
  const { keyboard } = ritz.page;
  await ritz.button('Type a model in').click();
  await ritz.cell(1, 1).click();
  await ritz.paste('-1\t0\t0\r\n0\t-2\t0\r\n0\t0\t-3\r\n');
  await expect(ritz.main.getByRole('alert')).toContainText('B is 2 × 1, but needs 3 rows');
  await ritz.button('Resize all to fit').click();

  await ritz.cell(1, 2).click();
  await keyboard.type('oops\n');
  await expect(ritz.cell(1, 2)).toHaveAttribute('aria-invalid', 'true');
  await expect(ritz.main.getByRole('alert')).toContainText('A(1, 2) is “oops”');
  await expect(ritz.button('Create model')).toBeDisabled();
  await ritz.expectAccessible();
  await keyboard.press('ControlOrMeta+z');
  await expect(ritz.cell(1, 2)).toHaveText('0');

  await keyboard.press('ArrowUp');
  await keyboard.type('0.25');
  await keyboard.press('Tab');
  await keyboard.type('7\n');
  await expect(ritz.cell(1, 3)).toHaveText('7');
  await ritz.menu('Edit', 'Undo');
  await expect(ritz.cell(1, 3)).toHaveText('0');
  await keyboard.press('ControlOrMeta+Shift+z');
  await expect(ritz.cell(1, 3)).toHaveText('7');
  await keyboard.press('Shift+ArrowUp');
  await keyboard.press('Shift+ArrowLeft');
  await keyboard.press('ControlOrMeta+c');
  await expect.poll(() => ritz.clipboard()).toBe('0.25\t7\n-2\t0');
  await ritz.paste('[1 2; 3]');
  await expect(ritz.main.getByRole('alert')).toContainText('Nothing was pasted.');

  await ritz.openTab('B');
  await ritz.cell(1, 1).click();
  await ritz.paste('1\t0\n2\t#REF!\n3\t4');
  await expect(ritz.cell(2, 2)).toHaveAttribute('aria-invalid', 'true');
  await expect(ritz.main.getByRole('alert')).toContainText('B(2, 2) is “#REF!”');
  await ritz.button('Go to error').click();
  await ritz.paste('[-1e-3]');
  await ritz.openTab('C');
  await ritz.button('Replace from text…').click();
  await fillForm(ritz.dialog, { Entries: '[1 1 1]' });
  await ritz.confirm('Replace');
  await create(ritz, '<b>x</b>');
  expect(await ritz.matrices()).toEqual({
    A: [
      [-1, 0.25, 7],
      [0, -2, 0],
      [0, 0, -3],
    ],
    B: [
      [1, 0],
      [2, -1e-3],
      [3, 4],
    ],
    C: [[1, 1, 1]],
    D: [[0, 0]],
  });
}

async function makesRevision(ritz) {
  await ritz.reduce({ 'Balanced truncation': {} }, '1');
  const original = await newest(ritz);
  await ritz.openTab('Edit');
  await expect(ritz.main).toContainText('Applying makes a new revision');
  await ritz.cell(1, 1).click();
  await ritz.page.keyboard.type('-5\n');
  await ritz.item('Balanced truncation 1').click();
  await ritz.item('<b>x</b>').click();
  await expect(ritz.cell(1, 1)).toHaveText('-5');
  await ritz.app.dialogs.press('Keep Editing');
  await ritz.app.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
  await expect
    .poll(() => ritz.app.dialogs.shown())
    .toMatchObject([{ message: expect.stringContaining('not applied') }]);
  await apply(ritz);

  await expect(ritz.item('Revision 1')).toBeVisible();
  const { models, runs } = await ritz.project();
  expect(models.map(({ revision }) => revision)).toEqual([1, 2]);
  expect(runs[0].modelId).toBe(original.id);
  expect((await ritz.matrices()).A[0]).toEqual([-5, 0.25, 7]);
}

async function derivesModels(ritz) {
  await ritz.act('<b>x</b>', 'Names and units…');
  await fillForm(ritz.dialog, { 'Input 2 name': 'Torque τ', 'Input 2 unit': 'N·m' });
  await ritz.expectAccessible();
  await ritz.confirm('Save');

  await ritz.act('<b>x</b>', 'Select channels…');
  await expect(ritz.dialog).toContainText('Input 2: Torque τ');
  await fillForm(ritz.dialog, { 'Input 1: u1': false, 'Add the result as a separate model': false });
  await ritz.confirm('Apply');
  expect((await newest(ritz)).labels.inputs).toEqual([{ name: 'Torque τ', unit: 'N·m' }]);
  expect((await ritz.matrices()).B).toEqual([[0], [-1e-3], [4]]);

  await ritz.act('<b>x</b>', 'Discretise…');
  await fillForm(ritz.dialog, { 'Sample time': '0.1' });
  await ritz.confirm('Apply');
  await expect(ritz.main).toContainText('sampled every 0.1 s');
  expect((await ritz.matrices()).A[0][0]).toBeCloseTo(Math.exp(-0.5), 12);
}

async function typesTransferFunctions(ritz) {
  const preview = ritz.page.getByRole('figure', { name: 'Preview' }).locator('annotation');
  await ritz.menu('Model', 'New Model…');
  await ritz.page.getByRole('radio', { name: 'Transfer function' }).click();
  await fillForm(ritz.main, { Numerator: '[1 0 0 0]' });
  await ritz.button('Create model').click();
  await expect(ritz.main.getByRole('alert')).toContainText(/proper|degree/);
  await fillForm(ritz.main, { Numerator: '2 1', Denominator: '[1, 3, 2]' });
  await expect(preview).toContainText(String.raw`\frac{2s+1}{s^{2}+3s+2}`);
  await ritz.expectAccessible();
  await create(ritz, 'Lag');
  await ritz.openTab('Edit');
  await expect(ritz.main.getByLabel('Denominator')).toHaveValue('1, 3, 2');

  await ritz.menu('Model', 'New Model…');
  await ritz.page.getByRole('radio', { name: 'Zeros, poles and gain' }).click();
  await fillForm(ritz.main, { Zeros: '-4', Poles: '1, -1+2i', Gain: '3' });
  await expect(preview).toContainText(String.raw`3\,\frac{s+4}{(s-1)(s^{2}+2s+5)}`);
  await create(ritz, 'Ringing');
  expect((await newest(ritz)).summary.order).toBe(3);
  await ritz.button('Choose methods…').click();
  const irka = ritz.dialog.getByRole('checkbox', { name: 'IRKA', exact: true });
  await expect(irka).toHaveAccessibleDescription(/Does not apply.*stable/);
  await ritz.confirm('Done');
}

async function importsDroppedFile(ritz) {
  const variables = {
    dynamics: [
      [-1, 0],
      [1, -2],
    ],
    drive: [[1], [3]],
    spare: [[9], [9]],
  };
  const path = ritz.app.file('plant.mat');
  writeFileSync(
    path,
    writeMat(Object.entries(variables).map(([name, rows]) => ({ name, matrix: fromRows(rows) }))),
  );
  await ritz.drop(path);
  await expect(ritz.dialog.getByRole('alert')).toContainText('missing');
  await expect(ritz.button('Import', ritz.dialog)).toBeDisabled();
  await ritz.expectAccessible();
  await fillForm(ritz.dialog, {
    'Variable for A': 'dynamics',
    'Variable for B': 'drive',
    'Collocated: take C = Bᵀ': true,
    'Sample time': '0.5',
  });
  await ritz.confirm('Import');
  expect(await ritz.matrices()).toMatchObject({ A: variables.dynamics, B: variables.drive, C: [[1, 3]] });
  expect((await newest(ritz)).summary.sampleTime).toBe(0.5);

  writeFileSync(path, 'This is no model.');
  await ritz.startImport(path);
  await expect(ritz.dialog).toContainText('This cannot be imported');
  await ritz.confirm('Cancel');
}

async function opensHugeExample(ritz) {
  await ritz.addExample('Penzl’s model', { 'Real poles': '4' });
  await expect(ritz.main).toContainText('order 10');
  await ritz.openTab('Edit');
  await fillForm(ritz.main, { 'Real poles': '999994' });
  await apply(ritz);
  await expect(ritz.main).toContainText('order 1,000,000');
  await ritz.button(/^Cancel Analysing/).click();
  await expect(ritz.button('Resume analysis')).toBeVisible();
  await expect(ritz.main).toContainText('The analysis stopped before it got this far.');

  await ritz.openTab('Edit');
  await ritz.page.getByRole('radio', { name: 'Matrices' }).click();
  await ritz.cell(1, 1).click();
  await ritz.page.keyboard.press('ControlOrMeta+End');
  await expect(ritz.cell(1_000_000, 1_000_000)).toHaveText('-999994');
  await ritz.page.getByLabel('Go to row, column').fill('500006, 500006');
  await ritz.page.keyboard.press('Enter');
  await expect(ritz.cell(500_006, 500_006)).toHaveText('-500000');
  expect(await ritz.page.getByRole('gridcell').count()).toBeLessThan(400);

  await ritz.page.keyboard.type('-7\n');
  await apply(ritz);
  await ritz.button(/^Cancel Analysing/).click();
  await ritz.openTab('Edit');
  await ritz.page.getByLabel('Go to row, column').fill('500007, 500007');
  await ritz.page.keyboard.press('Enter');
  await expect(ritz.cell(500_006, 500_006)).toHaveText('-7');
  await expect(ritz.cell(500_007, 500_007)).toHaveText('-500001');
}

test('makes and changes models in every editor', async ({ launch }) => {
  const ritz = new Workbench(await launch({ size: { width: 1280, height: 720 }, colorScheme: 'dark' }));
  await test.step('the matrix grid', () => typesMatrices(ritz));
  await test.step('a revision', () => makesRevision(ritz));
  await test.step('names, channels and discretisation', () => derivesModels(ritz));
  await test.step('transfer functions', () => typesTransferFunctions(ritz));
  await test.step('the import dialog', () => importsDroppedFile(ritz));
  await test.step('an example’s parameters, and a million states in the grid', () => opensHugeExample(ritz));
});
