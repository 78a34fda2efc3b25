// Placing poles and zeros, after Ionescu, Iftime, Necoara and Ștefan. Reference values were recomputed with NumPy and SciPy.
import { describe, expect, it } from 'vitest';
import { h2Error } from '../../../core/analysis/norms/h2.ts';
import { invariantZeros, zeros } from '../../../core/analysis/modes/roots.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complexAt } from '../../../core/linalg/complex-matrix.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { multiply } from '../../../core/linalg/dense.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import { scale, subtract } from '../../../core/linalg/matrix.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { properPart } from '../../../core/models/proper-part.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { benchmark, noBenchmarks } from '../../support/benchmarks.ts';
import { diagnostic } from '../../support/interpolation.ts';
import {
  cart,
  expectAllClose,
  expectAmong,
  expectClose,
  forSeeds,
  points,
  randomModel,
  transferValue,
} from '../../support/models.ts';
import {
  expectInterpolates,
  familyAt,
  gains,
  gradientAt,
  squaredError,
} from '../../support/moment-matching.ts';

const valueAt = (model, s, derivative = false) => complexAt(transferValue(model, s, derivative), 0, 0);

describe('placement', () => {
  const at = points(0, 0.25, 0.5);
  const placed = (options) => reduce(cart, 'mm-pole-zero', { points: at, ...options });

  it('has the cart’s values of Ionescu, Iftime and Necoara (2020)', () => {
    expectAllClose(familyAt(cart, at).H.data, [1, 0.6962158, 0.447984], 1e-6);
    const mixed = placed({ poles: points(-1.6, -0.16), zeros: points(-1.28) });
    const G = diagnostic(mixed, 'The free parameter G').rows.map(([, gain]) => gain);
    expectAllClose([...G, squaredError(cart, mixed)], [0.026588, -3.191555, 5.687949, 0.2782678], 2e-5);
    expectAllClose(gradientAt(cart, at, G), [0.6032843, 0.3989661, 0.2519455], 1e-6);
    expectAmong(allPoles(mixed.model), points(-0.0129824), 1e-5);
    expectAmong(invariantZeros(mixed.model), points(-0.007362), 1e-5);

    const poles = placed({ poles: points(-1.6, [-0.16, 0.55]) });
    expectAllClose(
      [...gains(cart, poles), squaredError(cart, poles)],
      [4.19968, -13.92976, 12.40008, 2.692165e-3],
      1e-6,
    );
    expectClose(
      squaredError(cart, placed({ poles: points(-15.3, [-0.1573114, 0.548215]) })),
      1.02145e-2,
      1e-5,
    );
  });

  it('has the cart’s values of Ionescu, Iftime and Ștefan (2023)', () => {
    const axis = points([0, 0.5], [0, 3]);
    expectAllClose(familyAt(cart, axis).H.data, [2.3321341, 1.071469, 0.057468, 0.0290205], 2e-6);
    const roots = placed({ points: axis, poles: points([-0.16, 0.55]), zeros: points([-0.22, 2.39]) });
    const G = [-0.1479498, 0.3590919, -1.2348828, 1.0742844];
    expectAllClose([...gains(cart, roots), h2Error(cart, roots.model).value], [...G, 0.019639], 3e-6);
    const own = reduce(cart, 'mm-family', { points: axis, gains: G });
    expectAmong(allPoles(own.model), points([-0.16, 0.55], [-0.8535501, 3.6042836]), 1e-6);

    const kept = placed({ points: axis, fill: 'closed-loop' });
    expectAllClose(gains(cart, kept), [-0.1312901, 0.3226545, -0.9627007, 0.9413332], 1e-6);
  });

  it.each([false, true])('meets points, poles, zeros and closed-loop poles together (D: %s)', (withD) => {
    forSeeds(6, (seed) => {
      const model = randomModel(seed, { withE: true, withD });
      const wanted = {
        poles: points(-0.7, [-1, 2]),
        zeros: points(0.3, -4),
        closedLoopPoles: points([-2, 1]),
      };
      const { model: reduced, warnings } = reduce(model, 'mm-pole-zero', {
        points: points(0, 2, 2, [0, 1], [0.5, 4]),
        ...wanted,
      });
      expect(warnings.join()).not.toMatch(/conditioned/);
      expectInterpolates(model, reduced, points(0, 2, [0, 1], [0.5, 4]));
      expectInterpolates(model, reduced, points(2), { derivative: true });
      expectAmong(allPoles(reduced), wanted.poles, 1e-7);
      expectAmong(invariantZeros(reduced), wanted.zeros, 1e-7);
      const closed = subtract(reduced.A, scale(multiply(reduced.B, reduced.C), 1 / (1 + reduced.D.data[0])));
      expectAmong(kernel().eigenvalues(closed), wanted.closedLoopPoles, 1e-7);
    });
  });

  it('places a double closed-loop pole on samples alone', () => {
    const options = { points: points([0, 1]), values: [complex(-1, -2)], closedLoopPoles: points(-2, -2) };
    const { model, warnings } = placed(options);
    // (2.5s + 5)/(s² + 1.5s − 1), in which the pole at −2 cancels.
    expectClose(valueAt(model, complex(1)).re, 5, 1e-10);
    expect(warnings.join()).not.toMatch(/conditioned/);
    const other = placed({ ...options, closedLoopPoles: points(-3, -3) }).model;
    expectClose(valueAt(other, complex(-3)).re, -1, 1e-10);
    expect(valueAt(other, complex(-3), true).re).toBeCloseTo(0, 10);
  });

  it('returns an unstable placement, flagged', () => {
    const result = placed({ poles: points(2, [0, 1]) });
    expectAmong(allPoles(result.model), points(2, [0, 1]), 1e-12);
    expectInterpolates(cart, result.model, at);
    expect([result.stable, result.warnings[0]]).toEqual([
      false,
      expect.stringMatching(/not asymptotically stable/),
    ]);
  });

  it('fills up with poles of balanced truncation, whatever the units of time and gain', () => {
    const [plain, scaled] = [1, 1e6].map((unit) => {
      const model = stateSpace({ ...cart, A: scale(cart.A, unit), C: scale(cart.C, 1e-3 / unit) });
      const result = reduce(model, 'mm-pole-zero', { order: 4, poles: points([-0.16 * unit, 0.55 * unit]) });
      expect(result.notes.join()).toMatch(/2 of the 4 constraints/);
      return h2Error(model, result.model).relative;
    });
    expect(plain).toBeLessThan(0.05);
    expectClose(scaled, plain, 1e-8);
  });

  it.each([1, 2])('counts the polynomial part of a descriptor model of index %d', (index) => {
    const model = buildExample('descriptor-ladder', { size: 5, index });
    const result = reduce(model, 'mm-pole-zero', {
      points: points(0.1, 1, 2),
      poles: points(-1),
      zeros: points([-1, 3]),
    });
    expectAmong(zeros(properPart(result.model)).values, points([-1, 3]), 1e-7);
    expectInterpolates(model, result.model, points(0.1, 1, 2));
    expectInterpolates(
      model,
      reduce(model, 'mm-family', { points: points([1, 1]), gains: [3, -2] }).model,
      points([1, 1]),
    );
  });

  it.each([
    [{ poles: points(-1, -2, -3), zeros: points(-4) }, /Too many constraints: 3 poles and 1 zero .* order 3/],
    [{ zeros: points(-1, -2, -3) }, /Too many zeros/],
    [{ poles: [complex(-1, 2)] }, /pole -1\+2i has no conjugate/],
    [{ poles: points(-1, -2), zeros: points(0.25) }, /zero 0.25 is also a point/],
    [{ poles: points(-1, -2), zeros: points(-2) }, /pole -2 is also a zero/],
    [{ poles: points(-1, -2), zeros: points(-3), values: points(0, 0, 0) }, /inconsistent/],
    [{ poles: points(-1, -2, -3), values: points(1) }, /Give 3 values/],
  ])('names what is wrong with %j', (options, message) => {
    expect(() => placed(options)).toThrow(message);
  });

  it('shows both models settling to what the moments give', () => {
    const result = placed({ points: points(0, [0, 2]), poles: points(-1, [-0.2, 0.5]), steadyState: true });
    const [{ re: dc }, { re, im }] = [complex(0), complex(0, 2)].map((s) => valueAt(cart, s));
    const { series } = diagnostic(result, 'Steady state');
    for (const { x, y } of series) {
      const t = x.at(-1);
      expect(Math.abs(y.at(-1) - (dc + re * Math.cos(2 * t) - im * Math.sin(2 * t)))).toBeLessThan(0.02);
    }
    expect(series.map(({ y }) => y[0])).toEqual([0, 0, expect.closeTo(dc + re, 12)]);
  });
});

