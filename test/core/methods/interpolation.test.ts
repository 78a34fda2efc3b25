import { describe, expect, it, vi } from 'vitest';
import { assess } from '../../../core/analysis/assess.ts';
import { h2Error, h2Scale } from '../../../core/analysis/h2.ts';
import { modesOf } from '../../../core/analysis/modes.ts';
import { errorTerms, h2InnerProduct } from '../../../core/analysis/optimality.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex } from '../../../core/linalg/complex.ts';
import {
  complexAt,
  complexMultiply,
  complexSubtract,
  complexTabulate,
  toComplex,
} from '../../../core/linalg/complex-matrix.ts';
import { inner, multiply, orthonormalize } from '../../../core/linalg/dense.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import {
  add,
  beside,
  columnVector,
  combine,
  diagonal,
  identity,
  norm,
  rowVector,
  scale,
  transpose,
} from '../../../core/linalg/matrix.ts';
import { PRECONDITIONERS } from '../../../core/linalg/preconditioners.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { combineAny, sparseIdentity, toDense } from '../../../core/linalg/sparse.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { equivalentInput } from '../../../core/methods/shared/inexact-errors.ts';
import { mirroredPoles } from '../../../core/methods/shared/tangents.ts';
import { project } from '../../../core/models/algebra.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { discretize } from '../../../core/models/discretize.ts';
import { iterativePencils } from '../../../core/models/iterative-pencil.ts';
import { atShift, directPencil } from '../../../core/models/pencil.ts';
import { sweepPencil } from '../../../core/models/schur-pencil.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { converged, diagnostic, expectValues, interpolationError } from '../../support/interpolation.ts';
import {
  expectClose,
  forSeeds,
  points,
  randomModel,
  relativeGap,
  transferValue,
} from '../../support/models.ts';

const vector = (values) => complexTabulate(values.length, 1, (i) => values[i]);
const sum = (values) => values.reduce((total, value) => total + value);
const flow = (size = 8) => buildExample('convection-diffusion', { size });

/** C·(K⁻¹E)ᵏ·K⁻¹B, by dense solves. */
function moment(system, s, k) {
  const E = system.E ? toDense(system.E) : identity(system.A.rows);
  const factor = kernel().complexLu({ re: combine(s.re, E, -1, toDense(system.A)), im: scale(E, s.im) });
  let X = factor.solve(system.B);
  for (let j = 0; j < k; j++) X = factor.solve(complexMultiply(E, X));
  return complexMultiply(system.C, X);
}

describe('rational Krylov', () => {
  it.each([
    ['two', { sampleTime: undefined }, false, 4],
    ['one', { sampleTime: undefined }, false, 2],
    ['two', { sampleTime: 1 }, false, 4],
    ['two', { inputs: 2, outputs: 2 }, true, 4],
    ['one', { inputs: 2, outputs: 3 }, true, 2],
  ])('matches moments from %s sides (%o)', (sides, shape, block, count) => {
    forSeeds(3, (seed) => {
      const model = randomModel(seed, { order: 20, withE: true, withD: true, ...shape });
      const shifts = points(1.2, [0.5, 1]);
      const reduced = reduce(model, 'krylov', { shifts, order: 6 * model.B.cols, sides, block }).model;
      const gap = (s, k) => relativeGap(moment(reduced, s, k), moment(model, s, k));
      expect(reduced.D).toEqual(model.D);
      for (const s of shifts) for (let k = 0; k < count; k++) expect(gap(s, k)).toBeLessThan(1e-8);
      expect(gap(shifts[1], count)).toBeGreaterThan(1e-7);
    });
  });

  it('takes directions, and left shifts of their own', () => {
    const model = randomModel(3, { inputs: 2, outputs: 3, withE: true });
    const [shifts, leftShifts] = [points(1, [2, 1]), points(0, 3, 4)];
    const rightDirections = [complex(1), complex(-2), complex(0, 1), complex(3)];
    const leftDirection = points(1, 0, 2);
    const leftDirections = leftShifts.flatMap(() => leftDirection);
    const reduced = reduce(model, 'krylov', { shifts, leftShifts, rightDirections, leftDirections }).model;
    const errors = [
      ...[0, 1].map((k) =>
        interpolationError(model, reduced, shifts[k], {
          right: vector(rightDirections.slice(2 * k, 2 * k + 2)),
        }),
      ),
      ...leftShifts.map((s) => interpolationError(model, reduced, s, { left: vector(leftDirection) })),
    ];
    expect(Math.max(...errors)).toBeLessThan(1e-10);
    expect(interpolationError(model, reduced, shifts[0])).toBeGreaterThan(1e-4);
  });

  it('keeps a dissipative model stable from one side, and takes an unstable one', () => {
    forSeeds(5, (seed) => {
      const model = randomModel(seed);
      expect(reduce(model, 'krylov', { shifts: points([0, 1], 0.1), sides: 'one' }).stable).toBe(true);
      const unstable = stateSpace({ ...model, A: scale(model.A, -1) });
      const result = reduce(unstable, 'krylov', { order: 3 });
      for (const s of result.shifts) expect(interpolationError(unstable, result.model, s)).toBeLessThan(1e-8);
    });
  });

  it.each([
    [{ shifts: points(1, 2), order: 3 }, /order 3 must be a multiple of 2/],
    [{}, /Give an order/],
    [{ shifts: points(1), leftShifts: points(2, 3) }, /as many shifts as left shifts/],
    [{ shifts: points(1), rightDirections: points(1, 2, 3) }, /need 2 values/],
    [{ shifts: points(1), block: true }, /as many inputs as outputs/],
  ])('refuses %j', (options, message) => {
    expect(() => reduce(randomModel(1, { inputs: 2 }), 'krylov', options)).toThrow(message);
  });
});

