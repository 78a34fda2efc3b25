import { describe, expect, it } from 'vitest';
import { h2Error, h2Norm } from '../../../core/analysis/norms/h2.ts';
import { invariantZeros } from '../../../core/analysis/modes/roots.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex, distance } from '../../../core/linalg/complex.ts';
import { complexNorm } from '../../../core/linalg/complex-matrix.ts';
import { diagonal, tabulate, transpose, zeros } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { realMoments } from '../../../core/methods/structure/second-order/family.ts';
import { withMultiplicity } from '../../../core/methods/structure/second-order/moments.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { firstOrder } from '../../../core/models/kinds.ts';
import { secondOrder } from '../../../core/models/second-order.ts';
import { expectClose, forSeeds, points, relativeGap, transferValue } from '../../support/models.ts';
import { randomStructure, structureValue } from '../../support/second-order.ts';

/** The paper's example with ten masses, as corrected in the manual. */
function paperModel() {
  const n = 10;
  const factorial = (k) => (k > 1 ? k * factorial(k - 1) : 1);
  const mass = (k) =>
    k === n ? 1 : (2 * factorial(2 * n - k - 1) * factorial(k - 1)) / factorial(n - 1) ** 2;
  const link = (i) => (i === n - 1 ? Math.sqrt((n * (n - 1)) / 2) : Math.sqrt(i * (2 * n - i - 1)) / 2);
  const band = (own, next) =>
    tabulate(n, n, (i, j) => (i === j ? own(i + 1) : Math.abs(i - j) === 1 ? next(Math.max(i, j)) : 0));
  const B = tabulate(n, 1, (i) => Number(i === n - 1));
  return secondOrder({
    M: diagonal(Array.from({ length: n }, (_, k) => mass(k + 1))),
    D: band(
      (i) => (i === 1 ? 0.1 : 0.2),
      () => -0.1,
    ),
    K: band(
      (i) => n * mass(i),
      (i) => -link(i) * Math.sqrt(mass(i) * mass(i + 1)),
    ),
    B,
    C: transpose(B),
  });
}

function expectAmong(found, wanted, tolerance) {
  for (const value of wanted)
    expect(Math.min(...found.map((x) => distance(x, value)))).toBeLessThan(tolerance);
}

const polesOf = ({ model }) => allPoles(firstOrder(model));
const zerosOf = ({ model }) => invariantZeros(firstOrder(model));

describe('the example of Cheng, Ionescu, Iftime and Necoara', () => {
  const model = paperModel();
  const at = points(0, 0, [0, 1], [0, 5]);
  const request = { points: at, poles: points([-0.009, 1.9], [-0.01, 2.4]), zeros: points([-0.004, 2]) };
  const error = (result) => h2Error(firstOrder(model), firstOrder(result.model)).relative;

  it('has the recomputed norm and moments', () => {
    expectClose(h2Norm(firstOrder(model)).value, 0.977987, 1e-6);
    const { data } = realMoments(model, withMultiplicity(at));
    [0.2837732, -0.01012365, 11.76498, 0.001928325, 0.0152825, -0.1192537].forEach((value, k) =>
      expectClose(data[k], value, 1e-6),
    );
  });

  it('keeps a zero of the model, with the recomputed free poles and zeros', () => {
    const result = reduce(model, 'so-mm', { ...request, snapZeros: true });
    expect([result.order, result.states, result.warnings]).toEqual([6, 12, []]);
    expectAmong(zerosOf(result), points([-0.00448350953, 2.00003505655]), 1e-9);
    expectAmong(
      polesOf(result),
      points([-0.011205, 1.000096], [-0.007842, 1.758802], [-0.059402, 3.024719], [-0.11024, 4.227241]),
      1e-6,
    );
    expectAmong(
      zerosOf(result),
      points([-0.002883, 1.420294], [-0.007257, 1.966883], [-0.021016, 2.678711], [-0.072783, 3.660796]),
      1e-6,
    );
    expectClose(error(result), 0.589359, 1e-5);
  });

  it('places a zero that the model does not have', () => {
    const result = reduce(model, 'so-mm', request);
    expectAmong(zerosOf(result), request.zeros, 1e-9);
    expectAmong(
      polesOf(result),
      points([-0.011201, 1.000096], [-0.007857, 1.755118], [-0.059382, 3.024212], [-0.110241, 4.227224]),
      1e-6,
    );
    expectClose(error(result), 0.572528, 1e-5);
  });

  it('keeps definiteness without targets', () => {
    const result = reduce(model, 'so-mm', { points: at });
    expectClose(error(result), 0.384518, 1e-5);
    expect(result.preserved).toEqual(['second-order structure', 'symmetry', 'definiteness', 'stability']);
  });

  it('returns an unstable placement, flagged', () => {
    const result = reduce(model, 'so-mm', { ...request, poles: points([-0.009, 1.9]), snapZeros: true });
    expect([result.stable, result.preserved]).toEqual([false, ['second-order structure']]);
    expect(result.warnings.join()).toMatch(/not asymptotically stable.*another auxiliary row/);
  });

  it('counts each pair once without damping', () => {
    const undamped = {
      points: points(0, [0, 0.5], [0, 5]),
      poles: points([0, 1.9], [0, 2.4]),
      zeros: points([0, 2]),
    };
    const result = reduce({ ...model, D: zeros(10, 10) }, 'so-mm', undamped);
    expect(result.order).toBe(3);
    expectAmong(polesOf(result), [...undamped.poles, complex(0, 0.2129632)], 1e-6);
    expectAmong(zerosOf(result), undamped.zeros, 1e-8);
  });
});

