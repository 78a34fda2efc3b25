// The real app, in Electron, for Playwright. Specs import `test` and `expect` from here.
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron, test as base, type ElectronApplication, expect, type Page } from '@playwright/test';
import axe from 'axe-core';
import { cacheDirectory, ROOT } from '../../native-worker/paths.ts';
import { appCommand } from '../../scripts/electron/app-command.ts';
import { Dialogs } from './dialogs.ts';
import { startDisplay } from './display.ts';

export interface LaunchOptions {
  /** The app's arguments, such as a project to open. */
  args?: string[];
  env?: Record<string, string>;
  /** Of the page, in CSS pixels. */
  size?: { width: number; height: number };
  colorScheme?: 'light' | 'dark';
}

/** Xvfb has no GPU, and a test reaches no server but one that it has started itself. */
const CHROMIUM_FLAGS = ['--disable-gpu', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
const PATIENCE_MS = 120_000;

/**
 * The inspector runs an evaluation in the middle of whatever the main process is doing. It would then see the app
 * half-way through a change, and its result, which V8 holds weakly, could be collected before that work ends.
 */
function evaluateBetweenTasks(electron: ElectronApplication) {
  const evaluate = electron.evaluate.bind(electron);
  electron.evaluate = (work, argument) => {
    const deferred = `return new Promise((turn) => setImmediate(turn)).then(() => (${work})(electron, argument))`;
    return evaluate(new Function('electron', 'argument', deferred), argument);
  };
}

export class App {
  /** These three are replaced by `restart`. */
  electron!: ElectronApplication;
  page!: Page;
  dialogs!: Dialogs;
  /** The app's home, and a place for the test's files. It outlives a restart, and `close` deletes it. */
  readonly folder = mkdtempSync(join(tmpdir(), 'ritz-app-'));
  readonly userData = join(this.folder, 'user-data');
  /** Console errors of both processes and uncaught errors. A test that expects some takes them with `splice(0)`. */
  readonly errors: string[] = [];
  /** What the processes wrote to standard error. */
  log = '';
  private running = false;
  display?: Awaited<ReturnType<typeof startDisplay>>;

  constructor(private options: LaunchOptions) {}

  file(name: string) {
    return join(this.folder, name);
  }

  async start() {
    const { executable, args, env } = await appCommand();
    this.display ??= await startDisplay();
    mkdirSync(this.userData, { recursive: true });
    const own = { HOME: this.folder, RITZ_USER_DATA: this.userData, RITZ_CACHE: cacheDirectory() };
    this.electron = await _electron.launch({
      executablePath: executable,
      args: [...args, ...CHROMIUM_FLAGS, ...(this.options.args ?? [])],
      cwd: this.folder,
      env: { ...env, ...this.display.env, ...own, ...this.options.env },
      // Otherwise Playwright overrides the app's theme, and turns its sandbox off.
      colorScheme: null,
      chromiumSandbox: true,
      timeout: PATIENCE_MS,
    });
    evaluateBetweenTasks(this.electron);
    this.running = true;
    this.electron.on('close', () => (this.running = false));
    this.electron.process().stderr?.on('data', (text) => (this.log += text));
    this.electron.on('console', (message) => this.noteMessage(message));
    this.electron.context().setDefaultTimeout(PATIENCE_MS);
    this.dialogs = new Dialogs(this.electron);
    await this.dialogs.install();
    this.page = await this.electron.firstWindow();
    await this.watch(this.page);
    this.electron.on('window', (page) => this.watch(page).catch(() => {}));
    await this.page.waitForURL((url) => url.protocol !== 'about:');
    if (this.options.size) await this.setSize(this.options.size);
    if (this.options.colorScheme) await this.setColorScheme(this.options.colorScheme);
  }

  /** Quits as a user would, who gives up any edits that are not applied. */
  async quit() {
    if (!this.running) return;
    // An app that is ending already takes no more answers.
    await this.dialogs.press('Discard Edits').catch(() => {});
    await this.electron.close();
  }

  /** Ends the app with no chance to tidy up, as a crash would. */
  async kill() {
    const exited = once(this.electron.process(), 'exit');
    process.kill(await this.electron.evaluate(() => process.pid), 'SIGKILL');
    await exited;
    this.running = false;
  }

  /** Quits if need be, and starts again with the same user data. Arguments are not repeated. */
  async restart(changes: LaunchOptions = {}) {
    await this.quit();
    this.options = { ...this.options, args: [], ...changes };
    await this.start();
  }

  async close() {
    try {
      await this.quit();
    } finally {
      this.display?.stop();
      rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
    }
  }

  async setSize({ width, height }: { width: number; height: number }) {
    // The menu bar takes its height from the page, and is laid out by the time that the page has been drawn.
    await this.page.evaluate(
      () => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))),
    );
    await this.electron.evaluate(
      ({ BrowserWindow }, size) => BrowserWindow.fromId(1).setContentSize(...size),
      [width, height],
    );
    await expect.poll(() => this.page.evaluate(() => [innerWidth, innerHeight])).toEqual([width, height]);
  }

  async setColorScheme(scheme: 'light' | 'dark') {
    await this.electron.evaluate(
      ({ nativeTheme }, source) => void (nativeTheme.themeSource = source),
      scheme,
    );
    const applies = (query) => matchMedia(query).matches;
    await expect.poll(() => this.page.evaluate(applies, `(prefers-color-scheme: ${scheme})`)).toBe(true);
  }

  /** Clicks an item of the menu bar by its labels, as in `menu('File', 'Open Project…')`. */
  async menu(...labels: string[]) {
    await this.electron.evaluate(({ Menu, BrowserWindow }, path) => {
      let item = { submenu: Menu.getApplicationMenu() };
      for (const label of path) {
        item = item.submenu?.items.find((candidate) => candidate.label.replace('&', '') === label);
        if (!item?.enabled) throw new Error(`The menu has no enabled item "${label}".`);
      }
      const window = BrowserWindow.fromId(1);
      item.click({}, window, window.webContents);
    }, labels);
  }

  /** What axe-core finds on the page, a line for each element. Evaluated code is exempt from the page's policy. */
  async accessibilityViolations(): Promise<string[]> {
    if (await this.page.evaluate(() => !('axe' in globalThis))) await this.page.evaluate(axe.source);
    const violations = await this.page.evaluate(async () => {
      // Colours are judged once they have stopped changing.
      const finite = document
        .getAnimations()
        .filter(({ effect }) => effect?.getTiming().iterations !== Infinity);
      await Promise.allSettled(finite.map(({ finished }) => finished));
      return (await globalThis.axe.run({ preload: false, resultTypes: ['violations'] })).violations;
    });
    return violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id} at ${node.target}: ${node.failureSummary}`),
    );
  }

  /** Saves out/screenshots/`name`.png. */
  async screenshot(name: string) {
    await this.page.screenshot({
      path: join(ROOT, 'out', 'screenshots', `${name}.png`),
      animations: 'disabled',
    });
  }

  private noteMessage(message) {
    if (message.type() === 'error') this.errors.push(message.text());
  }

  /** Takes in what the page reported before Playwright handed it over, too. */
  private async watch(page: Page) {
    const seen = new WeakSet();
    const onMessage = (message) => !seen.has(message) && seen.add(message) && this.noteMessage(message);
    const onError = (error) => this.errors.push(error.stack ?? error.message);
    page.on('console', onMessage).on('pageerror', onError);
    page.on('crash', () => this.errors.push('The page crashed.'));
    (await page.consoleMessages()).forEach(onMessage);
    (await page.pageErrors()).filter(({ stack }) => !this.errors.includes(stack)).forEach(onError);
  }
}

/** Starts the app with fresh user data. The caller closes it; the `launch` and `app` fixtures do that themselves. */
export async function launchApp(options: LaunchOptions = {}): Promise<App> {
  const app = new App(options);
  try {
    await app.start();
    return app;
  } catch (error) {
    await app.close();
    throw new Error(`The app did not start.\n${app.errors.join('\n')}\n${app.log}`, { cause: error });
  }
}

/** A test fails if an app that it launched has logged an error. */
export const test = base.extend<{ launch: typeof launchApp; app: App }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  launch: async ({}, use, info) => {
    const apps: App[] = [];
    await use(async (options) => {
      const app = await launchApp(options);
      apps.push(app);
      return app;
    });
    const errors = apps.flatMap((app) => app.errors);
    for (const app of apps) {
      if (info.status !== info.expectedStatus) {
        await app.page.screenshot({ path: info.outputPath('failure.png'), timeout: 10_000 }).catch(() => {});
        await info.attach('standard error', { body: app.log });
      }
      await app.close();
    }
    expect(errors, 'errors that the app logged').toEqual([]);
  },
  app: async ({ launch }, use) => use(await launch()),
});

export { expect };
