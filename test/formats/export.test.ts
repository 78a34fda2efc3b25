import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EXPORT_FORMATS, exportFormatOf } from '../../core/formats/export-formats.ts';
import type { ExportFormat } from '../../core/formats/types.ts';
import { complex } from '../../core/linalg/complex.ts';
import { diagonal, fromRows, scale, tabulate } from '../../core/linalg/matrix.ts';
import { combineAny, sparseIdentity, assemble } from '../../core/linalg/sparse.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { checkWritable } from '../../native-worker/files/atomic.ts';
import { saveModel } from '../../native-worker/files/export.ts';
import { readMat } from '../support/mat.ts';
import { randomModel, relativeGap, transferValue } from '../support/models.ts';
import { folderWith, programFile, run } from './support.ts';

const ORDER = 501;
const shift = assemble(ORDER, ORDER, (put) => Array.from({ length: ORDER - 1 }, (_, k) => put(k + 1, k, 1)));
const withE = randomModel(2, { order: 5, inputs: 2, outputs: 3, withE: true, withD: true });

const MODELS = {
  plain: randomModel(1, { order: 4 }),
  withE,
  tiny: stateSpace({
    ...withE,
    A: scale(withE.A, 1e-15),
    B: scale(withE.B, 1e-15),
    E: scale(withE.E, 1e-15),
  }),
  discrete: randomModel(3, { order: 4, inputs: 2, outputs: 2, withE: true, withD: true, sampleTime: 0.05 }),
  // Of index 2, so that G(s) = 1/(s + 1) − s.
  // prettier-ignore
  singular: stateSpace({
    A: diagonal([-1, 1, 1]), B: fromRows([[1], [0], [1]]), C: fromRows([[1, 1, 0]]), E: fromRows([[1, 0, 0], [0, 0, 1], [0, 0, 0]]),
  }),
  large: stateSpace({
    A: combineAny(-2, sparseIdentity(ORDER), 1, shift),
    B: tabulate(ORDER, 1, Math.cos),
    C: tabulate(1, ORDER, (_, j) => 1 / (j + 1)),
  }),
};

/** Would end a string, a comment or a cell, and start a command, if it were not kept as text. */
const NAME = `=Fön'"); quit(3) %\n.end\r\u2028raise SystemExit\\`;
const AS_ONE_LINE = `=Fön'"); quit(3) % .end raise SystemExit\\`;
const LABELS = { name: NAME, inputs: [{ name: NAME, unit: '-1;@x' }], outputs: [] };

const OMEGA = 0.7;

function save(folder: string, name: keyof typeof MODELS, format: ExportFormat) {
  const file = `${name}.${EXPORT_FORMATS[format].extension}`;
  saveModel(join(folder, file), { model: MODELS[name], labels: LABELS, form: 'first-order', format });
  return file;
}

const saveAll = (folder: string, format: ExportFormat, ...except: string[]) =>
  Object.keys(MODELS)
    .filter((name) => !except.includes(name))
    .map((name) => save(folder, name, format));

function expectResponse(file: string, { re, im, Ts }: { re: number[]; im: number[]; Ts: number }) {
  const model = MODELS[file.split('.')[0]];
  const [rows, cols] = [model.C.rows, model.B.cols];
  expect(re, file).toHaveLength(rows * cols);
  const found = {
    re: { rows, cols, data: Float64Array.from(re) },
    im: { rows, cols, data: Float64Array.from(im) },
  };
  expect(relativeGap(found, transferValue(model, complex(0, OMEGA))), file).toBeLessThan(1e-11);
  expect(Ts, file).toBe(model.sampleTime ?? 0);
}

