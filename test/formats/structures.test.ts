// The files of finite-element programs, in and out.
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, test } from 'vitest';
import { modeTable } from '../../core/analysis/modes/table.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { EXPORT_FORMATS } from '../../core/formats/export-formats.ts';
import { scanNumbers } from '../../core/formats/text/scan.ts';
import { entriesOf } from '../../core/formats/writers/text.ts';
import { maxAbs, subtract } from '../../core/linalg/matrix.ts';
import { toDense } from '../../core/linalg/sparse.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { matricesOf, summarize } from '../../core/models/kinds.ts';
import { withSetup } from '../../core/models/mesh/setup.ts';
import { deriveFrom } from '../../native-worker/build.ts';
import { saveModel } from '../../native-worker/files/export.ts';
import { importModel } from '../../native-worker/files/import.ts';
import { ansysFull, CHAIN, EXPORTS } from '../support/exports.ts';
import { noSamples, sample, samplePath } from '../support/samples.ts';
import { folderWith, imported, matricesAt, rowsOf } from './support.ts';

const { CalculiX, Abaqus, HBMAT, DMIG, OUTPUT4 } = EXPORTS;

const SAVED = {
  'as written': (text) => text,
  'with Windows line ends and a byte-order mark': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'in UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'with blanks at line ends and empty lines after': (text) => `${text.replaceAll('\n', '  \n')}\n\n`,
};

test.each(Object.entries(EXPORTS))('%s gives the chain, however it was saved', async (_, files) => {
  for (const save of Object.values(SAVED)) {
    const saved = Object.entries(files).map(([name, data]) => [
      name,
      typeof data === 'string' ? save(data) : data,
    ]);
    const { model, notes } = await imported(Object.fromEntries(saved), {
      load: ['30:z'],
      sense: ['10', '20:z:v'],
    });
    expect(rowsOf(model)).toMatchObject({ K: CHAIN.K, M: CHAIN.M, B: [[0], [0], [1]] });
    expect(rowsOf(model)).toMatchObject({
      C: [
        [1, 0, 0],
        [0, 0, 0],
      ],
      Cv: [
        [0, 0, 0],
        [0, 1, 0],
      ],
    });
    expect(model.attached.ports.inputs).toEqual([{ name: 'Force 30:z', node: 30, direction: 3 }]);
    expect(notes.join()).not.toMatch(/Not read/);
  }
});

