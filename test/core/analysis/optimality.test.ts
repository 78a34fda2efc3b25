import { describe, expect, it } from 'vitest';
import { assess } from '../../../core/judge/assess.ts';
import { errorTerms, h2InnerProduct } from '../../../core/analysis/optimality.ts';
import { complex } from '../../../core/linalg/complex.ts';
import { columnVector, diagonal, rowVector } from '../../../core/linalg/matrix.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { stateSpace } from '../../../core/models/state-space.ts';
import { converged, diagnostic, expectValues } from '../../support/interpolation.ts';
import { expectClose, points, randomModel } from '../../support/models.ts';

const sum = (values) => values.reduce((total, value) => total + value);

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
