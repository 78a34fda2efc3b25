// Values from the papers, or recomputed from them with SciPy.
import { describe, expect, it } from 'vitest';
import { h2Error } from '../../../core/analysis/norms/h2.ts';
import { hinfError } from '../../../core/analysis/norms/hinf.ts';
import { buildExample } from '../../../core/examples/registry.ts';
import { matchingDistance } from '../../../core/linalg/conjugates.ts';
import { geometricSpace, range } from '../../../core/linalg/spacing.ts';
import { reduce } from '../../../core/methods/reduce.ts';
import { allPoles } from '../../../core/models/dense-form.ts';
import { benchmark, noBenchmarks } from '../../support/benchmarks.ts';
import { expectClose, points } from '../../support/models.ts';

function errorOf(model, method, options) {
  const result = reduce(model, method, options);
  expect([result.status, result.stable]).toEqual(['converged', true]);
  return h2Error(model, result.model).relative;
}

describe('Gugercin, Antoulas and Beattie (2008), Table 5.1', () => {
  it.each([
    ['fom-1', 1, 4.26825e-1, 4.32123e-1],
    ['fom-1', 2, 3.92904e-2, 3.93776e-2],
    ['fom-1', 3, 1.30472e-3, 1.31073e-3],
    ['fom-2', 3, 1.17101e-1, 2.38382e-1],
    ['fom-2', 4, 8.19867e-3, 8.22554e-3],
    ['fom-2', 5, 2.13223e-3, 2.45193e-3],
    ['fom-2', 6, 5.81684e-5, 5.82156e-5],
    ['fom-3', 1, 4.81753e-1, 4.84821e-1],
    ['fom-3', 2, 2.44268e-1, 3.3315e-1],
    ['fom-3', 3, 5.7351e-2, 5.98772e-2],
    ['fom-4', 1, 9.85084e-2, 9.94935e-1],
  ])('%s at order %d', (name, order, irka, bt) => {
    const model = buildExample(name);
    const shifts = points(...range(order).map((k) => k + 1));
    expectClose(errorOf(model, 'irka', { shifts, tol: 1e-8 }), irka, 5e-6);
    expectClose(errorOf(model, 'bt', { order }), bt, 5e-6);
  });
});

describe.skipIf(noBenchmarks)('the CD player', () => {
  const channel = (input, output) => benchmark('CDplayer', { inputs: [input], outputs: [output] });

  it('has the tangential IRKA error', () => {
    const shifts = points(...geometricSpace(10, 1000, 6));
    expectClose(errorOf(benchmark('CDplayer'), 'irka', { shifts, tol: 1e-8 }), 1.116739e-3, 1e-6);
  });

  it.each([
    { shifts: points([1e8, 1e8]) },
    { shifts: points([1e6, 1e6]) },
    { shifts: points([1e4, 1]) },
    { order: 2 },
  ])('has the ISRK shifts of Gugercin (2008) from start %#', (start) => {
    const result = reduce(channel(2, 1), 'isrk', { ...start, tol: 1e-12 });
    expect(result.shifts[0].re).toBeCloseTo(10.979343, 6);
    expect(Math.abs(result.shifts[0].im)).toBeCloseTo(302.8471, 4);
    expectClose(h2Error(channel(2, 1), result.model).relative, 0.44819, 2e-6);
  });

  it.each([
    [6, 1.0386e-2, 1.03604e-2, 1.23135e-2],
    [20, 5.36516e-4, 4.63743e-4, 1.83154e-4],
  ])('has the errors of truncation and ISRK at order %d', (order, bt, h2, hinf) => {
    const model = channel(2, 1);
    const reduced = reduce(model, 'isrk', { order, tol: 1e-8 }).model;
    expectClose(errorOf(model, 'bt', { order }), bt, 5e-6);
    expectClose(h2Error(model, reduced).relative, h2, 5e-6);
    expectClose(hinfError(model, reduced).relative, hinf, 5e-5);
  });

  it('has the H2-gradient optima of Necoara and Ionescu (2022)', () => {
    const model = channel(1, 1);
    const result = reduce(model, 'mm-h2-gradient', { points: points(0, 2) });
    expectClose(h2Error(model, result.model).relative, 3.034182e-3, 2e-7);
    expect(matchingDistance(allPoles(result.model), points([-0.226468, 22.569284]))).toBeLessThan(1e-7);
    expectClose(errorOf(model, 'mm-h2-gradient', { points: points(0, 0.2) }), 3.042739e-3, 2e-7);
    expect(errorOf(model, 'mm-h2-gradient', { points: points(0, 2, 4, 6, 8, 10) })).toBeLessThan(1.4e-4);
  });
});

it.skipIf(noBenchmarks)('has the H2-gradient optimum of the heat equation', () => {
  expectClose(
    errorOf(benchmark('heat-cont'), 'mm-h2-gradient', { points: points(0, 0.1, 1) }),
    0.0142154,
    5e-6,
  );
});
