// Reducing netlists, with ngspice as the judge of what is written.
import { describe, expect, test, type TestContext } from 'vitest';
import { bus, busBench, type Circuit, grid, gridBench } from '../../bench/circuits/netlists.ts';
import { circuitError } from '../../core/analysis/circuit/measure.ts';
import { measuredPins, terminatedResponse as solved } from '../../core/analysis/circuit/solves.ts';
import { assess } from '../../core/judge/assess.ts';
import { kernel } from '../../core/linalg/kernel.ts';
import { block, symmetricPart } from '../../core/linalg/matrix.ts';
import { type Random, seededRandom } from '../../core/linalg/random.ts';
import { range } from '../../core/linalg/spacing.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { Projector } from '../../core/methods/structure/circuit/projector.ts';
import { responseAt } from '../../core/methods/structure/circuit/small-circuit.ts';
import { withSeriesMerged } from '../../core/models/circuit/equations.ts';
import { netlistModel } from '../../core/models/circuit/model.ts';
import { elementCount, type Netlist } from '../../core/models/circuit/netlist.ts';
import type { Model } from '../../core/models/model.ts';
import { decode, encodeWithArrays } from '../../db/codec.ts';
import { model as modelShape } from '../../db/model-shapes.ts';
import { expectNear, readDeck, voltage } from '../support/circuits.ts';
import { simulate, spiceText, terminatedResponse } from '../support/ngspice.ts';
import { noSamples, sample } from '../support/samples.ts';

const band = (hz: number) => [0, 2 * Math.PI * hz];
const read = async ({ text, termination }: Circuit) => (await readDeck(text, { termination })).model;

function reduced(model: Model, hz: number, targetRelative = 0.01, more = {}) {
  const run = reduce(model, 'circuit', { targetRelative, band: band(hz), ...more });
  expect(run).toMatchObject({ status: 'converged', verdict: 'stable' });
  const netlist = run.model.attached!.netlist!;
  return { run, netlist, elements: elementCount(netlist), inner: netlist.nodes - 1 - netlist.kept.length };
}

function expectSound(model: Model, run: ReturnType<typeof reduce>) {
  const { disputes, dc, checks } = assess(model, run.model, {
    curves: false,
    claims: { target: run.target },
  });
  expect(disputes).toEqual([]);
  expect(checks).toMatchObject([{ property: 'passivity', holds: true }]);
  return dc!;
}

/** The largest error over a sweep, with ngspice solving both subcircuits. */
function errorInSpice(context: TestContext, original: string, result: Model, ohms: number[], sweep: string) {
  const [before, after] = [original, spiceText(result)].map((text) =>
    terminatedResponse(context, text, ohms, sweep),
  );
  return Math.max(...before.map(({ H }, k) => circuitError(H, after[k].H).value));
}

describe('the two examples', () => {
  test('grid(32, 32) has its values, and shrinks to 14 and 32 inner nodes', async () => {
    const [circuit, model] = [grid(32, 32), await read(grid(32, 32))];
    const [first, second] = circuit.pins;
    expect(elementCount(model.attached!.netlist!)).toBe(3928);
    expectNear(voltage(model, first, first, 1e-3), 0.4604103);
    expectNear(voltage(model, second, first, 1e-3), 0.0109571, 0, 1e-5);
    expectNear(voltage(model, first, first, 5e9), 0.449557, -0.0373865);
    expectNear(voltage(model, second, first, 5e9), 0.0030189, -0.0149409, 1e-5);
    for (const [target, order, elements] of [
      [0.01, 14, 1612],
      [0.001, 32, 2242],
    ]) {
      const found = reduced(model, circuit.hz, target);
      expect(found.inner).toBeLessThanOrEqual(1.1 * order);
      expect(found.elements).toBeLessThanOrEqual(1.1 * elements);
      if (target === 0.01) expect(expectSound(model, found.run).relative).toBeLessThan(1e-12);
    }
  });

  test('bus(16, 100) has its values, and shrinks to 146', async () => {
    const [{ pins, hz }, model] = [bus(16, 100), await read(bus(16, 100))];
    expectNear(voltage(model, pins[16], pins[0], 0), 20.83333);
    expectNear(voltage(model, pins[16], pins[0], 5e9), -20.24924, 1.96772);
    expectNear(voltage(model, pins[17], pins[0], 5e9), 1.029522, 3.878193);
    const { inner, elements, run } = reduced(model, hz);
    expect(inner).toBeLessThanOrEqual(1.1 * 146);
    expect(elements).toBeLessThanOrEqual(1.1 * 6106);
    expectNear(voltage(run.model, pins[16], pins[0], 0), 125 / 6, 0, 1e-12);
  });
});

