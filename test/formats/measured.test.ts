import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { sampleAt } from '../../core/analysis/sampled/analysis.ts';
import { exportChunks } from '../../core/formats/export.ts';
import { readTouchstoneData } from '../../core/formats/measured/touchstone-data.ts';
import { bytesSource, concatenate } from '../../core/formats/source.ts';
import { complexAt } from '../../core/linalg/complex-matrix.ts';
import { toRows } from '../../core/linalg/matrix.ts';
import { linearSpace } from '../../core/linalg/spacing.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { portFormOf } from '../../core/models/circuit/parameters.ts';
import { samplesOf } from '../../core/models/sampled/samples.ts';
import { matBuilder } from '../support/mat-files.ts';
import { resonators, responseAt, rmsError, sevenPoles } from '../support/measured.ts';
import { relativeGap } from '../support/models.ts';
import { noSamples, sample, samplePath } from '../support/samples.ts';
import { uffSet } from '../support/uff.ts';
import { imported } from './support.ts';

const read = async (name: string, content: string | Uint8Array, choices = {}) =>
  (await imported({ [name]: content }, choices)).model;

const tidy = (x: number) => Number(x.toPrecision(9)) + 0;
const hertz = ({ axis }) => Array.from(axis, (omega: number) => tidy(omega / (2 * Math.PI)));
const part = (model, key = 're', k = 0) =>
  toRows(samplesOf(model)[k][key]).map((row) => row.map((x) => (Math.abs(x) < 1e-14 ? 0 : tidy(x))));

const second = (ports: number, keywords: string, data: string, options = 'Hz S RI R 50') =>
  `[Version] 2.0\n# ${options}\n[Number of Ports] ${ports}\n${keywords}\n[Network Data]\n${data}\n[End]\n`;

