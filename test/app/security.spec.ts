// The guards of the real app. The only address that these tests name is that of a server which they start.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { pathToFileURL } from 'node:url';
import { distFile } from '../../native-worker/paths.ts';
import { expect, launchApp, test } from '../support/app.ts';

let app;
let server;
let address;
let connections = 0;

test.beforeAll(async () => {
  server = createServer((_, response) => response.end('hello')).on('connection', () => connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  address = `http://127.0.0.1:${server.address().port}/`;
  await (await fetch(address)).text();
  app = await launchApp();
});

test.afterAll(async () => {
  await app?.close();
  server.close();
});

// The one connection is the test's own, which shows that the server would have counted others.
test.afterEach(() => expect(connections).toBe(1));

const refusalOf = (name, input) =>
  app.page.evaluate(
    ([name, input]) =>
      ritz[name](input).then(
        () => 'accepted',
        ({ message }) => message,
      ),
    [name, input],
  );

test('the page is sandboxed and isolated, and has nothing of Node or Electron', async () => {
  const preferences = await app.electron.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    webSecurity: true,
  });
  const leaks = () =>
    ['require', 'process', 'Buffer', 'ipcRenderer', 'invoke'].filter(
      (name) => name in window || name in ritz,
    );
  expect(await app.page.evaluate(leaks)).toEqual([]);
});

test('scripts, styles, fonts and images come from the app alone', async () => {
  await app.page.evaluate((url) => {
    window.violated = new Set();
    document.addEventListener('securitypolicyviolation', (event) => violated.add(event.effectiveDirective));
    const add = (tag, properties) =>
      document.head.append(Object.assign(document.createElement(tag), properties));
    add('script', { textContent: 'window.ran = true' });
    add('script', { src: url });
    add('style', { textContent: 'body { display: none }' });
    add('img', { src: url });
    add('iframe', { src: url });
    new FontFace('Remote', `url(${url})`).load().catch(() => {});
    fetch(url).catch(() => {});
  }, address);
  await expect
    .poll(() => app.page.evaluate(() => [...violated].sort()))
    .toEqual(['connect-src', 'font-src', 'frame-src', 'img-src', 'script-src-elem', 'style-src-elem']);
  expect(await app.page.evaluate(() => 'ran' in window)).toBe(false);
  await expect(app.page.locator('body')).toBeVisible();
});

test("the session loads the app's own files and nothing else, even where no policy applies", async () => {
  const load = (url) =>
    app.electron.evaluate(
      ({ session }, url) =>
        session.defaultSession.fetch(url).then(
          ({ status }) => status,
          ({ message }) => message,
        ),
      url,
    );
  expect(await load('ritz://app/index.html')).toBe(200);
  expect(await load('ritz://app/../main.js')).toBe(404);
  expect(await load('ritz://app/..%2Fmain.js')).toBe(404);
  expect(await load(address)).toContain('ERR_BLOCKED_BY_CLIENT');
  expect(await load(pathToFileURL(distFile('main.js')).href)).toBe(404);
});

test('no permission is granted', async () => {
  expect(await app.page.evaluate(() => Notification.requestPermission())).toBe('denied');
  const stateOf = async (name) => (await navigator.permissions.query({ name })).state;
  for (const name of ['camera', 'clipboard-read'])
    expect(await app.page.evaluate(stateOf, name)).toBe('denied');
});

test('a malformed request is refused with a plain message', async () => {
  const short = { rows: 9, cols: 9, data: new Float64Array(1) };
  expect(await refusalOf('remove', { type: 'documents', id: 1 })).toMatch(
    /^The request is not valid\. type: /,
  );
  expect(await refusalOf('runDetail', { runId: 'one' })).toMatch(/^The request is not valid\. runId: /);
  expect(
    await refusalOf('addModel', {
      source: { type: 'matrices', kind: 'state-space', matrices: { A: short } },
    }),
  ).toMatch(/matrices\.A: expected a matrix/);
  expect(await refusalOf('undo', undefined)).toBe('No project is open.');
});

test('the page can name only the files that the user chose or dropped', async () => {
  const [chosen, dropped, other] = ['chosen.csv', 'dropped.csv', 'other.csv'].map((name) => app.file(name));
  for (const path of [chosen, dropped, other]) writeFileSync(path, '1');
  const NOT_CHOSEN = /in a file dialog, or drop it/;
  const plan = (...paths) => refusalOf('planImport', { paths, choices: {} });
  expect(await plan(chosen)).toMatch(NOT_CHOSEN);

  await app.dialogs.open(chosen);
  await app.page.evaluate(() => ritz.chooseModelFiles({ folder: false }));
  const input = await app.page.evaluateHandle(() =>
    document.body.appendChild(Object.assign(document.createElement('input'), { type: 'file', hidden: true })),
  );
  await input.setInputFiles(dropped);
  const drop = (input, madeUp) => ritz.droppedPaths([input.files[0], new File([], madeUp)]);
  expect(await input.evaluate(drop, other)).toEqual([dropped]);

  expect(await plan(chosen, dropped)).not.toMatch(NOT_CHOSEN);
  expect(await plan(chosen, other)).toMatch(NOT_CHOSEN);
  expect(await refusalOf('addModel', { source: { type: 'files', paths: [other], choices: {} } })).toMatch(
    NOT_CHOSEN,
  );
  expect(await refusalOf('openProject', { path: other })).toMatch(NOT_CHOSEN);
});

test('a request from any other window is refused', async () => {
  const answer = await app.electron.evaluate(async ({ BrowserWindow }, preload) => {
    const other = new BrowserWindow({ show: false, webPreferences: { preload } });
    await other.loadURL('data:text/html,');
    const message = await other.webContents.executeJavaScript(
      'ritz.startup().catch((error) => error.message)',
    );
    other.destroy();
    return message;
  }, distFile('preload.cjs'));
  expect(answer).toBe("Only Ritz's own window may make requests.");
});

// Playwright waits for ever on a navigation that was stopped, so this comes last.
test('the page cannot leave, or open a window', async () => {
  expect(await app.page.evaluate((url) => window.open(url), address)).toBeNull();
  const outcome = await app.electron.evaluate(async ({ BrowserWindow }, url) => {
    const [{ webContents }, ...others] = BrowserWindow.getAllWindows();
    const attempted = new Promise((resolve) => webContents.once('will-frame-navigate', resolve));
    await webContents.executeJavaScript(`location.href = ${JSON.stringify(url)}`);
    return { stopped: (await attempted).defaultPrevented, url: webContents.getURL(), others: others.length };
  }, address);
  expect(outcome).toEqual({ stopped: true, url: 'ritz://app/index.html', others: 0 });
});
