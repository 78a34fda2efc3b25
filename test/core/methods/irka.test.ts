// Reference values are from Gugercin, Antoulas and Beattie (2008) and from Beattie, Drmač and Gugercin, or were
// recomputed from those papers with SciPy.
import { describe, expect, it } from 'vitest';
import { h2Error } from '../../../core/analysis/h2.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex, distance, minus, modulus, negated, plus, scaled } from '../../../core/linalg/complex.ts';
import {
  complexMultiply,
  complexNorm,
  complexSubtract,
  complexTabulate,
} from '../../../core/linalg/complex-matrix.ts';
import { matchingDistance } from '../../../core/linalg/conjugates.ts';
import { outer } from '../../../core/linalg/dense.ts';
import {
  add,
  columnVector,
  diagonal,
  dot,
  fromRows,
  rowVector,
  scale,
  subtract,
} from '../../../core/linalg/matrix.ts';
import { backwardError, conditioning } from '../../../core/methods/h2/conditioning.ts';
import { curvature, poleSensitivity } from '../../../core/methods/h2/pole-sensitivity.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { tangentialBases } from '../../../core/methods/shared/krylov-bases.ts';
import { chartAround, modelAt, survey } from '../../../core/methods/shared/model-chart.ts';
import { feedback, lengthOf, matchedTo, placedPoles } from '../../../core/methods/shared/primitive-form.ts';
import {
  dampedShifts,
  hausdorffDistance,
  polynomialShifts,
} from '../../../core/methods/shared/shift-updates.ts';
import { evenTangents, mirroredPoles, mirrorPole } from '../../../core/methods/shared/tangents.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { project } from '../../../core/models/algebra.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { converged, diagnostic, expectValues, interpolationError } from '../../support/interpolation.ts';
import { expectClose, forSeeds, points, randomModel } from '../../support/models.ts';

const fom = (k) => buildExample(`fom-${k}`);

/** (−s² + 1.75s + 1.25) / (s³ + 2s² + 17s/16 + 15/32), whose optimum of order 1 repels the plain iteration. */
const repelling = stateSpace({
  A: fromRows([
    [-2, -17 / 16, -15 / 32],
    [1, 0, 0],
    [0, 1, 0],
  ]),
  B: columnVector([1, 0, 0]),
  C: rowVector([-1, 1.75, 1.25]),
});

function projection(system, shifts) {
  const curvatures = [];
  const bases = tangentialBases(system, evenTangents(system, shifts), undefined, (resolvent) =>
    curvatures.push(curvature(system, resolvent)),
  );
  const model = project(system, bases);
  return { ...bases, shifts, model, ...poleSensitivity(model, shifts, curvatures) };
}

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

describe('the Newton update', () => {
  it('takes the published steps on FOM-1', () => {
    const { steps } = converged(fom(1), { shifts: points(1e4), update: 'newton', tol: 1e-8 }).convergence;
    [0.99941, 0.50112, 0.495188, 0.495187].forEach((shift, k) =>
      expectClose(steps[k + 1].shifts[0].re, shift, 1e-5),
    );
  });

  it('reaches the repelling fixed point, and reports its sensitivity', () => {
    const result = converged(repelling, {
      shifts: points(2000),
      update: 'newton',
      tol: 1e-9,
      diagnose: true,
    });
    const [[shift, , , , sensitivity]] = diagnostic(result, 'Primitive form').rows;
    expectClose(shift.re, 0.2727216, 3e-7);
    expectClose(result.model.B.data[0] * result.model.C.data[0], 0.97197, 1e-6);
    expectClose(sensitivity, 1.372815, 1e-6);
  });

  it.each([undefined, 1])(
    'has the Jacobian of finite differences, and converges quadratically (sample time %s)',
    (sampleTime) => {
      forSeeds(3, (seed) => {
        const model = randomModel(seed, { withE: true, sampleTime });
        const { poles, jacobian } = projection(model, points(2, [1.5, 1]));
        const move = points(1, [0.3, -0.7]);
        const [up, down] = [1e-6, -1e-6].map((h) =>
          matchedTo(
            poles,
            projection(
              model,
              points(2, [1.5, 1]).map((s, j) => plus(s, scaled(move[j], h))),
            ).poles,
          ),
        );
        const expected = complexTabulate(3, 1, (i) => scaled(minus(up[i], down[i]), 5e5));
        const actual = complexMultiply(
          jacobian,
          complexTabulate(3, 1, (j) => move[j]),
        );
        expect(complexNorm(complexSubtract(actual, expected))).toBeLessThan(1e-4 * complexNorm(expected));

        const { shifts } = converged(model, { order: 3, start: 'balanced', tol: 1e-10 });
        const near = converged(model, {
          shifts: shifts.map((s) => scaled(s, 1.0001)),
          update: 'newton',
          tol: 1e-10,
        });
        expectValues(near.shifts, shifts, 1e-8);
        expect(near.iterations).toBeLessThanOrEqual(4);
      });
    },
  );
});

