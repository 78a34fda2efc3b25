// Solves other than by sparse LU: on a Schur form, and by GMRES.
import { describe, expect, it, vi } from 'vitest';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { complexSubtract, toComplex } from '../../../core/linalg/complex-matrix.ts';
import { inner, multiply, orthonormalize } from '../../../core/linalg/dense.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import {
  add,
  beside,
  columnVector,
  combine,
  diagonal,
  norm,
  scale,
  transpose,
} from '../../../core/linalg/matrix.ts';
import { PRECONDITIONERS } from '../../../core/linalg/preconditioners.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { combineAny, sparseIdentity } from '../../../core/linalg/sparse.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { equivalentInput } from '../../../core/methods/common/krylov/inexact-errors.ts';
import { project } from '../../../core/models/algebra.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { discretize } from '../../../core/models/discretize.ts';
import { iterativePencils } from '../../../core/models/iterative-pencil.ts';
import { atShift, directPencil } from '../../../core/models/pencil.ts';
import { sweepPencil } from '../../../core/models/schur-pencil.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { converged, diagnostic, expectValues, interpolationError } from '../../support/interpolation.ts';
import { expectClose, points, randomModel, relativeGap, transferValue } from '../../support/models.ts';

const flow = (size = 8) => buildExample('convection-diffusion', { size });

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

  it.each([8, 9, 10, 13])('refuses an unstable model of size %i', (size) => {
    const model = flow(size);
    const slowest = Math.max(...allPoles(model).map(({ re }) => re));
    const unstable = stateSpace({
      ...model,
      A: combineAny(1, model.A, -1.2 * slowest, sparseIdentity(model.A.rows)),
    });
    expect(() => reduce(unstable, 'irka', { order: 2, ...gmres })).toThrow(/needs a stable model/);
  });

  it('flags solves that miss their tolerance', () => {
    const model = flow();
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
