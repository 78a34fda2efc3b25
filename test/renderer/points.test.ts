import { expect, it } from 'vitest';
import { complex, modulus } from '../../core/linalg/complex.ts';
import { frequencyOf, leadersOf, pointAt, retuned } from '../../renderer/plots/points.ts';

it('takes one point of each pair, and completes a pair that was half typed', () => {
  const typed = [complex(1, -2), complex(3), complex(1, 2), complex(4, -5)];
  expect(leadersOf(typed)).toEqual([complex(3), complex(1, 2), complex(4, 5)]);
});

it('places poles on the stable side, shifts opposite them, and points on the boundary', () => {
  expect(['poles', 'points', 'shifts'].map((role) => Math.sign(pointAt(5, role, undefined).re))).toEqual([
    -1, 0, 1,
  ]);
  const radii = ['poles', 'points', 'shifts'].map((role) => modulus(pointAt(5, role, 0.1)));
  expect(radii).toEqual([Math.exp(-0.05), 1, Math.exp(0.05)].map((radius) => expect.closeTo(radius, 12)));
});

it.each([undefined, 0.01])(
  'keeps the damping of a point that is moved in frequency (sample time %s)',
  (dt) => {
    const moved = retuned(pointAt(5, 'poles', dt), 40, dt);
    const { re, im } = pointAt(40, 'poles', dt);
    expect(moved).toEqual({ re: expect.closeTo(re, 10), im: expect.closeTo(im, 10) });
    expect(frequencyOf(moved, dt)).toBeCloseTo(40, 10);
  },
);