describe('pole placement', () => {
  it('has the published feedbacks and damped step on FOM-1', () => {
    const step = projection(fom(1), points(1, 2));
    expectValues(step.poles, points(-1.062984, -2.648505), 1e-6);
    expectValues(feedback(step.shifts, step.poles), points(-7.526809, 14.238298), 1e-6);
    expectValues(feedback(step.shifts, points(-1, -2)), points(-6, 12), 1e-14);
    expectClose(conditioning(step).cauchy, 31.26, 2e-4);
    const { steps } = reduce(fom(1), 'irka', {
      shifts: step.shifts,
      update: 'damped',
      stop: 'backward-error',
      maxIter: 2,
    }).convergence;
    expectClose(steps[0].change, 0.25447, 2e-5);
    expectValues(steps[1].shifts, points(1.03944, 2.316305), 1e-6);
  });

  it.each([false, true])('places the poles, and its two damped forms agree (discrete: %s)', (discrete) => {
    forSeeds(5, (seed) => {
      const shifts = points(3, [1.5, 1], 2);
      const { poles } = projection(
        randomModel(seed, { withE: true, sampleTime: discrete ? 1 : undefined }),
        shifts,
      );
      const step = { shifts, mirrored: poles.map((pole) => mirrorPole(pole, discrete)), discrete };
      expectValues(placedPoles(shifts, feedback(shifts, poles)), poles, 1e-8);
      expectValues(dampedShifts(step, 0), shifts, 1e-8);
      expectValues(dampedShifts(step, 1), step.mirrored, 1e-8);
      expectValues(dampedShifts(step, 0.3), polynomialShifts(step, 0.3), 1e-8);
      expect(hausdorffDistance(shifts, step.mirrored)).toBeLessThanOrEqual(
        matchingDistance(shifts, step.mirrored),
      );
    });
  });

  it.each(['damped', 'polynomial'])('converges by %s steps where they are short enough', (update) => {
    const options = { shifts: points(0.27), update, tol: 1e-8 };
    expect(reduce(repelling, 'irka', { ...options, damping: [0.9], maxIter: 60 }).status).toBe(
      'max-iterations',
    );
    expectClose(converged(repelling, { ...options, damping: [1, 0.9, 0.5] }).error, 0.75389, 1e-6);
    expectClose(
      converged(fom(3), { ...options, shifts: points(1, 2), damping: [0.75], maxIter: 40 }).error,
      0.244268,
      5e-6,
    );
  });

  it.each(['hausdorff', 'backward-error'])('stops by the %s rule at the same fixed point', (stop) => {
    expectClose(converged(fom(2), { shifts: points(1, 2, 3), stop, tol: 1e-8 }).error, 1.17101e-1, 5e-6);
  });

  it('refuses several channels before any step', () => {
    const model = randomModel(1, { inputs: 2 });
    expect(() => reduce(model, 'irka', { order: 2, update: 'newton' })).toThrow(
      /update newton needs one input/,
    );
    expect(() => reduce(model, 'irka', { order: 2, stop: 'backward-error' })).toThrow(
      /stop backward-error needs/,
    );
  });
});

describe('the backward error', () => {
  it('has the recomputed sizes and bounds on FOM-1', () => {
    const system = stateSpace({
      A: fromRows([
        [0, 0, 0, -150],
        [1, 0, 0, -245],
        [0, 1, 0, -113],
        [0, 0, 1, -19],
      ]),
      B: columnVector([4, 1, 0, 0]),
      C: rowVector([0, 0, 0, 1]),
    });
    const result = reduce(system, 'irka', { shifts: points(1.1, 2.5), maxIter: 1, diagnose: true });
    const [gap, , input, state] = diagnostic(result, 'Backward error of stopping').rows;
    const expected = [3.0504e-3, 7.6942e-4, 1.055, 7.0154e-5, 116.2];
    [gap[1], ...input.slice(1), ...state.slice(1)].forEach((value, k) =>
      expectClose(value, expected[k], 5e-4),
    );
  });

  it('gives a nearby model that the form with poles at −σ interpolates, within its bounds', () => {
    forSeeds(4, (seed) => {
      const system = randomModel(seed);
      const shifts = converged(system, { order: 3, start: 'balanced' }).shifts.map((s) => scaled(s, 1.001));
      const step = projection(system, shifts);
      const { inputChange, g, input, state, reverseGap } = backwardError(system, step);
      const [q, f] = [step.poles, shifts.map(negated)].map((poles) => feedback(shifts, poles));
      expect(lengthOf(q.map((own, i) => minus(own, f[i])))).toBeLessThanOrEqual(reverseGap * lengthOf(q));
      expect([input.size <= input.bound, state.size <= state.bound]).toEqual([true, true]);
      const nearby = stateSpace({
        ...system,
        A: add(system.A, outer(inputChange, g)),
        B: subtract(system.B, inputChange),
      });
      // At σⱼ the form (Σ − feᵀ, f, c) has the value cⱼ = G(σⱼ).
      for (const s of shifts) expect(interpolationError(system, nearby, s)).toBeLessThan(1e-8);
      expect(input.size).toBeGreaterThan(1e-7);
    });
  });

  it('bounds how far a change of q moves the poles', () => {
    forSeeds(4, (seed) => {
      const step = projection(randomModel(seed), points(1, 2, 4));
      const moved = placedPoles(
        step.shifts,
        feedback(step.shifts, step.poles).map((q) => plus(q, complex(1e-7))),
      );
      const changes = matchedTo(step.poles, moved).map(
        (pole, k) => distance(pole, step.poles[k]) / modulus(step.poles[k]),
      );
      expect(Math.hypot(...changes)).toBeLessThan(conditioning(step).poleBound * Math.sqrt(3) * 1e-7);
    });
  });
});
