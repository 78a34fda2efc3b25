// The contract of `Kernel` for dense matrices. It runs on both implementations.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NumericalError } from '../../core/errors.ts';
import { complex, distance, modulus, scaled } from '../../core/linalg/complex.ts';
import { realEmbedding } from '../../core/linalg/complex-matrix.ts';
import { kernel } from '../../core/linalg/kernel.ts';
import {
  add,
  at,
  block,
  column,
  combine,
  copy,
  diagonal,
  identity,
  norm,
  scale,
  scaleColumns,
  subtract,
  symmetricPart,
  tabulate,
  transpose,
  zeros,
} from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { range } from '../../core/linalg/spacing.ts';
import { sparseIdentity, toSparse } from '../../core/linalg/sparse.ts';
import {
  awkwardMatrix,
  matrices,
  seeds,
  SHAPE_NAMES,
  sizes,
  solveError,
  squares,
  times,
} from '../support/kernel-cases.ts';

/** What rounding leaves in a backward-stable factorisation of these sizes. */
const ROUNDING = 1e-13;
const RUNS = 120;
const check = (property, numRuns = RUNS) => fc.assert(property, { seed: 1, numRuns });
const flag = fc.boolean();
const [ONE, I] = [complex(1), complex(0, 1)];
const op = (M, transposed) => (transposed ? transpose(M) : M);

function expectNear(actual, expected, size = norm(expected)) {
  expect(norm(subtract(actual, expected))).toBeLessThanOrEqual(ROUNDING * size);
}

const expectOrthonormal = (Q) => expectNear(times(transpose(Q), Q), identity(Q.cols));

function expectSameValues(actual, expected, tolerance) {
  const left = [...actual];
  expect(left).toHaveLength(expected.length);
  for (const value of expected) {
    left.sort((a, b) => distance(b, value) - distance(a, value));
    expect(distance(left.pop(), value)).toBeLessThanOrEqual(tolerance * Math.max(1, modulus(value)));
  }
}

function expectPairsInOrder(values) {
  for (let k = 0; k < values.length; k++) {
    if (values[k].im === 0) continue;
    expect(values[k].im).toBeGreaterThan(0);
    expect(values[k + 1]).toEqual(complex(values[k].re, -values[k++].im));
  }
}

function expectSchurForm({ U, T, values }, A) {
  expectOrthonormal(U);
  expectNear(times(U, T, transpose(U)), A);
  expectPairsInOrder(values);
  values.forEach(({ re, im }, k) => {
    expect(at(T, k, k) + 0).toBe(re + 0);
    const below = k + (im > 0 ? 2 : 1);
    expect(norm(block(T, below, k, T.rows - below, 1))).toBe(0);
    if (im > 0) expect((at(T, k, k + 1) / im) * (at(T, k + 1, k) / im)).toBeCloseTo(-1, 12);
  });
}

function expectSvd(A) {
  const { U, values, V } = kernel().svd(A);
  expect(values).toHaveLength(Math.min(A.rows, A.cols));
  expect(values.every((value, k) => value >= (values[k + 1] ?? 0))).toBe(true);
  [U, V].forEach(expectOrthonormal);
  expectNear(times(scaleColumns(U, values), transpose(V)), A);
  expectNear(diagonal(kernel().singularValues(A)), diagonal(values));
}

function expectSymmetricEigen(A) {
  const { values, vectors } = kernel().symmetricEigen(A);
  expect(values.every((value, k) => k === 0 || value >= values[k - 1])).toBe(true);
  expectOrthonormal(vectors);
  expectNear(times(A, vectors), scaleColumns(vectors, values), norm(A));
}

function expectEigenvectors(A, tolerance) {
  const { values, vectors } = kernel().eigen(A);
  expectPairsInOrder(values);
  values.forEach(({ re, im }, k) => {
    const [x, y] = [column(vectors.re, k), column(vectors.im, k)];
    expect(Math.hypot(norm(x), norm(y))).toBeCloseTo(1, 12);
    expectNear(times(A, x), combine(re, x, -im, y), (tolerance / ROUNDING) * norm(A));
    expectNear(times(A, y), combine(im, x, re, y), (tolerance / ROUNDING) * norm(A));
  });
}

