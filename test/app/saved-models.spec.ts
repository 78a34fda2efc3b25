import { writeFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { cell, lti, savedFile } from '../support/saved-objects.ts';

test("imports the one of a workspace's objects that is chosen", async ({ app }) => {
  const plant = lti('ss', {
    a: [
      [-1, 2],
      [0, -3],
    ],
    b: [[1], [2]],
    c: [[1, 0]],
    d: 0,
  });
  const lag = lti('tf', { num: cell([[1]]), den: cell([[[[1, 1]]]]) });
  writeFileSync(app.file('work.mat'), savedFile({ lag, plant, gain: 3 }));
  await app.dialogs.open(app.file('work.mat'));
  await app.page.getByText('Import files…').click();
  const dialog = app.page.getByRole('dialog');
  const submit = dialog.getByRole('button', { name: 'Import', exact: true });
  await expect(dialog.getByText('There are 2 saved models here')).toBeVisible();
  await expect(submit).toBeDisabled();

  await dialog.getByLabel('Saved model').selectOption({ label: 'plant (2 states, 1 input, 1 output)' });
  await expect(dialog.getByText('The model is plant, a saved ss object.')).toBeVisible();
  await app.screenshot('import-saved-model');
  expect(await app.accessibilityViolations()).toEqual([]);
  await submit.click();
  await expect(dialog).toBeHidden();
  await expect(app.page.getByText('work', { exact: true }).first()).toBeVisible();
});
