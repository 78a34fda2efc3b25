// Reference values are from Gugercin, Antoulas and Beattie (2008) and from Beattie, Drmač and Gugercin, or were
// recomputed from those papers with SciPy.
import { describe, expect, it } from 'vitest';
import { h2Error } from '../../../core/analysis/norms/h2.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { matchingDistance } from '../../../core/linalg/conjugates.ts';
import { columnVector, diagonal, dot, rowVector, scale } from '../../../core/linalg/matrix.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { tangentialBases } from '../../../core/methods/common/krylov/bases.ts';
import { chartAround, modelAt, survey } from '../../../core/methods/common/shifts/model-chart.ts';
import { mirroredPoles } from '../../../core/methods/common/krylov/tangents.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { project } from '../../../core/models/algebra.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { converged, diagnostic, expectValues, interpolationError } from '../../support/interpolation.ts';
import { expectClose, forSeeds, points, randomModel, repelling } from '../../support/models.ts';

const fom = (k) => buildExample(`fom-${k}`);

describe('with only an order', () => {
  it.each([
    [1, [4.26825e-1, 3.92904e-2, 1.30472e-3]],
    [2, [undefined, undefined, 1.17101e-1, 8.19867e-3, 2.13223e-3, 5.81684e-5]],
    [3, [4.81753e-1, 2.44268e-1, 5.7351e-2]],
    [4, [9.85084e-2]],
  ])('reaches the errors of Table 5.1 on FOM-%d', (k, errors) => {
    errors.forEach(
      (error, r) => error && expectClose(converged(fom(k), { order: r + 1 }).error, error, 5e-6),
    );
  });

  it('accounts for every step of every start, and ends on the one that it keeps', () => {
    const result = converged(fom(2), { order: 3 });
    const { rows } = diagnostic(result, 'Starts');
    expect(rows.reduce((sum, row) => sum + row[1], 1)).toBe(result.iterations);
    expect(rows[0][3]).toBeGreaterThan(0.2);
    expectClose(rows.find((row) => /kept/.test(row[2]))[3], result.error, 1e-9);
    expectClose(result.convergence.steps.at(-1).error, result.error, 1e-9);
    expect(result.notes.join()).toMatch(/Restarted from the dominant poles.*Back to the best/);
  });

  it('keeps a converged result when the step limit cuts a further start short', () => {
    const first = converged(fom(2), { order: 3, start: 'balanced' });
    const cut = converged(fom(2), { order: 3, maxIter: first.iterations + 3 });
    expect([cut.iterations, cut.error]).toEqual([first.iterations + 3, first.error]);
  });

  it.each([
    { inputs: 1, outputs: 1 },
    { inputs: 2, outputs: 3, withE: true, withD: true },
    { inputs: 2, outputs: 1, withE: true, withD: true, sampleTime: 0.1 },
  ])('interpolates at its mirrored poles, and is no worse than truncation: %o', (shape) => {
    forSeeds(3, (seed) => {
      const [model, order] = [randomModel(seed, shape), 1 + (seed % 5)];
      const result = converged(model, { order, tol: 1e-9 });
      expect(result.error).toBeLessThanOrEqual(h2Error(model, reduce(model, 'bt', { order }).model).relative);
      for (const { shift, right, left } of mirroredPoles(result.model)) {
        for (const condition of [{ right }, { left }, { right, left, derivative: true }])
          expect(interpolationError(model, result.model, shift, condition)).toBeLessThan(1e-6);
      }
    });
  });

  it('finds the better minimum of FOM-4 from the dominant pole', () => {
    expectClose(converged(fom(4), { order: 1, start: 'dominant' }).error, 9.85084e-2, 5e-6);
  });

  it('resumes from any step to the same result', () => {
    const checkpoints = [];
    const whole = reduce(fom(2), 'irka', { order: 3 }, { onStep: (_, own) => checkpoints.push(own) });
    for (const resume of checkpoints.slice(0, -1).filter((_, k) => k % 12 === 1)) {
      const resumed = reduce(fom(2), 'irka', { order: 3 }, { resume: structuredClone(resume) });
      expect([resumed.model, resumed.iterations, resumed.notes]).toEqual([
        whole.model,
        whole.iterations,
        whole.notes,
      ]);
    }
  });
});

describe('recovery', () => {
  it('has the gradient of the H2 error that central differences give', () => {
    forSeeds(3, (seed) => {
      const model = randomModel(seed, { inputs: 2, outputs: 3, withE: true });
      const { chart } = chartAround(reduce(model, 'bt', { order: 4 }).model);
      const { downhill } = survey(chart, project(model, tangentialBases(model, mirroredPoles(chart.centre))));
      const direction = seededRandom(seed).matrix(4, 5);
      const [up, down] = [1e-6, -1e-6].map(
        (h) => h2Error(model, modelAt(chart, scale(direction, h))).value ** 2,
      );
      expectClose(-2 * dot(downhill, direction), (up - down) / 2e-6, 1e-5);
    });
  });

  it('reaches a fixed point that repels the plain iteration, and says how', () => {
    const options = { shifts: points(0.27), tol: 1e-8 };
    expect(reduce(repelling, 'irka', { ...options, update: 'fixed-point', maxIter: 60 }).status).toBe(
      'max-iterations',
    );
    const result = converged(repelling, options);
    expectValues(result.shifts, points(0.2727216), 3e-7);
    expect(result.notes.join()).toMatch(/Step \d+: The shifts .* quasi-Newton/);
  });

  it('names a cycle of the plain iteration, and leaves it by default', () => {
    const plain = reduce(fom(2), 'irka', { shifts: points(1), update: 'fixed-point', maxIter: 60 });
    const history = plain.convergence.steps.map(({ shifts }) => shifts);
    expect(plain.warnings.join()).toMatch(/cycle with period 4/);
    expectValues(history.at(-1), history.at(-5), 0.02);
    expect(matchingDistance(history.at(-1), history.at(-3))).toBeGreaterThan(0.2);
    converged(fom(2), { shifts: points(1) });
  });

  it('ends when only rounding moves the shifts', () => {
    const rates = range(30).map((k) => -1 - k);
    const ones = rates.map(() => 1);
    const model = stateSpace({ A: diagonal(rates), B: columnVector(ones), C: rowVector(ones) });
    const result = converged(model, { order: 13, tol: 1e-15 });
    expect(result.error).toBeLessThan(1e-11);
    expect(result.notes.join()).toMatch(/only the noise/);
    expect(result.iterations).toBeLessThan(40);
  });
});

describe('from given shifts', () => {
  it.each([points(-1.01, -2.01, -30000), points(0, 10, 3), points(1, 10, 3), points(0.01, 20, 10000)])(
    'finds the poles of FOM-2 from start %#',
    (...shifts) => {
      const { model } = converged(fom(2), { shifts, tol: 1e-8 });
      expectValues(allPoles(model), points(-6.221668, [-0.617744, 1.562814]), 1e-6);
    },
  );

  it.each([
    [0.4799, 0.994935],
    [0.4801, 9.85084e-2],
  ])('goes to the minimum of FOM-4 on the side of %d', (shift, error) => {
    expectClose(converged(fom(4), { shifts: points(shift) }).error, error, 5e-6);
  });
});
