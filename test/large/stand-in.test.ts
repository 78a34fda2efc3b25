// The short cuts for large models, each against the long way or a closed form.
import { describe, expect, it } from 'vitest';
import { h2Error, h2Norm } from '../../core/analysis/h2.ts';
import { extremeMagnitudes } from '../../core/analysis/spectrum.ts';
import { gramianIteration, isProvedStable, stability } from '../../core/analysis/stability.ts';
import { transferAt } from '../../core/analysis/transfer.ts';
import { GramianIteration } from '../../core/equations/adi.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { negated } from '../../core/linalg/complex.ts';
import { multiply } from '../../core/linalg/dense.ts';
import { norm, tabulate } from '../../core/linalg/matrix.ts';
import { range } from '../../core/linalg/spacing.ts';
import { assemble } from '../../core/linalg/sparse.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { allPoles } from '../../core/models/dense-form.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { expectClose, relativeGap } from '../support/models.ts';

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

describe('a rehearsal on the stand-in', () => {
  const flow = (size = 60) => buildExample('convection-diffusion', { size });
  const errorOf = (model, result) => h2Error(model, result.model).relative;

  it.each([
    ['irka', 'balanced'],
    ['isrk', 'balanced'],
    ['mm-h2-gradient', 'truncation'],
  ])('leads %s to the error of the long way, in fewer steps', (method, start) => {
    const model = flow();
    const [short, long] = [{}, { start }].map((options) => reduce(model, method, { order: 4, ...options }));
    expect([short.status, long.status]).toEqual(['converged', 'converged']);
    expect(short.notes.join()).toMatch(/steps on a balanced stand-in/);
    expect(long.notes.join()).not.toMatch(/stand-in/);
    expect(short.iterations).toBeLessThan(long.iterations);
    expectClose(errorOf(model, short), errorOf(model, long), 1e-6);
  });

  it('stops the Gramians early, and gives the same bits if they have gone further already', () => {
    const [fresh, used] = [flow(), flow()];
    h2Norm(used);
    const [first, second] = [fresh, used].map((model) => reduce(model, 'irka', { order: 6 }));
    expect(gramianIteration(fresh).residual).toBeGreaterThan(1e-4);
    expect(first.model).toEqual(second.model);
  });

  it('ends where only rounding moves the shifts, at a model that meets the optimality conditions', () => {
    const model = flow();
    const result = reduce(model, 'irka', { order: 12 });
    expect([result.status, result.iterations < 4]).toEqual(['converged', true]);
    const mirrored = allPoles(result.model).map(negated);
    const [ours, theirs] = [result.model, model].map((system) => transferAt(system, mirrored));
    const peak = Math.max(...theirs.map(({ re, im }) => Math.hypot(norm(re), norm(im))));
    ours.forEach((G, k) => {
      const size = Math.hypot(norm(theirs[k].re), norm(theirs[k].im));
      expect((relativeGap(G, theirs[k]) * size) / peak).toBeLessThan(1e-11);
    });
    expectClose(
      errorOf(model, result),
      errorOf(model, reduce(model, 'irka', { order: 12, start: 'balanced' })),
      1e-3,
    );
  });
});