describe('Touchstone', () => {
  it.each(['#', '', '# ma', '# r 50 MA s gHz'])(
    'takes GHz, S, degrees and 50 Ω from the option line "%s"',
    async (line) => {
      const model = await read('a.S1P', `${line}\n2 0.5 90`);
      expect([hertz(model), part(model), part(model, 'im')]).toEqual([[2e9], [[0]], [[0.5]]]);
      expect(portFormOf(model)).toEqual({ parameter: 'S', reference: [50] });
    },
  );

  it('reads decibels as 20 log₁₀, and only the first option line', async () => {
    const model = await read('a.s1p', '# kHz S DB R 75 ! note\n# Hz Z RI\n3 -20 180 ! note');
    expect([hertz(model), part(model), portFormOf(model).reference]).toEqual([[3e3], [[-0.1]], [75]]);
  });

  it('runs a two-port by columns unless it says otherwise, and all others by rows', async () => {
    const data = '1 1 0 2 0 3 0 4 0';
    expect(part(await read('a.s2p', `# Hz S RI\n${data}`))).toEqual([
      [1, 3],
      [2, 4],
    ]);
    expect(part(await read('a.ts', second(2, '[Two-Port Data Order] 21_12', data)))).toEqual([
      [1, 3],
      [2, 4],
    ]);
    expect(part(await read('a.ts', second(2, '[two-port data order] 12_21', data)))).toEqual([
      [1, 2],
      [3, 4],
    ]);
    const wrapped = '# Hz S RI\n1 1 0 2 0\n3 0 4 0 5 0 6 0\n\n7 0 8 0\n9 0\n';
    for (const name of ['a.s3p', 'renamed.txt'])
      expect(part(await read(name, wrapped))).toEqual([
        [1, 2, 3],
        [4, 5, 6],
        [7, 8, 9],
      ]);
  });

  it('passes over noise data in both versions', async () => {
    const [data, noise] = ['1 0 0 0 0 0 0 0 0\n2 0 0 0 0 0 0 0 0', '2 .7 .64 69 .38\n9 2.7 .46 -33 .4'];
    for (const [name, text] of [
      ['a.s2p', `# Hz S RI\n${data}\n${noise}`],
      ['a.ts', second(2, '', `${data}\n[Noise Data]\n${noise}`)],
    ]) {
      const { model, notes } = await imported({ [name]: text });
      expect([hertz(model), notes]).toEqual([[1, 2], ['The noise data are not used.']]);
    }
  });

  it('scales Z and Y by R in version 1 only', async () => {
    expect(part(await read('a.s1p', '# Hz Z RI R 25\n1 2 0'))).toEqual([[50]]);
    expect(part(await read('a.s1p', '# Hz Y RI R 25\n1 2 0'))).toEqual([[0.08]]);
    expect(part(await read('a.ts', second(1, '', '1 2 0', 'Hz Z RI R 25')))).toEqual([[2]]);
  });

  it('takes references over several lines, and mirrors a triangle without conjugating', async () => {
    const keywords = (side) => `[Reference]\n10 20 ! two\n30\n[Matrix Format] ${side}`;
    const [lower, upper] = await Promise.all(
      ['Lower', 'Upper'].map((side) => read('a.ts', second(3, keywords(side), '1 0 1 0 2 0 3 0 4 0 5 0 6'))),
    );
    expect(portFormOf(lower).reference).toEqual([10, 20, 30]);
    expect(part(lower, 'im')).toEqual([
      [1, 2, 4],
      [2, 3, 5],
      [4, 5, 6],
    ]);
    expect(part(upper, 'im')).toEqual([
      [1, 2, 3],
      [2, 4, 5],
      [3, 5, 6],
    ]);
  });

  it('names mixed modes, and gives them their references', async () => {
    const model = await read('a.ts', second(2, '[Mixed-Mode Order] D1,2 C1,2', '1 0 0 0 0 0 0 0 0'));
    expect(model.attached.ports.inputs).toMatchObject([
      { pin: 'D1_2', reference: 100 },
      { pin: 'C1_2', reference: 25 },
    ]);
  });

  it.each([
    '! Port Impedance 30 40 150 0',
    '! Port Impedance30 40\n!    150 0',
    '! Port Impedance 30 40 0 0\n! 0 0 150 0',
  ])('converts from the references in %j', async (comment) => {
    // Both ports are matched, so they are 30 + 40i and 150 Ω.
    const model = await read('a.s2p', `# Hz S RI\n1 0 0 0 0 0 0 0 0\n! Gamma ! 1 2 3 4\n${comment}\n`);
    expect([part(model), part(model, 'im')]).toEqual([
      [
        [0, 0],
        [0, 0.5],
      ],
      [
        [0.5, 0],
        [0, 0],
      ],
    ]);
  });

  it('converts among S, Y, Z and H, and says where that cannot be', async () => {
    const series = '# Hz S RI\n1 0.5 0 0.5 0 0.5 0 0.5 0';
    expect(part(await read('a.s2p', series, { parameter: 'Y' }))).toEqual([
      [0.01, -0.01],
      [-0.01, 0.01],
    ]);
    expect(part(await read('a.s2p', series, { z0: 150 }))).toEqual([
      [0.25, 0.75],
      [0.75, 0.25],
    ]);
    expect(part(await read('a.s2p', '# Hz H RI R 50\n1 2 0 -1 0 1 0 0 0'))).toEqual([
      [0.5, 0.5],
      [0.5, 0.5],
    ]);
    await expect(read('a.s1p', '# Hz S RI\n7 1 0', { parameter: 'Z' })).rejects.toThrow(
      /At 7 Hz.*no Z-parameters/,
    );
  });

  it('warns of data that are not passive', async () => {
    const { notes } = await imported({ 'a.s1p': '# Hz S MA\n1 0.9 0\n2 1.085 30' });
    expect(notes.join()).toMatch(/not passive at 1 of 2 frequencies.*1\.085 at 2 Hz/);
  });

  it.each([
    ['a.s1p', '# Hz S RI\n1 0 0\n2 0 x', /line 3: "x" is not a number/],
    ['a.s1p', '# Hz S RI\n2 0 0\n1 0 0', /line 3: the frequency 1/],
    ['a.s2p', '# Hz S RI\n1 0 0 0 0 0 0\n2 0 0 0 0 0 0', /line 3: a sample of a 2-port has 9 numbers/],
    ['a.s3p', '# Hz S RI\n1 0 0 0 0 0 0', /line 2: a sample of a 3-port has 19/],
    ['a.s1p', '# Hz S RX\n1 0 0', /line 1: the option line has "rx"/],
    ['a.s1p', '# Hz S RI R -5\n1 0 0', /line 1: R must be/],
    ['a.s1p', '! nothing', /without any samples/],
    ['a.s900p', '# Hz S RI\n1 0 0', /more than the file can hold/],
    ['a.ts', second(99999, '', ''), /line 3.*from 1 to 1024/],
    ['a.ts', second(1, '[Number of Frequencies] 2', '1 0 0'), /promises 2 frequencies/],
    ['a.ts', second(2, '[Reference] 50', ''), /line 4: \[Reference\] has 1 entries/],
  ])('refuses a malformed %s with %j', (name, text, message) =>
    expect(read(name, text)).rejects.toThrow(message),
  );

  it('reads the same however an editor saved it', async () => {
    const text = '! 25 °C\n# MHz S RI R 50\n1 0.5 -0.25\n2 0.25 1e-3\n';
    const variants = [
      `\ufeff${text}`,
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
      text.replaceAll(' ', '\t'),
      `${text}\x1a`,
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      Buffer.from(text, 'latin1'),
    ];
    for (const variant of variants) expect(await read('a.s1p', variant)).toEqual(await read('a.s1p', text));
  });
});

