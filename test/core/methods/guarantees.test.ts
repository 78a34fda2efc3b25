import { describe, expect, it } from 'vitest';
import { denseBalancing } from '../../../core/analysis/gramians/balancing.ts';
import { h2Error, h2Norm } from '../../../core/analysis/norms/h2.ts';
import { hinfError } from '../../../core/analysis/norms/hinf.ts';
import { negated } from '../../../core/linalg/complex.ts';
import { columnVector, diagonal, dot, rowVector, scale } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import {
  interpolationFamily,
  memberWith,
  moveMember,
} from '../../../core/methods/interpolation/moment-matching/family.ts';
import { errorGradient, squaredError } from '../../../core/methods/h2-optimal/moment-matching/objective.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { evenTangents } from '../../../core/methods/common/krylov/tangents.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import {
  expectClose,
  forSeeds,
  points,
  randomModel,
  relativeGap,
  threePoles,
  transferValue,
} from '../../support/models.ts';

const mismatch = (full, reduced, s, derivative = false) =>
  relativeGap(transferValue(reduced, s, derivative), transferValue(full, s, derivative));

describe('balanced truncation', () => {
  it.each([undefined, 1])(
    'is stable, and errs between the next Hankel value and its bound (sample time %s)',
    (sampleTime) => {
      forSeeds(6, (seed) => {
        const model = randomModel(seed, { inputs: 2, outputs: 3, withE: true, withD: true, sampleTime });
        const result = reduce(model, 'bt', { order: 4 });
        const error = hinfError(model, result.model).value;
        expect([result.stable, result.bounds.hinf.quality]).toEqual([true, 'bound']);
        expect(error).toBeGreaterThanOrEqual(denseBalancing(model).values[4]);
        expect(error).toBeLessThanOrEqual(result.bounds.hinf.value);
      });
    },
  );
});

describe.each(['irka', 'isrk'])('%s', (method) => {
  it('interpolates at its mirrored poles once it has converged, so that the norms obey Pythagoras', () => {
    let converged = 0;
    forSeeds(8, (seed) => {
      const model = randomModel(seed, { withE: true });
      const result = reduce(model, method, { order: 4, tol: 1e-9 });
      if (result.status !== 'converged') return;
      converged++;
      for (const s of allPoles(result.model).map(negated)) {
        expect(mismatch(model, result.model, s)).toBeLessThan(1e-6);
        if (method === 'irka') expect(mismatch(model, result.model, s, true)).toBeLessThan(1e-6);
      }
      const squares = h2Error(model, result.model).value ** 2 + h2Norm(result.model).value ** 2;
      expectClose(squares, h2Norm(model).value ** 2, 1e-7);
    });
    expect(converged).toBeGreaterThanOrEqual(6);
  });

  it('says so when it stops at the step limit, and interpolates at the shifts that it reports', () => {
    forSeeds(5, (seed) => {
      const model = randomModel(seed);
      const result = reduce(model, method, { shifts: points(1, 2, [1, 3]), maxIter: 1 });
      expect([result.status, result.warnings[0]]).toEqual([
        'max-iterations',
        expect.stringMatching(/Not converged/),
      ]);
      for (const s of result.shifts) expect(mismatch(model, result.model, s)).toBeLessThan(1e-8);
      if (method === 'isrk') expect(result.stable).toBe(true);
    });
  });
});

