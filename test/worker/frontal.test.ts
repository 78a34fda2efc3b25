import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Cancelled, NumericalError } from '../../core/errors.ts';
import { buildExample } from '../../core/examples/registry.ts';
import { assembleMember, familyPattern } from '../../core/linalg/backend/pattern.ts';
import { deinterleave } from '../../core/linalg/backend/packing.ts';
import { complex } from '../../core/linalg/complex.ts';
import { toComplex } from '../../core/linalg/complex-matrix.ts';
import { multiply } from '../../core/linalg/dense.ts';
import { kernel } from '../../core/linalg/kernel.ts';
import { dot } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import {
  assemble,
  combineAny,
  forEachEntry,
  sparseIdentity,
  transposeSparse,
} from '../../core/linalg/sparse.ts';
import { mapEntries } from '../../core/linalg/sparse-algebra.ts';
import { withMonitor } from '../../core/progress.ts';
import { chooseSolver, factorOf } from '../../native-worker/native/factor.ts';
import { heldFactorBytes } from '../../native-worker/native/factorization.ts';
import { useFactorThreads } from '../../native-worker/native/family.ts';
import { orderingOf } from '../../native-worker/native/frontal/ordering.ts';
import { frontalSolver } from '../../native-worker/native/frontal/solver.ts';
import { koffi } from '../../native-worker/native/libraries.ts';
import { allocateReals, copyOfReals, freeReals, realsAt } from '../../native-worker/native/memory.ts';
import { gridMatrix, seeds, solveError } from '../support/kernel-cases.ts';

const ROUNDING = 1e-13;
const symmetric = (A) => combineAny(0.5, A, 0.5, transposeSparse(A));
const SOLID = gridMatrix(13, 13, 13);
const pencil = (A) => [sparseIdentity(A.rows), A];
const at = (re, im = 0) => [complex(re, im), complex(-1)];

function solverOf(terms) {
  const chosen = chooseSolver(familyPattern(terms));
  chosen.free();
  return chosen.request({ values: 0n, isComplex: false }).solver;
}

function withFactor(terms, member, use) {
  return Array.from(kernel().sparseFamily(terms).factorEach([member]), use)[0];
}

function worstError(terms, member) {
  const random = seededRandom(3);
  return withFactor(terms, member, (factor) =>
    Math.max(
      ...[false, true, false, true].map((transposed) => {
        const B = random.matrix(terms[0].rows, 3);
        return solveError(terms, member, factor.solve(B, transposed), B, transposed);
      }),
    ),
  );
}

afterEach(() => vi.waitUntil(() => heldFactorBytes() === 0, { timeout: 60_000 }));

test('its own factors, without refinement, solve any dominant matrix with a symmetric pattern', () => {
  const cases = fc.tuple(
    fc.integer({ min: 1, max: 260 }),
    fc.nat(12),
    fc.integer({ min: 1, max: 19 }),
    seeds,
  );
  fc.assert(
    fc.property(
      cases,
      fc.boolean(),
      fc.boolean(),
      fc.boolean(),
      (sizes, isSymmetric, isComplex, transposed) => {
        const [n, degree, count, seed] = sizes;
        const random = seededRandom(seed);
        const pairs = Array.from({ length: (n * degree) >> 1 }, () => [random.uniform(), random.uniform()]);
        const A = assemble(n, n, (put) =>
          pairs.forEach((pair, k) => {
            const [i, j] = pair.map((x) => Math.floor(n * x));
            put(i, j, 2 + Math.sin(k));
            put(j, i, isSymmetric ? 2 + Math.sin(k) : -2 - Math.cos(k));
          }),
        );
        // The diagonal is positive, negative, or mixed.
        const signs = mapEntries(
          sparseIdentity(n),
          (i) => [1, -1, Math.sign(Math.sin(i * i) + 0.3)][seed % 3] ?? 1,
        );
        const terms = [signs, isSymmetric ? symmetric(A) : A];
        const member = at(1 + 20 * degree, isComplex ? 7 : 0);
        const pattern = familyPattern(terms);
        fc.pre(pattern.hasSymmetricPattern);
        // Small limits, so that most cases have both halves and several segments.
        const solver = frontalSolver(pattern, undefined, { segment: 2000, split: 300 });
        const { values } = assembleMember(pattern, member);
        const { address } = factorOf(solver.request({ values: koffi().address(values), isComplex }));
        const B = random.matrix(isComplex ? 2 * n : n, count).data;
        const X = new Float64Array(B.length);
        solver.solve(address, isComplex, B, X, transposed);
        solver.freeNumeric(address, isComplex);
        const parts = (data) =>
          isComplex ? deinterleave(data, n, count) : toComplex({ rows: n, cols: count, data });
        expect(solveError(terms, member, parts(X), parts(B), transposed)).toBeLessThan(ROUNDING);
      },
    ),
    { numRuns: 120, seed: 1 },
  );
});

