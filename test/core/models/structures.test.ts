// Singular mass, rigid-body modes and local dampers, against closed forms and solves with the given matrices.
import { describe, expect, it } from 'vitest';
import { analyze } from '../../../core/analysis/analyze.ts';
import { stability } from '../../../core/analysis/stability/stability.ts';
import { stableSplit } from '../../../core/analysis/stability/unstable-part.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { exportedSystem } from '../../../core/formats/exported.ts';
import { complex, modulus } from '../../../core/linalg/complex.ts';
import { beside, diagonal, fromRows, identity, tabulate, zeros } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { joined } from '../../../core/models/algebra.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { buildModel, firstOrder } from '../../../core/models/kinds.ts';
import { properPart } from '../../../core/models/proper-part.ts';
import { entryRounding, rigidModes } from '../../../core/models/rigid-modes.ts';
import { projectCoordinates } from '../../../core/models/second-order.ts';
import { modalCoordinates } from '../../../core/models/structure/coordinates.ts';
import { expectClose, relativeGap, transferValue } from '../../support/models.ts';
import { structureValue } from '../../support/second-order.ts';
import { beam, turned, UNITS } from '../../support/structures.ts';

const structure = (rows) =>
  buildModel(
    'second-order',
    Object.fromEntries(Object.entries(rows).map(([name, X]) => [name, fromRows(X)])),
  );

// prettier-ignore
const MASSLESS = { M: [[1, 0], [0, 0]], K: [[2, -1], [-1, 1]], D: [[0.2, -0.1], [-0.1, 0.1]], B: [[1], [0]], C: [[1, 0]] };
// prettier-ignore
const TWO_MASSES = { M: [[1, 0], [0, 3]], K: [[1e6, -1e6], [-1e6, 1e6]], D: [[1, 0], [0, 3]], B: [[1], [0]], C: [[1, 0]] };
// prettier-ignore
const ONLY_FIRST = [[0.1, 0], [0, 0]];

function expectResponse(model, system, rate, tolerance) {
  for (const omega of [0.7, 9, 130]) {
    const s = complex(0.01 * omega * rate, omega * rate);
    expect(relativeGap(transferValue(system, s), structureValue(model, s))).toBeLessThan(tolerance);
  }
}

describe('singular mass', () => {
  it('gives 1/(s² + 0.1s + 1) its norms, with a coordinate that has no mass', () => {
    const found = analyze(structure(MASSLESS), ['stability', 'h2', 'hinf']);
    expect(found.stability.verdict).toBe('stable');
    expectClose(found.h2.value, Math.sqrt(5), 1e-12);
    expectClose(found.hinf.value, 1 / (0.1 * Math.sqrt(1 - 0.05 ** 2)), 1e-6);
  });

  it('puts an undamped direction into the feedthrough, and only if the ports touch it', () => {
    const loaded = firstOrder(structure({ ...MASSLESS, D: ONLY_FIRST, B: [[0], [1]], C: [[0, 1]] }));
    expect(loaded.A.rows).toBe(2);
    expectClose(loaded.D.data[0], 1, 1e-14);
    const { model } = beam(8, { lumped: true, beta: 0, seed: 1 });
    expect([...firstOrder(turned(model, 1)).D.data]).toEqual([0]);
  });

  it('splits off the derivative where the velocity of such a direction is watched', () => {
    const model = structure({ ...MASSLESS, D: ONLY_FIRST, B: [[0], [1]], C: [[0, 0]], Cv: [[0, 1]] });
    expectClose(properPart(model).polynomial[1].data[0], 1, 1e-14);
    expectResponse(model, firstOrder(model), 1, 1e-11);
  });

  it.each(Object.keys(UNITS))('keeps the response of lumped beams in %s', (name) => {
    const cases = [
      [{}, 30],
      [{ beta: 0 }, 20],
      [{ beta: 0, damper: 0.5, load: 19, sense: 19 }, 20],
      [{ damper: 0.5, load: 19, output: 'Cv', sense: 7 }, 30],
    ];
    for (const [options, states] of cases) {
      const { model, rate } = beam(10, { lumped: true, seed: 2, units: UNITS[name], ...options });
      for (const given of [model, turned(model, 3)]) {
        expect(firstOrder(given).A.rows).toBe(states);
        expect(stability(firstOrder(given)).verdict).toBe('stable');
        expectResponse(given, firstOrder(given), rate, 1e-8);
        expect(exportedSystem(given).E).toBeUndefined();
      }
    }
  });

  it('makes one state of a damper on a coordinate without mass', () => {
    // prettier-ignore
    const model = structure({ M: [[1, 0, 0], [0, 0, 0], [0, 0, 0]], K: [[3, -1, 0], [-1, 2, -1], [0, -1, 2]], D: [[0.3, -0.3, 0], [-0.3, 0.3, 0], [0, 0, 0]], B: [[0], [1], [1]], C: [[1, 0, 2]], Cv: [[0, 1, 0]] });
    expect(properPart(model).system.A.rows).toBe(3);
    expectResponse(model, firstOrder(model), 1, 1e-10);
  });

  it('takes a model that is not symmetric as a descriptor model', () => {
    // prettier-ignore
    const model = structure({ ...MASSLESS, K: [[2, -1], [-0.5, 1]], D: ONLY_FIRST });
    expectClose(analyze(model, ['h2']).h2.value, Math.sqrt(1 / (2 * 0.1 * 1.5)), 1e-9);
  });

  it.each([1, 2, 3])('ignores a motion that nothing takes part in, seed %i', (seed) => {
    const { model, rate } = beam(6, { seed, lumped: true, free: seed > 1 });
    const n = model.M.rows;
    // A further coordinate that moves just as a mixture of the others does.
    const T = beside([identity(n), seed === 3 ? zeros(n, 1) : seededRandom(seed).matrix(n, 1)]);
    const system = firstOrder(projectCoordinates(model, { V: T }));
    expect(stability(system).verdict).toBe(seed > 1 ? 'free' : 'stable');
    expectResponse(model, system, rate, 1e-8);
  });

  it('names M where a loaded motion has neither mass nor stiffness', () => {
    // prettier-ignore
    const model = structure({ ...MASSLESS, K: [[1, 0], [0, 0]], D: ONLY_FIRST, B: [[1], [1]], C: [[1, 1]] });
    expect(() => firstOrder(model)).toThrow(/^M is singular/);
  });
});

