import { expect, it } from 'vitest';
import {
  cholesky,
  definiteFamily,
  FactorTooLarge,
  safeLeastEigenvalue,
  solveDefinite,
} from '../../core/linalg/definite.ts';
import { multiply } from '../../core/linalg/dense.ts';
import { norm, subtract } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { assemble, combineAny, sparseIdentity, toDense } from '../../core/linalg/sparse.ts';
import { forSeeds } from '../support/models.ts';

const SIDE = 12;
const n = SIDE * SIDE;

/** The Laplacian of a grid whose edges have these weights. */
const laplacian = (weight) =>
  assemble(n, n, (put) => {
    for (let i = 0; i < n; i++) {
      for (const j of [...(i % SIDE > 0 ? [i - 1] : []), ...(i >= SIDE ? [i - SIDE] : [])]) {
        const w = weight(i + j);
        [i, j].forEach((a) => [i, j].forEach((b) => put(a, b, a === b ? w : -w)));
      }
    }
  });

it.each([
  ['sparse', (A) => A],
  ['dense', toDense],
])('tells a definite %s matrix from a singular or indefinite one, and solves with it', (_, store) => {
  forSeeds(4, (seed) => {
    const random = seededRandom(seed);
    const weights = random.matrix(2 * n, 1).data.map(Math.exp);
    const singular = laplacian((k) => weights[k]);
    const shifted = (by) => store(combineAny(1, singular, by, sparseIdentity(n)));
    expect(cholesky(shifted(0))).toBeUndefined();
    expect(cholesky(shifted(-1e-9))).toBeUndefined();
    expect(cholesky(shifted(1e-9))).toBeDefined();
    const [A, B] = [shifted(0.1), random.matrix(n, 2)];
    expect(norm(subtract(multiply(A, solveDefinite(cholesky(A), B)), B))).toBeLessThan(1e-11 * norm(B));
  });
});

it('finds a least eigenvalue from below, also at the edge of a cluster', () => {
  const I = sparseIdentity(n);
  const largest = 8 * Math.cos(Math.PI / (2 * SIDE)) ** 2;
  const B = laplacian(() => 1);
  const family = definiteFamily([I, B]);
  const ratio = safeLeastEigenvalue(family, family(1, 0), B) * largest;
  expect(ratio).toBeLessThan(1);
  expect(ratio).toBeGreaterThan(0.999);
  expect(() => definiteFamily([B], 100)).toThrow(FactorTooLarge);
});
