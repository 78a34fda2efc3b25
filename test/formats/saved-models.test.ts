// Models that MATLAB, Octave, Modelica and OpenFAST save whole.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { realise } from '../../core/formats/saved/realise.ts';
import type { ImportChoices } from '../../core/formats/types.ts';
import { complex, distance, modulus } from '../../core/linalg/complex.ts';
import { beside } from '../../core/linalg/matrix.ts';
import { polynomialProduct, polynomialSum } from '../../core/linalg/polynomials.ts';
import type { Complex } from '../../core/linalg/types.ts';
import { allPoles } from '../../core/models/dense-form.ts';
import { summarize } from '../../core/models/kinds.ts';
import type { Model } from '../../core/models/model.ts';
import { modelResponse } from '../../core/models/response.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { importModel, planImport } from '../../native-worker/files/import.ts';
import { noSamples, sample } from '../support/samples.ts';
import {
  cell,
  complexColumn,
  level4File,
  lti,
  object,
  oldObject,
  OPENFAST,
  type Saved,
  savedFile,
  strings,
} from '../support/saved-objects.ts';
import { folderWith, imported, matricesAt, programFile, rowsOf, run } from './support.ts';

const read = (variables: Record<string, Saved>, choices?: ImportChoices) =>
  imported({ 'saved.mat': savedFile(variables) }, choices);
const modelIn = async (sys: Saved, choices?: ImportChoices) => (await read({ sys }, choices)).model;

/** G at real points, column by column. */
const valuesAt = (model: Model, ...points: number[]) =>
  modelResponse(
    model,
    points.map((s) => complex(s)),
  ).flatMap(({ re }) => [...re.data]);
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 10));

const SS = {
  a: [
    [-1, 2],
    [0, -3],
  ],
  b: [[1], [2]],
  c: [[1, 0]],
  d: 0.5,
  e: [],
};
const ROWS = { A: SS.a, B: SS.b, C: SS.c, D: [[0.5]] };
const LAG = { num: cell([[[[0, 2]]]]), den: cell([[[[1, 1]]]]) };
const LAGS = {
  num: cell([
    [1, 2],
    [3, 4],
  ]),
  den: cell([
    [[[1, 1]], [[1, 2]]],
    [[[1, 3]], [[1, 4]]],
  ]),
};

