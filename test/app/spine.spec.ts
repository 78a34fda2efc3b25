// From a file to a report, with a restart in between.
import { readFileSync, writeFileSync } from 'node:fs';
import { buildExample } from '../../core/examples/registry.ts';
import { expect, test } from '../support/app.ts';
import { readMat, writeMat } from '../support/mat.ts';
import { fillForm, Workbench } from '../support/workbench.ts';

const RUNS = ['IRKA 8', 'ISRK 8', 'H2-gradient moment matching 8'];
const LONG_RUN = 'IRKA 10';

/** No step gets below this tolerance, so the run ends only when it is stopped. */
const ENDLESS = { Tolerance: '1e-300', 'Step limit': '100000000' };

test('reduces an imported model, cancels a run, restarts and reports', async ({ launch }) => {
  const app = await launch({ size: { width: 1280, height: 720 } });
  const ritz = new Workbench(app);
  const table = () => ritz.main.getByRole('table').first();

  await test.step('imports a MAT file', async () => {
    const { A, B, C } = buildExample('penzl', { size: 60 });
    writeFileSync(
      app.file('resonator.mat'),
      writeMat(Object.entries({ A, B, C }).map(([name, matrix]) => ({ name, matrix }))),
    );
    await ritz.statusBar.waitFor();
    await ritz.expectAccessible();
    await ritz.importModel(app.file('resonator.mat'));
    await expect(ritz.title).toHaveText('resonator');
    await expect(ritz.main).toContainText('order 66 · 1 input, 1 output');
    await expect(ritz.statusBar).toContainText(/(Native|Portable) kernel/);
  });

  await test.step('runs three methods, and compares them', async () => {
    await ritz.reduce({ IRKA: {}, ISRK: {}, 'H2-gradient moment matching': {} }, '8');
    for (const name of RUNS) await expect(table().getByRole('row', { name })).toContainText(/converged/i);
    for (const { result, errors } of (await ritz.project()).runs) {
      expect(result).toMatchObject({ order: 8, stable: true, status: 'converged' });
      expect(errors.h2.relative).toBeLessThan(0.05);
    }
    await ritz.expectAccessible();
  });

  await test.step('shows the progress of a long run, and keeps its best model when it is cancelled', async () => {
    await ritz.chooseMethods('IRKA');
    await fillForm(await ritz.method('IRKA'), ENDLESS);
    await fillForm(ritz.settings, { Orders: '10' });
    await ritz.start();
    await expect(ritz.statusBar.getByRole('progressbar', { name: LONG_RUN })).toBeVisible();
    await expect(ritz.statusBar.getByRole('img', { name: /Convergence: .* steps/ })).toBeVisible();
    await ritz.button(`Cancel ${LONG_RUN}`).click();
    await ritz.idle();
    await expect(table().getByRole('row', { name: LONG_RUN })).toContainText(/cancelled/i);
    expect((await ritz.project()).runs.at(-1).result).toMatchObject({ order: 10, status: 'cancelled' });
  });

  await test.step('finds it all again after a restart that interrupts a run', async () => {
    await app.dialogs.save(app.file('study.ritz'));
    await ritz.button('Save as…').click();
    await expect(ritz.button('study')).toBeVisible();
    const { runs } = await ritz.project();
    await fillForm(ritz.settings, { Orders: '9' });
    await ritz.start();
    await expect(ritz.statusBar.getByRole('img', { name: /Convergence/ })).toBeVisible();

    await app.kill();
    await app.restart();
    for (const name of [...RUNS, LONG_RUN]) await expect(table().getByRole('row', { name })).toBeVisible();
    expect((await ritz.project()).runs.slice(0, -1)).toEqual(runs);
  });

  await test.step('resumes the interrupted run from the queue', async () => {
    await ritz.button('Queue 1 interrupted').click();
    await ritz.button('Resume', ritz.statusBar).click();
    await expect(ritz.statusBar.getByRole('progressbar', { name: 'IRKA 9' })).toBeVisible();
    await ritz.expectAccessible();
    await ritz.button('Cancel all').click();
    await ritz.idle();
    await ritz.button('Queue').click();
  });

  await test.step('exports a reduced model and a report', async () => {
    await app.dialogs.save(app.file('reduced.mat'));
    await ritz.act('IRKA 8', 'Export reduced model…');
    await ritz.confirm('Export…');
    const A = readMat(readFileSync(app.file('reduced.mat'))).find(({ name }) => name === 'A');
    expect(A.matrix).toMatchObject({ rows: 8, cols: 8 });

    await app.dialogs.save(app.file('report.pdf'));
    await ritz.menu('File', 'Export Report…');
    await ritz.confirm('Save PDF…');
    expect(readFileSync(app.file('report.pdf'), 'latin1')).toMatch(/^%PDF-[^]*%%EOF\s*$/);
  });

  await test.step('offers the project on the first screen once it is closed', async () => {
    await ritz.menu('File', 'Close Project');
    await ritz.button(/^study/, ritz.page.getByRole('region', { name: 'Recent projects' })).click();
    await expect(ritz.tree.getByRole('treeitem')).toHaveCount(6);
  });
});
