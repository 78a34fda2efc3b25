import { cpSync, mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it, onTestFinished, vi } from 'vitest';
import { ROOT } from '../../native-worker/paths.ts';

/** The stamps of a small project of its own. */
async function smallProject() {
  const root = mkdtempSync(join(tmpdir(), 'ritz-stamps-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const file of ['package.json', 'scripts/stamps.js', 'native-worker/file-lock.js']) {
    cpSync(join(ROOT, file), join(root, file));
  }
  for (const folder of ['core/linalg', 'renderer']) mkdirSync(join(root, folder), { recursive: true });
  return { root, ...(await import(pathToFileURL(join(root, 'scripts', 'stamps.js')).href)) };
}

it('rebuilds the command line only when the content of its own sources changes', async () => {
  const { root, refresh } = await smallProject();
  const source = join(root, 'core', 'linalg', 'a.ts');
  const make = vi.fn();
  writeFileSync(source, 'one');
  await refresh('cli', make);

  utimesSync(source, 0, 0);
  writeFileSync(join(root, 'renderer', 'b.ts'), '');
  await refresh('cli', make);
  expect(make).toHaveBeenCalledTimes(1);

  writeFileSync(source, 'two');
  utimesSync(source, 0, 0);
  await refresh('cli', make);
  expect(make).toHaveBeenCalledTimes(2);
});

it('leaves a product stale when its build fails, or its sources change meanwhile', async () => {
  const { root, refresh, isFresh } = await smallProject();
  await expect(refresh('cli', () => Promise.reject(new Error('no')))).rejects.toThrow('no');
  expect(isFresh('cli')).toBe(false);
  await refresh('cli', () => writeFileSync(join(root, 'core', 'a.ts'), ''));
  expect(isFresh('cli')).toBe(false);
});