describe("MATLAB's objects", () => {
  test('an ss keeps its names, units, sample time and delays', async () => {
    const Delay = { Input: 3, Output: 0, Internal: [] };
    const labels = { InputName_: strings('Kraft ü'), InputUnit_: strings('N'), OutputName_: cell([['x']]) };
    const model = await modelIn(lti('ss', { ...SS, Ts: 0.5, Delay }, labels));
    expect(rowsOf(model)).toEqual(ROWS);
    expect(model).toMatchObject({ sampleTime: 0.5 });
    expect(model.attached?.ports).toEqual({
      inputs: [{ name: 'Kraft ü', unit: 'N', delay: 1.5 }],
      outputs: [{ name: 'x' }],
    });
  });

  const parameter = (Value_: Saved) => object('param.Continuous', { Value_ });
  const Structure = object(
    'pmodel.ss',
    Object.fromEntries(Object.entries(ROWS).map(([role, M]) => [role, parameter(M)])),
  );
  const zInverse = object('pmodel.tf', {
    Numerator: parameter([[0, 0, 1]]),
    Denominator: parameter([[1, 0.5]]),
  });
  const parent = oldObject('lti', { Ts: 0, ioDelay: 0 });
  const ssValue = 0.5 + 1 / 3 + 4 / 15;

  test.each<[string, Saved, string, number]>([
    [
      'dss',
      lti('ss', {
        ...SS,
        e: [
          [1, 0],
          [0, 0],
        ],
      }),
      'descriptor',
      0.5 + 1 / 3 + 4 / 9,
    ],
    ['sparss', lti('sparss', SS), 'state-space', ssValue],
    ['idss', lti('idss', { Structure }), 'state-space', ssValue],
    ['idtf in powers of 1/z', lti('idtf', { Structure: zInverse, Ts: 1 }), 'state-space', 0.25 / 1.25],
    ['mechss', lti('mechss', { M: 2, C: 3, K: 5, B: 1, F: 1, G: 4, D: 0 }), 'second-order', 9 / 19],
    ['tf', lti('tf', LAG), 'state-space', 2 / 3],
    ['tf in minutes', lti('tf', LAG, { TimeUnit_: 'minutes' }), 'state-space', 2 / 121],
    ['improper tf', lti('tf', { ...LAG, num: cell([[[[1, 0, 0, 3]]]]) }), 'descriptor', 11 / 3],
    [
      'zpk',
      lti('zpk', { z: cell([[-1]]), p: cell([[complexColumn([-1, 2], [-1, -2])]]), k: 5 }),
      'state-space',
      15 / 13,
    ],
    ['pid', lti('pid', { Kp: 1, Ki: 3, Kd: 5, Tf: 0.5 }), 'state-space', 1 + 1.5 + 5],
    ['ideal pid', lti('pid', { Kp: 1, Ki: 3, Kd: 5, Tf: 0 }), 'descriptor', 1 + 1.5 + 10],
    ['discrete pi', lti('pid', { Kp: 1, Ki: 4, Kd: 0, Tf: 0, Ts: 0.5, IFormula: 'T' }), 'state-space', 1 + 3],
    ['old ss', oldObject('ss', { ...SS, a: cell([[SS.a]]), lti: parent }), 'state-space', ssValue],
    ['old tf', oldObject('tf', { ...LAG, lti: parent }), 'state-space', 2 / 3],
  ])('%s has its value at 2', async (_, sys, kind, value) => {
    const model = await modelIn(sys);
    expect([model.kind, ...valuesAt(model, 2)]).toEqual([kind, ...near([value])]);
  });

  test("an frd's delay becomes the phase of its samples", async () => {
    const model = await modelIn(
      lti('frd', { Frequency: Math.PI, Response: 2, Delay: { Input: 0.25, IO: 0.25 } }),
    );
    expect(model.kind === 'sampled' && [...model.re, ...model.im]).toEqual(near([0, -2]));
  });

  test('delays of single entries become those of inputs and outputs, where they can', async () => {
    const delayed = (IO: number[][]) =>
      lti('tf', { ...LAGS, Delay: { Input: [[0.5], [0]], Output: [[0], [0]], IO } });
    const model = await modelIn(
      delayed([
        [1, 3],
        [5, 7],
      ]),
    );
    expect(model.attached?.ports).toEqual({
      inputs: [{ delay: 1.5 }, { delay: 3 }],
      outputs: [{}, { delay: 4 }],
    });
    expect(valuesAt(model, 1)).toEqual(near([1 / 2, 3 / 4, 2 / 3, 4 / 5]));
    const tangled = delayed([
      [1, 3],
      [7, 3],
    ]);
    await expect(modelIn(tangled)).rejects.toThrow('has a delay of its own');
    expect((await modelIn(tangled, { inputs: [1] })).attached?.ports).toEqual({
      inputs: [{ delay: 1.5 }],
      outputs: [{}, { delay: 6 }],
    });
  });

  test.each<[Saved, string]>([
    [lti('ss', { ...SS, Delay: { Internal: 0.1 } }), 'internal delays'],
    [lti('ss', { ...SS, Ts: -1 }), 'discrete, with no period'],
    [lti('ss', { ...SS, b: complexColumn([1, 1], [2, 0]) }), 'Its matrices are complex'],
    [lti('tf', { num: cell([[3]]), den: cell([[1]]) }), 'plain gain'],
    [lti('mechss', { M: 2, C: 3, K: 5, B: 1, F: 1, G: 4, D: 1 }), 'feedthrough'],
    [lti('tf', { ...LAG, den: cell([[[new Array(2002).fill(1)]]]) }), 'above the limit of 2,000'],
    [object('uss', {}), 'Save ss(sys) instead'],
  ])('a refusal names its cause: %#', (sys, cause) => expect(modelIn(sys)).rejects.toThrow(cause));

  test('version 7.3 holds the same', async ({ skip }) => {
    const folder = folderWith();
    const zpk = {
      z: cell([[[]]]),
      p: cell([[complexColumn([-1, 2], [-1, -2])]]),
      k: 5,
      Delay: { Input: 0.25 },
    };
    const variables = { s: { plant: lti('ss', SS, { InputName_: strings('force') }) }, lag: lti('zpk', zpk) };
    writeFileSync(join(folder, 'v5.mat'), savedFile(variables));
    run({ skip }, 'python', folder, programFile('to73.py'), 'v5.mat', 'v73.mat');
    for (const variable of ['s.plant', 'lag']) {
      const { model } = await importModel([join(folder, 'v73.mat')], { variable });
      expect(model).toEqual((await read(variables, { variable })).model);
    }
  });
});

