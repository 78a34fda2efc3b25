// What a factor says of the signs of a symmetric matrix's eigenvalues, on every solver of both kernels.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { complex } from '../../core/linalg/complex.ts';
import { matrixFamily } from '../../core/linalg/family.ts';
import { combine, maxAbs, transpose } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import {
  assemble,
  asymmetryOf,
  combineAny,
  sparseIdentity,
  toDense,
  toSparse,
  transposeSparse,
} from '../../core/linalg/sparse.ts';
import { mapEntries } from '../../core/linalg/sparse-algebra.ts';
import { awkwardMatrix, gridMatrix, seeds, solveError } from '../support/kernel-cases.ts';

/** The Laplacian of a grid whose edges have these weights, which is singular. */
function laplacian(sides: number[], weight: (i: number) => number) {
  const n = sides.reduce((a, b) => a * b);
  return assemble(n, n, (put) => {
    for (let i = 0; i < n; i++) {
      sides.reduce((stride, side) => {
        const ends = Math.floor(i / stride) % side > 0 ? [i, i - stride] : [];
        ends.forEach((a) => ends.forEach((b) => put(a, b, a === b ? weight(i) : -weight(i))));
        return stride * side;
      }, 1);
    }
  });
}

function verdicts(terms, ...weights: number[]) {
  const factor = matrixFamily(terms).factor(weights.map((weight) => complex(weight)));
  factor.release();
  return { isDefinite: factor.isDefinite, negative: factor.negativePivots };
}

describe.each([
  ['a chain', [300], (A) => A],
  ['a small cube', [11, 11, 11], (A) => A],
  ['a large cube', [13, 13, 13], (A) => A],
  ['a dense matrix', [6, 7], toDense],
])('%s', (_, sides, store) => {
  const plain = laplacian(sides, () => 1);
  const I = sparseIdentity(plain.rows);

  test('is definite only above its least eigenvalue, and is solved either way', () => {
    const terms = [store(plain), store(I)];
    expect(verdicts(terms, 1, 1e-12).isDefinite).toBe(true);
    expect(verdicts(terms, 1, -1e-12).isDefinite).toBe(false);
    const [member, B] = [[complex(1), complex(-0.3)], seededRandom(1).matrix(I.rows, 2)];
    const factor = matrixFamily(terms).factor(member);
    expect(solveError([plain, I], member, factor.solve(B), B, false)).toBeLessThan(1e-13);
    expect(factor.solveReal(B)).toEqual(factor.solve(B).re);
    factor.release();
  });

  test('is never definite when it is singular but for rounding, whatever the contrast', () => {
    let tried = 0;
    for (let seed = 0; seed < 6; seed++) {
      const noise = seededRandom(seed).matrix(I.rows, 1).data;
      const A = laplacian(sides, (i) => Math.exp(noise[i]) * (i < I.rows / 2 ? 10 ** (2 * seed) : 1));
      try {
        const { isDefinite } = verdicts([store(A)], 1);
        tried++;
        expect(isDefinite).toBe(false);
      } catch (error) {
        expect(error.message).toBe('The matrix is singular.');
      }
    }
    expect(tried).toBeGreaterThan(0);
  });

  test('is definite in any units, and with the asymmetry of assembly', () => {
    const units = seededRandom(2)
      .matrix(I.rows, 1)
      .data.map((x) => 10 ** (3 * x));
    const A = mapEntries(combineAny(1, plain, 0.01, I), (i, j, value) => units[i] * value * units[j]);
    expect(verdicts([store(A)], 1).isDefinite).toBe(true);
  });

  test('counts its negative eigenvalues', () => {
    const values = sides.reduce(
      (sums, side) =>
        sums.flatMap((sum) =>
          Array.from({ length: side }, (_, k) => sum + 2 - 2 * Math.cos((Math.PI * k) / side)),
        ),
      [0],
    );
    const below = values.filter((value) => value < 0.237).length;
    expect(verdicts([store(plain), store(I)], 1, -0.237).negative).toBe(below);
  });
});

test('a member is symmetric if its unsymmetric terms have no weight', () => {
  const A = gridMatrix(5, 6);
  const terms = [combineAny(-1, A, -1, transposeSparse(A)), A];
  expect([0, -0.1].map((weight) => verdicts(terms, 1, weight).isDefinite)).toEqual([true, false]);
});

test('the asymmetry of a sparse matrix is that of its dense form', () =>
  fc.assert(
    fc.property(fc.nat(12), seeds, fc.constantFrom(1, -1), (n, seed, sign) => {
      const A = awkwardMatrix('mostly zero', n, n, seed);
      const expected = maxAbs(combine(1, A, -sign, transpose(A)));
      expect(asymmetryOf(toSparse(A), sign, new Float64Array(n).fill(1))).toBe(expected);
    }),
    { seed: 1, numRuns: 200 },
  ));