describe('fixed poles', () => {
  it('has the recomputed residues and error on FOM-1', () => {
    const model = buildExample('fom-1');
    const reduced = reduce(model, 'fixed-poles', { poles: points(-1, -2) }).model;
    const residues = modesOf(reduced).map(({ right, left }) =>
      complexAt(
        complexMultiply(complexMultiply(reduced.C, right), complexMultiply(reduced.B, left, true)),
        0,
        0,
      ),
    );
    expectValues(residues, points(0.0561688, -0.0558442), 1e-6);
    expectClose(h2Error(model, reduced).relative, 0.112333, 5e-6);
  });

  it.each([{}, { sampleTime: 1, outputs: 2 }, { inputs: 2 }, { inputs: 3, outputs: 2 }])(
    'keeps the poles and interpolates at their mirror images, so that the norms obey Pythagoras (%o)',
    (shape) => {
      forSeeds(3, (seed) => {
        const model = randomModel(seed, { withE: true, ...shape });
        const poles = points(-0.5, [-0.3, 0.8]);
        const result = reduce(model, 'fixed-poles', { poles, tol: 1e-14 });
        expect(result.status).toBe('converged');
        expectValues(allPoles(result.model), poles, 1e-12);
        expectClose(
          Math.hypot(h2Error(model, result.model).value, h2Scale(result.model)),
          h2Scale(model),
          1e-10,
        );
        for (const { shift, right, left } of mirroredPoles(result.model))
          for (const side of [{ right }, { left }])
            expect(interpolationError(model, result.model, shift, side)).toBeLessThan(1e-5);
      });
    },
  );

  it('takes a pole twice, improves on truncation by default, and refuses an unstable pole', () => {
    const model = randomModel(2);
    const double = reduce(model, 'fixed-poles', { poles: points(-1, -1) }).model;
    expect(interpolationError(model, double, complex(1), { derivative: true })).toBeLessThan(1e-10);
    const [own, truncated] = ['fixed-poles', 'bt'].map(
      (id) => h2Error(model, reduce(model, id, { order: 4 }).model).value,
    );
    expect(own).toBeLessThan(truncated);
    expect(() => reduce(model, 'fixed-poles', { poles: points(-1, 0) })).toThrow(/pole 0 is not stable/);
  });
});

