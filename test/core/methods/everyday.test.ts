import { describe, expect, it } from 'vitest';
import { assess } from '../../../core/judge/assess.ts';
import { denseBalancing } from '../../../core/analysis/gramians/balancing.ts';
import { bandErrors } from '../../../core/analysis/norms/band.ts';
import { h2Error, h2Norm } from '../../../core/analysis/norms/h2.ts';
import { hinfError } from '../../../core/analysis/norms/hinf.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { matchingDistance } from '../../../core/linalg/conjugates.ts';
import { inverse, multiply, product } from '../../../core/linalg/dense.ts';
import { scale } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { bandLimitedBalancing } from '../../../core/methods/balancing/band-limited.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { difference, joined } from '../../../core/models/algebra.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { fromTransferFunction } from '../../../core/models/transfer-function.ts';
import {
  expectClose,
  forSeeds,
  points,
  randomModel,
  relativeGap,
  transferValue,
} from '../../support/models.ts';
import { freeBeam, structureValue } from '../../support/second-order.ts';

const tf = (numerator, denominator) => fromTransferFunction({ numerator, denominator });
const mode = (omega, gain) => tf([gain * omega ** 2], [1, 0.02 * omega, omega ** 2]);
const dcPoint = ({ sampleTime }) => complex(sampleTime ? 1 : 0);
const dcGap = (model, reduced) =>
  relativeGap(transferValue(reduced, dcPoint(model)), transferValue(model, dcPoint(model)));

/** The same model in coordinates that hide its structure. */
function mixed({ A, B, C, D }, seed) {
  const T = seededRandom(seed).matrix(A.rows, A.rows);
  return stateSpace({ A: product(inverse(T), A, T), B: multiply(inverse(T), B), C: multiply(C, T), D });
}

describe.each([undefined, 0.5])('with sample time %s', (sampleTime) => {
  const shape = { inputs: 2, outputs: 3, withE: true, withD: true, sampleTime };

  it('singular perturbation matches the DC gain, within the bound of truncation', () => {
    forSeeds(5, (seed) => {
      const model = randomModel(seed, shape);
      const result = reduce(model, 'bt', { order: 4, matchDc: true });
      expect(result.stable).toBe(true);
      expect(dcGap(model, result.model)).toBeLessThan(1e-12);
      expect(hinfError(model, result.model).value).toBeLessThanOrEqual(result.bounds.hinf.value);
      // Unlike truncation in discrete time, it keeps the leading Hankel values.
      expectClose(denseBalancing(result.model).values[3], denseBalancing(model).values[3], 1e-8);
    });
  });

  it('the Hankel-norm error of that approximation is the next Hankel value', () => {
    forSeeds(5, (seed) => {
      const model = randomModel(seed, shape);
      const result = reduce(model, 'hankel-norm', { order: 4 });
      expect([result.order, result.stable]).toEqual([4, true]);
      expectClose(
        denseBalancing(difference(model, result.model)).values[0],
        denseBalancing(model).values[4],
        1e-7,
      );
      expect(hinfError(model, result.model).value).toBeLessThanOrEqual(result.bounds.hinf.value);
    });
  });

  it('Gramians and errors over the widest band are the ordinary ones', () => {
    const model = randomModel(3, { ...shape, withD: false });
    const band = { low: 0, high: sampleTime ? Math.PI / sampleTime : 1e9 };
    const { values } = bandLimitedBalancing(model, band);
    const reduced = reduce(model, 'bt', { order: 4 }).model;
    [0, 3, 7].forEach((k) => expectClose(values[k], denseBalancing(model).values[k], 1e-5));
    expectClose(bandErrors(model, reduced, band).h2.value, h2Error(model, reduced).value, 1e-5);
  });

  it('modal truncation keeps poles of the model, and with static correction its DC gain', () => {
    forSeeds(5, (seed) => {
      const model = randomModel(seed, shape);
      const result = reduce(model, 'modal', { order: 6 });
      expect(matchingDistance(allPoles(result.model), allPoles(model))).toBeLessThan(1e-10);
      expect(dcGap(model, result.model)).toBeLessThan(1e-11);
    });
  });
});

