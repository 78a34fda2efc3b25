// The C function, the Modelica block, and delays in every format.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EXPORT_FORMATS } from '../../core/formats/export-formats.ts';
import { complex } from '../../core/linalg/complex.ts';
import { fromRows } from '../../core/linalg/matrix.ts';
import { delaysOf, withDelays } from '../../core/models/delays.ts';
import { discretize } from '../../core/models/discretize.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { saveModel } from '../../native-worker/files/export.ts';
import { importModel } from '../../native-worker/files/import.ts';
import { largestGap, stepsAt, twoByTwo } from '../support/closed-form.ts';
import { relativeGap, transferValue } from '../support/models.ts';
import { folderWith, run } from './support.ts';

const HOSTILE = {
  name: 'a */ int x = ; /* ??/ "\\',
  inputs: [
    { name: 'force"; end;\n', unit: 'N·m' },
    { name: '\u202e?', unit: '"' },
  ],
  outputs: [
    { name: 'tip \\', unit: '' },
    { name: 'model', unit: 'm/s²' },
  ],
};
const DELAYS = { inputs: [0.03, 0], outputs: [0.01, 0.07] };
const U = [1, -0.5];

function written(name: string, model, settings = {}) {
  const folder = folderWith();
  const [format] = Object.entries(EXPORT_FORMATS).find(([, { extension }]) => name.endsWith(`.${extension}`));
  const path = join(folder, name);
  saveModel(path, { model, labels: HOSTILE, form: 'first-order', format, ...settings });
  return { folder, path, text: () => readFileSync(path, 'utf8') };
}

describe('a C step function', () => {
  const STRICT = '-std=c99 -O2 -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wmissing-prototypes -Werror';
  const driver = (type) => `#include "my model.c"
    int printf(const char *, ...);
    int main(void) {
      ${type} x[my_model_STATES] = {0}, y[my_model_OUTPUTS];
      const ${type} u[] = {${U}};
      for (int k = 0; k < 1000; k++) my_model_step(x, u, y), printf("%.17g %.17g\\n", (double)y[0], (double)y[1]);
    }`;
  const sampled = () => discretize(twoByTwo(), { rule: 'zoh', sampleTime: 0.01 });

  test.for([
    ['in double precision', twoByTwo, { step: 0.01 }, 1e-12],
    ['in single precision', twoByTwo, { step: 0.01, precision: 'single' }, 1e-4],
    ['with delays', () => withDelays(twoByTwo(), DELAYS), { step: 0.01 }, 1e-12],
    ['of a discrete model with delays', () => withDelays(sampled(), DELAYS), {}, 1e-12],
  ])(
    '%s compiles without a warning, and gives the step response',
    ([, make, settings, tolerance], context) => {
      const model = make();
      const { folder } = written('my model.c', model, { ...settings, provenance: ['From /* it */.'] });
      writeFileSync(join(folder, 'main.c'), driver(settings.precision ? 'float' : 'double'));
      run(
        context,
        'cc',
        folder,
        ...STRICT.split(' '),
        '-Wdouble-promotion',
        '-ffreestanding',
        '-nostdinc',
        '-c',
        'my model.c',
      );
      run(context, 'cc', folder, '-std=c99', 'main.c', '-o', 'main');
      const lines = execFileSync(join(folder, 'main'), { encoding: 'utf8' }).trim().split('\n');
      const gaps = lines.map((line, k) =>
        largestGap(line.split(' ').map(Number), stepsAt(U, 0.01 * k, delaysOf(model))),
      );
      expect(gaps).toHaveLength(1000);
      expect(Math.max(...gaps)).toBeLessThan(tolerance);
    },
  );

  test('is refused with the cause', () => {
    expect(() => written('a.c', twoByTwo())).toThrow(/needs a sample time/);
    expect(() => written('a.c', sampled(), { step: 0.02 })).toThrow(/steps by 0.01 s/);
    expect(() => written('a.c', withDelays(twoByTwo(), DELAYS), { step: 0.02 })).toThrow(
      /0.03 s is no multiple/,
    );
    const huge = stateSpace({ A: fromRows([[-1]]), B: fromRows([[1]]), C: fromRows([[1e60]]) });
    expect(() => written('a.c', huge, { step: 1, precision: 'single' })).toThrow(/beyond what a float holds/);
  });
});

