// Reference values are from Gugercin, Antoulas and Beattie (2008) and from Beattie, Drmač and Gugercin, or were
// recomputed from those papers with SciPy.
import { describe, expect, it } from 'vitest';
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
import { add, columnVector, fromRows, rowVector, subtract } from '../../../core/linalg/matrix.ts';
import { backwardError, conditioning } from '../../../core/methods/h2-optimal/irka/conditioning.ts';
import { curvature, poleSensitivity } from '../../../core/methods/h2-optimal/irka/pole-sensitivity.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { tangentialBases } from '../../../core/methods/common/krylov/bases.ts';
import {
  feedback,
  lengthOf,
  matchedTo,
  placedPoles,
} from '../../../core/methods/common/shifts/primitive-form.ts';
import {
  dampedShifts,
  hausdorffDistance,
  polynomialShifts,
} from '../../../core/methods/common/shifts/updates.ts';
import { evenTangents, mirrorPole } from '../../../core/methods/common/krylov/tangents.ts';
import { project } from '../../../core/models/algebra.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { converged, diagnostic, expectValues, interpolationError } from '../../support/interpolation.ts';
import { expectClose, forSeeds, points, randomModel, repelling } from '../../support/models.ts';

const fom = (k) => buildExample(`fom-${k}`);

function projection(system, shifts) {
  const curvatures = [];
  const bases = tangentialBases(system, evenTangents(system, shifts), undefined, (resolvent) =>
    curvatures.push(curvature(system, resolvent)),
  );
  const model = project(system, bases);
  return { ...bases, shifts, model, ...poleSensitivity(model, shifts, curvatures) };
}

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