test.for([
  {
    name: 'grid',
    circuit: grid(12, 5),
    bench: gridBench,
    ohms: [...range(5).map(() => Infinity), 1e-3],
    share: 0.01,
  },
  { name: 'bus', circuit: bus(3, 25), bench: busBench, ohms: range(6).map(() => 50), share: 0.045 },
])(
  'a reduced $name takes the place of its original in .op, .ac and .tran',
  async ({ circuit, bench, ohms, share }, context) => {
    const { run } = reduced(await read(circuit), circuit.hz);
    expect(errorInSpice(context, circuit.text, run.model, ohms, `lin 23 1e6 ${circuit.hz}`)).toBeLessThan(
      0.01,
    );
    const analyses = ['op', 'tran 2p 1.5n 0 2p\nlinearize'];
    const [[[rest], wave], [[otherRest], otherWave]] = [circuit.text, spiceText(run.model)].map((text) =>
      simulate(context, { 'part.sp': text }, bench(circuit), analyses, [...circuit.pins]),
    );
    for (const k of circuit.pins.keys()) expect(otherRest[k + 1]).toBeCloseTo(rest[k + 1], 8);
    const [volts, others] = [wave, otherWave].map((rows) => rows.flatMap((row) => row.slice(1)));
    expect(others).toHaveLength(volts.length);
    const swing = Math.max(...volts) - Math.min(...volts);
    expect(Math.max(...volts.map((value, k) => Math.abs(value - others[k])))).toBeLessThan(share * swing);
  },
);

