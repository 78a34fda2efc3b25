import { expect, it } from 'vitest';
import { h2Error, h2Norm } from '../../core/analysis/h2.ts';
import { reduce } from '../../core/methods/reduce.ts';
import { expectClose, heatPlate, points } from '../support/models.ts';

it('solves the convex relaxation for a plate of 10,000 states', () => {
  const plate = heatPlate(100);
  const result = reduce(plate, 'mm-h2-sdp', { points: points(1, 2, 3, 4, 5, 6, 7, 8, 9, 10) });
  expectClose(h2Norm(plate).value, 1.407749e-2, 1e-6);
  expectClose(h2Error(plate, result.model).value, 9.884641e-3, 1e-6);
  expect(result.bounds.h2.value).toBeGreaterThan(1.407749e-2);
});
