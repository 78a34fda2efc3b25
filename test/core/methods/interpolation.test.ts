import { describe, expect, it } from 'vitest';
import { h2Error, h2Scale } from '../../../core/analysis/norms/h2.ts';
import { modesOf } from '../../../core/analysis/modes/modes.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { complexAt, complexMultiply, complexTabulate } from '../../../core/linalg/complex-matrix.ts';
import { kernel } from '../../../core/linalg/kernel.ts';
import { combine, identity, scale } from '../../../core/linalg/matrix.ts';
import { toDense } from '../../../core/linalg/sparse.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { mirroredPoles } from '../../../core/methods/common/krylov/tangents.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { expectValues, interpolationError } from '../../support/interpolation.ts';
import { expectClose, forSeeds, points, randomModel, relativeGap } from '../../support/models.ts';

const vector = (values) => complexTabulate(values.length, 1, (i) => values[i]);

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
