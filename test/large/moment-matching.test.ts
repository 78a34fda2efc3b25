import { expect, it } from 'vitest';
import { h2Error, h2Norm } from '../../core/analysis/norms/h2.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { benchmark, noBenchmarks } from '../support/benchmarks.ts';
import { expectClose, heatPlate, points } from '../support/models.ts';

it('solves the convex relaxation for a plate of 10,000 states', () => {
  const plate = heatPlate(100);
  const result = reduce(plate, 'mm-h2-sdp', { points: points(1, 2, 3, 4, 5, 6, 7, 8, 9, 10) });
  expectClose(h2Norm(plate).value, 1.407749e-2, 1e-6);
  expectClose(h2Error(plate, result.model).value, 9.884641e-3, 1e-6);
  expect(result.bounds.h2.value).toBeGreaterThan(1.407749e-2);
});

it.skipIf(noBenchmarks).each([
  [2, 1.895573e-3, 1.895573e-3],
  [6, 3.740918e-5, 3.720085e-5],
])('has the baselines of Necoara and Ionescu on the CD player at order %d', (order, truncated, optimal) => {
  const model = benchmark('CDplayer', { inputs: [1], outputs: [1] });
  const errorBy = (id, options) => h2Error(model, reduce(model, id, { order, ...options }).model).relative;
  expectClose(errorBy('bt', {}), truncated, 1e-5);
  expectClose(errorBy('irka', { start: 'balanced', tol: 1e-8 }), optimal, 1e-5);
});
