import { join } from 'node:path';
import { ROOT } from '../../native-worker/paths.ts';
import { expect, test } from '../support/app.ts';
import { Workbench } from '../support/workbench.ts';

test('Help opens the manual, whose pictures and links work offline', async ({ app }) => {
  const opened = app.electron.waitForEvent('window');
  await new Workbench(app).menu('Help', 'Manual');
  const manual = await opened;
  const title = manual.getByRole('heading', { level: 1 });
  await expect(title).toHaveText('A first reduction');
  await manual.waitForLoadState();
  expect(await manual.evaluate(() => [...document.images].map((image) => image.naturalWidth > 0))).toContain(
    true,
  );
  expect(
    await manual.evaluate(() =>
      [...document.images].filter((image) => !image.naturalWidth).map(({ src }) => src),
    ),
  ).toEqual([]);
  expect(await manual.evaluate(() => 'ritz' in globalThis)).toBe(false);
  await manual.screenshot({ path: join(ROOT, 'out', 'screenshots', 'manual.png') });

  await manual.getByRole('main').getByRole('link', { name: 'Formats', exact: true }).click();
  await expect(title).toHaveText('File formats and limits');
  await manual.getByRole('main').getByRole('link', { name: 'Time-varying', exact: true }).click();
  await expect(manual.getByRole('heading', { name: 'Time-varying models', exact: true })).toBeInViewport();

  await app.menu('Help', 'Manual');
  expect(app.electron.windows()).toHaveLength(2);
  const ended = app.electron.waitForEvent('close');
  await app.electron.evaluate(({ BrowserWindow }) => void setTimeout(() => BrowserWindow.fromId(1).close()));
  await ended;
});

test("keys that are pressed in the manual leave the project alone, where it shares the app's menu", async ({
  app,
}) => {
  const ritz = new Workbench(app);
  await app.page.evaluate(() =>
    globalThis.ritz.addModel({ source: { type: 'example', id: 'penzl', parameters: { size: 20 } } }),
  );
  const opened = app.electron.waitForEvent('window');
  await ritz.menu('Help', 'Manual');
  const manual = await opened;
  await manual.waitForLoadState();
  const closed = manual.waitForEvent('close');
  // As macOS calls an item whose key is pressed.
  await app.electron.evaluate(({ Menu, BrowserWindow }) => {
    const window = BrowserWindow.fromId(2);
    const items = Menu.getApplicationMenu().items.flatMap(({ submenu }) => submenu.items);
    for (const label of ['New Project…', 'Close Project'])
      items
        .find((item) => item.label === label)
        .click({ triggeredByAccelerator: true }, window, window.webContents);
  });
  await closed;
  expect((await ritz.project()).models).toHaveLength(1);
  expect(await app.dialogs.shown()).toEqual([]);
});
