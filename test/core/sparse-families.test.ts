// The contract of `Kernel` for sparse matrices. It runs on both implementations.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Cancelled, NumericalError } from '../../core/errors.ts';
import { complex } from '../../core/linalg/complex.ts';
import { multiply } from '../../core/linalg/dense.ts';
import { kernel } from '../../core/linalg/kernel.ts';
import {
  diagonal,
  fromRows,
  identity,
  norm,
  scaleColumns,
  scaleRows,
  subtract,
  tabulate,
  transpose,
  zeros,
} from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import {
  assemble,
  forEachEntry,
  sparseFromBlocks,
  sparseIdentity,
  toDense,
  toSparse,
  transposeSparse,
} from '../../core/linalg/sparse.ts';
import { withMonitor } from '../../core/progress.ts';
import { awkwardMatrix, gridMatrix, seeds, sizes, solveError, times } from '../support/kernel-cases.ts';

/** What rounding leaves in a backward-stable factorisation of these sizes. */
const ROUNDING = 1e-13;
const RUNS = 120;
const check = (property, numRuns = RUNS) => fc.assert(property, { seed: 1, numRuns });
const [ONE, I] = [complex(1), complex(0, 1)];

test('a sparse matrix times any number of columns', () =>
  check(
    fc.property(sizes, sizes, sizes, fc.boolean(), seeds, (rows, inner, cols, transposed, seed) => {
      const [A, X] = [
        awkwardMatrix('mostly zero', rows, inner, seed),
        awkwardMatrix('random', inner, cols, seed + 1),
      ];
      const found = multiply(toSparse(transposed ? transpose(A) : A), X, transposed);
      expect(norm(subtract(found, times(A, X)))).toBeLessThanOrEqual(ROUNDING * norm(A) * norm(X));
    }),
  ));

test('a large sparse matrix times a block, whose columns two threads may share', () => {
  const A = sparseFromBlocks(20_000, 20_003, [[gridMatrix(40, 25, 20), 0, 3]]);
  for (const [cols, transposed] of [
    [1, false],
    [3, true],
    [17, false],
    [18, true],
  ] as const) {
    const X = seededRandom(cols).matrix(transposed ? A.rows : A.cols, cols);
    const expected = zeros(transposed ? A.cols : A.rows, cols);
    forEachEntry(transposed ? transposeSparse(A) : A, (i, j, value) => {
      for (let c = 0; c < cols; c++) expected.data[i + c * expected.rows] += value * X.data[j + c * X.rows];
    });
    expect(norm(subtract(multiply(A, X, transposed), expected))).toBeLessThan(ROUNDING * norm(expected));
  }
});