describe('UFF 58', () => {
  const VALUES = [
    [-1.5, -2.25],
    [3, -4],
    [-5, 6.5],
  ];
  const layouts = [5, 6].flatMap((storage) =>
    [false, true].flatMap((uneven) =>
      [
        undefined,
        { littleEndian: true },
        { littleEndian: false },
        ...(storage === 6 && uneven ? [{ littleEndian: true, abscissaBytes: 8 }] : []),
      ].map((binary) => ({ storage, uneven, binary })),
    ),
  );

  it.each(layouts)('reads %j', async (layout) => {
    const points = VALUES.map((value, k) => (layout.uneven ? [2 ** k, ...value] : value));
    const model = await read('a.unv', uffSet({ ...layout, points }));
    expect(hertz(model)).toEqual(layout.uneven ? [1, 2, 4] : [0, 0.5, 1]);
    expect([[...model.re], [...model.im]]).toEqual([
      [-1.5, 3, -5],
      [-2.25, -4, 6.5],
    ]);
    expect(model.attached.ports.outputs).toEqual([{ name: '1:z', unit: 'm/s²' }]);
  });

  it('makes a matrix of the responses, and leaves out other sets and functions', async () => {
    const set = (node, force) =>
      uffSet({ points: [[10 * node + force, 0]], response: [node, -2], reference: [force, 6] });
    const others = [
      Buffer.from('    -1\n   151\nModel\n    -1\n'),
      uffSet({ type: 6, storage: 2, points: [[1]] }),
    ];
    const { model, notes } = await imported({
      'a.uff': Buffer.concat([...others, set(1, 1), set(2, 1), set(2, 2), set(1, 2)]),
    });
    expect(part(model)).toEqual([
      [11, 12],
      [21, 22],
    ]);
    expect([model.attached.ports.outputs[1].name, model.attached.ports.inputs[0].name]).toEqual([
      '2:-y',
      '1:rz',
    ]);
    expect(notes.join()).toMatch(/acceleration over force.*Left out: 1 function/);
    expect(part(await read('a.uff', Buffer.concat([set(1, 1), set(2, 2)])))).toEqual([[11], [22]]);
  });

  it('reads a response in time, and a file that an editor saved', async () => {
    const bytes = uffSet({ type: 1, storage: 2, points: [[1], [-1], [0.5]] });
    const model = await read('a.uff', bytes);
    expect([model.domain, [...model.axis], [...model.re]]).toEqual(['time', [0, 0.5, 1], [1, -1, 0.5]]);
    const text = `\ufeff${bytes.toString('latin1').replaceAll('\n', '\r\n')}`;
    for (const saved of [text, Buffer.from(text, 'utf16le')])
      expect(await read('a.uff', saved)).toEqual(model);
  });

  it('refuses a count that the data do not have', async () => {
    const text = uffSet({ points: VALUES }).toString('latin1');
    await expect(read('a.uff', text.replace('         3   ', '         9   '))).rejects.toThrow(
      /line 15: the data set ends before/,
    );
    await expect(read('a.uff', text.replace('         3   ', ' 999999999   '))).rejects.toThrow(
      /line 9: the header promises/,
    );
  });
});

