import { readFileSync } from 'node:fs';
import { expect, test } from '../support/app.ts';
import { pdfText } from '../support/pdf.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

async function drag(handle, dx: number, dy: number) {
  await handle.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await handle.boundingBox();
  const { mouse } = handle.page();
  await mouse.move(x + width / 2, y + height / 2);
  await mouse.down();
  await mouse.move(x + width / 2 + dx, y + height / 2 + dy, { steps: 4 });
  await mouse.up();
}

test('places a pair of poles by dragging it', async ({ app }) => {
  const ui = new Workbench(app);
  await ui.addExample('FOM-2');
  await ui.chooseMethods('Pole-zero placement');
  const card = await ui.method('Pole-zero placement');
  await fillForm(card, { Points: '0, 1', Poles: '-1±1i' });
  await ui.button('Place on a plot: Poles', card).click();
  await drag(ui.button('Pole −1 + 1i', ui.dialog), -25, -20);
  await ui.expectAccessible();
  await ui.confirm('Use these poles');
  await ui.start();
  await ui.idle();

  const [run] = (await ui.project()).runs;
  const [{ re, im }] = run.options.poles;
  expect([re < -1, im > 1, run.result.stable]).toEqual([true, true, true]);
  const { A } = await app.page.evaluate(async (id) => {
    const matrices = await globalThis.ritz.matrices({ type: 'run', id });
    return { A: [...matrices.A.data] };
  }, run.id);
  expect(A[0] + A[3]).toBeCloseTo(2 * re, 10);
  expect(A[0] * A[3] - A[1] * A[2]).toBeCloseTo(re * re + im * im, 10);
  expect(run.errors.dc.relative).toBeLessThan(1e-10);
});

test('shapes a loop by dragging, and saves, exports and reports the design', async ({ app }) => {
  const ui = new Workbench(app);
  await ui.addExample('FOM-2');
  await ui.openTab('Design');
  const form = ui.settings.getByRole('form', { name: 'Design' });
  const text = (label: RegExp) => form.getByRole('textbox', { name: label });
  const tile = (label: string) => ui.main.locator('dt', { hasText: label }).locator('..');
  const figure = (name: string) => ui.main.getByRole('figure', { name, exact: true });
  await expect(tile('Robust performance')).toContainText('Holds');
  await expect(figure('Controller').locator('.katex')).toBeVisible();
  await ui.expectAccessible();

  for (const [plot, handle, field] of [
    ['Loop magnitude', /^Target 1/, /^Magnitudes/],
    ['Loop phase', /^Target 2/, /^Phases/],
    ['Closed-loop poles', /^Closed-loop pole .* \+/, /^Closed-loop poles/],
  ] as const) {
    const [typed, loop] = [await text(field).inputValue(), await figure('Loop').textContent()];
    await drag(figure(plot).getByRole('button', { name: handle }).first(), -6, -6);
    await expect(text(field)).not.toHaveValue(typed);
    await expect(figure('Loop')).not.toHaveText(loop);
  }
  const dragged = await text(/^Closed-loop poles/).inputValue();

  await fillForm(form, { 'Closed-loop poles': '-1, -2, -3, -4, -5' });
  await expect(ui.main.getByRole('alert')).toContainText('Too many constraints');
  await expect(ui.button('Save design')).toBeDisabled();
  await figure('Nyquist').getByRole('application').focus();
  await app.page.keyboard.press('ControlOrMeta+z');
  await expect(text(/^Closed-loop poles/)).toHaveValue(dragged);
  await fillForm(form, { Performance: '1000' });
  await expect(tile('Robust performance')).toContainText('Fails');
  await expect(form.getByRole('group', { name: 'Warnings' })).toContainText('Robust performance fails');
  await ui.expectAccessible();

  await ui.button('Save design').click();
  await expect(ui.title).toHaveText('Loop shaping');
  await ui.idle();
  const [{ result, errors }] = (await ui.project()).runs;
  expect(result.design.specification.performance).toBe(1000);
  expect([errors.h2, errors.hinf, errors.dc]).toEqual([undefined, undefined, undefined]);
  await expect(figure('Sensitivities')).toBeVisible();
  await ui.expectAccessible();

  for (const [part, order] of [
    ['controller', 10],
    ['loop', 4],
  ] as const) {
    await ui.button('Export…').click();
    await ui.dialog.getByRole('radio', { name: /JSON/ }).check();
    await fillForm(ui.dialog, { Part: part });
    await app.dialogs.save(app.file(`${part}.json`));
    await ui.confirm('Export…');
    expect(JSON.parse(readFileSync(app.file(`${part}.json`), 'utf8')).A).toHaveLength(order);
  }

  await app.dialogs.save(app.file('design.pdf'));
  await app.page.evaluate(async () => {
    const { runs } = (await globalThis.ritz.startup()).project;
    await globalThis.ritz.exportReport({ modelId: runs[0].modelId, runIds: [runs[0].id], options: {} });
  });
  expect(pdfText(readFileSync(app.file('design.pdf')))).toMatch(/Phase margin[^]*C\(s\) =[^]*Nyquist/);

  await ui.button('Edit design').click();
  await expect(text(/^Closed-loop poles/)).toHaveValue(dragged);
});