describe('a workspace', () => {
  const [plant, C] = [lti('ss', SS), lti('tf', LAG)];

  test('offers its object, also beside numbers that would make a model', async () => {
    const { model, notes } = await read({ K: 3, D: 1, B: 2, C: 1, results: { list: cell([[plant]]) } });
    expect(rowsOf(model)).toEqual(ROWS);
    expect(notes).toEqual(['The model is results.list1, a saved ss object. Not used: K, D, B, C.']);
  });

  test('keeps to matrices that make a model, and names the object', async () => {
    const variables = { ...ROWS, lag: C };
    const { model, notes } = await read(variables);
    expect([rowsOf(model), notes[0]]).toEqual([ROWS, expect.stringContaining('chosen instead: lag')]);
    expect(summarize((await read(variables, { variable: 'lag' })).model).order).toBe(1);
  });

  test('asks which of several, and numbers an array of them', async () => {
    const variables = { C, G: lti('ss', [SS, { ...SS, d: 7 }]) };
    await expect(read(variables)).rejects.toMatchObject({
      message: expect.stringContaining('3 saved models here: C (degree 1, 1 input, 1 output), G1 (2 states'),
      remedies: [{ setting: 'variable', value: 'C' }],
    });
    await expect(read(variables, { variable: 'H' })).rejects.toThrow('There is no variable H');
    expect(rowsOf((await read(variables, { variable: 'G2' })).model).D).toEqual([[7]]);
    const plan = await planImport([folderWith({ 'w.mat': savedFile(variables) })], { variable: 'G1' });
    expect([plan.saved?.map(({ name }) => name), plan.variable, plan.map.A]).toEqual([
      ['C', 'G1', 'G2'],
      'G1',
      'A',
    ]);
  });
});

describe('a matrix of transfer functions', () => {
  const gain = fc.integer({ min: 1, max: 9 });
  const term = fc.record({
    left: fc.tuple(gain, gain, gain),
    right: fc.tuple(gain, gain),
    swings: fc.boolean(),
  });

  test('with residues of rank one gets one state for each pole', () => {
    fc.assert(
      fc.property(fc.array(term, { minLength: 1, maxLength: 5 }), (terms) => {
        const bottoms = terms.map(({ swings }, k) => (swings ? [1, 0.1 * 3 ** k, 9 ** k] : [1, k && 3 ** k]));
        const denominator = bottoms.reduce(polynomialProduct);
        const others = terms.map((_, k) => bottoms.toSpliced(k, 1).reduce(polynomialProduct, [1]));
        const weight = (k: number, i: number, j: number) => terms[k].left[i] * terms[k].right[j];
        const numerator = (i: number, j: number) =>
          others.map((rest, k) => polynomialProduct([weight(k, i, j)], rest)).reduce(polynomialSum);
        const { system } = realise(
          [0, 1, 2].map((i) => [0, 1].map((j) => ({ numerator: numerator(i, j), denominator }))),
          false,
        );
        expect(system.A.rows).toBe(denominator.length - 1);
        const sum = (i: number, j: number) =>
          bottoms.reduce((total, bottom, k) => total + weight(k, i, j) / bottom.reduce((a, b) => a + b), 0);
        expect(valuesAt(stateSpace(system), 1)).toEqual(
          near([0, 1].flatMap((j) => [0, 1, 2].map((i) => sum(i, j)))),
        );
      }),
      { numRuns: 40, seed: 18 },
    );
  });

  test('of crowded poles, whose rounded coefficients blur them, gets no more states than it came from', () => {
    const factors = Array.from({ length: 12 }, (_, k) => [1, 2 + k / 3]);
    const entry = (i: number, j: number) => ({
      numerator: factors
        .map((_, k) =>
          factors.toSpliced(k, 1).reduce(polynomialProduct, [Math.sin(1 + i + k * k) * Math.cos(j * k + j)]),
        )
        .reduce(polynomialSum),
      denominator: factors.reduce(polynomialProduct),
    });
    const { system } = realise(
      [0, 1, 2].map((i) => [0, 1, 2].map((j) => entry(i, j))),
      false,
    );
    expect(system.A.rows).toBeLessThanOrEqual(12);
    const exact = factors.reduce((sum, [, rate], k) => sum + Math.sin(1 + k * k) / (1 + rate), 0);
    expect(valuesAt(stateSpace(system), 1)[0] / exact).toBeCloseTo(1, 7);
  });

  test.each<[string, number[][][], number[], number]>([
    [
      'a double integrator of rank one',
      [
        [[1], [2]],
        [[3], [6]],
      ],
      [1, 0, 0],
      2,
    ],
    [
      'one of full rank',
      [
        [[1], [2]],
        [[3], [5]],
      ],
      [1, 0, 0],
      4,
    ],
    [
      'a triple pole',
      [
        [[1], [1, 1]],
        [
          [1, 1],
          [1, 2, 1],
        ],
      ],
      [1, 3, 3, 1],
      3,
    ],
    [
      'a faint channel of its own',
      [
        [[1], [0]],
        [[0], [1e-14]],
      ],
      [1, 1],
      2,
    ],
  ])('%s has its McMillan degree', (_, numerators, denominator, degree) => {
    const ratios = numerators.map((row) => row.map((numerator) => ({ numerator, denominator })));
    expect(realise(ratios, false).system.A.rows).toBe(degree);
  });
});