describe('H2-optimal placement', () => {
  const at = points(0, 0.25, 0.5);
  const optimum = (options) => reduce(cart, 'mm-h2-constrained', { points: at, tol: 1e-7, ...options });

  it.each([{}, { startPoles: points(-0.16) }, { steps: 'plain' }])(
    'has the paper’s optimum (35) with %j',
    (options) => {
      const result = optimum({ poles: points(-1.6), zeros: points(-1.28), ...options });
      const G = gains(cart, result);
      expect(result.status).toBe('converged');
      expectAllClose([...G, squaredError(cart, result)], [3.95219, -13.64379, 12.4003, 8.683224e-3], 2e-6);
      expectAmong(allPoles(result.model), points([-0.179348, 0.525927]), 2e-6);
      // The gradient does not vanish there, whatever the paper's Lemma 1 says.
      expectAllClose(gradientAt(cart, at, G), [-0.09711, -0.05189, -0.024], 1e-3);
    },
  );

  it('does better with each constraint less', () => {
    const errors = [{ poles: points(-1.6) }, {}].map((options) => squaredError(cart, optimum(options)));
    expectAllClose(errors, [2.078001e-3, 2.018852e-3], 1e-6);
  });

  it.each([{}, { stepSize: 1e-4 }])(
    'keeps every constraint at every step, and never gets worse, with %j',
    (options) => {
      forSeeds(3, (seed) => {
        const model = randomModel(seed, { withE: true, withD: true });
        const wanted = { points: points(0, 2, [0, 1], 5), poles: points([-1, 1]), zeros: points(-3) };
        const iterates = [];
        const onStep = (_, { outcome }) => iterates.push(outcome);
        const { convergence } = reduce(
          model,
          'mm-h2-constrained',
          { ...wanted, ...options, maxIter: 6 },
          { onStep },
        );
        const errors = convergence.steps.map(({ error }) => error);
        expect(errors).toEqual(errors.toSorted((a, b) => b - a));
        for (const { model: reduced, stable } of iterates) {
          expect(stable).toBe(true);
          expectInterpolates(model, reduced, wanted.points);
          expectAmong(allPoles(reduced), wanted.poles, 1e-7);
          expectAmong(invariantZeros(reduced), wanted.zeros, 1e-7);
        }
      });
    },
  );

  it.skipIf(noBenchmarks)('has the reference optimum of the heat equation', () => {
    const model = benchmark('heat-cont');
    const options = {
      points: points(0, 0.1, 1, 10),
      poles: points(-0.0987),
      startPoles: points(-0.4, -1, -2),
    };
    const result = reduce(model, 'mm-h2-constrained', options);
    expectClose(h2Error(model, result.model).relative, 0.00466507, 2e-6);
    expectAmong(allPoles(result.model), points(-0.4083, [-1.31643, 1.36576]), 1e-4);
  });

  it.each([
    [{ poles: points(-1, -2), zeros: points(-3) }, /nothing to optimise/],
    [{ poles: points(1) }, /pole 1 is not left of/],
    [{ poles: points(-1), startPoles: points(-2) }, /room for 2 starting poles/],
  ])('names what is wrong with %j', (options, message) => {
    expect(() => optimum(options)).toThrow(message);
  });
});