describe('rigid-body modes', () => {
  it('finds one in two free masses, and splits it off with its pole at −α', () => {
    const system = firstOrder(structure(TWO_MASSES));
    expect(stability(system)).toMatchObject({ stable: false, verdict: 'free', rigid: 1 });
    const { stable, unstable } = stableSplit(system);
    expect(
      allPoles(unstable)
        .map(({ re }) => re + 0)
        .sort(),
    ).toEqual([-1, 0]);
    expectClose(modulus(allPoles(stable)[0]), Math.sqrt(4e6 / 3), 1e-14);
  });

  it('calls a structure marginal if an elastic mode is undamped', () => {
    const { model } = beam(6, { free: true, alpha: 0, beta: 0 });
    expect(stability(firstOrder(model))).toMatchObject({ stable: false, verdict: 'marginal', rigid: 2 });
    // The damper sits on the node of the second mode.
    // prettier-ignore
    const chain = structure({ M: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], K: [[2, -1, 0], [-1, 2, -1], [0, -1, 2]], D: [[0, 0, 0], [0, 1, 0], [0, 0, 0]], B: [[1], [0], [0]], C: [[1, 0, 0]] });
    expect(stability(firstOrder(chain))).toMatchObject({
      verdict: 'marginal',
      note: expect.stringContaining('1.4142'),
    });
  });

  it.each(Object.keys(UNITS))('finds those of beams in %s, from files of any precision', (name) => {
    for (const digits of [6, 7, 9, 13, undefined]) {
      for (const [seed, options] of [
        {},
        { lumped: true },
        { alpha: 0 },
        { damper: 0.3, load: 4 },
      ].entries()) {
        const settings = { units: UNITS[name], seed: seed + 1, digits, ...options };
        const { model, rate } = beam(8, { free: true, ...settings });
        const system = firstOrder(model);
        expect(stability(system)).toMatchObject({ verdict: 'free', rigid: 2 });
        const { stable, unstable } = stableSplit(system);
        // One input and one output see one mixture of the two, unless a damper parts them.
        expect(unstable.A.rows).toBe(options.damper ? 4 : 2);
        expect(Math.min(...allPoles(stable).map(modulus))).toBeGreaterThan(15 * rate);
        expectResponse(model, joined(stable, unstable), 10 * rate, 1e4 * 10 ** -(digits ?? 13));
        expect(stability(firstOrder(beam(8, settings).model)).verdict).toBe('stable');
      }
    }
  });

  it('finds the six of a solid', () => {
    const model = buildExample('solid-block', { size: 3, ny: 1, nz: 1, free: true });
    expect(stability(firstOrder(model))).toMatchObject({ verdict: 'free', rigid: 6 });
    expect(stableSplit(firstOrder(model)).unstable.A.rows).toBe(6);
  });

  it('takes typed numbers as exact, so that a soft spring holds', () => {
    // prettier-ignore
    const K = [[1000001, -1e6], [-1e6, 1e6]];
    expect(stability(firstOrder(structure({ ...TWO_MASSES, K }))).verdict).toBe('stable');
    expect(entryRounding(diagonal([1.23457, 2.71828e5, 3.14159e-3, 1.5]))).toBeCloseTo(5e-6, 12);
  });

  it('does not take the first mode of a slender cantilever for one', () => {
    const { K } = beam(2000).model;
    const bent = (power) =>
      tabulate(K.rows, 1, (i) => {
        const x = ((i >> 1) + 1) / 2000;
        return i % 2 ? power * x ** (power - 1) : x ** power;
      });
    const shapes = tabulate(
      K.rows,
      2,
      (
        (parts) => (i, j) =>
          parts[j].data[i]
      )([bent(2), bent(4)]),
    );
    expect(rigidModes(K, shapes)).toEqual([false, false]);
  });
});

describe('a stiff beam', () => {
  // 1.8751040687⁴, the first root of cos x · cosh x = −1.
  const FIRST = 12.362363368326;

  it('has its slowest pole to the accuracy of the mesh', () => {
    const { model } = beam(128);
    expectClose(modalCoordinates(model).squares[0], FIRST, 1e-9);
    const slowest = allPoles(firstOrder(model)).reduce((a, b) => (modulus(b) < modulus(a) ? b : a));
    expectClose(slowest.re, -(0.2 + 1e-4 * FIRST) / 2, 1e-8);
  });

  it('keeps the slow decay that a weak damper gives it', () => {
    // A mass-normalised cantilever mode is 2 at the tip.
    const { model } = beam(64, { alpha: 0, beta: 1e-4, damper: 1e-4 });
    const slowest = allPoles(firstOrder(model)).reduce((a, b) => (modulus(b) < modulus(a) ? b : a));
    expectClose(slowest.re, -(4e-4 + 1e-4 * FIRST) / 2, 1e-6);
  });
});
