// Reading SPICE as ngspice does, and refusing what a netlist must not be allowed to do.
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { complex } from '../../core/linalg/complex.ts';
import { complexAt } from '../../core/linalg/complex-matrix.ts';
import { range } from '../../core/linalg/spacing.ts';
import { netlistSummary } from '../../core/models/circuit/netlist.ts';
import { modelResponse } from '../../core/models/response.ts';
import { importModel, planImport } from '../../native-worker/files/import.ts';
import { expectNear, readDeck } from '../support/circuits.ts';
import { simulate, spiceText } from '../support/ngspice.ts';
import { folderWith, imported } from './support.ts';

const HZ = 1e6;

/** Each is a one-port at the node @, with its impedance at 1 MHz if that is real. */
const TRAPS: [string, number?][] = [
  ['R@ @ 0 1M', 1e-3],
  ['R@ @ 0 1MHz', 1e-3],
  ['r@ @ 0 1MEG', 1e6],
  ['R@ @ 0 1mil', 25.4e-6],
  ['C@ @ 0 1F\nR@ @ 0 1g'],
  ['R@ @ 0 10kOhm', 1e4],
  ['R@ @ 0 1e3k', 1e6],
  ['R@ @ 0 4k7', 4000],
  ['R@ @ 0 1a', 1],
  ['R@ @ 0 1x', 1],
  ['R@ @\n* a comment\n\n+ 0\n+7', 7],
  ['R@ @ 0 2 ; 3', 2],
  ['R@ @ 0 2 $ 3', 2],
  ['R@ @ 0 2 // 3', 2],
  ['R@\t@\tGnD\t3', 3],
  ['R@ @ 00 3\nR@b 00 0 4', 7],
  ['R@ @ Mid@ 3\nR@b mID@ 0 4', 7],
  ['R@ @ 0 {2^3^2}', 64],
  ['R@ @ 0 {-2**2 + 10}', 6],
  ['R@ @ 0 {(-2)**3 + 2*-3**2 + pow(-2,3)}', 18],
  ["R@ @ 0 'log(10)'", Math.LN10],
  ['R@ @ 0 {1mil}', 1e-3],
  ['R@ @ 0 {late > 2 ? late : 1}', 5],
  ['R@ @ 0 {twice(late)}', 10],
  ['R@ @ 0 R=5', 5],
  ['R@ @ 0 r = 5 m=2', 2.5],
  ['R@ @ 0 2 scale=3', 6],
  ['R@ @ 0 0', 1e-3],
  ['C@ @ 0 1n m=3\nL@ @ 0 1u m=2'],
  ['X@ @ 0 pair', 3],
  ['X@ @ 0 pair r=4', 12],
  ['X@ @ 0 leaf r={late} m=2', 2.5],
  ['X@ @ elsewhere@ grounded\nR@ elsewhere@ 0 100', 9],
  ['X@ @ 0 included', 11],
  ['L@a @ m@ 1u\nL@b 0 m@ 4u\nK@ l@A L@b 0.5'],
  [
    range(20)
      .map((k) => `V@_${k} ${k ? `v@_${k}` : '@'} w@_${k} 0\nR@_${k} w@_${k} ${k < 19 ? `v@_${k + 1}` : 0} 1`)
      .join('\n'),
    20,
  ],
];

const DEFINITIONS = `.param late=1
.func twice(x) {2*x}
.subckt leaf a b r=1
R1 a b {r}
.ends
.subckt pair a b r=1
.param more={2*r}
X1 a m leaf r={r}
X2 m b leaf r={more}
.ends pair
.subckt grounded a gnd
R1 a gnd 9
.ends
.include "lib/first.inc"
.param late=5`;

const INCLUDES = {
  'lib/first.inc': '.include second.inc\n',
  'lib/second.inc': '.subckt included a b\nR1 a b 11\n.ends\n',
};

test('every trap of the syntax is read as ngspice reads it', async (context) => {
  const pins = TRAPS.map((_, k) => `p${k}`);
  const body = [DEFINITIONS, ...TRAPS.map(([text], k) => text.replaceAll('@', pins[k]))].join('\n');
  const { model, notes } = await readDeck(`R0 p0 0 1u\n${body}\n`, { pins }, INCLUDES);
  const [Z] = modelResponse(model, [complex(0, 2 * Math.PI * HZ)]);
  for (const [k, [, ohms]] of TRAPS.entries()) if (ohms) expectNear(complexAt(Z, k, k), ohms, 0, 1e-12);
  expect(notes).toMatch(/Line 1 of main.sp looks like an element/);
  expect(notes).toMatch(/line 25: "4k7" is read as 4000.* 2 more such places/);
  expect(notes).toMatch(/20 sources of 0 V were taken for vias/);

  const sources = pins.map((pin) => `I${pin} 0 ${pin} dc 0 ac 1`).join('\n');
  const [[[, ...parts]]] = simulate(context, INCLUDES, `${body}\n${sources}`, [`ac lin 1 ${HZ} ${HZ}`], pins);
  for (const k of pins.keys()) expectNear(complexAt(Z, k, k), parts[2 * k], parts[2 * k + 1], 1e-9);
});

