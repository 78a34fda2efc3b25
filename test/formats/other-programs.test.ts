// Files that SciPy, NumPy, h5py and Octave wrote.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, type TestContext } from 'vitest';
import { importModel } from '../../native-worker/files/import.ts';
import { folderWith, matricesAt, type Program, programFile, rowsOf, run } from './support.ts';

// prettier-ignore
const MODEL = {
  A: [[-2.5, 1, 0, 0], [0.25, -3, 0, 1e-3], [0, 0, -1, 2], [0, -7, 0, -40]],
  B: [[1, 0], [0, 2], [3, 0], [0, 1]],
  C: [[1, 0, 1, 1]],
  D: [[0, 0.5]],
  E: [[2, 1, 0, 0], [1, 2, 0, 0], [0, 0, 1, 0], [0, 0, 0, 3]],
};

// prettier-ignore
const PAGES = { P1: [[0, 3], [6, 9]], P2: [[1, 4], [7, 10]], P3: [[2, 5], [8, 11]] };
const CELL = { c1: MODEL.B, c2: MODEL.C };

/** The path of a file that the script writes. It runs once. */
function writtenBy(program: Program, script: string) {
  let folder: string | undefined;
  return ({ skip }: Pick<TestContext, 'skip'>, name: string) => {
    if (!folder) {
      const fresh = folderWith();
      run({ skip }, program, fresh, programFile(script));
      folder = fresh;
    }
    return join(folder, name);
  };
}

async function expectSameModel(folder: string, count: number) {
  const names = readdirSync(folder);
  expect(names).toHaveLength(count);
  for (const name of names) {
    const { model } = await importModel([join(folder, name)], {});
    expect.soft(rowsOf(model), name).toEqual(MODEL);
    expect.soft(model, name).not.toHaveProperty('sampleTime');
  }
}

describe('files from SciPy, NumPy and h5py', () => {
  const written = writtenBy('python', 'write.py');

  test('every format gives the same model', ({ skip }) => expectSameModel(written({ skip }, 'same'), 23));

  test('a sparse 10 × 8 matrix in MAT v7.3 is not transposed, and may have no entries', async ({ skip }) => {
    const { S, Z, e } = await matricesAt(written({ skip }, 'shapes73.mat'));
    const expected = Array.from({ length: 10 }, () => new Array(8).fill(0));
    [expected[9][0], expected[1][7]] = [5, -6];
    expect(S).toEqual(expected);
    expect(Z).toEqual(new Array(3).fill([0, 0]));
    expect(e).toEqual([]);
  });

  test('pages and cells become numbered variables', async ({ skip }) => {
    expect(await matricesAt(written({ skip }, 'shapes.mat'))).toEqual({ ...PAGES, ...CELL });
    expect(await matricesAt(written({ skip }, 'shapes73.mat'))).toMatchObject({ ...PAGES, ...CELL });
    expect(await matricesAt(written({ skip }, 'shapes.npz'))).toEqual({
      ...PAGES,
      F1: PAGES.P1,
      F2: PAGES.P2,
      F3: PAGES.P3,
    });
  });

  test.for([
    ['complex.mat', 'E is complex'],
    ['object73.mat', 'dssdata(sys)'],
    ['pickled.npz', 'A is a pickled Python object'],
    ['promise73.mat', 'promises more than the file holds'],
    ['cut73.mat', 'cut73.mat is damaged or incomplete'],
    ['loop.h5', 'nested deeper than the limit'],
  ])('%s is refused', async ([name, cause], { skip }) => {
    await expect(importModel([written({ skip }, name)], {})).rejects.toThrow(cause);
  });
});

describe('files from Octave', () => {
  const written = writtenBy('octave', 'write.m');

  test('every format gives the same model', ({ skip }) => expectSameModel(written({ skip }, 'same'), 9));

  test('pages, cells, ranges, and diagonal and permutation matrices', async ({ skip }) => {
    // prettier-ignore
    const special = { I: [[2, 0, 0], [0, 2, 0]], r: [[0, 0.25, 0.5]], Q: [[0, 0, 1], [1, 0, 0], [0, 1, 0]] };
    for (const name of ['shapes.txt', 'shapes.bin'])
      expect(await matricesAt(written({ skip }, name))).toEqual({ ...PAGES, ...CELL, ...special });
  });
});