describe('products and solves', () => {
  test('a product is subtracted in place', () =>
    check(
      fc.property(sizes, sizes, seeds, (rows, cols, seed) => {
        const [A, x, y] = [
          [rows, cols],
          [cols, 1],
          [rows, 1],
        ].map(([m, n], k) => awkwardMatrix('random', m, n, seed + k));
        const [expected, size] = [subtract(y, times(A, x)), norm(y) + norm(A) * norm(x)];
        kernel().subtractProduct(y, A, x);
        expectNear(y, expected, size);
      }),
    ));

  test('multiply, with either factor transposed', () =>
    check(
      fc.property(matrices, sizes, flag, flag, (A, cols, left, right) => {
        const B = awkwardMatrix('random', A.cols, cols, 1);
        expectNear(kernel().multiply(op(A, left), op(B, right), left, right), times(A, B), norm(A) * norm(B));
      }),
    ));

  test('real and complex LU solve plain and transposed systems', () =>
    check(
      fc.property(sizes, fc.nat(3), seeds, flag, (n, count, seed, transposed) => {
        const [A, Ai] = [0, 1].map((k) => awkwardMatrix('random', n, n, seed + k));
        const [B, Bi] = [2, 3].map((k) => awkwardMatrix('random', n, count, seed + k));
        const X = { re: kernel().lu(A).solve(B, transposed), im: zeros(n, count) };
        expect(solveError([A], [ONE], X, B, transposed)).toBeLessThan(ROUNDING);
        const factor = kernel().complexLu({ re: A, im: Ai });
        for (const rhs of [B, { re: B, im: Bi }]) {
          expect(solveError([A, Ai], [ONE, I], factor.solve(rhs, transposed), rhs, transposed)).toBeLessThan(
            ROUNDING,
          );
        }
      }),
    ));

  test('the condition estimate and the pivot ratio see a nearly singular matrix', () => {
    // The Hilbert matrix of order 6 has the 1-norm condition number 29,070,279.
    const hilbert = tabulate(6, 6, (i, j) => 1 / (i + j + 1));
    expect(kernel().lu(hilbert).rcond() * 29_070_279).toBeCloseTo(1, 6);
    expect(kernel().lu(zeros(0, 0)).rcond()).toBe(1);
    expect(
      kernel().complexLu({ re: diagonal([3, 0]), im: diagonal([4, 1e-9]) }).pivotRatio / 2e-10,
    ).toBeCloseTo(1);
  });

  test('Cholesky factors what is positive definite, and nothing else', () => {
    check(
      fc.property(sizes, seeds, (n, seed) => {
        const G = awkwardMatrix('random', n, n + 2, seed);
        const A = times(G, transpose(G));
        const L = kernel().cholesky(A)!;
        expectNear(times(L, transpose(L)), A);
        expect(range(n).every((j) => norm(block(L, 0, j, j, 1)) === 0)).toBe(true);
      }),
      30,
    );
    for (const A of [diagonal([1, -1]), diagonal([1, 0]), diagonal([0, 1])]) {
      expect(kernel().cholesky(A)).toBeUndefined();
    }
  });
});

describe('orthogonal decompositions', () => {
  test('QR of any shape and rank', () =>
    check(
      fc.property(matrices, (A) => {
        const { Q, R } = kernel().qr(A);
        expect([Q.rows, Q.cols]).toEqual([A.rows, Math.min(A.rows, A.cols)]);
        expectOrthonormal(Q);
        expectNear(times(Q, R), A);
        expect(norm(tabulate(R.rows, R.cols, (i, j) => (i > j ? at(R, i, j) : 0)))).toBe(0);
      }),
    ));

  test('SVD', () => check(fc.property(matrices, expectSvd)));

  test('symmetric eigenproblem', () => check(fc.property(squares.map(symmetricPart), expectSymmetricEigen)));

  // At this size the rounding noise of a matrix of low rank shrinks, step by step, until it underflows.
  test.each(SHAPE_NAMES)('a larger matrix: %s', (shape) => {
    const A = awkwardMatrix(shape, 60, 60, 1);
    expectSvd(A);
    expectSymmetricEigen(symmetricPart(A));
    expectSchurForm(kernel().schur(A), A);
  });
});

