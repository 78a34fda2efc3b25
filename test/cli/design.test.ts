import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { ritz } from '../support/ritz.ts';

it('designs a loop of a higher order than the plant, without errors, and writes its controller', async () => {
  const cwd = mkdtempSync(join(tmpdir(), 'ritz-design-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const words =
    'reduce example:fom-4 --method loop-shaping --order 6 --out l.json --controller c.json --json';
  const { code, json } = await ritz(words, { cwd });
  const { order, error, design } = json();
  expect([code, order, design.robust]).toEqual([0, 6, true]);
  expect([error.h2Relative, error.hinfRelative, error.dcRelative]).toEqual([null, null, null]);
  const states = (name) => JSON.parse(readFileSync(join(cwd, name), 'utf8')).A.length;
  expect([states('l.json'), states('c.json')]).toEqual([6, 7]);
});