describe('H2-gradient moment matching', () => {
  it.each(['quasi-newton', 'plain'])('reaches the known optimum of three poles by %s steps', (steps) => {
    const result = reduce(threePoles, 'mm-h2-gradient', { points: points(1), poles: points(-1), steps });
    expect(result.status).toBe('converged');
    expectClose(h2Error(threePoles, result.model).value ** 2, 6.243464e-3, 1e-6);
    expectClose(allPoles(result.model)[0].re, 1 - 2.631401, 1e-5);
  });

  it.each([1, 2])('has the gradient that central differences give, with %d inputs', (inputs) => {
    forSeeds(5, (seed) => {
      const model = randomModel(seed, { inputs, outputs: 2, withE: true });
      const family = interpolationFamily(model, evenTangents(model, points(0, 2, [1, 3])));
      const member = memberWith(family, denseBalancing(model).truncate(4), model.D);
      const direction = seededRandom(seed).matrix(4, inputs);
      const [up, down] = [1e-7, -1e-7].map((h) =>
        squaredError(model, moveMember(member, scale(direction, h))),
      );
      expectClose(dot(errorGradient(model, member), direction), (up - down) / 2e-7, 1e-5);
    });
  });

  it.each(['quasi-newton', 'plain'])(
    'interpolates, stays stable and never gets worse, by %s steps',
    (steps) => {
      forSeeds(4, (seed) => {
        const model = randomModel(seed, { withE: true, withD: true });
        const options = { points: points(0, 2, [0, 1]), steps, maxIter: 15 };
        const iterates = [];
        reduce(model, 'mm-h2-gradient', options, { onStep: (_, { outcome }) => iterates.push(outcome) });
        const errors = iterates.at(-1).convergence.steps.map(({ error }) => error);
        expect(errors).toEqual(errors.toSorted((a, b) => b - a));
        expect(errors.at(-1)).toBeLessThan(errors[0]);
        for (const { model: reduced, stable } of iterates) {
          expect(stable).toBe(true);
          for (const s of options.points) expect(mismatch(model, reduced, s)).toBeLessThan(1e-8);
        }
      });
    },
  );
});

describe.each(['irka', 'isrk', 'mm-h2-gradient', 'bt'])('%s, on awkward input,', (method) => {
  const refusing = method === 'bt' ? { unstable: 'refuse' } : {};
  const diagonalModel = (poles, weights) =>
    stateSpace({ A: diagonal(poles), B: columnVector(weights), C: rowVector(poles.map(() => 1)) });

  it('returns the smaller exact model where the order exceeds the rank', () => {
    const model = diagonalModel([-1, -1, -2, -2, -3, -4], [1, 1, 1, 1, 0, 0]);
    const result = reduce(model, method, { order: 4 });
    expect([result.order, result.warnings.join()]).toEqual([2, expect.stringMatching(/numerical rank is 2/)]);
    expect(h2Error(model, result.model).relative).toBeLessThan(1e-13);
  });

  it('names the unstable pole, the order out of range and the model without a path', () => {
    expect(() => reduce(diagonalModel([-1, 0.5, -2], [1, 1, 1]), method, { order: 1, ...refusing })).toThrow(
      /unstable.*0\.5/,
    );
    expect(() => reduce(randomModel(1), method, { order: 13 })).toThrow(/order 13 is out of range/);
    expect(() => reduce(randomModel(1), method, { order: 0 })).toThrow(/order must be at least 1/);
    expect(() => reduce(diagonalModel([-1, -2], [0, 0]), method, { order: 1 })).toThrow(/nothing to reduce/);
  });

  it('gives the same relative error whatever the units of time and gain', () => {
    const model = randomModel(5, { inputs: 2, outputs: 2 });
    const errors = [1, 1e9, 1e-6].map((factor) => {
      const scaled = stateSpace({ ...model, A: scale(model.A, factor), C: scale(model.C, factor ** 2) });
      return h2Error(scaled, reduce(scaled, method, { order: 4 }).model).relative;
    });
    errors.forEach((error) => expectClose(error, errors[0], 1e-6));
  });
});

it('names a shift that lies on a pole, or lacks its conjugate', () => {
  const model = stateSpace({
    A: diagonal([-1, -2, -3]),
    B: columnVector([1, 1, 1]),
    C: rowVector([1, 1, 1]),
  });
  expect(() => reduce(model, 'irka', { shifts: points(-2, 1) })).toThrow(/shift -2 lies on a pole/);
  expect(() => reduce(model, 'irka', { shifts: [{ re: 1, im: 2 }] })).toThrow(/shift 1\+2i has no conjugate/);
});
