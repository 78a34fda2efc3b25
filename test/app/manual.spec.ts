import { join } from 'node:path';
import { ROOT } from '../../native-worker/paths.ts';
import { expect, test } from '../support/app.ts';
import { Workbench } from '../support/workbench.ts';

test('Help opens the manual, whose pictures and links work offline', async ({ app }) => {
  const opened = app.electron.waitForEvent('window');
  await new Workbench(app).menu('Help', 'Manual');
  const manual = await opened;
  const title = manual.getByRole('heading', { level: 1 });
  await expect(title).toHaveText('From a file to a report');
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

  await manual.getByRole('main').getByRole('link', { name: 'ritz line' }).click();
  await expect(title).toHaveText('The command line');
  await manual.getByRole('main').getByRole('link', { name: 'time-varying model' }).click();
  await expect(manual.getByRole('heading', { name: 'Time-varying models', exact: true })).toBeInViewport();

  await app.menu('Help', 'Manual');
  expect(app.electron.windows()).toHaveLength(2);
  const ended = app.electron.waitForEvent('close');
  await (
    await app.electron.browserWindow(app.page)
  ).evaluate((window) => void setTimeout(() => window.close()));
  await ended;
});