describe('pins', () => {
  const LADDER =
    '* t\n.subckt cell a b\nR1 a mid 1\nR2 mid b 2\nC1 mid 0 1p\n.ends\n.subckt Line in out GND\nX1 in n1 cell\nX2 n1 out cell\n.ends\n';
  const pinsOf = async (text: string, choices = {}) =>
    (await readDeck(text, choices)).model.attached!.ports!.inputs.map(({ pin }) => pin);

  test("are those of the file's main subcircuit, of another, or any nodes", async () => {
    expect(await pinsOf(LADDER)).toEqual(['in', 'out']);
    expect(spiceText((await readDeck(LADDER)).model)).toContain('.subckt Line in out GND\n');
    expect(await pinsOf(`${LADDER}Xdut a b 0 line\nV1 a 0 1\nRL b 0 50\n.tran 1p 1n\n`)).toEqual([
      'in',
      'out',
    ]);
    expect(await pinsOf(LADDER, { subcircuit: 'CELL' })).toEqual(['a', 'b']);
    expect(await pinsOf(LADDER, { pins: ['OUT', 'x2.mid', 'n*'] })).toEqual(['out', 'x2.mid', 'n1']);
    await expect(pinsOf(LADDER, { pins: ['nowhere'] })).rejects.toThrow(
      'There is no node "nowhere" in the subcircuit "Line"',
    );
    await expect(pinsOf('t\nR1 a 0 1\n')).rejects.toThrow(/has no pins/);
  });

  test('see voltage sources as shorts, and have an admittance where nothing is grounded', async () => {
    const supplied = await readDeck('t\nR1 a s 3\nV1 s 0 1\nI1 a 0 1m\n');
    expect(modelResponse(supplied.model, [complex(0)])[0].re.data).toEqual(Float64Array.of(3));
    expect([...supplied.netlist.terminations]).toEqual([1000, 0.02]);
    const floating = await readDeck('.subckt r a b\nR1 a b 4\n.ends\n');
    expect(floating.notes).toMatch(/The model is the admittance/);
    expect([...modelResponse(floating.model, [complex(0)])[0].re.data]).toEqual([0.25, -0.25, -0.25, 0.25]);
  });
});

test('devices and sources are carried over unchanged, at any depth, and commands are not', async (context) => {
  const devices = [
    'D1 mid 0 clamp',
    'I1 0 mid dc {bias}',
    'F1 0 b Vsense 0.5',
    'Vsense a t 0',
    'R9 b 0 r={1k+100*v(mid)}',
  ];
  const text = `* t
.param bias=1m
.model clamp d is=1e-14
.model unused d is=1
.subckt stage a b r=100
${range(20)
  .map((k) => `R1${k} ${k ? `m${k}` : 't'} ${k < 19 ? `m${k + 1}` : 'mid'} {r/20}`)
  .join('\n')}
R2 mid b 50
${devices.join('\n')}
.ends
.subckt two a b
X1 a m stage r=200
X2 m b stage
.ends
.subckt part in out
Xa in n two
Xb n out two
.ends
*# shell touch ran
.control
shell touch ran
.endc
.print dc v(1)
`;
  const { model, netlist, notes } = await readDeck(text);
  expect(netlistSummary(netlist)).toMatchObject({ resistors: 84, devices: 20 });
  const written = spiceText(model);
  for (const line of devices) expect(written).toContain(`\n${line}\n`);
  expect(written).not.toMatch(/shell|control|print|unused/);
  expect(notes).toContain('Commands are neither run nor copied: .control, .print.');
  const bench = '.include part.sp\nX1 a b part\nV1 a 0 2\nR1 b 0 1k';
  const [before, after] = [text.slice(0, text.indexOf('*#')), written].map(
    (part) => simulate(context, { 'part.sp': part }, bench, ['op'], ['b'])[0][0][1],
  );
  expect(after).toBeCloseTo(before, 7);
});