describe('the optimality check', () => {
  const residuals = (model, reduced) =>
    diagnostic(assess(model, reduced, { curves: false }), 'H2 optimality').rows.map((row) => row[1]);

  it.each([{}, { inputs: 2, outputs: 3, withD: true }, { sampleTime: 1 }])(
    'tells an optimum from a truncation (%o)',
    (shape) => {
      const model = randomModel(4, { withE: true, ...shape });
      const optimal = residuals(model, converged(model, { order: 2, start: 'balanced', tol: 1e-10 }).model);
      expect(optimal).toHaveLength(shape.inputs ? 8 : 7);
      expect(Math.max(...optimal)).toBeLessThan(1e-7);
      expect(Math.min(...residuals(model, reduce(model, 'bt', { order: 2 }).model))).toBeGreaterThan(1e-5);
    },
  );

  it('finds that fixed poles meet the condition on C alone', () => {
    const model = randomModel(4);
    const [value, derivative, , , output] = residuals(
      model,
      reduce(model, 'fixed-poles', { poles: points(-1, -2) }).model,
    );
    expect([value < 1e-10, output < 1e-10, derivative > 1e-3]).toEqual([true, true, true]);
  });

  it('splits the squared error among the poles', () => {
    // By hand, for 1/(s + 1) + 1/(s + 2) against 1/(s + 3): each term is the error at the mirrored pole.
    const [full, reduced] = [[-1, -2], [-3]].map((poles) =>
      stateSpace({
        A: diagonal(poles),
        B: columnVector(poles.map(() => 1)),
        C: rowVector(poles.map(() => 1)),
      }),
    );
    const values = [...errorTerms(full, reduced), ...errorTerms(reduced, full)].map(({ value }) =>
      complex(value),
    );
    expectValues(values, points(1 / 2 + 1 / 3 - 1 / 4, 1 / 3 + 1 / 4 - 1 / 5, 1 / 6 - 1 / 4 - 1 / 5), 1e-14);
    expectClose(h2InnerProduct(full, reduced), 1 / 4 + 1 / 5, 1e-14);
    const model = randomModel(5, { inputs: 2, outputs: 2, sampleTime: 1 });
    const { rows } = diagnostic(
      assess(model, reduce(model, 'bt', { order: 3 }).model, { curves: false }),
      'H2 error by pole',
    );
    expectClose(sum(rows.map((row) => row[2])), 1, 1e-9);
    expect(
      allPoles(model).some((pole) => Math.hypot(pole.re - rows[0][1].re, pole.im - rows[0][1].im) < 1e-10),
    ).toBe(true);
  });
});

function expectSameSolves(pencil, system, tolerance) {
  const B = seededRandom(1).matrix(system.A.rows, 2);
  for (const shift of [complex(3), complex(2, 5)]) {
    for (const transposed of [false, true]) {
      const [own, exact] = [pencil, directPencil(system)].map((each) =>
        atShift(each, shift, (at) => at.solve(B, transposed)),
      );
      expect(relativeGap(own, exact)).toBeLessThan(tolerance);
    }
  }
}

it('solves with a dense model on its Schur form, and still names a shift on a pole', () => {
  const model = randomModel(1, { order: 60, withE: true });
  expectSameSolves(sweepPencil(model), model, 1e-11);
  const uncoupled = stateSpace({
    ...model,
    E: undefined,
    A: diagonal(Array.from({ length: 60 }, (_, k) => -1 - k)),
  });
  expect(() => atShift(sweepPencil(uncoupled), complex(-2), () => 0)).toThrow(/lies on a pole/);
});