describe('a band', () => {
  const model = mixed([mode(1, 1), mode(10, 0.01), mode(100, 0.5)].reduce(joined), 1);

  it('has the H2 norm that a lag has over it in closed form', () => {
    const lag = tf([1], [1, 1]);
    const { value } = bandErrors(lag, { ...lag, C: scale(lag.C, 0) }, { low: 1, high: 5 }).h2;
    expectClose(value ** 2, (Math.atan(5) - Math.atan(1)) / Math.PI, 1e-6);
  });

  it.each(['bt', 'modal'])('makes %s keep the weak mode that lies in it', (method) => {
    const frequency = (options) =>
      Math.abs(allPoles(reduce(model, method, { order: 2, ...options }).model)[0].im);
    expectClose(frequency({}), 1, 1e-3);
    expectClose(frequency({ band: [9.8, 10.2] }), 10, 1e-2);
  });

  it('is refused if it is empty or holds no pole', () => {
    expect(() => reduce(model, 'bt', { order: 2, band: [5, 5] })).toThrow(/band must start below its end/);
    expect(() => reduce(model, 'modal', { band: [20, 30] })).toThrow(/No pole/);
  });
});

describe('modal truncation', () => {
  const model = mixed(joined(tf([1], [1, 2, 2]), tf([1], [1, 2, 5])), 2);

  it('keeps one whole pair of −1 ± j and −1 ± 2j, with its own residue', () => {
    const reduced = reduce(model, 'modal', { order: 2, matchDc: false }).model;
    expect(matchingDistance(allPoles(reduced), points([-1, 1]))).toBeLessThan(1e-10);
    expectClose(h2Error(model, reduced).value, h2Norm(tf([1], [1, 2, 5])).value, 1e-10);
  });

  it('says so where the order would split a pair', () => {
    expect(reduce(model, 'modal', { order: 3 })).toMatchObject({
      order: 2,
      warnings: [expect.stringMatching(/is 2, not 3/)],
    });
  });
});

describe.each(['bt', 'hankel-norm', 'modal'])('%s, on a model that is not stable,', (method) => {
  const stable = randomModel(9, { order: 8 });
  const options = method === 'modal' ? { matchDc: false } : {};

  it.each([
    ['a double integrator', [1, 0, 0]],
    ['an unstable pair', [1, -0.4, 9]],
    ['an undamped mode', [1, 0, 4]],
  ])('keeps %s whole, and errs as it does on the stable part', (_, denominator) => {
    const model = mixed(joined(stable, tf([1, 2], denominator)), 3);
    const result = reduce(model, method, { order: 6, ...options });
    const alone = reduce(stable, method, { order: 4, ...options }).model;
    expect([result.order, result.stable]).toEqual([6, false]);
    const { h2, notes } = assess(model, result.model, { curves: true });
    expectClose(h2.relative, h2Error(stable, alone).relative, 1e-6);
    expect(notes.join()).toMatch(/same unstable part/);
  });
});

it('explains an order that is too low for the poles at zero', () => {
  const model = joined(tf([1], [1, 0, 0]), tf([1], [1, 1]));
  expect(() => reduce(model, 'bt', { order: 1 })).toThrow(/2 poles at 0, 0 must be kept/);
  expect(reduce(model, 'bt', { order: 2 }).notes.join()).toMatch(/2 poles at 0, 0 are kept whole/);
});

it.each([
  ['bt', {}],
  ['modal', { firstOrder: true }],
])('%s tells the rigid motion of a stiff beam from its slowest modes', (method, options) => {
  // Its largest pole is over 10⁸, and the first that bends has the size 22.
  const beam = freeBeam(40, 0, 0.05);
  const result = reduce(beam, method, { order: 8, ...options });
  expect(result.order).toBe(8);
  for (const s of [complex(0, 1), complex(0, 5)])
    expect(relativeGap(transferValue(result.model, s), structureValue(beam, s))).toBeLessThan(1e-2);
});

it('gives the errors of a slow result, though its double pole is scattered as in the fast full model', () => {
  const rest = joined(mode(5, 1), joined(tf([1], [1, 2]), tf([1], [1, 1e4])));
  const model = mixed(joined(joined(tf([1], [1, 0, 0]), tf([1], [1, -1])), rest), 3);
  const { h2, dc } = assess(model, reduce(model, 'modal', { order: 6, matchDc: false }).model, {
    curves: false,
  });
  expectClose(h2.value, Math.sqrt(1 / 2e4), 1e-4);
  expect(dc).toBeUndefined();
});

it('gives the dropped modes of a discrete model with an integrator their static share', () => {
  const term = (gain, pole) => fromTransferFunction({ numerator: [gain], denominator: [1, -pole] });
  const model = { ...mixed([term(1, 1), term(1, 0.9), term(0.01, 0.5)].reduce(joined), 3), sampleTime: 0.1 };
  expectClose(reduce(model, 'modal', { order: 2 }).model.D.data[0], 0.02, 1e-9);
});
