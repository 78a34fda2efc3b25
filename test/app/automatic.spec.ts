import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { pdfText } from '../support/pdf.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

const POLES = Array.from({ length: 40 }, (_, k) => -((k + 1) ** 2));
const ROD = {
  A: POLES.map((pole, i) => POLES.map((_, j) => (i === j ? pole : 0))),
  B: POLES.map(() => [1]),
  C: [POLES.map(() => 1)],
};

test('a structure is held to a share of its response, in a band that can be changed', async ({ app }) => {
  const ritz = new Workbench(app);
  const diagonal = (entry) => POLES.map((pole, i) => POLES.map((_, j) => (i === j ? entry(-pole) : 0)));
  const [M, D, K] = [() => 1, (square) => 0.01 * square, (square) => 100 * square].map(diagonal);
  writeFileSync(app.file('string.json'), JSON.stringify({ M, D, K, B: ROD.B, C: ROD.C }));
  await ritz.drop(app.file('string.json'));
  await ritz.confirm('Import');
  await ritz.button('Find the smallest model').click();
  await expect(ritz.main).toContainText('No band was given, so Ritz chose 0 to');
  await fillForm(ritz.settings.getByRole('form', { name: 'Automatic' }), { Band: '0, 55' });
  await ritz.button('Find the smallest model').click();
  await expect(ritz.main).not.toContainText('No band was given');
  await ritz.idle();
  const { options, result } = (await ritz.project()).runs.at(-1);
  expect([options.targetRelative, options.band, result.status]).toEqual([0.01, [0, 55], 'converged']);
  await ritz.expectAccessible();
  await app.screenshot('automatic-band');
});

test('a dropped file becomes a report through the automatic method in four clicks', async ({ app }) => {
  const ritz = new Workbench(app);
  writeFileSync(app.file('rod.json'), JSON.stringify(ROD));
  await app.dialogs.save(app.file('report.pdf'));
  await ritz.drop(app.file('rod.json'));
  await ritz.confirm('Import');
  await ritz.button('Find the smallest model').click();
  await expect(ritz.main).toContainText('won: no smaller candidate met the target of 1%');
  await expect(ritz.main).toContainText('Candidates: error against order');
  await ritz.idle();
  await ritz.expectAccessible();
  await app.screenshot('automatic');
  await ritz.button('Report…').click();
  await ritz.confirm('Save PDF…');
  const text = pdfText(readFileSync(app.file('report.pdf')));
  expect(text).toContain('no smaller candidate');
  expect(text).toMatch(/Use Automatic: .* \d+ It meets the target.*Automatic: .*, candidates/);

  await test.step('takes another target and a property to keep, and explains a bad one', async () => {
    const form = ritz.settings.getByRole('form', { name: 'Automatic' });
    await fillForm(form, { 'Error below': '200' });
    await ritz.button('Find the smallest model').click();
    await expect(form).toContainText('above 0 and below 100 %');
    await form.getByText('Band, weights, and what to keep').click();
    await fillForm(form, {
      'Error below': '0.1',
      'Measured as': 'Worst case (H∞)',
      'Keep the DC gain': true,
    });
    await ritz.button('Find the smallest model').click();
    await expect(ritz.main).toContainText('as were stability and DC gain');
    await ritz.idle();
    const { errors } = (await ritz.project()).runs.at(-1);
    expect(errors.hinf.relative).toBeLessThanOrEqual(1e-3);
    await app.screenshot('automatic-options');
  });
});