describe('a bad netlist', () => {
  const doubling = (count: number, line: (k: number) => string) =>
    range(count)
      .map((k) => line(k + 1))
      .join('\n');
  test.each([
    ['R1 a 0', /main.sp, line 3: "R1" needs two nodes and a value/],
    ['R1 a 0 1.2.3', /line 3: "1.2.3" is neither a number nor an expression/],
    ['R1 a 0 {1+', /line 3: a \{ is not closed/],
    ['R1 a 0 {1/0}', /line 3: .* is not a finite number/],
    ['R1 a 0 {nope}', /line 3: the parameter "nope" is not defined/],
    ['R1 a 0 {constructor(1)}', /line 3: there is no function "constructor"/],
    ['.param x={y} y={x}\nR1 a 0 {x}', /line 3: the parameter "x" depends on itself/],
    ['42 is no element', /line 3: .* is neither an element nor a command/],
    ['L1 a 0 1n\nK1 L1 L2 0.5', /line 4: there is no inductor "l2"/],
    ['L1 a 0 1n\nL2 a 0 1n\nK1 L1 L2 1.5', /line 5: the coupling is 1.5/],
    ['.subckt s a\nR1 a 0 1', /line 3: the subcircuit "s" has no .ends/],
    ['.subckt s a\nR1 a 0 1\n.ends\nX1 a b s', /line 6: "X1" has 2 nodes, but "s" has 1 pins/],
    ['.subckt s a\nX1 a s\n.ends\nX1 a s', /line 4: the subcircuit "s" contains itself/],
    ['.if (1)\nR1 a 0 1\n.endif', /line 3: Ritz does not evaluate .if/],
    [
      `.subckt s0 a\nR1 a 0 1\n.ends\n${doubling(50, (k) => `.subckt s${k} a\nX1 a s${k - 1}\nX2 a s${k - 1}\n.ends`)}\nX1 a s50`,
      /limit of 10,000,000 elements/,
    ],
    [
      `.func f0(x) {x}\n${doubling(50, (k) => `.func f${k}(x) {f${k - 1}(x)+f${k - 1}(x)}`)}\nR1 a 0 {f50(1)}`,
      /limit of 100,000 terms/,
    ],
    [`R1 a 0 {${'('.repeat(5000)}1${')'.repeat(5000)}}`, /nested deeper than the limit/],
  ])('is refused with its place: %#', async (lines, message) => {
    await expect(readDeck(`title\nR0 a 0 1\n${lines}\n`, { pins: ['a'] })).rejects.toThrow(message);
  });
});

describe('an include', () => {
  const PART = 'R1 a 0 5\n';
  const ohms = async (paths: string[]) =>
    (await importModel(paths, { pins: ['a'] })).model.attached!.netlist!.resistors.values[0];

  test('is read only from the folders of the chosen files', async () => {
    const folder = folderWith({ 'other/part.inc': PART, 'other/notes.txt': 'Some words', 'own/main.sp': '' });
    const main = join(folder, 'own', 'main.sp');
    symlinkSync(join(folder, 'other'), join(folder, 'own', 'link'));
    for (const path of [
      '../other/part.inc',
      join(folder, 'other', 'part.inc'),
      'link/part.inc',
      '../other/absent',
    ]) {
      writeFileSync(main, `t\n.include "${path}"\n`);
      await expect(ohms([main])).rejects.toThrow(
        /main.sp, line 2: .* is not included: it lies outside the folders/,
      );
    }
    writeFileSync(main, 't\n.include ../other/part.inc\n');
    expect(await ohms([join(folder, 'other', 'part.inc'), main])).toBe(5);
    expect(await ohms([folder])).toBe(5);
  });

  test('has no title, may be a section of a library, and may come in an archive', async () => {
    const library =
      '.lib slow\nR1 a 0 7\n.endl\n.lib fast\n.lib "parts.lib" common\n.endl\n.lib common\nR1 a 0 3\n.endl\n';
    expect(
      (await readDeck('t\n.lib parts.lib FAST\n', { pins: ['a'] }, { 'parts.lib': library })).netlist
        .resistors.values,
    ).toEqual(Float64Array.of(3));
    const archive = zipSync({ 'main.sp': strToU8('t\n.inc sub/part.inc\n'), 'sub/part.inc': strToU8(PART) });
    expect(await ohms([join(folderWith({ 'deck.zip': archive }), 'deck.zip')])).toBe(5);
  });

  test('names its own bad line, and may not go round or multiply', async () => {
    const read = (files: Record<string, string>) => readDeck('t\n.include f0\n', { pins: ['a'] }, files);
    await expect(read({ f0: '\nR1 a\n' })).rejects.toThrow(/^f0, line 2/);
    await expect(read({})).rejects.toThrow(/main.sp, line 2: "f0" is not included/);
    await expect(read({ f0: '.include f1', f1: '.include ./f0' })).rejects.toThrow(/f1, line 1: .* cycle/);
    const tree = Object.fromEntries(
      range(12).map((k) => [`f${k}`, k < 11 ? `.include f${k + 1}\n`.repeat(10) : PART]),
    );
    await expect(read(tree)).rejects.toThrow(/more includes than the limit of 5,000/);
  });

  test('is read again once it has changed', async () => {
    const folder = folderWith({ 'main.sp': 't\n.include part.inc\n', 'part.inc': PART });
    await planImport([join(folder, 'main.sp')], {});
    writeFileSync(join(folder, 'part.inc'), 'R1 a 0 66\n');
    expect(await ohms([join(folder, 'main.sp')])).toBe(66);
  });
});

test('a netlist beside matrices does not take their place', async () => {
  const { model, notes } = await imported({
    'A.csv': '-1',
    'B.csv': '1',
    'C.csv': '1',
    'old.cir': '.subckt s a\nR1 a 0 1\n.ends\n',
  });
  expect(model.attached).toBeUndefined();
  expect(notes.join()).toMatch(/old.cir is a netlist/);
});