describe('so-mm', () => {
  const at = points(0.5, 0.5, [0.2, 1], [0.2, 1]);

  function expectInterpolation(model, reduced) {
    for (const s of at) {
      expect(relativeGap(structureValue(reduced, s), structureValue(model, s))).toBeLessThan(1e-8);
      const [own, full] = [reduced, model].map((each) => transferValue(firstOrder(each), s, true));
      expect(relativeGap(own, full)).toBeLessThan(1e-8);
    }
  }

  it('matches moments and places poles and zeros, repeated ones too', () => {
    forSeeds(6, (seed) => {
      const model = randomStructure(seed);
      const request = { points: at, poles: points(-1, [-0.3, 2]), zeros: points(-2, -2), seed };
      const result = reduce(model, 'so-mm', {
        ...request,
        auxiliary: ['output', 'input', 'random'][seed % 3],
      });
      expectInterpolation(model, result.model);
      expectAmong(polesOf(result), request.poles, 1e-6);
      const size = complexNorm(structureValue(result.model, complex(-1.5)));
      for (const slope of [false, true])
        expect(complexNorm(transferValue(firstOrder(result.model), complex(-2), slope))).toBeLessThan(
          1e-8 * size,
        );
      const double = reduce(model, 'so-mm', { points: at, poles: points(-1, -1) });
      expect(polesOf(double).filter((pole) => distance(pole, complex(-1)) < 1e-4)).toHaveLength(2);
    });
  });

  it('matches every channel of a model with several, with either sort of damping', () => {
    const general = randomStructure(5, { order: 16, inputs: 2, outputs: 3 });
    const rayleigh = {
      ...general,
      D: { ...general.K, data: general.K.data.map((k, i) => 0.01 * k + 0.1 * general.M.data[i]) },
    };
    for (const model of [general, rayleigh]) {
      const result = reduce(model, 'so-mm', { points: at });
      expect(result.order).toBe(12);
      expectInterpolation(model, result.model);
    }
  });

  it('gives any member of the family of interpolants', () => {
    forSeeds(3, (seed) => {
      const [model, random] = [randomStructure(seed), seededRandom(seed)];
      const values = (count) => [...random.matrix(count, 1).data];
      const free = { f2: values(36), f1: values(36), g: values(6), h1: values(6) };
      const result = reduce(model, 'so-mm', { points: at, ...free });
      expect([...transpose(result.model.M).data]).toEqual(free.f2);
      expectInterpolation(model, result.model);
    });
  });

  it('works from an order alone, also with a rigid-body mode', () => {
    const bar = buildExample('bar', { size: 40 });
    const free = { ...bar, K: { ...bar.K, values: bar.K.values.with(0, 40) } };
    for (const model of [bar, free]) {
      const result = reduce(model, 'so-mm', { order: 12 });
      expect(result.order).toBe(12);
      expect(
        relativeGap(structureValue(result.model, complex(0, 8)), structureValue(model, complex(0, 8))),
      ).toBeLessThan(1e-8);
    }
  });

  it.each([
    [
      { points: points(1, 2), poles: points(-1, -2), zeros: points(-3) },
      /Too many constraints: 2 for poles and 1 for zeros, with 2/,
    ],
    [{ points: points(1, 2), zeros: points(-1, -3) }, /at most 1 for zeros/],
    [{ points: points(1, 2), poles: [complex(-1, 1)] }, /pole -1\+1i has no conjugate/],
    [{ points: points(1, 2), poles: points(2) }, /pole 2 is also a point/],
    [{ points: points(1, 2), poles: points(-1), zeros: points(-1) }, /zero -1 is also a pole/],
    [{ points: points(1, 2), order: 3 }, /the points need 2 coordinates/],
    [{ points: points(1, 2), g: [1] }, /g needs 2 × 1 values/],
    [{ points: points(1, 2), poles: points(-1), auxiliaryValues: [1] }, /needs 10 values/],
    [{}, /Give an order, or a list of points/],
  ])('refuses %j', (options, message) => {
    expect(() => reduce(randomStructure(1), 'so-mm', options)).toThrow(message);
  });

  it('refuses a point or a target at a pole of the model', () => {
    const ones = tabulate(4, 1, () => 1);
    const model = secondOrder({
      M: diagonal([1, 1, 1, 1]),
      D: diagonal([3, 1, 1, 1]),
      K: diagonal([2, 3, 4, 5]),
      B: ones,
      C: transpose(ones),
    });
    for (const options of [{ points: points(-1, 2) }, { points: points(1, 2), poles: points(-1) }])
      expect(() => reduce(model, 'so-mm', options)).toThrow(/-1 is a pole of the full/);
  });
});