describe('GMRES', () => {
  const gmres = { solver: 'gmres' };

  it('solves as LU does, and each preconditioner saves steps', () => {
    const { A } = flow();
    const model = stateSpace({ ...flow(), E: combineAny(1, sparseIdentity(A.rows), -1e-3, A) });
    const [ilu, , none] = PRECONDITIONERS.map((preconditioner) => {
      let steps = 0;
      const pencil = iterativePencils(model, preconditioner)(
        { tolerance: 1e-11, steps: 2000, restart: 15 },
        { onSolve: (solve) => (steps += solve.steps) },
      );
      expectSameSolves(pencil, model, 1e-9);
      expect(
        norm(pencil.withInverseE((solve) => combine(1, multiply(model.E, solve(model.B)), -1, model.B))),
      ).toBeLessThan(1e-10 * norm(model.B));
      return steps;
    });
    expect(ilu).toBeLessThan(none / 2);
  });

  it('needs one step where the incomplete factors are complete', () => {
    const model = randomModel(1, { withE: true });
    const steps = [];
    const pencil = iterativePencils(model, 'ilu')(
      { tolerance: 1e-9, steps: 50, restart: 50 },
      { onSolve: (solve) => steps.push(solve.steps) },
    );
    expectSameSolves(pencil, model, 1e-9);
    expect(new Set(steps)).toEqual(new Set([1]));
  });

  it.each([false, true])(
    'leads IRKA to the exact fixed point without touching the full model (discrete: %s)',
    (discrete) => {
      const model = discrete ? discretize(flow(), { method: 'tustin', sampleTime: 0.01 }) : flow();
      const spies = ['sparseFamily', 'lu', 'complexLu', 'schur', 'eigen'].map((name) =>
        vi.spyOn(kernel(), name),
      );
      const result = reduce(model, 'irka', { order: 3, diagnose: true, ...gmres });
      const sizes = spies.flatMap((spy) => spy.mock.calls.map(([M]) => (M[0] ?? M.re ?? M).rows));
      spies.forEach((spy) => spy.mockRestore());
      expect(Math.max(...sizes)).toBeLessThan(model.A.rows);
      expect([result.status, result.warnings]).toEqual(['converged', []]);
      expectValues(result.shifts, converged(model, { order: 3, start: 'spread', tol: 1e-9 }).shifts, 1e-4);
      for (const row of diagnostic(result, 'Effect of the inexact solves').rows)
        expect(Math.max(row[2], row[3])).toBeLessThan(1e-8);
    },
  );

  it('has ever less to do from warm starts', () => {
    const options = {
      shifts: points(10, 100),
      preconditioner: 'none',
      innerTol: [1e-5],
      maxIter: 25,
      tol: 1e-12,
      update: 'fixed-point',
      ...gmres,
    };
    const [warm, cold] = [true, false].map(
      (warmStart) => diagnostic(reduce(flow(), 'irka', { ...options, warmStart }), 'GMRES steps').series[0].y,
    );
    expect(warm[0]).toBe(cold[0]);
    expect(warm.at(-1)).toBeLessThan(cold.at(-1) / 4);
  });

  it('refuses an unstable model, and flags solves that miss their tolerance', () => {
    const model = flow();
    const slowest = Math.max(...allPoles(model).map(({ re }) => re));
    const unstable = stateSpace({
      ...model,
      A: combineAny(1, model.A, -1.2 * slowest, sparseIdentity(model.A.rows)),
    });
    expect(() => reduce(unstable, 'irka', { order: 2, ...gmres })).toThrow(/needs a stable model/);
    const result = reduce(model, 'krylov', { shifts: points(1, 10), innerMaxIter: 2, ...gmres });
    expect([result.status, result.warnings.join()]).toEqual([
      'max-iterations',
      expect.stringMatching(/missed its tolerance in 4 solves/),
    ]);
  });

  it('reports the interpolation errors that it causes', () => {
    const [model, shifts] = [flow(), points(5, [20, 30])];
    const result = reduce(model, 'krylov', { shifts, innerTol: [1e-2], diagnose: true, ...gmres });
    diagnostic(result, 'Effect of the inexact solves').rows.forEach((row, k) => {
      expectClose(row[5], interpolationError(model, result.model, shifts[k]), 1e-4);
      expectClose(row[6], interpolationError(model, result.model, shifts[k], { derivative: true }), 1e-4);
    });
  });

  it.each([
    [1e-2, [-4.908855e-6, -3.489157e-6]],
    [1e-3, [-4.969636e-8, -3.532184e-8]],
  ])('obeys Lemmas 3.1 and 3.3 for residuals of size %d', (t, errors) => {
    const ones = columnVector([1, 1, 1, 1]);
    const model = stateSpace({ A: diagonal([-1, -2, -3, -4]), B: ones, C: transpose(ones) });
    const [db, dc] = [columnVector([t, 0, 0, 0]), columnVector([0, 0, 0, t])];
    const solved = (s, rhs) => atShift(directPencil(model), s, (at) => at.solve(rhs));
    const shifts = points(1, 2);
    const [V, W] = [db, dc].map((delta) =>
      orthonormalize(beside(shifts.map((s) => solved(s, add(ones, delta)).re))),
    );
    shifts.forEach((shift, k) => {
      const change = equivalentInput(
        model,
        { V, W },
        { shift, x: solved(shift, add(ones, db)), rhs: toComplex(ones) },
      );
      const response = solved(shift, change).re;
      const error = complexSubtract(
        transferValue(project(model, { V, W }), shift),
        transferValue(model, shift),
      ).re;
      for (const value of [error, inner(ones, response), scale(inner(dc, response), -1)])
        expectClose(value.data[0], errors[k], 1e-6);
      expect(norm(inner(W, change.re))).toBeLessThan(1e-14);
    });
  });
});
