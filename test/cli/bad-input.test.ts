import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { columnVector, diagonal, rowVector } from '../../core/linalg/matrix.ts';
import { writeMat } from '../support/mat.ts';
import { scratch } from '../support/projects.ts';
import { ritz } from '../support/ritz.ts';

const GOOD = { A: diagonal([-1, -2]), B: columnVector([1, 1]), C: rowVector([1, 1]) };

const FILES = {
  'good.mat': GOOD,
  'shape.mat': { ...GOOD, B: columnVector([1, 1, 1]) },
  'nan.mat': { ...GOOD, C: rowVector([1, NaN]) },
  'unstable.mat': { ...GOOD, A: diagonal([0.5, -2]) },
};

function folderOfModels() {
  const cwd = scratch()();
  for (const [file, matrices] of Object.entries(FILES)) {
    writeFileSync(
      join(cwd, file),
      writeMat(Object.entries(matrices).map(([name, matrix]) => ({ name, matrix }))),
    );
  }
  writeFileSync(join(cwd, 'text.ritz'), 'This is not a project.');
  return cwd;
}

const contentsOf = (cwd) => readdirSync(cwd).map((file) => [file, readFileSync(join(cwd, file), 'base64')]);

async function expectRefusal(words, cause, cwd = folderOfModels()) {
  const before = contentsOf(cwd);
  const { code, stdout, stderr } = await ritz(words, { cwd });
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([code, stdout]).toEqual([2, '']);
  expect(contentsOf(cwd)).toEqual(before);
  return stderr;
}

const BT = '--method bt --order 1';

it.each([
  [`shape.mat ${BT}`, 'B is 3 × 1'],
  [`nan.mat ${BT}`, 'C(1, 2) is NaN'],
  ['unstable.mat --method irka --order 1', /needs a stable model.*0\.5/],
  [`unstable.mat ${BT} --unstable refuse`, /needs a stable model.*0\.5/],
  ['good.mat --method bt --order 2', 'order 2 is out of range'],
  [`missing.mat ${BT}`, 'no such file'],
  [`good.mat --dt 1 --format spice ${BT}`, 'continuous time'],
])('refuses to reduce %s, and writes nothing', async (words, cause) => {
  await expectRefusal(`reduce ${words} --project new.ritz --out new.mat --json`, cause);
});

it.each([
  ['', 'A command is missing'],
  [`reduce good.mat ${BT} --out no/folder.mat`, 'no/folder.mat'],
  [`reduce good.mat ${BT} --out good.mat`, 'would overwrite'],
  [`reduce good.mat ${BT} --project text.ritz`, 'text.ritz'],
  ['reduce good.mat --method irka --order 1 --tol=-1', 'tol must be'],
])('refuses "ritz %s" before any work', async (words, cause) => {
  expect(await expectRefusal(words, cause)).not.toContain('Loading');
});

it('leaves a project byte for byte as it was', async () => {
  const cwd = folderOfModels();
  expect((await ritz(`reduce good.mat ${BT} --no-errors --project p.ritz`, { cwd })).code).toBe(0);
  await expectRefusal('compare unstable.mat --methods isrk,irka --orders 1 --project p.ritz', 'stable', cwd);
  await expectRefusal('info p.ritz --model 9', /no model 9[^]*--model 1 +good/, cwd);
});
