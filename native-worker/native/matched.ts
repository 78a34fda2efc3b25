// KLU orders for pivots on the diagonal. Where that is hollow, as in a structure's first-order form near rest, its
// pivots wander, the factors fill in and their entries grow without bound. Then rows are first matched to large entries.
import {
  diagonalPositions,
  LARGE_ORDER,
  type Member,
  type Pattern,
} from '../../core/linalg/backend/pattern.ts';
import { PIVOT_THRESHOLD } from '../../core/linalg/backend/refinement.ts';
import { range } from '../../core/linalg/spacing.ts';
import { kluSolver } from './klu.ts';
import type { Solver } from './solver.ts';

/** The diagonal is hollow once this share of it is too weak to pivot on. */
const HOLLOW = 0.4;
/** Where the diagonal is tried first, it is kept down to this share of its row. */
const LEAST_PIVOT = 1e-10;

/** Each entry's magnitude, as a share of the largest in its row. */
function sharesOf({ order, rowIndex }: Pattern, { values, isComplex }: Member): Float64Array {
  const [sizes, largest] = [new Float64Array(rowIndex.length), new Float64Array(order)];
  for (let k = 0; k < sizes.length; k++) {
    sizes[k] = isComplex ? Math.abs(values[2 * k]) + Math.abs(values[2 * k + 1]) : Math.abs(values[k]);
    largest[rowIndex[k]] = Math.max(largest[rowIndex[k]], sizes[k]);
  }
  for (let k = 0; k < sizes.length; k++) sizes[k] /= largest[rowIndex[k]];
  return sizes;
}

/** A column for each row: first for the rows that have no choice, then for the largest entries. */
function matching({ order, colStart, rowIndex }: Pattern, shares: Float64Array): Int32Array {
  const [columnOf, choices] = [new Int32Array(rowIndex.length), new Int32Array(order)];
  for (let j = 0; j < order; j++) columnOf.fill(j, colStart[j], colStart[j + 1]);
  const strong = range(shares.length).filter((k) => shares[k] > PIVOT_THRESHOLD.loose);
  for (const k of strong) choices[rowIndex[k]]++;
  const merit = (k: number): number => (choices[rowIndex[k]] === 1 ? 2 : shares[k]);
  const [matched, isTaken] = [new Int32Array(order).fill(-1), new Uint8Array(order)];
  for (const k of strong.sort((a, b) => merit(b) - merit(a))) {
    if (matched[rowIndex[k]] >= 0 || isTaken[columnOf[k]]) continue;
    matched[rowIndex[k]] = columnOf[k];
    isTaken[columnOf[k]] = 1;
  }
  // Pivoting places the few rows that are left.
  const free = range(order).filter((j) => !isTaken[j]);
  return matched.map((j) => (j < 0 ? free.pop()! : j));
}

/** KLU on the matrix whose row `matched[i]` is row i of this one. */
function matchedSolver(pattern: Pattern, matched: Int32Array): Solver {
  const { order } = pattern;
  const moved = { ...pattern, rowIndex: pattern.rowIndex.map((i) => matched[i]) };
  const klu = kluSolver(moved, false, true);
  return {
    ...klu,
    solve(numeric, isComplex, B, X, transposed) {
      const [width, between] = [isComplex ? 2 : 1, new Float64Array(B.length)];
      if (transposed) klu.solve(numeric, isComplex, B, between, true);
      for (let start = 0; start < B.length; start += width * order) {
        for (let k = 0; k < width * order; k++) {
          const other = start + width * matched[Math.floor(k / width)] + (k % width);
          if (transposed) X[start + k] = between[other];
          else between[other] = B[start + k];
        }
      }
      if (!transposed) klu.solve(numeric, isComplex, between, X, false);
    },
  };
}

/** The solver, which hands members with a hollow diagonal to one with matched rows. */
export function guardedAgainstHollows(klu: Solver, pattern: Pattern): Solver {
  if (pattern.order < LARGE_ORDER) return klu;
  const least = klu.triesDiagonal ? LEAST_PIVOT : PIVOT_THRESHOLD.loose;
  let other: Solver | undefined;
  return {
    ...klu,
    forValues(member) {
      const shares = sharesOf(pattern, member);
      const weak = diagonalPositions(pattern).filter((k) => k >= 0 && shares[k] <= least);
      if (weak.length <= HOLLOW * pattern.order) return undefined;
      return (other ??= matchedSolver(pattern, matching(pattern, shares)));
    },
    free() {
      klu.free();
      other?.free();
    },
  };
}