describe('tables', () => {
  const rows = linearSpace(8, 1, 8).map((f) => `${f},20,90,0,180`);
  const table = `Frequency,a,b,c,d\n${rows.join('\n')}\n`;

  it('asks for the unit and the form, and guesses neither', async () => {
    await expect(read('t.csv', table)).rejects.toMatchObject({
      remedies: [{ setting: 'axisUnit' }, { setting: 'pairs' }],
    });
    await expect(read('t.csv', table, { axisUnit: 'Hz' })).rejects.toThrow(
      /real and imaginary parts, or magnitude/,
    );
  });

  it('reads each form, in rising order', async () => {
    const [ri, ma, db] = await Promise.all(
      ['ri', 'ma', 'db'].map((pairs) => read('t.csv', table, { axisUnit: 'kHz', pairs })),
    );
    expect(hertz(ri)).toEqual(linearSpace(1e3, 8e3, 8));
    expect([part(ri), part(ma, 'im'), part(db), part(db, 'im')]).toEqual([
      [[20], [0]],
      [[20], [0]],
      [[0], [-1]],
      [[10], [0]],
    ]);
    const wide = await read('t.csv', table, { axisUnit: 'rad/s', pairs: 'ri', inputCount: 2 });
    expect([wide.axis[0], part(wide, 'im')]).toEqual([1, [[90, 180]]]);
  });

  it('says so where the first column is in no order', async () => {
    const { notes } = await imported({ 't.txt': '2 1 0\n1 2 0\n3 3 0\n' }, { axisUnit: 'Hz', pairs: 'ri' });
    expect(notes.join()).toMatch(/neither rises nor falls/);
  });

  it('reads an impulse response over time, or by its sample time', async () => {
    expect(await read('t.txt', '0 4\n0.5 2\n1 1\n', { axisUnit: 's' })).toMatchObject({
      domain: 'time',
      re: Float64Array.of(4, 2, 1),
    });
    expect(await read('t.txt', '4\n2\n1\n', { kind: 'sampled', sampleTime: 2 })).toMatchObject({
      axis: Float64Array.of(0, 2, 4),
      sampleTime: 2,
    });
    await expect(read('t.txt', '0 4\n0.2 2\n1 1\n', { axisUnit: 's' })).rejects.toThrow(/evenly spaced/);
  });

  it('reads a complex array of MATLAB’s, with the frequency last', async () => {
    const mat = matBuilder(true);
    const H = mat.array(
      6 | 0x800,
      [2, 2, 3],
      'H',
      mat.list(9, linearSpace(1, 12, 12)),
      mat.list(9, linearSpace(-1, -12, 12)),
    );
    const model = await read('a.mat', mat.file(H, mat.dense('f', [1, 3], [1, 2, 3])), {
      axisUnit: 'Hz',
      parameter: 'Z',
    });
    expect([part(model, 're', 1), part(model, 'im', 2)]).toEqual([
      [
        [5, 7],
        [6, 8],
      ],
      [
        [-9, -11],
        [-10, -12],
      ],
    ]);
    expect(portFormOf(model).parameter).toBe('Z');
  });
});

