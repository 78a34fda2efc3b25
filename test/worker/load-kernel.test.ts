// Choosing a kernel on a system that has neither the libraries nor a way to fetch them.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';

const cache = mkdtempSync(join(tmpdir(), 'ritz-kernel-'));

async function load(environment = {}) {
  const settings = { RITZ_CACHE: cache, RITZ_KERNEL: '', RITZ_THREADS: '', PATH: cache, ...environment };
  for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
  const { loadKernel } = await import('../../native-worker/kernel.ts');
  const { kernel } = await import('../../core/linalg/kernel.ts');
  const notices: string[] = [];
  const report = loadKernel({ onNotice: (notice) => notices.push(notice) });
  return { report, notices, installed: kernel().name };
}

beforeEach(() => {
  vi.resetModules();
  vi.doMock('../../native-worker/native/platform.ts', async (original) => ({
    ...(await original()),
    systemCandidates: () => [],
  }));
});

afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(cache, { recursive: true, force: true });
});

test('falls back to the portable kernel, says why, and does not try to fetch again at once', async () => {
  const first = await load();
  expect(first).toMatchObject({ installed: 'portable', report: { kernel: 'portable', threads: 1 } });
  expect(first.report.fallbackReason).toMatch(
    /missing \(openblas, cholmod, klu, umfpack\): .*(apt-get|Debian)/,
  );
  expect(first.notices.at(-1)).toContain(first.report.fallbackReason);
  expect((await load()).notices).toEqual(first.notices.slice(-1));
});

test('RITZ_KERNEL=native makes that an error', () =>
  expect(load({ RITZ_KERNEL: 'native' })).rejects.toThrow(/asks for the native kernel.*missing/));

test.runIf(process.platform === 'linux')('names a cache folder whose libraries do not load', async () => {
  const folder = join(cache, `native-linux-${process.arch}`);
  mkdirSync(folder, { recursive: true });
  expect((await load()).report.fallbackReason).toContain(`${folder} do not load`);
});

test.runIf(process.platform === 'linux')(
  'an OpenBLAS on OpenMP is held to the thread that loads it',
  async () => {
    const folder = join(cache, `native-linux-${process.arch}`);
    mkdirSync(folder, { recursive: true });
    const input =
      'static int n = 8; void omp_set_num_threads(int k) { n = k; } int omp_get_max_threads() { return n; }';
    execFileSync('cc', ['-shared', '-fPIC', '-xc', '-', '-o', join(folder, 'libopenblas.so.0')], { input });
    vi.stubEnv('RITZ_CACHE', cache);
    const { bind, loadLibraries } = await import('../../native-worker/native/libraries.ts');
    loadLibraries();
    expect(bind('openblas', 'omp_get_max_threads', 'i:')()).toBe(1);
  },
);

test('RITZ_KERNEL=portable is taken without a notice', async () => {
  expect(await load({ RITZ_KERNEL: 'portable' })).toMatchObject({ installed: 'portable', notices: [] });
});

test.each([{ RITZ_KERNEL: 'fast' }, { RITZ_THREADS: '0' }, { RITZ_THREADS: 'all' }])(
  'refuses %o',
  (setting) =>
    expect(load(setting)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(Object.keys(setting)[0]),
    }),
);
