// The commands with which the manual reproduces two papers' tables, and matrices on their way in and out.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { runRitz } from '../../bench/trust/ritz.ts';
import { inner } from '../../core/linalg/dense.ts';
import { kernel } from '../../core/linalg/kernel.ts';
import { columns, fromRows, identity, toRows } from '../../core/linalg/matrix.ts';
import { parseFieldText } from '../../core/options.ts';
import { optionText } from '../../views/command-line.ts';
import { startCompute } from '../../native-worker/compute.ts';
import { ROOT } from '../../native-worker/paths.ts';
import { textOf } from '../../renderer/forms/values.ts';
import { benchmarkPath, noBenchmarks } from '../support/benchmarks.ts';
import { expectAllClose, expectClose } from '../support/models.ts';

const [compute, folder] = [startCompute(), mkdtempSync(join(tmpdir(), 'ritz-papers-'))];
afterAll(async () => {
  await compute.close();
  rmSync(folder, { recursive: true });
});

const located = (word: string) =>
  word === 'build.mat'
    ? benchmarkPath('build')
    : /^\w+\.(csv|json|mat|m)\b/.test(word)
      ? join(folder, word)
      : word;
const ritz = (line: string, ...more: string[]) =>
  runRitz(compute, [...line.split(' ').slice(1).map(located), ...more], 250);

const page = readFileSync(join(ROOT, 'docs/reference/methods/structure.md'), 'utf8').split('\n');
const shownWith = (words: string) => page.find((line) => line.startsWith('ritz ') && line.includes(words));
/** The numbers in the row of the page's table that has this title and numbers. */
const shownRow = (title: string) =>
  page
    .map((line) => line.split('|').slice(1, -1))
    .find(([first, second]) => first?.trim() === title && Number(second))
    .slice(1)
    .map(Number);

it.each([
  [
    'minimal',
    17.0879,
    [5.866e-2, 4.281e-3, 2.0365e-4, 1.2156e-5],
    [1.0214e-1, 7.4368e-3, 3.2434e-4, 1.9704e-5],
  ],
  [
    'energy',
    408.5,
    [1.4073e-1, 5.5687e-2, 2.2383e-2, 9.5163e-3],
    [3.8903e-1, 2.1645e-1, 1.1547e-1, 6.1378e-2],
  ],
])('reproduces Breiten and Unger’s Table 1 for the %s storage', async (storage, trace, errors, ofFactor) => {
  const { runs } = (await ritz(shownWith(`--storage ${storage}`))).printed;
  expectAllClose(
    runs.map(({ error }) => error.h2Absolute),
    errors,
    1e-4,
  );
  expectAllClose(
    runs.map(({ bounds }) => Number(/error, ([\d.e-]+)\./.exec(bounds.h2.note)[1])),
    ofFactor,
    1e-4,
  );
  expect(runs[0].notes.join()).toContain(`the trace of the storage matrix is ${trace.toPrecision(6)}.`);
  expectAllClose(shownRow(`\`${storage}\``), [trace, ...errors], 5e-4);
});

it.skipIf(noBenchmarks).each(['balanced', 'iterated'])(
  'reproduces Cheng’s Table 1 from the %s start',
  async (start) => {
    const errors = [0.61233, 0.24596, 0.17576, 0.13094, 0.09704];
    const { code, printed } = await ritz(shownWith(`--start ${start}`));
    expect(code).toBe(0);
    expectAllClose(
      printed.runs.map(({ error }) => error.h2Relative),
      errors,
      5e-5,
    );
    expectAllClose(shownRow('Ritz, either start'), errors, 5e-4);
  },
);

it('takes a starting basis from a file, from one of its variables, or as a run repeats it', async () => {
  const V = toRows(columns(identity(100), 0, 4));
  writeFileSync(join(folder, 'start.csv'), V.join('\n'));
  writeFileSync(join(folder, 'two.json'), JSON.stringify({ V, W: [[1]] }));
  const line = shownWith('--basis');
  const without = line.replace(' --basis start.csv', '');
  for (const run of [
    () => ritz(line),
    () => ritz(`${without} --basis two.json:V`),
    () => ritz(without, '--basis', optionText(V)),
  ]) {
    const { printed } = await run();
    expectClose(printed.error.h2Absolute ** 2, 6.57623e-2, 1e-6);
    expect(printed.options.basis).toEqual(V);
  }
  expect(await ritz(`${without} --basis two.json`)).toMatchObject({
    code: 2,
    message: expect.stringMatching(/holds V, W. Choose one/),
  });
  expect(await ritz(`${without} --basis none.csv`)).toMatchObject({
    code: 2,
    message: expect.stringMatching(/none.csv/),
  });
  expect(await ritz(without, '--basis', '[1 x]')).toMatchObject({
    code: 2,
    message: expect.stringMatching(/^--basis: /),
  });
});

it.each([
  [
    [
      [1, -2e-7],
      [-0.1, 4e21],
    ],
  ],
  [[[1], [-2]]],
  [[[1, -2]]],
])('reads back the matrix %j as the form and the command write it', (rows) => {
  for (const text of [textOf(rows), optionText(rows)])
    expect(parseFieldText({ type: 'matrix', flag: 'basis' }, text)).toEqual(rows);
});

it('writes Gramian factors that give the Hankel values', async () => {
  const { printed } = await ritz('ritz analyze example:mass-spring:size=5 --gramian-factors g.json');
  const { R, L, residual } = JSON.parse(readFileSync(join(folder, 'g.json'), 'utf8'));
  expectAllClose([...kernel().singularValues(inner(fromRows(L), fromRows(R)))], printed.hsv, 1e-8);
  expect(residual).toEqual([[0]]);
  expect(await ritz('ritz analyze example:mass-spring --gramian-factors g.m')).toMatchObject({
    code: 2,
    message: expect.stringMatching(/data format/),
  });
});

it('starts a periodic model’s sweeps from the factors that a run wrote', async () => {
  const line = 'ritz reduce example:multirate-chain:size=5 --method ltv-bt --order 4 --rank 12 --no-errors';
  const cold = await ritz(`${line} --gramian-factors f.mat`);
  const warm = await ritz(`${line} --first-r f.mat:R1 --first-l f.mat:L1`);
  expect([cold.code, warm.code, warm.printed.iterations]).toEqual([0, 0, 2]);
  expect(cold.printed.iterations).toBeGreaterThan(10);
});