describe('a ladder of 30 sections meets 0.1% and is exact at DC', () => {
  const ladder = (section: (k: number, a: string, b: string) => string, more = '') =>
    `* t\n.subckt part n0 n30\n${range(30)
      .map((k) => section(k, `n${k}`, `n${k + 1}`))
      .join('\n')}\n${more}\n.ends\n`;
  const rc = (k: number, a: string, b: string) => `R${k} ${a} ${b} 3\nC${k} ${b} 0 30f`;
  const rlc = (k: number, a: string, b: string) =>
    `R${k} ${a} m${k} 1\nL${k} m${k} ${b} 0.1n\nC${k} ${b} 0 30f`;
  const lc = (k: number, a: string, b: string) => `L${k} ${a} ${b} 0.1n\nC${k} ${b} 0 30f`;
  test.for([
    ['with no path to ground at DC', ladder(rc)],
    [
      'with nodes that have no capacitance',
      ladder((k, a, b) => (k % 3 ? `R${k} ${a} ${b} 3` : rlc(k, a, b))),
    ],
    [
      'with an island between capacitors',
      ladder((k, a, b) => (k === 10 || k === 20 ? `C${k} ${a} ${b} 1p` : rc(k, a, b))),
    ],
    [
      'with loops of inductors',
      ladder(rlc, 'La n5 x 1n\nLb x n6 2n\nLc n6 n5 1n\nCx x 0 20f\nLd m9 n10 0.3n\nK1 La Ld 0.3'),
    ],
    [
      'with a cutset of inductors',
      ladder((k, a, b) => (k === 7 ? `La ${a} x 0.1n\nLb x ${b} 0.2n\nLc x y 1n\nRy y 0 200` : rlc(k, a, b))),
    ],
    ['with k = 1', ladder(rlc, 'K1 L3 L20 1')],
    ['with a winding that floats', ladder(rlc, 'Lw u v 1n\nRw u v 20\nK1 L3 Lw 0.8')],
    ['of pure inductors between its pins', ladder(lc)],
    ['with two such paths, and one to ground', ladder(lc, 'La n0 n30 5n\nLb n30 0 4n')],
    [
      'without loss, and cut by a capacitor',
      ladder((k, a, b) => (k === 15 ? `C${k} ${a} ${b} 1p` : lc(k, a, b))),
    ],
  ])('%s', async ([, text], context) => {
    const { model } = await readDeck(text);
    const { run, inner } = reduced(model, 1e10, 0.001, { technique: 'project' });
    expect(inner).toBeLessThan(25);
    expect(expectSound(model, run).value).toBeLessThan(1e-12 * 50);
    // ngspice itself needs the winding tied down.
    const tied = text.replace('Rw u v 20', 'Rw u v 20\nRt v 0 1');
    expect(errorInSpice(context, tied, run.model, [50, 50], 'lin 41 1e3 1e10')).toBeLessThan(0.001);
    const bench = '.include part.sp\nX1 a b part\nV1 in 0 pulse(1 2 0 0.2n)\nR1 in a 50\nR2 b 0 50';
    const [[[, atRest]], wave] = simulate(
      context,
      { 'part.sp': spiceText(run.model) },
      bench,
      ['op', 'tran 5p 4n'],
      ['b'],
    );
    const gain = voltage(model, 'n30', 'n0', 0).re / 50;
    expect(atRest).toBeCloseTo(gain, 7);
    expect(wave.at(-1)).toEqual([4e-9, expect.closeTo(2 * gain, 1)]);
  });

  test('and a net that floats gets no resistor to ground', async () => {
    const { netlist } = reduced((await readDeck(ladder(rc))).model, 1e10, 0.001, { technique: 'project' });
    const { from, to } = netlist.resistors;
    expect([...from].filter((node, k) => node <= 2 && to[k] === 0)).toEqual([]);
  });
});

/** A tree with some cross links, whose values span decades. */
function randomDeck({ uniform }: Random, hasInductors: boolean) {
  const [nodes, pins] = [25, 1 + Math.floor(4 * uniform())];
  const [any, value] = [
    (below: number) => Math.floor(below * uniform()),
    (least: number) => least * 1000 ** uniform(),
  ];
  const lines = range(nodes + 4)
    .slice(1)
    .flatMap((k) => {
      const a = k < nodes ? k : 1 + any(nodes - 1);
      const ends = `n${a} n${any(a)}`;
      const link =
        hasInductors && uniform() < 0.4
          ? `L${k} ${ends} ${value(1e-12)}`
          : uniform() < 0.9
            ? `R${k} ${ends} ${value(0.3)}`
            : `CC${k} ${ends} ${value(1e-15)}`;
      return [link, ...(uniform() < 0.7 ? [`C${k} n${a} 0 ${value(1e-15)}`] : [])];
    });
  return `* t\n.subckt part ${range(pins)
    .map((k) => `n${7 * k}`)
    .join(' ')}\n${lines.join('\n')}\n.ends\n`;
}

test('random circuits meet their targets between the frequencies that were looked at', async () => {
  for (const seed of range(16)) {
    const random = seededRandom(seed);
    const { model, netlist } = await readDeck(randomDeck(random, seed % 2 === 0));
    const { run, netlist: result } = reduced(model, 1e10, 0.003, {
      technique: ['project', 'project', 'project', 'eliminate'][seed % 4],
    });
    expectSound(model, run);
    const [full, small] = [netlist, result].map((each) => solved(each, netlist.terminations));
    for (const omega of range(20).map(() => 2 * Math.PI * 1e10 * random.uniform() ** 2))
      expect(circuitError(full(omega), small(omega)).value, `seed ${seed}`).toBeLessThan(0.003);
  }
});

