// Names, lists and formats as they come from other programs.
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { importModel } from '../../native-worker/files/import.ts';
import { noSamples, samplePath } from '../support/samples.ts';
import { imported, rowsOf } from './support.ts';

describe('an edge list from a spreadsheet', () => {
  const stiffness = async (text: string) =>
    rowsOf(
      (
        await imported({
          'net.csv': text,
          'B.csv': '1\n0\n0',
          'C.csv': '0 0 1',
          'D.csv': '1 0 0\n0 1 0\n0 0 1',
        })
      ).model,
    ).K;

  test.each([
    'source;target;weight\n1;2;0,5\n2;3;2',
    'source\ttarget\tweight\n1\t2\t0,5\n2\t3\t2',
    '"source","target","weight"\n"1","2","0,5"\n"2","3","2"',
    '```csv\nsource,target,weight\n-,-,N/m\n1,2,0.5\n2,3,2\n```',
    'sep=,\nsource,target,weight\n1,2,0.5\n2,3,2',
    'Input data,,\n,,\nsource,target,weight\n1,2,0.5\n2,3,2',
    ',source,target,weight,\n,1,2,0.5,\n,2,3,2,',
    'source,target,weight\n1.0,2.0,0.5 # weak\n2.0,3.0,2.0',
  ])('%j is read', async (text) => {
    expect(await stiffness(text)).toEqual([
      [0.5, -0.5, 0],
      [-0.5, 2.5, -2],
      [0, -2, 2],
    ]);
  });

  test.each([
    ['1,2,#DIV/0!', '"#DIV/0!" is not a number'],
    ['1\t2\t#N/A', '"#N/A" is not a number'],
    ['1,2,', 'the cell for the weight is empty'],
    ['1,,2', 'a cell of the edge is empty'],
    [',1,2', 'a cell of the edge is empty'],
    ['1,2,50%', '"50%" is not a number'],
    ['1,2,"1,250"', 'the comma in "1,250" may mark decimals or thousands'],
  ])('%j is refused, with its line', (line, cause) =>
    expect(stiffness(`source,target,weight\n${line}\n2,3,2`)).rejects.toThrow(
      new RegExp(`^net.csv, line 2: ${cause}`),
    ),
  );

  test('a misspelt statement is no title', () =>
    expect(imported({ 'net.edges': 'dampng 1 2\n1 2' })).rejects.toThrow('line 1: "dampng" is no node'));

  test.skipIf(noSamples)('the real files', async () => {
    const read = async (name: string) =>
      (
        await importModel(
          [name, 'B', 'C', 'D'].map((file) => samplePath(`faults/edge-lists/${file}.csv`)),
          {},
        )
      ).model;
    for (const name of [
      'decimal-comma',
      'quote-all',
      'sep-line',
      'title-rows',
      'trailing-separator',
      'whole-numbers-with-point',
    ])
      expect(await read(`net-${name}`), name).toEqual(await read('net'));
    for (const name of ['error-cell', 'empty-cell'])
      await expect(read(`net-${name}`)).rejects.toThrow('line 2');
  });
});

describe('names', () => {
  const set = (pattern: string, roles: Record<string, number | string>) =>
    Object.fromEntries(
      Object.entries(roles).map(([role, value]) => [`${pattern.replace('*', role)}.csv`, String(value)]),
    );

  test.each(['rail_*_coarse', 'rail_*_c60', '*Matrix', '*mat', 'sys*', 'my plant * 2'])(
    '%s tells the role',
    async (pattern) => {
      const { model } = await imported(set(pattern, { A: -1, B: 2, C: 3 }));
      expect(rowsOf(model)).toEqual({ A: [[-1]], B: [[2]], C: [[3]], D: [[0]] });
    },
  );

  test.each([
    ['*Matrix', 'M', 'K'],
    ['rotor*MatrixSparse', 'Mass', 'Stiffness'],
    ['rotorDiscTest*1', 'MASS', 'STIF'],
  ])('%s tells mass from stiffness', async (pattern, mass, stiffness) => {
    const own = set(pattern, { [mass]: '1 0\n0 2', [stiffness]: '4 0\n0 3' });
    const { model } = await imported({ ...own, ...set('*', { B: '1\n0', C: '0 1', D: '5 0\n0 6' }) });
    const { M, K, D } = rowsOf(model);
    expect([M, K, D].map((rows) => rows.flat())).toEqual([
      [1, 0, 0, 2],
      [4, 0, 0, 3],
      [5, 0, 0, 6],
    ]);
  });

  test("a chosen name may be a file's, but one that matches nothing is refused", async () => {
    const files = set('*', { A: -1, drive: 2, C: 3 });
    expect(rowsOf((await imported(files, { map: { B: 'drive.csv' } })).model).B).toEqual([[2]]);
    for (const B of ['A.rhs', 'A.load'])
      await expect(imported(files, { map: { B } })).rejects.toThrow(`There is no variable ${B}`);
  });
});

const binary = (start: string = '') => Buffer.concat([Buffer.from(start, 'latin1'), Buffer.alloc(200, 1)]);
const zip = (...names: string[]) =>
  zipSync(Object.fromEntries(names.map((name) => [name, Buffer.from('<x/>')])));

test.each<[string, Uint8Array | string, RegExp]>([
  ['job.op2', binary(), /Nastran OP2.*DMIG/],
  ['fort.12', binary('\x04\0\0\0\x07\0\0\0NASTRAN FORT TAPE ID CODE - '), /Nastran OP2/],
  ['job.f06', '1\n\n   MSC Nastran\n 1 2 3', /Nastran listing/],
  ['Job-1.odb', binary(), /Abaqus output database.*MATRIX GENERATE/],
  ['file.RST', binary(), /ANSYS result file.*HBMAT/],
  ['plant.slx', zip('[Content_Types].xml', 'simulink/blockdiagram.xml'), /Simulink model.*linearize/],
  ['plant.mdl', 'Model {\n  Name  "plant"\n  Version 7.5\n}', /Simulink model/],
  ['A.xls', binary('\xd0\xcf\x11\xe0'), /XLS.*\.xlsx/],
  ['A.ods', zip('META-INF/manifest.xml'), /OpenDocument/],
  ['beam.mph', zip('dmodel.xml'), /COMSOL.*mphstate/],
  ['plant.fmu', zip('modelDescription.xml'), /FMU/],
])('%s is named, with what to export', (name, content, message) =>
  expect(imported({ [name]: content })).rejects.toThrow(message),
);

test('text is read for what it holds, whatever it is called', async () => {
  const { model } = await imported({ 'plant.xls': 'A\n-1\nB\n2\nC\n3' });
  expect(rowsOf(model).B).toEqual([[2]]);
});
