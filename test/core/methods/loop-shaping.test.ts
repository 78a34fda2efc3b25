// Ionescu, Iftime and Ștefan (2023). Reference values were recomputed with NumPy and SciPy.
import { describe, expect, it } from 'vitest';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex, distance, modulus, polar, times } from '../../../core/linalg/complex.ts';
import { complexAt } from '../../../core/linalg/complex-matrix.ts';
import { multiply } from '../../../core/linalg/dense.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import { scale, subtract } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { DEGREES, relativeDegree, valueAt } from '../../../core/methods/design/loop.ts';
import { gainsOf, sampledFamily } from '../../../core/methods/interpolation/moment-matching/family.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { fromTransferFunction } from '../../../core/models/transfer-function.ts';
import {
  cart,
  expectAllClose,
  expectAmong,
  expectClose,
  forSeeds,
  points,
  transferValue,
} from '../../support/models.ts';

const plantOf = (numerator, denominator) => fromTransferFunction({ numerator, denominator });
const LAG = plantOf([2], [1, 1]);
const shape = (options, plant = LAG) => reduce(plant, 'loop-shaping', options);
const at = (model, s, derivative = false) => complexAt(transferValue(model, s, derivative), 0, 0);
const closedPoles = ({ A, B, C }, gain = 1) => kernel().eigenvalues(subtract(A, scale(multiply(B, C), gain)));
const expectSame = (actual, wanted, tolerance) =>
  expect(distance(actual, wanted)).toBeLessThan(tolerance * modulus(wanted));

/** The polynomial's coefficients, in descending powers. */
function expand(roots, gain = 1) {
  const step = (c, root) =>
    [...c, complex(0)].map((term, k) => {
      const { re, im } = times(c[k - 1] ?? complex(0), root);
      return complex(term.re - re, term.im - im);
    });
  return roots.reduce(step, [complex(gain)]).map(({ re }) => re);
}

describe('the paper’s example', () => {
  // Its printed numbers leave out a factor of √2.
  const options = {
    frequencies: [1, 0.01, 20],
    magnitudes: [30, 700, 0.5].map((magnitude) => magnitude / Math.SQRT2),
    phases: [1, 1.5, 3].map((radians) => radians * DEGREES),
    poles: points([-3, 6], [-1, 4], [-3, 2]),
    lowBand: 1,
    highBand: 20,
    w2Numerator: [0.01, 0.01],
    w2Denominator: [0.2, 20],
  };

  it('has its G and its loop, of an order above the plant’s', () => {
    const { model, design, order } = shape({ ...options, order: 6 });
    const family = sampledFamily(
      options.frequencies.map((omega) => complex(0, omega)),
      points(1, 1, 1),
    );
    expect(order).toBe(6);
    expectAllClose(
      gainsOf(family, model).data,
      [0.7601168, 0.1842474, -0.2836013, -3.5402733, 13.7378544, 14.3537285],
      1e-6,
    );
    expectAllClose(
      expand(design.loop.zeros, design.loop.gain),
      [-1.5531, 123.63606, 2623.1604, 3295.9428, 9088.6686, 9943.4376],
      1e-6,
    );
    expectAllClose(
      expand(design.loop.poles),
      [1, 15.5531, 11.363943, -1883.1604, -416.94276, -2002.6686, 1.562436],
      1e-6,
    );
  });

  it('is robust by its weights, and is warned against all the same', () => {
    const { design, warnings, stable } = shape(options);
    const { mu, lowBand, highBand, peakSensitivity } = design.margins;
    expectAllClose([mu.value, lowBand.value], [0.82141, 1.2408], 5e-5);
    expectAllClose(
      [mu.frequency, highBand.value, peakSensitivity.value, peakSensitivity.frequency],
      [0.607, 0.003471, 19.53, 4.49],
      2e-3,
    );
    expect([design.robust, design.closedLoopStable, stable]).toEqual([true, true, false]);
    expect(warnings).toEqual(
      [
        /open loop is not .* stable.*8.74/,
        /not minimum-phase/,
        /peaks at 19.53/,
        /controller .* not .* stable/,
      ].map((text) => expect.stringMatching(text)),
    );
  });

  it('is not robust without the leading 0.01 of W2', () => {
    const { design, warnings } = shape({ ...options, w2Numerator: [1, 1] });
    expectClose(design.margins.mu.value, 4.974, 2e-4);
    expect([design.robust, warnings.join()]).toEqual([
      false,
      expect.stringMatching(/Robust performance fails/),
    ]);
  });
});