describe.each([
  ['unsymmetric', SOLID],
  ['symmetric', symmetric(SOLID)],
])('on a solid grid that is %s', (_, A) => {
  const terms = pencil(A);

  test('shifts outside and inside the spectrum are solved to rounding', () => {
    expect(solverOf(terms)).toBe('frontal');
    for (const member of [at(0), at(1, 5), at(-3.3), at(-5, 1e-7)])
      expect(worstError(terms, member)).toBeLessThan(ROUNDING);
  });

  test('a diagonal that vanishes, or nearly, is left to a solver that pivots', () => {
    const even = pencil(mapEntries(A, (i, j, value) => (i === j ? -6 : value * (2 + Math.sin(i + j)))));
    const ring = assemble(A.rows, A.rows, (put) => [0, 2, 4].forEach((i, k) => put(i, [2, 4, 0][k], 1)));
    const odd = [even[0], combineAny(1, even[1], 1, symmetric(ring))];
    expect(solverOf(odd)).toBe('frontal');
    for (const member of [at(-6), at(-6 + 1e-9), at(-6, 1e-5)])
      expect(worstError(odd, member)).toBeLessThan(1e-12);
  });

  test('both sides at once give the bits of one after the other', async () => {
    const pool = useFactorThreads(2);
    const [right, left] = [1, 2].map((cols) => seededRandom(cols).matrix(A.rows, cols));
    const sides = (solve) =>
      Array.from(
        kernel()
          .sparseFamily(terms)
          .factorEach([at(1), at(2, 3), at(4)]),
        solve,
      );
    const apart = sides((factor) => [factor.solve(right), factor.solve(left, true)]);
    await vi.waitUntil(() => pool.servingThreads === 1, { timeout: 60_000 });
    expect(sides((factor) => factor.solveSides(right, left))).toEqual(apart);
  });
});

test('cleared boundary rows, which spoil the symmetry of the pattern, do not keep it out', () => {
  const A = assemble(SOLID.rows, SOLID.rows, (put) =>
    forEachEntry(SOLID, (i, j, value) => (i >= 169 || i === j) && put(i, j, value)),
  );
  expect(solverOf(pencil(A))).toBe('frontal');
  expect(worstError(pencil(A), at(0.5))).toBeLessThan(ROUNDING);
});

test('rows and columns scaled over twenty decades are solved to rounding in every row', () => {
  const scales = seededRandom(5)
    .matrix(SOLID.rows, 2)
    .data.map((x) => 10 ** (3 * x));
  const A = mapEntries(SOLID, (i, j, value) => scales[i] * value * scales[SOLID.rows + j]);
  expect(worstError([A], [complex(1)])).toBeLessThan(ROUNDING);
});

test('a zero row is singular', () => {
  const terms = pencil(mapEntries(SOLID, (i, _, value) => (i === 700 ? 0 : value)));
  expect(() => worstError(terms, at(0))).toThrow(NumericalError);
});