describe('eigenvalues', () => {
  test('real Schur form', () => check(fc.property(squares, (A) => expectSchurForm(kernel().schur(A), A))));

  test('reordering moves the selected eigenvalues to the front, pairs together', () =>
    check(
      fc.property(fc.constantFrom('random', 'cyclic', 'skew', 'jordan'), sizes, seeds, (shape, n, seed) => {
        const A = awkwardMatrix(shape, n, n, seed);
        const form = kernel().schur(A);
        const selected = [...seededRandom(seed + 1).matrix(n, 1).data].map((x) => x > 0.3);
        const wanted = form.values.filter(({ im }, k) => selected[k] || selected[k + Math.sign(im)]);
        const sorted = kernel().reorderSchur(form, selected);
        expectSchurForm(sorted, A);
        expectSchurForm(form, A);
        expectSameValues(sorted.values.slice(0, wanted.length), wanted, 1e-10);
      }),
    ));

  // Balancing trades the eigenvectors' residual, to the extent of its scaling, for accurate eigenvalues.
  test('eigenvectors', () => check(fc.property(squares, (A) => expectEigenvectors(A, 1e-10))));

  test('a long Jordan block has its exact eigenvalue, and finite vectors', () => {
    const A = awkwardMatrix('jordan', 40, 40, 0);
    expect(kernel().eigenvalues(A)).toEqual(range(40).map(() => complex(2)));
    expectEigenvectors(A, ROUNDING);
  });

  test('balancing recovers the eigenvalues of a badly scaled matrix', () => {
    // This tridiagonal Toeplitz matrix has the eigenvalues 1 + 2i·cos(kπ / 9).
    const A = tabulate(8, 8, (i, j) => (Math.abs(i - j) <= 1 ? i - j || 1 : 0) * 1e6 ** (i - j));
    const exact = range(8).map((k) => complex(1, 2 * Math.cos(((k + 1) * Math.PI) / 9)));
    expectSameValues(kernel().eigenvalues(A), exact, 1e-11);
  });

  test('QZ finds the finite and the infinite eigenvalues of a disguised pencil', () =>
    check(
      fc.property(
        fc.constantFrom('random', 'cyclic', 'skew'),
        sizes,
        fc.nat(4),
        seeds,
        (shape, n, extra, seed) => {
          const finite = awkwardMatrix(shape, n, n, seed);
          const size = n + extra;
          const [Q, Z] = [1, 2].map((k) => kernel().qr(awkwardMatrix('random', size, size, seed + k)).Q);
          const A = tabulate(size, size, (i, j) => (i < n && j < n ? at(finite, i, j) : Number(i === j)));
          const E = diagonal(range(size).map((k) => (k < n ? 1e-30 : 0)));
          for (const disguise of [(M) => M, (M) => times(Q, M, Z)]) {
            const found = kernel().generalizedEigenvalues(disguise(A), disguise(E));
            expect(found).toHaveLength(size);
            expect(found.every(({ beta }) => beta >= 0)).toBe(true);
            const values = found
              .filter(({ beta }) => beta > 1e-40)
              .map(({ alpha, beta }) => scaled(alpha, 1e-30 / beta));
            expectSameValues(values, kernel().eigenvalues(finite), 1e-9);
          }
        },
      ),
      RUNS / 2,
    ));

  test('each QZ eigenvalue makes the pencil singular, whatever the pencil', () =>
    check(
      fc.property(squares, fc.constantFrom(...SHAPE_NAMES), seeds, (A, shape, seed) => {
        const E = awkwardMatrix(shape, A.rows, A.rows, seed);
        const [a, e] = [norm(A) || 1, norm(E) || 1];
        for (const { alpha, beta } of kernel().generalizedEigenvalues(A, E)) {
          const re = combine(beta / e, scale(A, 1 / a), -alpha.re / a, scale(E, 1 / e));
          const im = scale(scale(E, 1 / e), -alpha.im / a);
          const smallest = kernel().singularValues(realEmbedding({ re, im })).at(-1);
          expect(smallest).toBeLessThanOrEqual(ROUNDING * (beta / e + modulus(alpha) / a));
        }
      }),
      RUNS / 2,
    ));
});

