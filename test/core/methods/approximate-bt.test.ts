// The guarantees of Wolf, Panzer and Lohmann (2013) and Salimbahrami (2010), on seeded models.
import { describe, expect, it } from 'vitest';
import { denseBalancing } from '../../../core/analysis/gramians/balancing.ts';
import { h2Error } from '../../../core/analysis/norms/h2.ts';
import { lyapunov } from '../../../core/equations/dense.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { negated } from '../../../core/linalg/complex.ts';
import { matchingDistance } from '../../../core/linalg/conjugates.ts';
import { inner, multiply, outer, product } from '../../../core/linalg/dense.ts';
import {
  add,
  columnVector,
  diagonal,
  norm,
  rowVector,
  scale,
  subtract,
  transpose,
} from '../../../core/linalg/matrix.ts';
import { range } from '../../../core/linalg/spacing.ts';
import { ADI } from '../../../core/methods/balancing/approximate/stages.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { tangentialBases } from '../../../core/methods/common/krylov/bases.ts';
import { evenTangents } from '../../../core/methods/common/krylov/tangents.ts';
import { project } from '../../../core/models/algebra.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { grown, relaxation } from '../../support/approximate-bt.ts';
import { diagnosticStarting } from '../../support/interpolation.ts';
import { expectClose, forSeeds, points, randomModel, transferGap } from '../../support/models.ts';

const METHODS = ['bt-adi', 'bt-rksm', 'bt-two-step', 'bt-adi-two-step', 'bt-cross-gramian'];

describe.each(METHODS)('%s', (method) => {
  const channels = method === 'bt-cross-gramian' ? {} : { inputs: 3, outputs: 2 };

  it.each([undefined, 0.1])(
    'comes near to dense truncation by its defaults, with sample time %s',
    (sampleTime) => {
      forSeeds(2, (seed) => {
        const model = randomModel(seed, { order: 20, ...channels, withE: true, withD: true, sampleTime });
        const result = reduce(model, method, { order: 5 });
        expect([result.status, result.stable, result.order]).toEqual(['converged', true, 5]);
        expect(h2Error(denseBalancing(model).truncate(5), result.model).relative).toBeLessThan(2e-3);
      });
    },
  );

  it('gives the same relative error whatever the units of time and gain', () => {
    const model = relaxation(3);
    const errors = [1, 1e9, 1e-6].map((factor) => {
      const scaled = stateSpace({ ...model, A: scale(model.A, factor), C: scale(model.C, factor ** 2) });
      return h2Error(scaled, reduce(scaled, method, { order: 4 }).model).relative;
    });
    for (const error of errors) expectClose(error, errors[0], 1e-4);
  });

  it('returns the smaller exact model where the order exceeds the rank', () => {
    const [B, C] = [columnVector([1, 1, 1, 1, 0, 0]), rowVector([1, 1, 1, 1, 1, 1])];
    const model = stateSpace({ A: diagonal([-1, -1, -2, -2, -3, -4]), B, C });
    const result = reduce(model, method, { order: 4 });
    expect([result.order, result.warnings.join()]).toEqual([2, expect.stringMatching(/numerical rank of 2/)]);
    expect(h2Error(model, result.model).relative).toBeLessThan(1e-10);
  });

  it('names what is wrong with a request', () => {
    const run =
      (options, model = relaxation(1)) =>
      () =>
        reduce(model, method, options);
    expect(run({ order: 4, shifts: points(1, 2) })).toThrow(/2 columns, too few for order 4/);
    expect(run({ order: 2, shifts: points(1, 2), shiftRule: 'irka' })).toThrow(/not both/);
    expect(run({ order: 2, shiftRule: 'logarithmic', band: [0, 1] })).toThrow(/above zero/);
    expect(run({ order: 1 }, { ...relaxation(1), A: scale(relaxation(1).A, -1) })).toThrow(
      /needs a stable model/,
    );
    const apart = stateSpace({ A: diagonal([-1, -2]), B: columnVector([1, 0]), C: rowVector([0, 1]) });
    expect(run({ order: 1 }, apart)).toThrow(/nothing to reduce/);
  });

  it('takes a second-order model', () => {
    const model = buildExample('bar', { size: 12 });
    const result = reduce(model, method, { order: 4 });
    expect(transferGap(result.model, reduce(model, 'bt', { order: 4 }).model)).toBeLessThan(1e-2);
  });
});

