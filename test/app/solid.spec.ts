import { readFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { pdfText } from '../support/pdf.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

test('a solid block goes through the automatic method to a report, and reopens with no work', async ({
  app,
}) => {
  const ritz = new Workbench(app);
  await ritz.statusBar.waitFor();
  await ritz.page.evaluate(() => {
    globalThis.drafts = [];
    globalThis.ritz.on(
      'analysis',
      ({ analysis: { response } }) => response && drafts.push(!!response.isDraft),
    );
  });
  // 6,600 coordinates. Its nine strongest modes give an H2 error of 0.915%.
  await ritz.addExample('Solid block', { Elements: '40' });
  await expect(ritz.main.locator('[data-plot=magnitude]').getByRole('application')).toBeVisible();
  await app.screenshot('solid-first-look');
  await fillForm(ritz.settings.getByRole('form', { name: 'Automatic' }), { 'Measured as': 'Average (H₂)' });
  await ritz.button('Find the smallest model').click();
  await expect(ritz.main).toContainText('no smaller candidate met the target of 1%', { timeout: 120_000 });
  await ritz.idle();
  const [{ result, errors }] = (await ritz.project()).runs;
  expect(result.stable).toBe(true);
  expect(result.states ?? result.order).toBeLessThanOrEqual(18);
  expect(errors.h2.relative).toBeLessThanOrEqual(0.01);
  expect(await ritz.page.evaluate(() => [drafts[0], drafts.at(-1)])).toEqual([true, false]);
  await app.screenshot('solid-run');

  await app.dialogs.save(app.file('report.pdf'));
  await ritz.button('Report…').click();
  await ritz.confirm('Save PDF…');
  const text = pdfText(readFileSync(app.file('report.pdf')));
  expect(text).toMatch(/Figures from A stand-in of \d+ states/);
  expect(text).not.toMatch(/first look|Not available|Not stable/);

  await app.restart();
  await ritz.tree.getByRole('treeitem').first().click();
  await ritz.openTab('Overview');
  await expect(ritz.main).toContainText(/A stand-in of \d+ states/);
  await expect(ritz.main.locator('[data-plot=magnitude]').getByRole('application')).toBeVisible();
  const { jobs } = await ritz.page.evaluate(() => globalThis.ritz.startup());
  expect(jobs.filter((job) => job.modelId)).toEqual([]);
  await ritz.expectAccessible();
  await app.screenshot('solid-overview');
});