test('a line that rings many times meets its target in every dip, and the judge finds the highest peak', async () => {
  const sections = range(250).map(
    (k) => `R${k} n${k} m${k} 2m\nL${k} m${k} n${k + 1} 20p\nC${k} n${k + 1} 0 1p`,
  );
  const { model, netlist } = await readDeck(`.subckt line n0 n250\n${sections.join('\n')}\n.ends\n`);
  const { run, netlist: result } = reduced(model, 1.2e10);
  const [full, small] = [netlist, result].map((each) => solved(each, netlist.terminations));
  const sweep = range(1200).map((k) => 2 * Math.PI * 1e7 * (k + 1));
  const worst = Math.max(...sweep.map((omega) => circuitError(full(omega), small(omega)).value));
  expect(worst).toBeLessThan(0.01);
  const { circuit } = assess(model, run.model, { curves: false, claims: { target: run.target } });
  expect(circuit!.error.value).toBeGreaterThan(0.97 * worst);
});

test('a projection is semidefinite, and has the response of the circuit where that was solved', async () => {
  const { netlist } = await readDeck(bus(3, 20).text);
  const projector = new Projector(withSeriesMerged(netlist, 6), netlist.terminations, 1e10);
  const H = projector.absorb(1e10, 1e-14);
  const { small } = projector;
  expect(circuitError(H, responseAt(small, 1e10)).value).toBeLessThan(1e-9);
  const voltages = small.G.rows - small.currents;
  for (const M of [small.G, small.E])
    for (const [top, size, sign] of [
      [0, voltages, 1],
      [voltages, small.currents, -1],
    ]) {
      const values = kernel()
        .symmetricEigen(symmetricPart(block(M, top, top, size, size)))
        .values.map((value) => sign * value);
      expect(Math.min(...values)).toBeGreaterThanOrEqual(-1e-14 * Math.max(...values));
    }
});

