import { expect, it } from 'vitest';
import { buildExample } from '../../../core/examples/registry.ts';
import { isStableByDominance } from '../../../core/linalg/dominance.ts';
import { blockDiagonal, fromRows } from '../../../core/linalg/matrix.ts';
import { toSparse } from '../../../core/linalg/sparse.ts';

// prettier-ignore
const [grounded, floating] = [-2, -1].map((corner) => fromRows([[corner, 1, 0], [1, -2, 1], [0, 1, -1]]));

it('proves a grounded chain and a mild flow stable', () => {
  expect(isStableByDominance(toSparse(grounded))).toBe(true);
  expect(isStableByDominance(buildExample('convection-diffusion', { size: 10 }).A)).toBe(true);
});

it('proves nothing of a floating part, which has a pole at zero, or of a growing one', () => {
  expect(isStableByDominance(toSparse(blockDiagonal([grounded, floating])))).toBe(false);
  expect(isStableByDominance(toSparse(blockDiagonal([grounded, fromRows([[1]])])))).toBe(false);
  // The second state feeds the first and never decays.
  expect(
    isStableByDominance(
      toSparse(
        fromRows([
          [-2, 1],
          [0, 0],
        ]),
      ),
    ),
  ).toBe(false);
});
