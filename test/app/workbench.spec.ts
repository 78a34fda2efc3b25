// Setting up runs, and keeping a project in order. The steps share one launch of the app.
import { expect, test } from '../support/app.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

const runs = async (ritz) => (await ritz.project()).runs;

async function comparesInTwoClicks(ritz) {
  await ritz.button('RLC ladder').click();
  await ritz.button('Run 2 reductions').click();
  for (const name of ['IRKA 10', 'Balanced truncation 10']) {
    await expect(ritz.main.getByRole('row', { name }).first()).toContainText('%');
  }
}

async function sweeps(ritz) {
  await ritz.chooseMethods('IRKA', 'Balanced truncation');
  await fillForm(ritz.settings, { Orders: '2, 100' });
  await ritz.button('Run 4 reductions').click();
  await expect(ritz.settings.getByRole('alert')).toContainText('The order 100 is out of range');
  expect(await runs(ritz)).toHaveLength(2);

  await fillForm(ritz.settings, { Orders: '2:2:6' });
  await ritz.button('Run 6 reductions').click();
  await expect(ritz.item('Balanced truncation 6')).toBeVisible();
  await ritz.idle();
  const swept = (await runs(ritz)).slice(2).map(({ method, result }) => `${method} ${result.order}`);
  expect(swept).toEqual(['irka 2', 'irka 4', 'irka 6', 'bt 2', 'bt 4', 'bt 6']);
}

async function picks(ritz) {
  const orders = ritz.settings.getByLabel('Orders');
  await ritz.settings.getByRole('region', { name: 'Reduced order' }).getByRole('application').click();
  await expect(orders).toHaveValue(/^\d+$/);
  await expect(ritz.settings).toContainText(`Order ${await orders.inputValue()}: H∞ error`);

  await ritz.act('IRKA 4', 'Rerun with changes');
  await expect(orders).toHaveValue('4');
  await ritz.button('Place on a plot: Starting shifts').click();
  const list = ritz.dialog.getByRole('textbox');
  const box = await ritz.dialog.getByRole('application').boundingBox();
  const [x, y] = [box.x + 0.75 * box.width, box.y + 0.25 * box.height];
  await ritz.page.mouse.click(x, y);
  await expect(list).toHaveValue(/^([\d.]+)\+([\d.]+)i, \1-\2i$/);
  const placed = await list.inputValue();
  await ritz.page.mouse.down();
  await ritz.page.mouse.move(x + 30, y + 30, { steps: 3 });
  await ritz.page.mouse.up();
  await expect(list).not.toHaveValue(placed);
  await expect(list).toHaveValue(/^([\d.]+)\+([\d.]+)i, \1-\2i$/);
  await list.fill(`${await list.inputValue()}, 3`);
  await ritz.expectAccessible();
  await ritz.confirm('Use these shifts');

  await ritz.start();
  await ritz.idle();
  const { options, result } = (await runs(ritz)).at(-1);
  expect(options.shifts).toHaveLength(3);
  expect(result.order).toBe(3);
}

async function keepsOrder(ritz) {
  const { keyboard } = ritz.page;
  await ritz.item('IRKA 2').click();
  await keyboard.press('F6');
  await expect(ritz.button('Rerun with changes')).toBeFocused();
  await keyboard.press('Shift+F6');
  await keyboard.press('ArrowDown');
  await expect(ritz.title).toHaveText('IRKA 4');
  await keyboard.press('F2');
  await keyboard.type('Best so far\n');
  await expect(ritz.title).toHaveText('Best so far');
  await keyboard.press('Shift+F10');
  await ritz.expectAccessible();
  await keyboard.press('ArrowDown');
  await keyboard.press('Enter');
  await expect.poll(() => ritz.clipboard()).toMatch(/^ritz reduce .*--method irka --order 4/);

  await keyboard.press('Delete');
  await expect(ritz.item('Best so far')).toBeHidden();
  await keyboard.press('ControlOrMeta+z');
  await expect(ritz.item('Best so far')).toBeVisible();

  await ritz.act('Best so far', 'Notes');
  await ritz.settings.getByLabel('Notes on this run').fill('Good below 10 rad/s.');
  await ritz.act('Best so far', 'Duplicate');
  await expect(ritz.item(/^Best so far/)).toHaveCount(2);
  await expect(ritz.settings.getByLabel('Notes on this run')).toHaveValue('Good below 10 rad/s.');

  const before = await runs(ritz);
  await ritz.act('RLC ladder', 'Delete');
  await expect(ritz.main).toContainText('This project has no model yet');
  await ritz.button('Undo', ritz.notices).click();
  await expect(ritz.item('RLC ladder')).toBeVisible();
  expect(await runs(ritz)).toEqual(before);

  await ritz.menu('File', 'Project Details…');
  await fillForm(ritz.dialog, { Title: 'Line study' });
  await ritz.confirm('Save');
  await expect(ritz.button('Line study')).toBeVisible();
}

async function explainsRefusals(ritz) {
  await ritz.act('RLC ladder', 'Discretise…');
  await fillForm(ritz.dialog, { 'Sample time': '0.01' });
  await ritz.confirm('Apply');
  await ritz.button('Choose methods…').click();
  await ritz.dialog.getByRole('searchbox').fill('necoara gradient');
  await expect(ritz.dialog.getByRole('checkbox', { name: 'IRKA', exact: true })).toBeHidden();
  const refused = ritz.dialog.getByRole('checkbox', { name: 'H2-gradient moment matching' });
  await expect(refused).toBeDisabled();
  await expect(refused).toHaveAccessibleDescription(/Does not apply.*continuous/);
  await ritz.expectAccessible();
  await ritz.confirm('Done');
}

test('sets up runs, and keeps the project in order', async ({ launch }) => {
  const ritz = new Workbench(await launch({ size: { width: 1280, height: 720 } }));
  await test.step('a first comparison in two clicks', () => comparesInTwoClicks(ritz));
  await test.step('a sweep', () => sweeps(ritz));
  await test.step('the Hankel and point pickers', () => picks(ritz));
  await test.step('rename, notes, duplicate, delete and undo', () => keepsOrder(ritz));
  await test.step('a method that does not apply', () => explainsRefusals(ritz));
});