describe('ADI', () => {
  it('has the residual that it reports', () => {
    forSeeds(4, (seed) => {
      const model = randomModel(seed, { inputs: 2, withE: true });
      grown(model, ADI, points(1, [0.5, 2], 3), (stage, { adi }) => {
        const { R } = stage.factors();
        const half = outer(multiply(model.A, R), multiply(model.E, R));
        const residual = add(add(half, transpose(half)), outer(model.B, model.B));
        const F = adi.right.residual;
        expect(norm(subtract(residual, outer(F, F)))).toBeLessThan(1e-9 * norm(model.B) ** 2);
        const result = reduce(model, 'bt-adi', { order: 2, shifts: points(1, [0.5, 2], 3), gramians: true });
        const [name, columns, , relative] = diagnosticStarting(result, 'Low-rank Gramians').rows[0];
        expect([name, columns]).toEqual(['Controllability', 8]);
        expectClose(relative, norm(residual) / norm(outer(model.B, model.B)), 1e-9);
      });
    });
  });

  it('is the projection whose poles are the mirrored shifts', () => {
    forSeeds(4, (seed) => {
      const [model, shifts] = [randomModel(seed), points(0.5, [1, 2])];
      const { V } = tangentialBases(model, evenTangents(model, shifts));
      const C = transpose(subtract(model.B, multiply(V, inner(V, model.B))));
      const { W } = tangentialBases(stateSpace({ ...model, C }), evenTangents(model, shifts.map(negated)));
      const small = project(model, { V, W });
      expect(matchingDistance(allPoles(small), shifts.map(negated))).toBeLessThan(1e-8);
      const P = product(V, lyapunov(small.A, outer(small.B, small.B)), transpose(V));
      const R = grown(model, ADI, shifts, (stage) => stage.factors().R);
      expect(norm(subtract(outer(R, R), P))).toBeLessThan(1e-8 * norm(P));
    });
  });

  it('refuses shifts with which it makes no progress', () => {
    expect(() => reduce(relaxation(1), 'bt-adi', { order: 1, shifts: points(1, 0) })).toThrow(
      /right of the imaginary axis, and 0 is not/,
    );
    expect(() =>
      reduce(randomModel(1, { sampleTime: 1 }), 'bt-adi', { order: 1, shifts: points(0.5) }),
    ).toThrow(/outside the unit circle/);
  });

  it('cycles given shifts until the residual is small, and flags a subspace limit', () => {
    const options = { order: 3, shifts: points(0.5, 5, 50), cycle: true, stop: 'residual', gramians: true };
    const result = reduce(relaxation(2), 'bt-adi', options);
    expect([result.status, result.iterations > 3]).toEqual(['converged', true]);
    expect(diagnosticStarting(result, 'Low-rank Gramians').rows[0][3]).toBeLessThan(1e-10);
    const cut = reduce(relaxation(2), 'bt-adi', { ...options, maxSubspace: 6 });
    expect([cut.status, cut.warnings[1]]).toEqual([
      'max-iterations',
      expect.stringMatching(/limit at 6 columns/),
    ]);
  });
});

describe('the unifying framework', () => {
  it('gives one transfer function where nothing is truncated', () => {
    forSeeds(4, (seed) => {
      const [first, ...others] = METHODS.map(
        (method) => reduce(relaxation(seed), method, { order: 4, shifts: points(0.5, [2, 1], 20) }).model,
      );
      for (const other of others) expect(transferGap(other, first)).toBeLessThan(1e-8);
    });
  });

  it('makes ADI equal two-step at converged IRKA shifts', () => {
    forSeeds(3, (seed) => {
      const model = { ...relaxation(seed), C: rowVector(range(16).map((k) => 1 + k / 4)) };
      const { shifts } = reduce(model, 'irka', { order: 5, tol: 1e-11 });
      const [adi, twoStep] = ['bt-adi', 'bt-two-step'].map(
        (id) => reduce(model, id, { order: 2, shifts }).model,
      );
      expect(transferGap(adi, twoStep)).toBeLessThan(1e-7);
      const byRule = reduce(model, 'bt-adi', { order: 2, shiftRule: 'irka', shiftCount: 5, subspace: 5 });
      expect(transferGap(byRule.model, adi)).toBeLessThan(1e-4);
    });
  });

  it('makes the hybrid equal two-step, also with more inputs than outputs', () => {
    forSeeds(4, (seed) => {
      const model = randomModel(seed, { order: 20, inputs: 2, withE: true });
      const [hybrid, twoStep] = ['bt-adi-two-step', 'bt-two-step'].map(
        (id) => reduce(model, id, { order: 2, shifts: points(1, [1, 3], 4) }).model,
      );
      expect(transferGap(hybrid, twoStep)).toBeLessThan(1e-8);
    });
  });

  it('falls back from the hybrid to plain ADI where the intermediate model has too few stable poles', () => {
    const [model, options] = [
      randomModel(6, { order: 20 }),
      { order: 3, shifts: points(0.1, 0.2, 0.3, 0.4) },
    ];
    const hybrid = reduce(model, 'bt-adi-two-step', options);
    expect(hybrid.warnings.join()).toMatch(/plain ADI result/);
    expect(hybrid.model).toEqual(reduce(model, 'bt-adi', options).model);
    expect(() => reduce(model, 'bt-two-step', options)).toThrow(/Not solvable.*or bt-adi/);
  });

  it('can always solve RKSM for a dissipative model', () => {
    forSeeds(6, (seed) => {
      const options = { order: 2, shifts: points(0, 1, [1, 4]), intermediate: 'refuse' };
      expect(reduce(randomModel(seed), 'bt-rksm', options).order).toBe(2);
    });
  });

  it('compares the methods by subspace size, down to no distance at all', () => {
    const model = relaxation(1, 1, 8);
    const result = reduce(model, 'bt-two-step', {
      order: 2,
      shifts: points(1, 10),
      subspace: 8,
      compare: true,
    });
    const { columns, rows } = diagnosticStarting(result, 'Distance from balanced truncation, with');
    expect([columns, rows.map(([size]) => size)]).toEqual([
      ['Subspace size', 'Two-step', 'RKSM', 'ADI'],
      [2, 3, 4, 5, 6, 7, 8],
    ]);
    const adi = reduce(model, 'bt-adi', { order: 2, shifts: points(1, 10, 1) }).model;
    expectClose(rows[1][3], h2Error(denseBalancing(model).truncate(2), adi).relative, 1e-8);
    expect(rows[6][1]).toBeLessThan(1e-11);
  });
});
