// H2-optimal matching, after Necoara and Ionescu. Reference values were recomputed with NumPy and SciPy.
import { describe, expect, it } from 'vitest';
import { h2Error, h2Scale } from '../../../core/analysis/norms/h2.ts';
import { complex, negated } from '../../../core/linalg/complex.ts';
import { matchingDistance } from '../../../core/linalg/conjugates.ts';
import { norm, scale, subtract } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { gainsOf, memberAt, moveMember } from '../../../core/methods/interpolation/moment-matching/family.ts';
import { errorGradient } from '../../../core/methods/h2-optimal/moment-matching/objective.ts';
import { curvature, withGramians } from '../../../core/methods/h2-optimal/moment-matching/kkt-system.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { diagnostic } from '../../support/interpolation.ts';
import {
  cart,
  expectAllClose,
  expectClose,
  forSeeds,
  heatPlate,
  points,
  randomModel,
  threePoles,
} from '../../support/models.ts';
import {
  expectInterpolates,
  familyAt,
  gains,
  gradientAt,
  squaredError,
} from '../../support/moment-matching.ts';

describe('the convex relaxation', () => {
  it('has the reference solutions', () => {
    const one = reduce(threePoles, 'mm-h2-sdp', { points: points(1) });
    expectAllClose([...gains(threePoles, one), squaredError(threePoles, one)], [2, 0.1361111], 1e-6);
    expectAllClose(gradientAt(threePoles, points(1), [2]), [-0.5115741], 1e-6);

    const two = reduce(cart, 'mm-h2-sdp', { points: points(0.5, 1) });
    expectAllClose(
      [...gains(cart, two), two.bounds.h2.value ** 2, squaredError(cart, two)],
      [-3, 6, 1.641429, 0.1455229],
      1e-6,
    );

    const plate = heatPlate(10);
    const three = reduce(plate, 'mm-h2-sdp', { points: points(1, 2, 3) });
    expectAllClose(
      [h2Error(plate, three.model).value, three.bounds.h2.value ** 2],
      [3.085649e-2, 2.912127e-2],
      1e-6,
    );
  });

  it.each([1, 2])('mirrors the points, and bounds its error, with %d channels', (size) => {
    forSeeds(4, (seed) => {
      const model = randomModel(seed, { inputs: size, outputs: size, withE: true, withD: true });
      const result = reduce(model, 'mm-h2-sdp', { points: points(0.5, [1, 2]), certificate: true });
      expect(matchingDistance(allPoles(result.model), result.shifts.map(negated))).toBeLessThan(1e-9);
      const [full, own] = [model, result.model].map(h2Scale);
      expectClose(squaredError(model, result), full ** 2 - own ** 2, 1e-8);
      expect(result.bounds.h2.value).toBeGreaterThan(Math.hypot(full, own));
      expect(result.bounds.h2.value).toBeLessThanOrEqual((full + own) * (1 + 1e-12));
      expect(diagnostic(result, 'Gramian certificate').rows.map((row) => row.at(-1))).toEqual([
        'holds',
        'holds',
      ]);
    });
  });

  it('names a point that would put a pole on the axis', () => {
    expect(() => reduce(cart, 'mm-h2-sdp', { points: points(0, 1) })).toThrow(/point 0 is not right of/);
  });
});

describe.each(['mm-h2-gradient', 'mm-h2-kkt'])('%s', (method) => {
  it('goes from the relaxation to the reference optima', () => {
    const options = { start: 'relaxation', tol: 1e-7 };
    const one = reduce(threePoles, method, { ...options, points: points(1) });
    expectAllClose([...gains(threePoles, one), squaredError(threePoles, one)], [2.631401, 6.243464e-3], 1e-6);
    const two = reduce(cart, method, { ...options, points: points(0.5, 1) });
    expectAllClose([...gains(cart, two), squaredError(cart, two)], [-1.41199, 3.210826, 4.00225e-3], 1e-6);
    expect([one.status, two.status]).toEqual(['converged', 'converged']);
  });

  it('matches values and derivatives along given directions', () => {
    const model = randomModel(3, { inputs: 2, outputs: 2, withE: true, withD: true });
    const [real, pair] = [points(1, -2), [complex(1, 1), complex(0.5)]];
    const result = reduce(model, method, {
      points: points(1, 1, [0, 2]),
      directions: [...real, ...real, ...pair],
      maxIter: 8,
    });
    expect(result.stable).toBe(true);
    expectInterpolates(model, result.model, points(1), { direction: real });
    expectInterpolates(model, result.model, points(1), { direction: real, derivative: true });
    expectInterpolates(model, result.model, [complex(0, 2)], { direction: pair });
  });

  it('is at IRKA’s optimum with IRKA’s points', () => {
    const result = reduce(cart, method, { order: 2, pointsFrom: 'irka' });
    expectClose(squaredError(cart, result), squaredError(cart, reduce(cart, 'irka', { order: 2 })), 1e-8);
  });
});

describe('the KKT system', () => {
  it('has the curvature that central differences of the gradient give', () => {
    const model = randomModel(2, { inputs: 2, withE: true });
    const { model: start, shifts } = reduce(model, 'mm-h2-sdp', { points: points(1, [1, 2]) });
    const family = familyAt(model, shifts);
    const member = memberAt(family, gainsOf(family, start), model.D);
    const move = seededRandom(1).matrix(3, 2);
    const [up, down] = [1e-6, -1e-6].map((h) => errorGradient(model, moveMember(member, scale(move, h))));
    const exact = curvature(model, withGramians(model, member), move);
    expect(norm(subtract(exact, scale(subtract(up, down), 0.5e6)))).toBeLessThan(1e-5 * norm(exact));
  });

  it('reports success only with small residuals and a stable model', () => {
    forSeeds(3, (seed) => {
      const result = reduce(randomModel(seed, { order: 8 }), 'mm-h2-kkt', { order: 2 });
      expect([result.status, result.stable]).toEqual(['converged', true]);
      for (const [, residual] of diagnostic(result, 'Optimality conditions').rows)
        expect(residual).toBeLessThan(1e-5);
    });
  });

  it.each([
    [threePoles, points(1)],
    [cart, points(0.5, 1)],
  ])('detects that the paper’s update fails, and offers the gradient method', (model, at) => {
    const result = reduce(model, 'mm-h2-kkt', {
      points: at,
      start: 'relaxation',
      update: 'simultaneous',
      maxIter: 600,
    });
    expect([result.status, result.stable]).toEqual(['stalled', true]);
    expect(result.warnings.join()).toMatch(/mm-h2-gradient/);
  });

  it('refuses a large model', () => {
    expect(() => reduce(heatPlate(20), 'mm-h2-kkt', { order: 2 })).toThrow(
      /at most 300 states. mm-h2-gradient/,
    );
  });
});