describe('writing', () => {
  const labels = { name: 'a\nb', inputs: [], outputs: [] };
  const again = (model, fileName, format = 'touchstone', form = 'first-order') =>
    read(fileName, concatenate(exportChunks({ model, labels, fileName, format, form })));

  it.each([
    ['S', 2, 'a.s2p'],
    ['Z', 5, 'a.s5p'],
    ['Y', 1, 'a.s1p'],
    ['Z', 2, 'a.ts'],
  ])('writes %s of %i ports as %s', async (parameter, ports, name) => {
    const model = resonators(ports, 2, [1e6, 2e6], parameter);
    const other = await again(model, name);
    expect([portFormOf(other).parameter, hertz(other)]).toEqual([parameter, hertz(model)]);
    expect(relativeGap(samplesOf(other)[1], samplesOf(model)[1])).toBeLessThan(1e-15);
  });

  it('writes any model, a fit at the frequencies of its samples, and no wrong count of ports', async () => {
    const system = sevenPoles(2, 2);
    const data = await again(system, 'a.s2p');
    expect(rmsError(data, system)).toBeLessThan(1e-11);
    const { model } = reduce(data, 'fit', { poleCount: 3 });
    const written = await again(model, 'a.ts');
    expect(hertz(written)).toEqual(hertz(data));
    expect(relativeGap(samplesOf(written)[3], responseAt(model, [data.axis[3]])[0])).toBeLessThan(1e-12);
    await expect(async () => again(system, 'a.s4p')).rejects.toThrow(/must end in .s2p/);
  });

  it.each(['mat', 'csv', 'json', 'npz'])('reads its own samples back from %s', async (format) => {
    const { attached: _, ...model } = resonators(2, 2, [1, 2, 3], 'S');
    expect(await again(model, `a.${format}`, format, 'structured')).toEqual(model);
  });
});

describe.skipIf(noSamples)('real files', () => {
  const expectValue = (value, re, im) =>
    expect(Math.hypot(value.re - re, value.im - im)).toBeLessThan(1e-5 * Math.hypot(re, im));

  it.each([
    ['ring_slot.s2p', 201, 76.75e9, 1, 0.699321, 0.330267],
    ['190ghz_tx_measured.S2P', 801, 141e9, 1, -0.176789, 0.205818],
    ['Agilent_E5071B.s4p', 205, 650e6, 1, 0.00410199, -0.00129438],
    ['RS_ZNB8.s4p', 1001, 40.2e6, 1, -0.000375191, 0.00532021],
    ['PowerSI_example.S8P', 300, 110e6, 1, -0.00178195, 0.0132081],
    ['cst_example_4ports.s4p', 601, 1e6, 1, 0.00160655, 0.0288428],
    ['cst_example_6ports_V2.ts', 1001, 0.6e6, 1, -8.11517e-5, -0.00193711],
    ['hfss_twoport.s2p', 101, 75e9, 0, -0.0062218, -0.006862],
    ['BFU520_05V0_010mA_NF_SP.s2p', 37, 700e6, 1, -2.04651, 10.1222],
    ['dataset58_FRF.unv', 1600, 50, 0, 0.619649, 0.279415],
    ['dataset58_ufb.ufb', 801, 25, 0, 5.86655e-6, 8.04793e-7],
    ['dataset58_ufb.ufb', 801, 25, 1, 6.37873e-6, 8.53808e-7],
    ['dataset58_case8_binary.unv', 801, 17.7828, 0, 5.86655e-6, 8.04793e-7],
    ['case1.mat', 1601, 200, 0, 201.042, 37.9782],
  ])('%s has its listed value', async (name, count, hz, output, re, im) => {
    const model = await sample(
      `measured/${name}`,
      name.endsWith('.mat') ? { axisUnit: 'Hz', map: { response: 'Hf_chan_2' } } : {},
    );
    expect(model.axis).toHaveLength(count);
    expectValue(complexAt(sampleAt(model, 2 * Math.PI * hz), output, 0), re, im);
  });

  it('hfss_twoport.s2p has its listed value in its own reference', () => {
    const name = 'measured/hfss_twoport.s2p';
    const { values } = readTouchstoneData(bytesSource(name, readFileSync(samplePath(name))));
    expectValue(complexAt(values[10], 1, 0), -0.395197, -0.900927);
  });
});