test('a factorisation is cancelled while it runs', () => {
  useFactorThreads(1);
  let asked = 0;
  const monitor = { progress() {}, isCancelled: () => ++asked > 1 };
  const family = kernel().sparseFamily(pencil(gridMatrix(16, 16, 16)));
  expect(() => withMonitor(monitor, () => family.factor(at(1)))).toThrow(Cancelled);
});

test('factors may take more than 2 GiB', () => {
  const length = 2 ** 28 + 2 ** 20;
  const address = allocateReals(length);
  realsAt({ address, length })[length - 1] = 7;
  expect([...copyOfReals({ address: address + BigInt(8 * (length - 1)), length: 1 })]).toEqual([7]);
  freeReals(address);
});

test.each([
  ['klu', gridMatrix(50, 1), 2 - 2 * Math.cos(Math.PI / 51) + 2],
  ['frontal', SOLID, 3 * (2 - 2 * Math.cos(Math.PI / 14))],
])('%s calls a matrix definite only if it is', (solver, A, least) => {
  const terms = pencil(symmetric(A));
  const isDefinite = (family, member) => withFactor(family, member, (factor) => factor.isDefinite);
  expect(solverOf(terms)).toBe(solver);
  expect([-0.99, -1.01].map((share) => isDefinite(terms, at(share * least)))).toEqual([true, false]);
  expect(isDefinite(terms, at(1, 1))).toBe(false);
  expect(isDefinite(pencil(A), at(1))).toBe(false);
  // Off the diagonal, its pivots would be positive.
  const exchange = assemble(2, 2, (put) => [0, 1].forEach((i) => put(i, 1 - i, -1)));
  expect(isDefinite(pencil(exchange), at(0))).toBe(false);
});

test('Cholesky factors of a mesh whiten, and refuse a matrix that is not definite', () => {
  const [A, least] = [symmetric(SOLID), 3 * (2 - 2 * Math.cos(Math.PI / 14))];
  const family = kernel().choleskyFamily(pencil(A));
  expect(family.speed).toBeGreaterThan(1);
  expect([-0.99, -1.01].map((share) => family.isDefinite([share * least, -1]))).toEqual([true, false]);
  expect(family.factor([-1.01 * least, -1])).toBeUndefined();
  const [factor, B] = [family.factor([0, -1]), seededRandom(1).matrix(A.rows, 3)];
  const white = factor.whiten(B);
  const X = factor.whitenTransposed(white);
  expect(solveError(pencil(A), at(0), toComplex(X), B, false)).toBeLessThan(ROUNDING);
  expect(dot(white, white) / dot(B, X)).toBeCloseTo(1, 12);
});

test('a structure is ordered once, by its nodes, for its mass and its stiffness', () => {
  const { M, K } = buildExample('solid-block', { size: 20 });
  const [first, second] = [M, K].map((X) => orderingOf(familyPattern([X])));
  expect(second).toBe(first);
  expect(first.permutation.every((i, p) => i % 3 === p % 3)).toBe(true);
});

test('halves on two threads give the bits of one thread', async () => {
  const terms = pencil(symmetric(gridMatrix(24, 24, 20)));
  const B = seededRandom(1).matrix(terms[0].rows, 5);
  const wide = seededRandom(2).matrix(terms[0].rows, 30);
  const solve = () =>
    [at(1), at(-1, 2)].map((member) => withFactor(terms, member, (factor) => factor.solve(B)));
  expect(frontalSolver(familyPattern(terms)).plan.indices.sharedRows.length).toBeGreaterThan(0);
  useFactorThreads(1);
  const [alone, product] = [solve(), multiply(terms[1], wide)];
  const pool = useFactorThreads(2);
  pool.prepare();
  await vi.waitUntil(() => pool.servingThreads === 1, { timeout: 60_000 });
  expect(isDeepStrictEqual(solve(), alone)).toBe(true);
  expect(isDeepStrictEqual(multiply(terms[1], wide), product)).toBe(true);
  expect(solveError(terms, at(1), alone[0], B, false)).toBeLessThan(ROUNDING);
});