describe('loop shaping', () => {
  const target = { frequencies: [1], magnitudes: [Math.sqrt(5)], phases: [Math.atan2(-2, -1) * DEGREES] };

  it.each([
    [points([-1, 1]), [1.5, 2], [1, 0.5, 0]],
    [points(-2, -2), [2.5, 5], [1, 1.5, -1]],
  ])('has the closed form for the poles %j', (poles, numerator, denominator) => {
    const { model } = shape({ ...target, poles });
    for (const s of points(1, [0.3, 2]))
      expectSame(at(model, s), at(plantOf(numerator, denominator), s), 1e-12);
  });

  it('has the margins of (1.5s + 2)/(s² + 0.5s), and μ for a weight of one’s own', () => {
    const weights = { w1Numerator: [0.5], w2Numerator: [0] };
    const { margins } = shape({ ...target, poles: points([-1, 1]), ...weights }).design;
    const crossover = Math.sqrt(1 + Math.sqrt(5));
    const phase = 90 + (Math.atan(0.75 * crossover) - Math.atan(2 * crossover)) * DEGREES;
    expectAllClose([margins.phase.frequency, margins.phase.value], [crossover, phase], 1e-9);
    expect([margins.gainUp, margins.gainDown]).toEqual([undefined, undefined]);
    expectClose(margins.mu.value, 0.5 * margins.peakSensitivity.value, 1e-9);
  });

  it('meets random targets and poles, and loses stability just at its gain margins', () => {
    forSeeds(8, (seed) => {
      const { uniform } = seededRandom(seed);
      const frequencies = [0.1, 1, 10].map((omega) => omega * (1 + uniform()));
      const magnitudes = [20, 2, 0.2].map((gain) => gain * (0.5 + uniform()));
      const phases = frequencies.map(() => -60 - 90 * uniform());
      const poles = points(-0.2 - uniform(), -3, [-1, 1 + uniform()], [-5 * (1 + uniform()), 4]);
      const { model, design } = shape({ frequencies, magnitudes, phases, poles });
      frequencies.forEach((omega, k) =>
        expectSame(at(model, complex(0, omega)), polar(magnitudes[k], phases[k] / DEGREES), 1e-8),
      );
      expectAmong(closedPoles(model), poles, 1e-7);
      const isStable = (gain) => closedPoles(model, gain).every(({ re }) => re < 0);
      const { gainUp, gainDown } = design.margins;
      expect([isStable(0.999 * (gainUp?.value ?? 1e4)), isStable(1.001 * (gainDown?.value ?? 1e-4))]).toEqual(
        [true, true],
      );
      if (gainUp) expect(isStable(1.001 * gainUp.value)).toBe(false);
      if (gainDown) expect(isStable(0.999 * gainDown.value)).toBe(false);
    });
  });

  it.each([
    ['a lag', () => LAG, 2],
    ['a fast lag', () => plantOf([1e-3], [1e-7, 1]), 4],
    ['the cart', () => cart, 6],
    ['FOM-1', () => buildExample('fom-1', {}), 4],
    ['a descriptor model', () => buildExample('descriptor-ladder', { size: 3, index: 2 }), 4],
  ])('starts from a sound design for %s, whose proper controller gives the loop', (_, make, order) => {
    const plant = make();
    const { design, model, warnings } = shape({ order }, plant);
    expect(warnings).toEqual([]);
    expect(relativeDegree(design.controller)).toBeGreaterThanOrEqual(0);
    const { frequencies, magnitudes } = design.specification;
    for (const [k, s] of frequencies.map((omega) => complex(0, omega)).entries()) {
      expectSame(times(valueAt(design.controller, s), at(plant, s)), at(model, s), 1e-7);
      expectClose(modulus(at(model, s)), magnitudes[k], 1e-8);
    }
    expect(shape(design.specification, plant).design).toEqual(design);
  });

  it.each([
    [cart, /controller is improper.*relative degree 2/],
    [plantOf([1, -1], [1, 3, 2]), /no controller: the plant is not minimum-phase.* at 1 /],
    [plantOf([1], [1, -1]), /no controller: it needs a stable plant/],
  ])('says what keeps the controller from working', (plant, message) => {
    expect(shape({ ...target, poles: points([-1, 1]) }, plant).warnings.join()).toMatch(message);
  });

  it('returns an unstable closed loop, flagged', () => {
    const { design, stable, warnings } = shape({ ...target, poles: points([0.5, 2]) });
    expect([stable, design.robust, design.margins.phase]).toEqual([false, false, undefined]);
    expect(warnings.join()).toMatch(/closed loop is unstable: it has poles at 0.5\+2i/);
  });

  it.each([
    [{ poles: points(-1, -2, -3) }, /Too many constraints.* 2 in all, but 3/],
    [{ poles: points(-1) }, /Too few closed-loop poles/],
    [{ poles: [complex(-1, 1), complex(-2)] }, /pole -1\+1i has no conjugate/],
    [{ poles: points([0, 1]) }, /closed-loop pole 1i is also a target point/],
    [{ magnitudes: [1], phases: [180] }, /critical point/],
    [{ magnitudes: [1, 2] }, /1 frequencies but 2 magnitudes/],
    [{ frequencies: [1, 1], magnitudes: [1, 2], phases: [0, 0] }, /frequency 1 has two targets/],
    [{ w2Numerator: [1, 0] }, /W2 is improper/],
    [{ order: 4 }, /order is 4, but the lists make it 2/],
  ])('names what is wrong with %j', (options, message) => {
    expect(() => shape({ ...target, ...options })).toThrow(message);
  });
});
