// `npm run screenshots` follows docs/guide/first-reduction.md in the real app, and retakes the pictures in docs/images.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildExample } from '../../core/examples/registry.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { expect, test } from '../support/app.ts';
import { writeMat } from '../support/mat.ts';
import { fillForm, Workbench } from '../support/workbench.ts';
import { settled } from '../timing/blocks.ts';

test('takes the manual’s pictures', async ({ launch }) => {
  const app = await launch({ size: { width: 1280, height: 720 }, colorScheme: 'light' });
  const ritz = new Workbench(app);

  async function picture(name, target = ritz.page) {
    await ritz.page.mouse.move(0, 0);
    await ritz.page.evaluate(() => document.activeElement.blur());
    await expect(ritz.page.locator('[aria-busy=true]')).toHaveCount(0);
    await settled(ritz.page);
    // A dialog's box is rounded outwards, so what lies behind it would show at its edges.
    const behind = ritz.page.locator('.app');
    await behind.evaluate((page, hidden) => (page.style.opacity = hidden ? '0' : ''), target !== ritz.page);
    await target.screenshot({ path: join(ROOT, 'docs', 'images', `${name}.png`), animations: 'disabled' });
    await behind.evaluate((page) => (page.style.opacity = ''));
  }

  const { A, B, C } = buildExample('penzl', {});
  const variables = Object.entries({ A, B, C }).map(([name, matrix]) => ({ name, matrix }));
  writeFileSync(app.file('penzl.mat'), writeMat(variables));
  await ritz.startImport(app.file('penzl.mat'));
  await expect(ritz.button('Import', ritz.dialog)).toBeEnabled();
  await picture('import', ritz.dialog);
  await ritz.confirm('Import');

  await app.dialogs.save(app.file('Resonances.ritz'));
  await ritz.button('Save as…').click();
  await fillForm(ritz.settings, { Orders: '6, 10, 14' });
  await ritz.idle();
  await picture('overview');

  await ritz.openTab('Explore');
  await ritz.main.getByRole('slider').fill('9');
  await expect(ritz.main.getByRole('figure', { name: 'Relative error' })).toContainText('Order 9');
  await ritz.idle();
  await picture('explore');

  await ritz.start();
  await ritz.idle();
  await app.setSize({ width: 1520, height: 940 });
  await picture('workbench');

  await ritz.button('Report…').click();
  await fillForm(ritz.dialog, { Title: 'Three resonances in ten states' });
  await picture('report', ritz.dialog);
  await ritz.confirm('Cancel');

  await ritz.addExample('Solid block', { Elements: '12' });
  await ritz.reduce({ 'Balanced truncation': {} }, '6, 12');
  await ritz.openTab('Channels');
  await ritz.button('Worst channel').click();
  await picture('channels');
});
