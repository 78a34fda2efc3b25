import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EXPORT_FORMATS } from '../../core/formats/export-formats.ts';
import { complex } from '../../core/linalg/complex.ts';
import { firstOrder } from '../../core/models/kinds.ts';
import { saveModel } from '../../native-worker/files/export.ts';
import { importModel } from '../../native-worker/files/import.ts';
import { relativeGap, transferValue } from '../support/models.ts';
import { folderWith, imported, rowsOf } from './support.ts';

// prettier-ignore
const MODEL = { M: [[4, 0], [0, 8]], D: [[2.5, -0.25], [-0.25, 4.5]], K: [[2, -1], [-1, 2]], B: [[0], [6]], C: [[1, 3]] };
const RAYLEIGH = { alpha: 0.5, beta: 0.25 };

const [M, D, K, B, C] = Object.values(MODEL).map((rows) => rows.map((row) => row.join(' ')).join('\n'));

const boeing = (type: string, rightHandSideLines: number, ...lines: string[]) =>
  ['From ANSYS', `9 3 3 3 ${rightHandSideLines}`, type, '(I14) (I14) (d25.15) (d25.15)', ...lines].join('\n');

const UNDAMPED = {
  'a main file without a letter': { 'beam.txt': K, 'beam_M.txt': M, 'beam_B.txt': B, 'beam_C.txt': C },
  Abaqus: {
    'Job-1_STIF2.mtx': '1,1, 1,1, 1e36\n2,1, 1,1, -1\n2,1, 2,1, 2\n3,1, 2,1, -1\n3,1, 3,1, 2',
    'Job-1_MASS2.mtx': '1,1, 1,1, 1\n2,1, 2,1, 4\n3,1, 3,1, 8',
    'Job-1_LOAD2.mtx': '*CLOAD, REAL\n3,1, 6',
    'C.csv': C,
  },
  ANSYS: {
    'stiffness.hb': boeing('RSA 2 2 3 0', 2, 'F 1 2', ...'1 3 4 1 2 2 2 -1 2 0 6'.split(' ')),
    'mass.hb': boeing('RSA 2 2 2 0', 0, ...'1 2 3 1 2 4 8'.split(' ')),
    'C.csv': C,
  },
};

test.each(Object.entries(UNDAMPED))('%s: Rayleigh damping is offered, not assumed', async (name, files) => {
  // A finite-element program's export is known to come without damping.
  if (name === 'Abaqus')
    expect((await imported(files)).notes).toContain('No damping is given, so the model has none.');
  else await expect(imported(files)).rejects.toThrow(/D \(damping matrix\) is missing.*Rayleigh/);
  expect(rowsOf((await imported(files, { rayleigh: RAYLEIGH })).model)).toEqual(MODEL);
});

test.each([
  ['E', { 'beam.M': M, 'beam.E': D, 'beam.K': K, 'beam.B': B, 'beam.C': C }],
  ['C', { 'M.txt': M, 'C.txt': D, 'K.txt': K, 'F.txt': B, 'Cp.txt': C }],
])('the damping may be called %s, with a note', async (name, files) => {
  const { model, notes } = await imported(files);
  expect(rowsOf(model)).toEqual(MODEL);
  expect(notes.join()).toContain(`${name} is taken as D`);
});

test.each(['mat', 'matrix-market', 'npz', 'csv', 'json'] as const)('%s holds either form', async (format) => {
  const { model } = await imported({ M, D, K, B, C, Cv: '5 7' });
  const path = join(folderWith(), `model.${EXPORT_FORMATS[format].extension}`);
  const readBack = async (form) => {
    saveModel(path, { model, format, form, labels: { name: 'beam', inputs: [], outputs: [] } });
    return (await importModel([path], {})).model;
  };
  expect(await readBack('structured')).toEqual(model);
  const [found, expected] = [await readBack('first-order'), firstOrder(model)].map((system) =>
    transferValue(system, complex(0, 1)),
  );
  expect(relativeGap(found, expected)).toBeLessThan(1e-14);
});