describe('what is said', () => {
  test('auto with a relative target is this method, and needs a band', async () => {
    const model = await read(grid(12, 3));
    const run = reduce(model, 'auto', { targetRelative: 0.01, band: band(5e9) });
    expect(spiceText(run.model)).toBe(spiceText(reduced(model, 5e9).run.model));
    expect(() => reduce(model, 'auto', { targetRelative: 0.01 })).toThrow(/for a band of frequencies/);
  });

  test('an order is met exactly, or flagged if it is too low for the target', async () => {
    const model = await read(bus(2, 30));
    expect(reduce(model, 'circuit', { order: 20, band: band(1e10) })).toMatchObject({
      order: 20,
      status: 'converged',
    });
    const run = reduce(model, 'circuit', { order: 10, targetRelative: 0.01, band: band(1e10) });
    expect(run.status).toBe('stalled');
    expect(run.warnings[0]).toMatch(/The target was missed/);
  });

  test('too many pins do not pay, and inductors are tested as a whole', async () => {
    expect(reduced(await read(grid(8, 30)), 5e9).run.warnings).toEqual([
      expect.stringMatching(/does not pay here.*each of the 31 pins/),
    ]);
    const { model } = await readDeck(
      '.subckt t a b c\nL1 a 0 1n\nL2 b 0 1n\nL3 c 0 1n\nK1 L1 L2 0.9\nK2 L2 L3 0.9\n.ends\n',
    );
    expect(() => reduced(model, 1e9)).toThrow(/not passive by its elements: its inductors/);
  });

  test('the judge disputes a result whose elements have been changed', async () => {
    const model = await read(bus(2, 30));
    const { run, netlist } = reduced(model, 1e10);
    const disputes = (kind: 'resistors' | 'capacitors', factor: number) => {
      const changed: Netlist = {
        ...netlist,
        [kind]: { ...netlist[kind], values: netlist[kind].values.map((value) => factor * value) },
      };
      return assess(model, netlistModel(changed, model.attached!.ports!), {
        curves: false,
        claims: { target: run.target },
      }).disputes!.join(' ');
    };
    expect(disputes('capacitors', 1)).toBe('');
    expect(disputes('capacitors', 1.02)).toMatch(/^The target of 1% is missed[^.]*\.?[^N]*$/);
    expect(disputes('resistors', 1.001)).toMatch(/not exact at DC/);
    expect(disputes('capacitors', -1)).toMatch(/not passive/);
  });

  test('a project holds all that is needed to write a result again, and no command', async () => {
    const text = bus(2, 10).text.replace('.ends', 'D1 0 n0_10 clamp\n.model clamp d\n.ends');
    const { run, netlist } = reduced((await readDeck(text)).model, 1e10);
    const { text: json, arrays } = encodeWithArrays(modelShape, run.model);
    expect(spiceText(decode(modelShape, json, arrays))).toBe(spiceText(run.model));
    expect(netlist.carried).toEqual(['.model clamp d', 'D1 0 n0_10 clamp']);
    for (const line of ['.control', 'D1 0 a d\\n.control', '*# shell'])
      expect(() => decode(modelShape, json.replace('.model clamp d', line), arrays)).toThrow(
        /expected an element or a definition/,
      );
  });

  test('of thousands of pins, the one that is wrong is found', async () => {
    const pins = range(2000).map((k) => `p${k}`);
    const lines = pins.map((pin) => `R${pin} ${pin} m${pin} 10\nC${pin} m${pin} 0 100f`);
    const { netlist } = await readDeck(`* t\n.subckt part ${pins.join(' ')}\n${lines.join('\n')}\n.ends\n`);
    const values = netlist.capacitors.values.map((value, k) => (k === 1234 ? 1.1 * value : value));
    const measured = measuredPins(
      netlist,
      { ...netlist, capacitors: { ...netlist.capacitors, values } },
      1e10,
    );
    expect(measured).toContain(1234);
    expect(measured.length).toBeLessThanOrEqual(256);
  });

  test('an ordinary method gives a subcircuit with the same name and pins', async (context) => {
    const circuit = grid(8, 2);
    const text = circuit.text.replace('.ends', 'Rsupply vdd 0 1\n.ends');
    const run = reduce((await readDeck(text)).model, 'bt', { order: 8 });
    expect(spiceText(run.model)).toContain(`.subckt part ${circuit.pins.join(' ')}\n`);
    expect(errorInSpice(context, text, run.model, [50, 50, 50], 'dec 3 1e6 5e9')).toBeLessThan(0.01);
  });
});

describe.skipIf(noSamples)('real files', () => {
  test('c432.spef is eliminated to positive elements', async () => {
    const model = await sample('circuits/c432.spef', { termination: ['open', 'drivers=100'] });
    const { elements, netlist, run } = reduced(model, 1e10);
    expect(elements).toBeLessThanOrEqual(1.1 * 957);
    expect(Math.min(...netlist.resistors.values, ...netlist.capacitors.values)).toBeGreaterThan(0);
    expectSound(model, run);
  });

  test('gcd_vdd.sp keeps its sources, and the voltages that they cause', async (context) => {
    const { model } = reduce(await sample('circuits/gcd_vdd.sp'), 'circuit', {});
    const nodes = ['ITermNode_metal1_177645_44975', 'ITermNode_metal1_105820_94973'];
    const [[[, ...volts]]] = simulate(
      context,
      { 'part.sp': spiceText(model) },
      '.include part.sp',
      ['op'],
      nodes,
    );
    expect(volts).toEqual([expect.closeTo(1.0994963, 7), expect.closeTo(1.099726, 7)]);
  });

  test('clock_tree.sp needs 33 and 42 inner nodes', async () => {
    const model = await sample('circuits/clock_tree.sp', {
      pins: [1, 9, 10, 11, 12, 13, 14, 15, 16].map((k) => `pt${k}`),
      termination: ['open', 'pt1=50'],
    });
    expect(reduced(model, 1e10).inner).toBeLessThanOrEqual(1.1 * 33);
    expect(reduced(model, 1e10, 0.001).inner).toBeLessThanOrEqual(1.1 * 42);
  });
});