describe('other programs read the exports back to the same response', () => {
  test('SciPy', ({ skip }) => {
    const folder = folderWith();
    const data = ['mat', 'matrix-market', 'npz', 'csv', 'json'].flatMap((format) => saveAll(folder, format));
    const files = [...data, ...saveAll(folder, 'python', 'singular')];
    const results = JSON.parse(
      run({ skip }, 'python', folder, programFile('response.py'), `${OMEGA}j`, ...files),
    );
    for (const file of files) expectResponse(file, results[file]);
    const name = AS_ONE_LINE.replace('.', '_');
    expect(results['withE.py'].names).toEqual([name, name, 'u2']);
  });

  test('Octave', ({ skip }) => {
    const folder = folderWith();
    const files = [...saveAll(folder, 'mat'), ...saveAll(folder, 'matlab')];
    const results = JSON.parse(
      run({ skip }, 'octave', folder, programFile('response.m'), `${OMEGA}i`, ...files),
    );
    for (const file of files) expectResponse(file, results[file]);
    expect(results['withE.m'].names).toEqual([AS_ONE_LINE, AS_ONE_LINE, 'u2']);
  });

  test.for(Object.keys(MODELS).filter((name) => name !== 'discrete'))('ngspice: %s', (name, { skip }) => {
    const { B, C } = MODELS[name];
    const exports = folderWith();
    const subcircuit = readFileSync(join(exports, save(exports, name, 'spice')), 'utf8');
    // One instance for each input, which drives that input and grounds the others.
    const inputs = Array.from({ length: B.cols }, (_, j) => j);
    const outputs = (j: number) => Array.from({ length: C.rows }, (_, i) => `y${i}_${j}`);
    const hertz = OMEGA / (2 * Math.PI);
    const circuit = [
      'test',
      subcircuit,
      'V1 in 0 dc 0 ac 1',
      ...inputs.map(
        (j) =>
          `X${j} ${inputs.map((k) => (k === j ? 'in' : '0')).join(' ')} ${outputs(j).join(' ')} 0 ${/^\.subckt (\w+)/m.exec(subcircuit)![1]}`,
      ),
      ...[
        '.control',
        'set numdgt=15',
        `ac lin 1 ${hertz} ${hertz}`,
        `print ${inputs.flatMap(outputs).join(' ')}`,
        'quit',
        '.endc',
        '.end',
      ],
    ];
    const printed = run({ skip }, 'ngspice', folderWith({ 'test.cir': circuit.join('\n') }), 'test.cir');
    const values = [...printed.matchAll(/^y\d+_\d+ = (\S+),(\S+)$/gm)];
    expectResponse(name, {
      re: values.map(([, re]) => Number(re)),
      im: values.map(([, , im]) => Number(im)),
      Ts: 0,
    });
  });
});

test('a MAT file has E only if it is not the identity, and Ts only if discrete', () => {
  const folder = folderWith();
  const names = (name) =>
    readMat(readFileSync(join(folder, save(folder, name, 'mat')))).map((variable) => variable.name);
  expect(names('plain')).toEqual(['A', 'B', 'C', 'D']);
  expect(names('discrete')).toEqual(['A', 'B', 'C', 'D', 'E', 'Ts']);
});

test('no CSV cell starts a formula', () => {
  const folder = folderWith();
  const [, input] = readFileSync(join(folder, save(folder, 'plain', 'csv')), 'utf8').split('\n');
  expect(input).toBe(`"Input 1","'${AS_ONE_LINE.replace('"', '""')}","'-1;'@x"`);
});

test.each([
  ['discrete', 'spice', 'discrete.cir', 'this model is discrete'],
  ['singular', 'python', 'singular.py', 'E is singular'],
])('a %s model is refused as %s, and the old file stays', (name, format, file, cause) => {
  const folder = folderWith({ [file]: 'old' });
  expect(() => save(folder, name, format)).toThrow(cause);
  expect(readdirSync(folder)).toEqual([file]);
  expect(readFileSync(join(folder, file), 'utf8')).toBe('old');
});

test('a path that cannot be written is named', () => {
  const folder = folderWith();
  expect(() => checkWritable(folder)).toThrow('it is a folder');
  expect(() => save(join(folder, 'absent'), 'plain', 'mat')).toThrow(
    /plain\.mat: there is no such file or folder/,
  );
});

test('the extension chooses the format', () => {
  expect(['a.b/rom.MAT', 'rom.m', 'rom.sp', 'rom.zip'].map(exportFormatOf)).toEqual([
    'mat',
    'matlab',
    'spice',
    'matrix-market',
  ]);
  expect(() => exportFormatOf('rom.xls')).toThrow('.mat, .zip');
});
