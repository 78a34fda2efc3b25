// Reading SPEF, and the real extractions and netlists that RITZ_SAMPLES has.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { SPEF } from '../../bench/fuzz/circuits.ts';
import type { ImportChoices } from '../../core/formats/types.ts';
import { forEachBranch, type Netlist, netlistSummary } from '../../core/models/circuit/netlist.ts';
import { expectNear, readDeck, voltage } from '../support/circuits.ts';
import { spiceText, terminatedResponse } from '../support/ngspice.ts';
import { noSamples, sample, samplePath } from '../support/samples.ts';

const total = ({ capacitors }: Netlist) => capacitors.values.reduce((sum, value) => sum + value, 0);
const femtofarads = async (choices: ImportChoices = {}, text = SPEF) =>
  1e15 * total((await readDeck(text, choices)).netlist);

test('names are expanded, units multiplied, and a coupling is counted once', async () => {
  const { netlist } = await readDeck(SPEF);
  expect(netlist.kept).toEqual(['a\\[0\\]', 'u1:A', 'u1:Z', 'b']);
  expect([...netlist.resistors.values, ...netlist.inductors.values]).toEqual(
    [200, 400, 600, 1e-9].map((value) => expect.closeTo(value, 12)),
  );
  expect(netlist.capacitors.values).toHaveLength(3);
  expect(await femtofarads()).toBeCloseTo(7, 12);
  expect(await femtofarads({}, SPEF.replace('2 *1:1 b:1 2', '2 b:1 *1:1 2'))).toBeCloseTo(7, 12);
  expect(await femtofarads({}, SPEF.replace('2 *1:1 b:1 2\n', ''))).toBeCloseTo(7, 12);
  expect(await femtofarads({}, SPEF.replace('1 FF', '10 PF'))).toBeCloseTo(7e4, 8);
  expect([await femtofarads({ corner: 'min' }), await femtofarads({ corner: 'max' })]).toEqual([
    expect.closeTo(6.5),
    expect.closeTo(8),
  ]);
});

test('a coupling to a net that is left out is grounded', async () => {
  for (const choices of [{ nets: ['a[0]'] }, { pins: ['a[0]', 'u1:A'] }, { nets: ['a*'] }]) {
    const { netlist } = await readDeck(SPEF, choices);
    expect(netlist.kept).toEqual(['a\\[0\\]', 'u1:A']);
    expect(total(netlist) / 1e-15).toBeCloseTo(3, 12);
    forEachBranch(netlist.capacitors, (a, b) => expect(a * b).toBe(0));
  }
  await expect(readDeck(SPEF, { nets: ['c'] })).rejects.toThrow('There is no net "c".');
});

test('drivers can be terminated by themselves, and ngspice takes the names', async (context) => {
  const { model, netlist } = await readDeck(SPEF, { termination: ['open', 'drivers=100'] });
  expect([...netlist.terminations]).toEqual([0.01, 0, 0.01, 0]);
  const [{ H }] = terminatedResponse(
    context,
    spiceText(model),
    [100, Infinity, 100, Infinity],
    'lin 1 1e10 1e10',
    1,
  );
  expectNear(voltage(model, 'b', 'a\\[0\\]', 1e10), H.re.data[3], H.im.data[3], 1e-9);
});

test('a net without resistors is one node with its total capacitance', async () => {
  const { model } = await readDeck(`${SPEF}*D_NET c 5\n*CONN\n*P c I\n*I u2:A I\n*END\n`, {
    nets: ['c'],
    termination: ['open'],
  });
  expectNear(voltage(model, 'u2:A', 'c', 1e9), 0, -1 / (2 * Math.PI * 5e-6));
});

test.each([
  ['1 *1 *1:1 0.1', '1 *9 *1:1 0.1', /line 24: "\*9" is not in the name map/],
  ['1 *1 *1:1 0.1', '1 *1 *1:1 fast', /line 24: "fast" is not a number/],
  ['1 *1 *1:1 0.1', '1 *1 0.1', /line 24: .* needs a number, its nodes and a value/],
  ['2 KOHM', '2 MILES', /line 5: "MILES" is not one of the units/],
  ['0.001\n*END', '0.001', /the file ends inside a net/],
])('%s as %s is refused with its line', async (good, bad, message) => {
  await expect(readDeck(SPEF.replace(good, bad))).rejects.toThrow(message);
});

describe.skipIf(noSamples)('real files', () => {
  test.each([
    ['s27', [78, 215, 249], 30.4241e-15, 'inst_6:A1', 141.8, 141.7945, -0.8669],
    ['c432', [483, 1891, 2061], 109.7335e-15, 'inst_17:B', 125, 124.8241, -4.0286],
    ['gcd_sky130', [1264, 3221, 4393], 2.404466e-12, '_606_:A2', 153.1994, 116.7747, -34.1064],
    ['gcd_coordinates', [998, 2656, 4478], 414.9866e-15, '_368_:A2', 158.25, 157.8717, -5.7687],
  ] as const)('%s.spef', async (name, [pins, resistors, capacitors], farads, pin, dc, re, im) => {
    const model = await sample(`circuits/${name}.spef`, { termination: ['open', 'drivers=100'] });
    expect(netlistSummary(model.attached!.netlist!)).toMatchObject({ pins, resistors, capacitors });
    expect(total(model.attached!.netlist!) / farads).toBeCloseTo(1, 5);
    expectNear(voltage(model, pin, pin, 1), dc);
    expectNear(voltage(model, pin, pin, 1e10), re, im);
  });

  test('r2r.spice', async () => {
    const model = await sample('circuits/r2r.spice', { termination: ['1k'] });
    expect(netlistSummary(model.attached!.netlist!)).toMatchObject({
      pins: 37,
      resistors: 294,
      capacitors: 36,
      devices: 16,
    });
    expectNear(voltage(model, 'b0', 'b0', 0), 510.6971);
    expectNear(voltage(model, 'out', 'b0', 1e9), -0.01270677, 0.00137502);
  });

  test('clock_tree.sp', async () => {
    const text = readFileSync(samplePath('circuits/clock_tree.sp'), 'utf8');
    const { model } = await readDeck(text, { pins: ['pt1', 'pt16'], termination: ['pt16=open'] });
    expectNear(voltage(model, 'pt16', 'pt1', 1e-3), 44.50046);
    expectNear(voltage(model, 'pt16', 'pt1', 1e9), 1.634581, -25.62711);
  });
});