test.each([
  ['CalculiX', 'moving'],
  ['HBMAT', 'MOVING'],
  ['DMIG', 'SET7'],
])('%s takes positions and the set %s from its deck', async (program, set) => {
  const { model } = await imported(EXPORTS[program], { load: [`${set}:z:mean`], sense: [`${set}:z`] });
  expect(rowsOf(model)).toMatchObject({
    B: [[1 / 3], [1 / 3], [1 / 3]],
    C: [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
  });
  const { nodes, positions } = model.attached.mesh;
  expect([[...nodes], [...positions.filter((_, k) => k % 3 === 2)]]).toEqual([
    [1, 10, 20, 30],
    [0, 1, 2, 3],
  ]);
});

test('ports and damping change without the files, and accelerations come and go', async () => {
  const { model } = await imported(CalculiX, {
    load: ['30'],
    sense: ['10:a'],
    rayleigh: { alpha: 2, beta: 0 },
  });
  expect(rowsOf(model)).toMatchObject({
    Ca: [[1, 0, 0]],
    D: CHAIN.M.map((row) => row.map((mass) => 2 * mass)),
  });
  const changed = deriveFrom(model, { setup: { load: ['Inner'], dampingRatio: 0 } });
  expect(changed).toEqual((await imported(CalculiX, { load: ['10', '20'] })).model);
});

test('heat conduction has the capacity as E and minus the conductivity as A', async () => {
  const files = {
    'h_STIF1.mtx': '1,11, 1,11, 3\n2,11, 1,11, -1\n2,11, 2,11, 3\n',
    'h_DMPV1.mtx': '1,11, 1,11, 2\n2,11, 2,11, 2\n',
  };
  const { model } = await imported(files, { load: ['2:t'] });
  expect(rowsOf(model)).toEqual({
    A: [
      [-3, 1],
      [1, -3],
    ],
    E: [
      [2, 0],
      [0, 2],
    ],
    B: [[0], [1]],
    C: [[0, 1]],
    D: [[0]],
  });
  expect(modeTable(model, { count: 2 }).modes.map(({ omega }) => omega)).toEqual(
    [1, 2].map((rate) => expect.closeTo(rate, 12)),
  );
  await expect(imported(files, { load: ['2'], dampingRatio: 0.02 })).rejects.toThrow(/Only a second-order/);
});

const changed = (files, name, from, to) => ({ ...files, [name]: files[name].replace(from, to) });
const LOAD = { load: ['30:z'] };

test.each([
  [CalculiX, {}, /hold no loads/],
  [CalculiX, { load: ['1:z'] }, /Node 1 has no row.*held/],
  [CalculiX, { load: ['30:x'] }, /no free direction x\. It has z/],
  [CalculiX, { load: ['TIP'] }, /neither.*The sets are All, Inner, Moving/],
  [CalculiX, { load: ['30:up'] }, /"up" is out of place/],
  [CalculiX, { ...LOAD, dampingRatio: 2 }, /2% is 0.02/],
  [CalculiX, { ...LOAD, dampingRatio: 0.02, rayleigh: { alpha: 1, beta: 0 } }, /not both/],
  [{ 'job.inp': CalculiX['job.inp'] }, LOAD, /no matrices.*MATRIXSTORAGE/],
  [{ ...CalculiX, 'job.dof': '10.3\n20.3\n' }, LOAD, /map of nodes has 2 rows, but the matrices have 3/],
  [changed(CalculiX, 'job.mas', '2.5e+00', '2.5e+'), LOAD, /job\.mas, line 2/],
  [{ 'K.csv': '2,-1\n-1,2', 'M.csv': '1,0\n0,1' }, { load: ['2:z'] }, /no map.*is a row/],
  [{ ...Abaqus, 'b_STIF2.mtx': '10,3, 10,3, 1\n' }, LOAD, /more than one stiffness/],
  [{ ...Abaqus, 'a_DMPV1.mtx': '10,3, 10,3, 1\n20,3, 20' }, LOAD, /a_DMPV1\.mtx, line 2/],
  [HBMAT, { map: { B: 'first.matrix.rhs' } }, /no variable first\.matrix\.rhs/],
  [changed(DMIG, 'model.pch', 'DMIG,KAAX,30,3,,30,3', 'DMIG,KAAX,30,3,,20,3'), LOAD, /lists both/],
  [changed(DMIG, 'model.pch', 'THRU,20', 'THRU,2000000000'), LOAD, /limit of .* members/],
  [{ 'a.op4': OUTPUT4['model.op4'].slice(0, 150) }, LOAD, /ends inside a matrix|not a number/],
  [
    { 'a.op4': OUTPUT4['model.op4'].replace('       3       3', '99999999       3') },
    LOAD,
    /above the limit/,
  ],
  [{ 'a.full': ansysFull().subarray(0, 700) }, LOAD, /damaged or incomplete/],
  [{ 'a.full': ansysFull({ 2: 2 ** 30 }) }, LOAD, /above the limit/],
  [{ 'a.full': ansysFull({ 21: 1 }) }, LOAD, /constraint equations.*HBMAT/],
])('refuses fault %#', async (files, choices, message) => {
  await expect(imported(files, choices)).rejects.toThrow(message);
});

test('the quick scanner reads every number to the last bit, and nothing else', () => {
  const found = new Float64Array(2);
  const digits = fc.integer({ min: 0, max: 18 });
  const value = fc.oneof(
    fc.double({ min: -1e300, max: 1e300, noNaN: true }),
    fc.integer().map((k) => k / 7e5),
  );
  fc.assert(
    fc.property(value, digits, (number, count) => {
      const text = number.toExponential(count);
      expect([scanNumbers(` 7,\t${text}`, found), ...found]).toEqual([2, 7, Number(text)]);
    }),
    { seed: 18, numRuns: 2000 },
  );
  for (const line of ['1-2', '1,,2', ',1', '1 2 3', '1e', '1.2.3', '1D0', '1e999', '-'])
    expect(scanNumbers(line, found)).toBe(-1);
});

describe.each([
  ['dmig', 1e-10],
  ['output4', 0],
  ['abaqus', 1e-15],
  ['mat', 0],
])('%s reads back', (format, tolerance) => {
  const labels = { name: 'block\n*END', inputs: [], outputs: [] };
  async function expectSame(model) {
    const path = join(folderWith(), `model.${EXPORT_FORMATS[format].extension}`);
    saveModel(path, { model, labels, format, form: 'structured' });
    const { model: back } = await importModel([path], {});
    expect(Object.keys(matricesOf(back))).toEqual(Object.keys(matricesOf(model)));
    for (const [name, matrix] of Object.entries(matricesOf(model))) {
      const [written, read] = [matrix, matricesOf(back)[name]].map(toDense);
      expect(maxAbs(subtract(written, read)), name).toBeLessThanOrEqual(tolerance * maxAbs(written));
    }
    expect(back.attached.dofs).toEqual(model.attached.dofs);
  }

  it('a Craig–Bampton model with its interface and each kind of sensor', async () => {
    const setup = { load: ['CORNER'], sense: ['SENSOR:z', 'SENSOR:y:velocity', 'CORNER:x:acceleration'] };
    const block = withSetup(buildExample('solid-block', { size: 4 }), setup);
    await expectSame(reduce(block, 'craig-bampton', { order: 9 }).model);
  });

  it('a sparse model of more than a thousand rows', () =>
    expectSame(buildExample('solid-block', { nx: 84, ny: 1, nz: 1 })));
});

test('rows without a map are the nodes of a deck only if the stiffness agrees', async () => {
  const { M, K, attached } = buildExample('solid-block', { nx: 3, ny: 1, nz: 1, free: true });
  const entries = (X) => Array.from(entriesOf(X), ([i, j, value]) => `${i + 1} ${j + 1} ${value}`).join('\n');
  const { nodes, positions } = attached.mesh;
  const withDeck = (number) => {
    const lines = Array.from(nodes, (node, k) =>
      [number(node), ...positions.subarray(3 * k, 3 * k + 3)].join(),
    );
    const files = {
      'aSTIF1.mtx': entries(K),
      'aMASS1.mtx': entries(M),
      'a.inp': ['*Node', ...lines].join('\n'),
    };
    return imported(files, { portless: 'exports' });
  };
  expect((await withDeck((node) => node)).model.attached.dofs).toEqual(attached.dofs);
  expect((await withDeck((node) => (5 * node) % 17)).model.attached).toBeUndefined();
});

test('a first-order model is not written as a structure', () => {
  const request = { model: buildExample('penzl', {}), labels: { name: '', inputs: [], outputs: [] } };
  expect(() =>
    saveModel(join(folderWith(), 'x.pch'), { ...request, format: 'dmig', form: 'structured' }),
  ).toThrow(/craig-bampton/);
});

describe.skipIf(noSamples)('real exports', () => {
  it.each([
    ['abaqus/rotor', 345, 6, [1046.370133, 1046.370133, 1878.240902]],
    ['abaqus/fembeam', 14, 6, [11.623034, 11.623034]],
    ['abaqus/thermal', 168, 0, [1.904714e-11, 2.389762e-11].map((rate) => rate / (2 * Math.PI))],
    ['ansys/beam', 200, 0, [0.069704, 0.278901, 0.627841], 5],
    ['ansys/rotor', 345, 6, [104.637011, 104.637011, 187.824087]],
    ['ansys/file.full', 900, 0, [1283.2, 1283.2, 5781.975, 6919.399]],
    ['nastran/test_case.pch1', 10, 2, [21.14057]],
    ['nastran/inboard.op4', 32, 6, []],
  ])('%s has its modes', async (path, order, rigid, hertz, digits = 6) => {
    const model = await sample(`exports/${path}`, { portless: 'exports' });
    const table = modeTable(model, { count: hertz.length || 1 });
    expect([summarize(model).order, table.rigid, table.complete]).toEqual([order, rigid, true]);
    hertz.forEach((value, j) => expect(table.modes[j].omega / (2 * Math.PI * value)).toBeCloseTo(1, digits));
  });

  it('uses the map and the damping of the ANSYS beam, and has no right-hand side', async () => {
    const model = await sample('exports/ansys/beam', { load: ['2:y'] });
    expect([model.B.data.indexOf(1), summarize(model).inputs]).toEqual([1, 1]);
    expect(rowsOf(model).D).toEqual((await matricesAt(samplePath('exports/ansys/beam')))['CMatrix.matrix']);
    await expect(sample('exports/ansys/beam', { map: { B: 'KMatrix.matrix.rhs' } })).rejects.toThrow(
      /no variable/,
    );
  });

  it('names a matrix that is no part of a structure', () =>
    expect(sample('exports/nastran/double_dense_ascii.op4')).rejects.toThrow('RMAT (25 × 31)'));
});
