// Low-rank Gramians of a definite model, against a closed form.
import { describe, expect, it } from 'vitest';
import { h2Norm } from '../../core/analysis/norms/h2.ts';
import { extremeMagnitudes } from '../../core/analysis/stability/spectrum.ts';
import { gramianIteration, isProvedStable, stability } from '../../core/analysis/stability/stability.ts';
import { GramianIteration } from '../../core/equations/adi.ts';
import { multiply } from '../../core/linalg/dense.ts';
import { norm, tabulate } from '../../core/linalg/matrix.ts';
import { range } from '../../core/linalg/spacing.ts';
import { assemble } from '../../core/linalg/sparse.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { expectClose } from '../support/models.ts';

describe('a rod of linear finite elements', () => {
  const n = 2400;
  const tridiagonal = (diagonal, beside) =>
    assemble(n, n, (put) =>
      range(n).forEach((i) => {
        put(i, i, diagonal);
        for (const j of [i - 1, i + 1]) if (j >= 0 && j < n) put(i, j, beside);
      }),
    );
  const rod = (growth = 0, mass = 4) =>
    stateSpace({
      E: tridiagonal(mass, 1),
      A: tridiagonal(-2 + mass * growth, 1 + growth),
      B: tabulate(n, 1, (i) => Number(i === 699)),
      C: tabulate(1, n, (_, i) => Number(i === 699)),
    });
  const modes = range(n).map((k) => {
    const angle = ((k + 1) * Math.PI) / (n + 1);
    const mass = 4 + 2 * Math.cos(angle);
    return {
      rate: (4 * Math.sin(angle / 2) ** 2) / mass,
      residue: (2 * Math.sin(700 * angle) ** 2) / (n + 1) / mass,
    };
  });
  const exactH2 = Math.sqrt(
    modes.reduce(
      (sum, a) => modes.reduce((own, b) => own + (a.residue * b.residue) / (a.rate + b.rate), sum),
      0,
    ),
  );

  it('is proved stable by its pivots, and has the H2 norm of its modes', () => {
    const model = rod();
    expect(isProvedStable(model)).toBe(true);
    expectClose(h2Norm(model).value, exactH2, 1e-9);
    expect(gramianIteration(model).shifts.every(({ im }) => im === 0)).toBe(true);
  });

  it('is not once its slowest pole has crossed, or its mass is indefinite', () => {
    expect(isProvedStable(rod(0.99 * modes[0].rate))).toBe(true);
    const crossed = rod(1.01 * modes[0].rate);
    expect([isProvedStable(crossed), stability(crossed).stable]).toEqual([false, false]);
    expect(extremeMagnitudes(rod(0, 1.9)).isDefinite).toBe(false);
  });

  it('has the same Gramian if the interval of its poles is given wrongly', () => {
    const model = rod();
    const { R, residual } = new GramianIteration(model, { low: 1e-3, high: 1e-2 }).factors(1e-6);
    expect(residual).toBeLessThanOrEqual(1e-6);
    expectClose(norm(multiply(model.C, R)), exactH2, 1e-6);
  });
});
