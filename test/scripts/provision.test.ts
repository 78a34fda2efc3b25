import { execFile, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { zipSync } from 'fflate';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { compiledBinding } from '../../db/sqlite-binding.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { provision } from '../../native-worker/provision.ts';
import { displayArguments } from '../../scripts/display.ts';
import { installOfficial, OFFICIAL_VERSION } from '../../scripts/electron/official.ts';
import { checkIntegrity } from '../../scripts/npm-package.ts';

let folder, cache;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'ritz-provision-'));
  cache = join(folder, 'cache');
  mkdirSync(cache);
  vi.stubEnv('RITZ_CACHE', cache);
});

afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

/** Runs a module in another process, from the root, and returns what it printed. */
async function elsewhere(code) {
  const args = ['--import=tsx', '--input-type=module', '--eval', code];
  return (await promisify(execFile)(process.execPath, args, { cwd: ROOT })).stdout.trim();
}

describe('the cache', () => {
  it('is filled once when several processes ask together', async () => {
    const code = `
      import { writeFileSync } from 'node:fs';
      import { setTimeout } from 'node:timers/promises';
      import { provisionAsync } from './native-worker/provision.ts';
      await provisionAsync('thing', async (folder) => {
        await setTimeout(500);
        writeFileSync(folder + '/file', 'whole');
        console.log('filled');
      });`;
    expect((await Promise.all([code, code, code].map(elsewhere))).sort()).toEqual(['', '', 'filled']);
    expect(readdirSync(cache, { recursive: true })).toEqual(['thing', join('thing', 'file')]);
  });

  it('keeps nothing of a failed attempt', () => {
    const fail = (target) => {
      writeFileSync(join(target, 'file'), 'half');
      throw new Error('the disk is full');
    };
    expect(() => provision('thing', fail)).toThrow('the disk is full');
    expect(readdirSync(cache)).toEqual([]);
  });

  it('recovers from a process that died while filling it', () => {
    writeFileSync(join(cache, 'thing.lock'), String(spawnSync(process.execPath, ['--version']).pid));
    mkdirSync(join(cache, 'thing.partial', 'folder', 'half'), { recursive: true });
    expect(readdirSync(provision('thing', (target) => writeFileSync(join(target, 'file'), '')))).toEqual([
      'file',
    ]);
    expect(readdirSync(cache)).toEqual(['thing']);
  });
});

it('names the missing compiler when SQLite must be built', () => {
  vi.stubEnv('CXX', 'no-such-compiler');
  expect(compiledBinding).toThrow(/cannot find no-such-compiler.*apt-get install g\+\+/);
});

describe.runIf(process.platform === 'linux')('Electron', () => {
  const archive = zipSync({ electron: Buffer.from('a mock') });

  /** A mirror on this machine, whose release is the mock archive. */
  async function startMirror() {
    const name = `electron-v${OFFICIAL_VERSION}-linux-${process.arch}.zip`;
    const sums = `${createHash('sha256').update(archive).digest('hex')} *${name}\n`;
    const server = createServer(({ url }, response) => response.end(url.endsWith('.zip') ? archive : sums));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    vi.stubEnv('ELECTRON_MIRROR', `http://127.0.0.1:${server.address().port}/`);
    vi.stubEnv('npm_config_electron_mirror', undefined);
    vi.stubEnv('electron_config_cache', join(folder, 'downloads'));
    return server;
  }

  it('comes from the official download where that works', async () => {
    await startMirror();
    vi.stubEnv('electron_use_remote_checksums', '1');
    const executable = await elsewhere(`
      import { electronRuntime } from './scripts/electron/runtime.ts';
      console.log((await electronRuntime()).executable);`);
    expect(executable).toContain(join(cache, `electron-${OFFICIAL_VERSION}`));
    expect(readFileSync(executable, 'utf8')).toBe('a mock');
  });

  it('is refused when its hash is wrong, from either source', async () => {
    await startMirror();
    const download = elsewhere(`
      import { installOfficial } from './scripts/electron/official.ts';
      await installOfficial(process.env.RITZ_CACHE);`);
    await expect(download).rejects.toThrow('did not match expected checksum');
    expect(() => checkIntegrity('electron', archive, `sha512-${'A'.repeat(86)}==`)).toThrow(
      'is not the pinned package',
    );
  });

  it('gives up on a mirror that is down', async () => {
    await once((await startMirror()).close(), 'close');
    await expect(installOfficial(cache)).rejects.toThrow(/127\.0\.0\.1:\d+ cannot be reached/);
  });

  it('opens no window without a display, or on one that has no server', () => {
    expect(displayArguments({})).toBeUndefined();
    expect(displayArguments({ DISPLAY: ':54321' })).toBeUndefined();
    expect(displayArguments({ DISPLAY: 'localhost:10.0' })).toEqual([]);
    expect(displayArguments({ WAYLAND_DISPLAY: 'wayland-0' })).toEqual(['--ozone-platform=wayland']);
  });
});
