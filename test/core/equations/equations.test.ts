import { describe, expect, it } from 'vitest';
import { GramianIteration } from '../../../core/equations/adi.ts';
import { lyapunov, lyapunovFactor, sylvester } from '../../../core/equations/dense.ts';
import { sparseSylvester, sparseSylvesterPair } from '../../../core/equations/sparse-sylvester.ts';
import { inner, multiply, outer } from '../../../core/linalg/dense.ts';
import { add, diagonal, fromRows, norm, subtract, tabulate, transpose } from '../../../core/linalg/matrix.ts';
import { seededRandom } from '../../../core/linalg/random.ts';
import { pencilOf } from '../../../core/models/pencil.ts';
import { forSeeds, randomModel } from '../../support/models.ts';

const residual = (...terms) => norm(terms.reduce(add)) / norm(terms.at(-1));

describe('dense equations', () => {
  it('solve Sylvester and Lyapunov equations', () => {
    forSeeds(10, (seed) => {
      const [{ A, B }, other] = [randomModel(seed, { inputs: 2 }), randomModel(seed + 1, { order: 5 })];
      const C = seededRandom(seed).matrix(12, 5);
      const X = sylvester(A, other.A, C);
      expect(residual(multiply(A, X), multiply(X, other.A), C)).toBeLessThan(1e-12);
      const P = lyapunov(A, outer(B, B));
      expect(residual(multiply(A, P), outer(P, A), outer(B, B))).toBeLessThan(1e-12);
      const Z = lyapunovFactor(A, B);
      expect(norm(subtract(outer(Z, Z), P)) / norm(P)).toBeLessThan(1e-12);
    });
  });

  it('give the Cauchy matrix as the Gramian of a diagonal system', () => {
    const rates = [1, 2, 5, 1e3, 1e6];
    const Z = lyapunovFactor(
      diagonal(rates.map((rate) => -rate)),
      tabulate(5, 1, () => 1),
    );
    outer(Z, Z).data.forEach((entry, k) =>
      expect(entry * (rates[k % 5] + rates[Math.floor(k / 5)])).toBeCloseTo(1, 12),
    );
  });
});

describe('equations with one large coefficient', () => {
  const jordan = fromRows([
    [-1, 1, 0],
    [0, -1, 1],
    [0, 0, -1],
  ]);

  it.each([
    ['diagonalisable', (seed) => randomModel(seed, { order: 5 }).A],
    ['defective', () => jordan],
  ])('solve both cross equations for a %s small matrix', (_, small) => {
    forSeeds(5, (seed) => {
      const system = randomModel(seed, { withE: true });
      const [{ A, E }, F] = [system, small(seed)];
      const [R, Q] = [1, 2].map((k) => seededRandom(seed + k).matrix(12, F.rows));
      const { X, Y } = sparseSylvesterPair(pencilOf(system), F, R, Q);
      expect(residual(multiply(A, X), outer(multiply(E, X), F), R)).toBeLessThan(1e-11);
      expect(residual(inner(A, Y), multiply(inner(E, Y), F), Q)).toBeLessThan(1e-11);
      expect(norm(subtract(sparseSylvester(pencilOf(system), transpose(F), R), X))).toBeLessThan(
        1e-11 * norm(X),
      );
    });
  });

  it('find both Gramians by ADI, with the residual that it reports', () => {
    forSeeds(5, (seed) => {
      const system = randomModel(seed, { order: 20, inputs: 2, outputs: 3, withE: true });
      const { A, B, C, E } = system;
      const { R, L, residual: reported } = new GramianIteration(system).factors(1e-5);
      const [right, left] = [outer(multiply(A, R), multiply(E, R)), outer(inner(A, L), inner(E, L))];
      expect(reported).toBeLessThanOrEqual(1e-5);
      const limit = 2 * reported ** 2 + 1e-13;
      expect(residual(right, transpose(right), outer(B, B))).toBeLessThan(limit);
      expect(residual(left, transpose(left), inner(C, C))).toBeLessThan(limit);
    });
  });

  it('answer a tolerance alike, whatever was asked before', () => {
    const system = randomModel(3, { order: 20 });
    const ahead = new GramianIteration(system);
    ahead.advance(1e-9);
    expect(ahead.factors(1e-3)).toEqual(new GramianIteration(system).factors(1e-3));
  });
});