test("Octave's objects give Octave's responses, in every form that it saves", async ({ skip }) => {
  const folder = folderWith();
  run({ skip }, 'octave', folder, programFile('objects.m'));
  const expected = await matricesAt(join(folder, 'expected.mat'));
  for (const form of ['text', 'binary', 'hdf5', 'v6', 'v7']) {
    const load = async (variable: string) =>
      (await importModel([join(folder, `${form}.mat`)], { variable })).model;
    for (const [name, values] of Object.entries({ ...expected, 'nested.inner1': expected.lead })) {
      const G = modelResponse(await load(name), [complex(0.3, 0.7), complex(-0.2, 4)]);
      const found = [...beside(G.map(({ re }) => re)).data, ...beside(G.map(({ im }) => im)).data];
      expect(found, `${name} in ${form}`).toEqual(near(values.flat()));
    }
    expect((await load('plant')).attached?.ports).toEqual({
      inputs: [{ name: 'force' }, { name: 'u' }],
      outputs: [{ name: 'pos' }],
    });
    expect(await load('wide')).toMatchObject({ sampleTime: 0.1 });
    const [axis, re, im] = [Float64Array.of(1, 2), Float64Array.of(1, 3), Float64Array.of(2, -1)];
    expect(await load('measured')).toMatchObject({ kind: 'sampled', axis, re, im });
  }
  expect(await matricesAt(join(folder, 'level4.mat'))).toEqual({
    A: [
      [-1, 0],
      [2, -3],
    ],
    B: [[1], [2]],
    C: [[1, 1]],
  });
  const cut = readFileSync(join(folder, 'v6.mat')).subarray(0, -20);
  await expect(imported({ 'cut.mat': cut })).rejects.toThrow('damaged or incomplete');
});

describe('linearisations', () => {
  test.each([true, false])("Modelica's ABCD is split, with its names (little-endian: %s)", async (order) => {
    const variables = {
      nx: [[2]],
      xuyName: ['x1', 'x2', 'torque', 'angle'],
      ABCD: [
        [-1, 2, 1],
        [0, -3, 2],
        [1, 0, 0.5],
      ],
    };
    const { model } = await imported({ 'dslin.mat': level4File(variables, order) });
    expect(rowsOf(model)).toEqual(ROWS);
    expect(model.attached?.ports).toEqual({ inputs: [{ name: 'torque' }], outputs: [{ name: 'angle' }] });
  });

  test('one with only states says what is missing, and what is taken for it', async () => {
    const { model, notes } = await imported({ 'dslin.mat': level4File({ nx: [[2]], ABCD: SS.a }) });
    expect(rowsOf(model)).toMatchObject({
      A: SS.a,
      B: [
        [1, 0],
        [0, 1],
      ],
    });
    expect(notes.join()).toMatch(/2 states, but no inputs and no outputs.*B = C = I/);
  });

  test("OpenFAST's has names and units, and a fault names its line", async () => {
    const { model } = await imported({ 'a.1.lin': OPENFAST.replaceAll('\n', '\r\n') });
    expect(rowsOf(model)).toEqual({
      A: [
        [0, 1],
        [-4, -0.2],
      ],
      B: [[1.5e-101], [2]],
      C: [[1, 0]],
      D: [[0]],
    });
    expect(model.attached?.ports).toEqual({
      inputs: [{ name: 'ED Yaw moment', unit: 'Nm' }],
      outputs: [{ name: 'ED TTDspFA', unit: 'm' }],
    });
    await expect(imported({ 'a.lin': OPENFAST.replace('-2.000E-01', '*****') })).rejects.toThrow(
      'line 29: "*****"',
    );
    await expect(imported({ 'a.lin': OPENFAST.split('D: ')[0] })).rejects.toThrow('no matrix D of 1 × 1');
  });
});

test.skipIf(noSamples).each<[string, number[], Complex[]]>([
  ['matlab/linsys.mat', [6, 3, 6], [complex(0, 0.001107)]],
  ['matlab/plant.mat', [2, 1, 1], [complex(1), complex(-1)]],
  ['matlab/C22_ndf.mat', [2, 1, 1], [complex(-20.45, 504.35)]],
  ['matlab/abcd_siso3.mat', [6, 1, 1], [complex(-4), complex(-3), complex(-1, 3), complex(-2, 2)]],
  ['matlab/dslin.mat', [4, 4, 4], [complex(0)]],
  ['openfast/Standstill.1.lin', [28, 6, 108], [complex(-0.008338, 2.686026)]],
])('the real file %s', async (name, sizes, poles) => {
  const model = await sample(`exports/${name}`);
  const { order, inputs, outputs } = summarize(model);
  expect([order, inputs, outputs]).toEqual(sizes);
  // The least precise of the listed poles has four digits.
  for (const pole of poles)
    expect(Math.min(...allPoles(model).map((found) => distance(found, pole)))).toBeLessThanOrEqual(
      5e-4 * modulus(pole),
    );
});