test('the values of a complex matrix are those of its real embedding, once each', () =>
  check(
    fc.property(squares, fc.constantFrom(...SHAPE_NAMES), seeds, (re, shape, seed) => {
      const im = awkwardMatrix(shape, re.rows, re.rows, seed);
      const once = (values) => diagonal(values.filter((_, k) => k % 2 === 0));
      const wide = { re: block(re, 0, 0, re.rows >> 1, re.cols), im: block(im, 0, 0, re.rows >> 1, re.cols) };
      expectNear(
        diagonal(kernel().complexSingularValues(wide)),
        once(kernel().singularValues(realEmbedding(wide))),
      );
      const hermitian = { re: symmetricPart(re), im: subtract(im, transpose(im)) };
      expectNear(
        diagonal(kernel().hermitianEigenvalues(hermitian)),
        once(kernel().symmetricEigen(realEmbedding(hermitian)).values),
      );
    }),
    RUNS / 4,
  ));

describe('the triangular Sylvester equation', () => {
  function expectSolved(m, n, seed, left, right) {
    const [S, T] = [m, n].map((size, k) => kernel().schur(awkwardMatrix('random', size, size, seed + k)).T);
    const C = awkwardMatrix('random', m, n, seed + 2);
    const X = kernel().triangularSylvester(S, T, C, left, right);
    expectNear(add(times(op(S, left), X), times(X, op(T, right))), C, (norm(S) + norm(T)) * norm(X));
  }

  test('is solved with either side transposed', () =>
    check(fc.property(sizes, sizes, seeds, flag, flag, expectSolved)));

  test('is solved at a size that is worked in blocks', () => expectSolved(110, 60, 1, true, false));

  test('is refused when two eigenvalues sum to zero', () => {
    const solve = () => kernel().triangularSylvester(diagonal([1, 2]), diagonal([-2, 5]), identity(2));
    expect(solve).toThrow(/no unique solution/);
  });
});

describe('bad input', () => {
  const good = diagonal([1, 2]);
  const operations = {
    ...Object.fromEntries(
      [
        'lu',
        'cholesky',
        'qr',
        'svd',
        'singularValues',
        'symmetricEigen',
        'eigenvalues',
        'eigen',
        'schur',
      ].map((name) => [name, (A) => kernel()[name](A)]),
    ),
    complexLu: (A) => kernel().complexLu({ re: good, im: A }),
    solve: (B) => kernel().lu(good).solve(B),
    generalizedEigenvalues: (E) => kernel().generalizedEigenvalues(good, E),
    triangularSylvester: (C) => kernel().triangularSylvester(good, good, C),
    sparseFamily: (A) =>
      kernel()
        .sparseFamily([toSparse(A)])
        .factor([ONE])
        .release(),
  };

  test.each(Object.keys(operations))('%s refuses a non-finite entry, and changes no argument', (name) => {
    for (const bad of [NaN, Infinity])
      expect(() => operations[name](diagonal([1, bad]))).toThrow(NumericalError);
    const A = tabulate(2, 2, (i, j) => (i === j ? 3 : 1));
    const before = copy(A);
    operations[name](A);
    expect([A, good]).toEqual([before, diagonal([1, 2])]);
  });

  test('a singular matrix is refused in plain words', () => {
    const A = awkwardMatrix('ones', 3, 3, 0);
    expect(() => kernel().lu(A)).toThrow('The matrix is singular.');
    expect(() => kernel().complexLu({ re: A, im: A })).toThrow('The matrix is singular.');
    for (const M of [A, diagonal([1, 0, 1]), zeros(3, 3)]) {
      const family = kernel().sparseFamily([toSparse(M)]);
      for (const c of [ONE, I]) expect(() => family.factor([c])).toThrow('The matrix is singular.');
    }
  });

  test('sizes that do not fit never reach a routine', () => {
    expect(() => kernel().multiply(zeros(2, 3), zeros(2, 3))).toThrow(RangeError);
    expect(() => kernel().schur(zeros(2, 3))).toThrow(RangeError);
    expect(() => kernel().lu(good).solve(zeros(3, 1))).toThrow(RangeError);
    expect(() => kernel().triangularSylvester(good, good, zeros(3, 2))).toThrow(RangeError);
    expect(() => kernel().sparseFamily([sparseIdentity(2), sparseIdentity(3)])).toThrow(RangeError);
  });
});
