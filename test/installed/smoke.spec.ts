import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { chromium, expect, test } from '@playwright/test';
import { pinsOf } from '../../scripts/packaging/pins.ts';
import { startDisplay } from '../support/display.ts';
import { Workbench } from '../support/workbench.ts';
import { installation } from './installation.ts';

const WHOLE_PDF = /^%PDF-[^]*%%EOF\s*$/;
const pins = pinsOf(process);

let display: Awaited<ReturnType<typeof startDisplay>>;
let app: ReturnType<typeof installation>;

test.beforeAll(async () => {
  display = await startDisplay();
  app = installation(display.env);
});

test.afterAll(() => {
  display?.stop();
  app?.remove();
});

function ritz(...args: string[]) {
  const [program, ...rest] = [...app.command, ...args, '--json', '--quiet'];
  return JSON.parse(execFileSync(program, rest, { env: app.env, encoding: 'utf8' }));
}

/** The fuses keep Playwright out of the main process, so the system's own dialog has to be answered. */
async function saveInDialog(title: string, path: string) {
  const xdotool = (...args: string[]) =>
    execFileSync('xdotool', args, {
      env: { ...process.env, ...display.env },
      encoding: 'utf8',
      stdio: 'pipe',
    });
  await expect(() => xdotool('search', '--onlyvisible', '--name', title, 'windowfocus', '--sync')).toPass();
  await expect(async () => {
    xdotool('key', 'ctrl+a', 'type', path);
    xdotool('key', 'Return');
    await expect(() => expect(() => xdotool('search', '--onlyvisible', '--name', title)).toThrow()).toPass({
      timeout: 20_000,
    });
  }).toPass();
}

test('the fuses are hardened, and the licences are there', async () => {
  const wire = await getCurrentFuseWire(app.executable);
  const off = [
    'RunAsNode',
    'EnableNodeOptionsEnvironmentVariable',
    'EnableNodeCliInspectArguments',
    'GrantFileProtocolExtraPrivileges',
  ];
  expect(off.map((name) => String.fromCharCode(wire[FuseV1Options[name]]))).toEqual(['0', '0', '0', '0']);
  const licence = (name: string) => readFileSync(join(app.runtime, 'licences', name), 'utf8');
  expect(licence('npm.txt')).toMatch(/better-sqlite3 [^]*svelte /);
  expect(licence('libraries.txt')).toMatch(/OpenBLAS[^]*UMFPACK/);
  expect(licence('GPL-2.0-only.txt')).toContain('GNU GENERAL PUBLIC LICENSE');
});

test('the command runs on the Node and the libraries that came with it', () => {
  expect(ritz('doctor')).toMatchObject({ node: pins.node.version, kernel: 'native' });
  const files = ['--project', join(app.home, 'p.ritz'), '--report', join(app.home, 'p.pdf')];
  const { runs } = ritz('compare', 'example:penzl:size=100', '--methods=irka', '--orders=10', ...files);
  expect(runs[0].error.h2Relative).toBeLessThan(0.01);
  expect(readFileSync(app.onHost('p.pdf'), 'latin1')).toMatch(WHOLE_PDF);
});

test('the window reduces a model and writes a PDF, with nothing fetched or compiled', async () => {
  const [program, ...args] = [...app.window, '--disable-gpu', '--remote-debugging-port=0'];
  const child = spawn(program, args, { env: app.env, stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(child, 'exit');
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  try {
    await expect.poll(() => log).toMatch(/ws:\/\/127\.0\.0\.1\S+\s/);
    const [context] = (await chromium.connectOverCDP(/ws:\S+/.exec(log)[0])).contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    const window = new Workbench({ page });
    await window.button(/^Penzl/).click();
    await expect(window.statusBar).toContainText('Native kernel');
    await window.reduce({ IRKA: {} }, '10');
    const [{ result, errors }] = (await window.project()).runs;
    expect(result).toMatchObject({ order: 10, status: 'converged', stable: true });
    expect(errors.h2.relative).toBeLessThan(0.01);

    if (process.platform === 'linux') {
      await window.button('Report…').first().click();
      await window.button('Save PDF…', window.dialog).click();
      await saveInDialog('Export Report', join(app.home, 'window.pdf'));
      await expect(window.dialog).toBeHidden();
      expect(readFileSync(app.onHost('window.pdf'), 'latin1')).toMatch(WHOLE_PDF);
    }
    expect(existsSync(app.onHost('.cache/ritz'))).toBe(false);
  } finally {
    child.kill();
    await ended;
  }
});
