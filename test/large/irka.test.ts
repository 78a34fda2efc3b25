// Values recomputed with SciPy from the papers that `irka` cites.
import { describe, expect, it } from 'vitest';
import { h2Error } from '../../core/analysis/norms/h2.ts';
import { transferAt } from '../../core/analysis/response/transfer.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { complex } from '../../core/linalg/complex.ts';
import { complexNorm, complexSubtract } from '../../core/linalg/complex-matrix.ts';
import { tabulate } from '../../core/linalg/matrix.ts';
import { geometricSpace } from '../../core/linalg/spacing.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { firstOrder } from '../../core/models/kinds.ts';
import { stateSpace } from '../../core/models/state-space.ts';
import { benchmark, noBenchmarks } from '../support/benchmarks.ts';
import { converged, diagnostic, expectValues, logSpaced } from '../support/interpolation.ts';
import { expectClose, points } from '../support/models.ts';

const channel = (name, input, output) => benchmark(name, { inputs: [input], outputs: [output] });

it.each([
  ['mass-spring', 12],
  ['rlc-ladder', 10],
])('beats truncation on the example %s at order %d', (name, order) => {
  const model = firstOrder(buildExample(name));
  expect(converged(model, { order }).error).toBeLessThan(
    h2Error(model, reduce(model, 'bt', { order }).model).relative,
  );
});

describe.skipIf(noBenchmarks)('from given shifts', () => {
  it.each([
    [8, 7.3909e-3],
    [10, 4.15322e-3],
  ])('has the CD player’s error at order %d', (order, error) => {
    const shifts = points(...geometricSpace(1, 1e4, order / 2).map((w) => [0.1 * w, w]));
    expectClose(converged(channel('CDplayer', 2, 1), { shifts, tol: 1e-8 }).error, error, 5e-6);
  });

  it.each([
    ['CDplayer', 2, 4.44927e-1, [1.0759, 31.53, 1.0801, 28.655]],
    ['CDplayer', 16, 3.65453e-3, [964.65, 2134.7, 14952, 9.656e6]],
    ['CDplayer', 26, 4.06478e-4, [8787.8, 2497.8, 1.5366e5, 3.217e7]],
    ['iss', 10, 2.83239e-2, [49.645, 0.55898, 702.64, 1020.5]],
    ['iss', 20, 8.15198e-3, [1099.7, 8.4169, 4875.7, 65730]],
    ['iss', 30, 2.30616e-3, [82.117, 1.4159, 8533.6, 78081]],
  ])('has the error and conditioning of %s at order %d', (name, order, error, figures) => {
    const [model, shifts] =
      name === 'iss'
        ? [channel(name, 1, 1), logSpaced(-1, 2, order)]
        : [channel(name, 2, 1), logSpaced(1, 3, order)];
    const result = converged(model, { shifts, tol: 1e-8, diagnose: true });
    expectClose(result.error, error, 5e-6);
    const { series } = diagnostic(result, 'Conditioning');
    figures.forEach((figure, k) => expectClose(series[k].y.at(-1), figure, 2e-4));
  });

  it.each(['auto', 'damped'])('converges by the %s update where the plain one does not', (update) => {
    const result = converged(benchmark('pde'), { shifts: points(10, 100, 1000), update, tol: 1e-8 });
    expectValues(result.shifts, points(48.5028, 231.36, 793.004), 5e-6);
    expectClose(result.error, 4.21651e-4, 5e-6);
    const { A } = benchmark('CDplayer');
    const model = stateSpace({ A, B: tabulate(A.rows, 1, () => 1), C: tabulate(1, A.rows, () => 1) });
    converged(model, { shifts: logSpaced(1, 4, 29), update });
  });

  it.each(['auto', 'fixed-point', 'newton'])(
    'has the discrete heat equation’s optimum by the %s update',
    (update) => {
      const result = converged(benchmark('heat-disc', { sampleTime: 1 }), {
        shifts: points(1.1, 1.2),
        update,
        tol: 1e-8,
      });
      expectValues(result.shifts, points(1.105013, 1.517618), 1e-6);
      expectClose(result.error, 3.94834e-2, 5e-6);
    },
  );
});

describe.skipIf(noBenchmarks)('the rail', () => {
  const rail = () => channel('rail_1357', 6, 2);
  const good = points(2.317774e-5, 5.508958e-4, 2.393418e-3, 8.459434e-3, 2.972664e-2, 0.1147079);
  const axis = [0, ...geometricSpace(1e-8, 100, 201)].map((w) => complex(0, w));
  const apart = (first, second) => {
    const theirs = transferAt(second, axis);
    return Math.max(...transferAt(first, axis).map((G, k) => complexNorm(complexSubtract(G, theirs[k]))));
  };
  const plainGmres = { solver: 'gmres', preconditioner: 'none', restart: 2000 };

  it('converges at order 20 on its stand-in', () => {
    const result = converged(benchmark('rail_5177'), { order: 20 });
    expect(result.error).toBeLessThan(0.0395);
    expect(result.notes.join()).toMatch(/Found on a stand-in/);
  });

  it.each([
    ['one', 4.3245e-4],
    ['two', 2.368e-4],
  ])('feels inexact solves from %s sides only at poor shifts', (sides, error) => {
    const [[exact, inexact], poor] = [
      [good, 1e-4],
      [logSpaced(-8, -4, 6), 1e-5],
    ].map(([shifts, tol]) =>
      [{}, { ...plainGmres, innerTol: [tol] }].map(
        (solver) => reduce(rail(), 'krylov', { shifts, sides, ...solver }).model,
      ),
    );
    expectClose(apart(rail(), exact), error, 1e-2);
    expect(apart(exact, inexact)).toBeLessThan(Math.min(2e-4, apart(...poor) / 10));
  });

  it('has the errors of exact solves on the finer mesh', () => {
    const fine = channel('rail_5177', 6, 2);
    const shifts = points(1.943205e-5, 7.329391e-4, 3.454916e-3, 1.266812e-2, 8.691268e-2, 0.4030644);
    const result = reduce(fine, 'irka', { shifts: logSpaced(-5, 1, 6), tol: 1e-8, update: 'fixed-point' });
    expectValues(result.shifts, shifts, 1e-6);
    expectClose(apart(fine, result.model), 4.8896e-4, 1e-2);
  });

  it('reaches nearly the same model by inexact IRKA, in ever fewer inner steps', () => {
    const shifts = logSpaced(-5, 1, 6);
    const exact = reduce(rail(), 'irka', { shifts, tol: 1e-8 });
    expectValues(exact.shifts, good, 1e-6);
    const inexact = reduce(rail(), 'irka', { shifts, tol: 1e-3, ...plainGmres, innerTol: [6e-5] });
    const work = diagnostic(inexact, 'GMRES steps').series[0].y;
    expect(inexact.status).toBe('converged');
    expect(apart(exact.model, inexact.model)).toBeLessThan(5e-5);
    expectClose(work[0], 667, 0.01);
    expect(work.at(-1)).toBeLessThan(work[0] / 4);
  });
});