describe('sparse families', () => {
  const shifted = (...shifts) => shifts.map((shift) => [shift, complex(-1)]);

  function expectSolves(terms, members, count = 2) {
    const random = seededRandom(7);
    const [re, im] = [0, 1].map(() => random.matrix(terms[0].rows, count));
    let taken = 0;
    for (const factor of kernel().sparseFamily(terms).factorEach(members)) {
      for (const [B, transposed] of [
        [re, false],
        [{ re, im }, true],
      ] as const) {
        expect(solveError(terms, members[taken], factor.solve(B, transposed), B, transposed)).toBeLessThan(
          ROUNDING,
        );
      }
      taken++;
    }
    expect(taken).toBe(members.length);
  }

  test('random patterns, with real and complex coefficients', () =>
    check(
      fc.property(fc.nat(40), fc.nat(5), seeds, (n, count, seed) => {
        const terms = (['cyclic', 'mostly zero', 'mostly zero'] as const).map((shape, k) =>
          toSparse(awkwardMatrix(shape, n, n, seed + k)),
        );
        const members = [
          [complex(0.7), ONE, complex(-2)],
          [complex(1, 3), I, ONE],
          [I, complex(0), complex(0)],
        ];
        expectSolves(terms, members, count);
      }),
      RUNS / 3,
    ));

  test('a grid, at shifts inside and outside its spectrum', () => {
    const members = shifted(complex(0), complex(1e6), complex(0.1, 2), complex(-3.9), complex(-4, 1e-7));
    expectSolves([sparseIdentity(1200), gridMatrix(40, 30)], members);
  });

  test('a saddle point, whose last diagonal block is zero', () => {
    const [n, constraints] = [400, 130];
    const G = assemble(constraints, n, (put) => {
      for (let i = 0; i < constraints; i++)
        [1, -2, 0.5].forEach((value, k) => put(i, (3 * i + 10 * k) % n, value));
    });
    const size = n + constraints;
    const E = sparseFromBlocks(size, size, [[sparseIdentity(n), 0, 0]]);
    const A = sparseFromBlocks(size, size, [
      [gridMatrix(20, 20), 0, 0],
      [G, n, 0],
      [transposeSparse(G), 0, n],
    ]);
    expectSolves([E, A], shifted(complex(0), complex(2), complex(1, 1e4)));
  });

  test('a structure in first-order form, whose diagonal vanishes with the shift', () => {
    const A = sparseFromBlocks(200, 200, [
      [sparseIdentity(100), 0, 100],
      [gridMatrix(10, 10), 100, 0, 1e6],
    ]);
    const members = shifted(complex(0), ...[1e-14, 1e-5, 1, 1500].map((omega) => complex(0, omega)));
    expectSolves([sparseIdentity(200), A], members);
  });

  test('rows and columns scaled over twenty decades', () => {
    const scales = (seed) =>
      seededRandom(seed)
        .matrix(64, 1)
        .data.map((x) => 10 ** (4 * x));
    const A = scaleRows(scaleColumns(toDense(gridMatrix(8, 8)), scales(1)), scales(2));
    expectSolves([toSparse(A)], [[ONE], [complex(1, 1)]]);
  });

  test('pivots that pass a loose threshold and then grow without bound', () => {
    const A = tabulate(40, 40, (i, j) => (i === j ? 0.01 : j === 39 || i === 39 ? 1 : i > j ? -1 : 1e-9));
    expectSolves([toSparse(A)], [[ONE], [I]]);
  });

  test('the pivot ratio tells a matrix that is singular but for rounding from a small diagonal', () => {
    const ratio = (rows) => {
      const factor = kernel()
        .sparseFamily([toSparse(fromRows(rows))])
        .factor([ONE]);
      factor.release();
      return factor.pivotRatio;
    };
    expect(
      ratio([
        [1, 1],
        [1, 1 + 1e-15],
      ]),
    ).toBeLessThan(1e-14);
    expect(
      ratio([
        [1e-15, 1],
        [1, 1e-15],
      ]),
    ).toBeGreaterThan(0.1);
  });

  test('a solution does not depend on what was factored before', () => {
    const terms = [sparseIdentity(930), gridMatrix(30, 31)];
    const B = seededRandom(1).matrix(930, 1);
    const members = shifted(
      complex(1),
      complex(2, 1),
      complex(-4),
      complex(-4, 1e-3),
      complex(5),
      complex(0, 9),
    );
    const solveAll = (list) => Array.from(kernel().sparseFamily(terms).factorEach(list), (f) => f.solve(B));
    const alone = members.flatMap((member) => solveAll([member]));
    expect(solveAll(members)).toEqual(alone);
    expect(solveAll(members.toReversed()).reverse()).toEqual(alone);
  });

  test('a loop lends each factor, and a singular member throws in its turn', () => {
    const family = kernel().sparseFamily([sparseIdentity(2), toSparse(diagonal([1, 2]))]);
    const loop = family.factorEach(shifted(complex(3), complex(2), complex(4)));
    const first = loop.next().value!;
    expect(first.solve(identity(2)).re).toEqual(diagonal([0.5, 1]));
    expect(() => loop.next()).toThrow(NumericalError);
    expect(() => first.solve(identity(2))).toThrow(/released/);
    first.release();
  });

  test('a loop can be cancelled', () => {
    const loop = kernel()
      .sparseFamily([sparseIdentity(2)])
      .factorEach([[ONE]]);
    expect(() => withMonitor({ progress() {}, isCancelled: () => true }, () => loop.next())).toThrow(
      Cancelled,
    );
  });
});
