import { expect, it } from 'vitest';
import { complex } from '../../core/linalg/complex.ts';
import { inCouples, movePole } from '../../renderer/design/couples.ts';
import { points } from '../support/models.ts';

it('couples each real pole with the next, wherever that stands', () => {
  expect(inCouples(points(-1, [-2, 3], -4))).toEqual(points(-1, -4, [-2, 3]));
});

it('keeps the number of poles when they leave the real axis and return to it', () => {
  const lifted = movePole(points(-1, -4, [-2, 3]), 1, complex(-5, -1));
  expect(lifted).toEqual(points([-5, 1], [-2, 3]));
  const landed = movePole(lifted, 1, complex(-6));
  expect(landed).toEqual(points(-6, -6, [-2, 3]));
  expect(movePole(landed, 1, complex(-7))).toEqual(points(-6, -7, [-2, 3]));
});