describe('a Modelica block', () => {
  test('holds the model without E, and users’ text only in strings', () => {
    const text = written('Plant.mo', twoByTwo()).text();
    const matrixOf = (role) =>
      fromRows(
        JSON.parse(
          new RegExp(`Real ${role}\\[.*?= (.*?);`, 's')
            .exec(text)[1]
            .replace(/[{}]/g, (b) => (b === '{' ? '[' : ']')),
        ),
      );
    const read = stateSpace(Object.fromEntries([...'ABCD'].map((role) => [role, matrixOf(role)])));
    const s = complex(0, 3);
    expect(relativeGap(transferValue(read, s), transferValue(twoByTwo(), s))).toBeLessThan(1e-13);
    const code = text.replace(/"(\\.|[^"\\])*"/g, '""');
    expect(code).toMatch(/^block Plant ""\n[\w\s.,;=+*(){}[\]"-]*\nend Plant;\n$/);
    expect(code.match(/\bend\b/g)).toHaveLength(1);
    expect(text).toContain('RealInput u1_force_end(unit="N.m") "Input 1: force\\"; end;  [N·m]"');
    expect(text).toContain('RealOutput y2_model(unit="m/s2")');
    expect(code).toContain('RealInput u2 ""');
  });

  test.each([
    ['Nm', 'N.m'],
    ['kN-m', 'kN.m'],
    ['Ns/m', 'N.s/m'],
    ['s-1', 's-1'],
  ])('spells %s as %s', (unit, spelt) => {
    const labels = { ...HOSTILE, inputs: HOSTILE.inputs.map(({ name }) => ({ name, unit })) };
    expect(written('Plant.mo', twoByTwo(), { labels }).text()).toContain(`(unit="${spelt}")`);
  });

  test('starts its delays from zero, and samples a discrete model', () => {
    const delayed = written('model.mo', withDelays(twoByTwo(), DELAYS)).text();
    expect(delayed).toMatch(/^block model_ /);
    expect(delayed).toContain('y2_model = if time < startTime + 0.07 then 0 else delay(y[2], 0.07);');
    const sampled = withDelays(discretize(twoByTwo(), { rule: 'zoh', sampleTime: 0.01 }), DELAYS);
    expect(written('a.mo', sampled).text()).toMatch(/discrete Real x\[14\][^]*when sample\(0, 0.01\)/);
  });
});

describe('delays', () => {
  test.for(['mat', 'zip', 'npz', 'csv', 'json'])('come back from a .%s file', async (extension) => {
    for (const plain of [twoByTwo(), discretize(twoByTwo(), { rule: 'zoh', sampleTime: 0.01 })]) {
      const { path } = written(`a.${extension}`, withDelays(plain, DELAYS), {
        labels: { name: 'a', inputs: [], outputs: [] },
      });
      const { model, notes } = await importModel([path], { outputs: [2] });
      expect(delaysOf(model)).toEqual({ inputs: [0.03, 0], outputs: [expect.closeTo(0.07, 15)] });
      expect(notes.join()).not.toContain('Delay');
    }
  });

  test('are never dropped by a format that cannot hold them', () => {
    expect(() => written('a.py', withDelays(twoByTwo(), DELAYS))).toThrow(/cannot hold the model’s delays/);
    expect(written('a.m', withDelays(twoByTwo(), DELAYS)).text()).toMatch(
      /sys.InputDelay = [^]*warning\('Octave/,
    );
  });

  test('are exact in ngspice', (context) => {
    const { folder } = written('a.cir', withDelays(twoByTwo(), DELAYS), {
      labels: { name: 'a', inputs: [], outputs: [] },
    });
    const deck = [
      'test',
      '.include a.cir',
      'V1 in 0 ac 1',
      'X1 in 0 y1 y2 0 a',
      '.control',
      'set numdgt=15',
      'ac lin 1 2 2',
      'print v(y2)',
      'quit',
      '.endc',
      '.end',
    ];
    writeFileSync(join(folder, 'deck.cir'), deck.join('\n'));
    const found = /v\(y2\) = (.*),(.*)/
      .exec(run(context, 'ngspice', folder, 'deck.cir'))
      .slice(1)
      .map(Number);
    const omega = 4 * Math.PI;
    const [size, angle] = [2 / Math.hypot(2, omega), -Math.atan2(omega, 2) - 0.1 * omega];
    expect(largestGap(found, [size * Math.cos(angle), size * Math.sin(angle)])).toBeLessThan(1e-9);
  });
});
