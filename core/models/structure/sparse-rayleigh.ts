// Whether a large structure's damping is Rayleigh's αM + βK, in one pass over its sparse matrices.
import { leastSquares } from '../../linalg/dense.ts';
import { columnVector, norm, column, scaleColumns, tabulate } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { toSparse } from '../../linalg/sparse.ts';
import type { SparseMatrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import type { SecondOrder } from '../model.ts';
import type { Rayleigh } from './rayleigh.ts';

const SAMPLED_COLUMNS = 15;
/** An entry that is off by no more than this share of its terms was Rayleigh's before it was stored. */
const STORED = 2e-14;

/** Calls `visit` with the entries of M, D and K at each place in column j where one of them has any. */
function walk(
  terms: readonly SparseMatrix[],
  j: number,
  visit: (m: number, d: number, k: number) => void,
): void {
  const [M, D, K] = terms;
  let [a, b, c] = [M.colStart[j], D.colStart[j], K.colStart[j]];
  const [endA, endB, endC] = [M.colStart[j + 1], D.colStart[j + 1], K.colStart[j + 1]];
  while (a < endA || b < endB || c < endC) {
    const rowA = a < endA ? M.rowIndex[a] : M.rows;
    const rowB = b < endB ? D.rowIndex[b] : M.rows;
    const rowC = c < endC ? K.rowIndex[c] : M.rows;
    const row = Math.min(rowA, rowB, rowC);
    visit(
      rowA === row ? M.values[a++] : 0,
      rowB === row ? D.values[b++] : 0,
      rowC === row ? K.values[c++] : 0,
    );
  }
}

/** By least squares on some columns. A term that changes no entry beyond rounding is absent. */
function fit(terms: readonly SparseMatrix[]): Rayleigh {
  const [entries, weights]: [number[][], number[]] = [[], []];
  for (const k of range(SAMPLED_COLUMNS)) {
    const own: number[][] = [];
    walk(terms, Math.floor(((k + 0.5) / SAMPLED_COLUMNS) * terms[0].cols), (...entry) => own.push(entry));
    const largest = own.reduce((most, [, d]) => Math.max(most, Math.abs(d)), 0);
    for (const entry of own) {
      entries.push(entry);
      weights.push(1 / (largest || Infinity));
    }
  }
  const given = tabulate(entries.length, 2, (i, j) => weights[i] * entries[i][2 * j]);
  const sizes = range(2).map((j) => 1 / (norm(column(given, j)) || Infinity));
  const wanted = columnVector(entries.map(([, d], i) => weights[i] * d));
  const shares = leastSquares(scaleColumns(given, sizes), wanted).data;
  const [alpha, beta] = shares.map((share, j) =>
    Math.abs(share) > STORED * norm(wanted) ? share * sizes[j] : 0,
  );
  return { alpha, beta };
}

/** The coefficients, if D is αM + βK to the last digits. Any looser, and K's cancellation would magnify the rest. */
export const rayleighOf = memoize(({ M, D, K }: SecondOrder): Rayleigh | undefined => {
  const terms = [M, D, K].map(toSparse);
  const { alpha, beta } = fit(terms);
  let holds = true;
  for (let j = 0; j < M.cols && holds; j++) {
    let [worst, largest] = [0, 0];
    walk(terms, j, (m, d, k) => {
      worst = Math.max(worst, Math.abs(d - alpha * m - beta * k));
      largest = Math.max(largest, Math.abs(alpha * m) + Math.abs(beta * k));
    });
    holds = worst <= STORED * largest;
  }
  return holds ? { alpha, beta } : undefined;
});
