import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

const SCRIPT = `
  const { load, matrices, reduce } = await import(process.argv[1]);
  const warnings = [];
  process.on('warning', ({ message }) => warnings.push(message));
  const A = { shape: [2, 2], row: Int32Array.of(0, 1), col: [0, 1], data: Float64Array.of(0.5, 1 / 3) };
  const model = await load({ A, B: [1, 0], C: [Float64Array.of(2, 1), [3, 1]], Ts: 0.1 }, { outputs: [2] });
  const given = await matrices(model);
  const structure = await load({ M: 2, K: 8, B: 1 }, { collocated: true, rayleigh: [1, 0.5], misspelt: 1 });
  console.log(JSON.stringify({
    given,
    again: await matrices(await load(given)),
    pole: (await matrices((await reduce(model, 'bt', { order: 1 }, { errors: false })).model)).A,
    structure: await matrices(structure, { form: 'structured' }),
    refusal: await load({ A: [[NaN]], B: 1, C: 1 }).catch(({ name, message }) => name + ': ' + message),
    warnings,
  }));`;

test('a script passes and receives arrays, and may give any model option', () => {
  const library = new URL('../../cli/library/index.js', import.meta.url).href;
  const output = execFileSync(process.execPath, ['--input-type=module', '--eval', SCRIPT, library], {
    encoding: 'utf8',
  });
  const { given, again, pole, structure, refusal, warnings } = JSON.parse(output);
  expect(given).toEqual({
    A: [
      [0.5, 0],
      [0, 1 / 3],
    ],
    B: [[1], [0]],
    C: [[3, 1]],
    D: [[0]],
    Ts: 0.1,
  });
  expect(again).toEqual(given);
  expect(pole).toEqual([[expect.closeTo(0.5, 12)]]);
  expect(structure).toMatchObject({ M: [[2]], D: [[6]], K: [[8]], C: [[1]] });
  expect(refusal).toMatch(/^InputError: .*A\[0\]\[0\], "NaN" is not a finite number/);
  expect(warnings).toContain('load has no option misspelt, so it is not used.');
});
