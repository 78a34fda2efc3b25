// The real Schur form by Francis's double-shift QR iteration: Golub and Van Loan, Matrix Computations, §7.4–7.6.
import { convergenceError, reorderingError, squareCopy } from '../backend/guards.ts';
import type { RealSchur } from '../kernel.ts';
import { at, block, maxAbs, pickRows, scale, tabulate } from '../matrix.ts';
import type { Matrix } from '../types.ts';
import { isolateEigenvalues } from './balance.ts';
import {
  blockAt,
  blockValues,
  rotateBoth,
  solveBlocks,
  standardize,
  type Block,
  type Similarity,
} from './blocks.ts';
import { accumulate, reduceToHessenberg } from './dense.ts';
import { eliminateBelow, normalize, put, reflectColumns, reflectRows, rotation, TINY } from './transforms.ts';

/** An eigenvalue takes two or three sweeps, and a defective one a few dozen. */
export const MAX_SWEEPS = 300;
/** Every so many sweeps without a deflation, an arbitrary shift breaks the cycle. */
const EXCEPTIONAL_PERIOD = 10;

/** The first row of the unreduced part of a Hessenberg matrix that ends at `last`. Zeros the entry that cuts it off. */
export function unreducedStart(H: Matrix, last: number): number {
  for (let k = last; k > 0; k--) {
    const diagonal = Math.abs(at(H, k - 1, k - 1)) + Math.abs(at(H, k, k));
    const beside = (k > 1 ? Math.abs(at(H, k - 1, k - 2)) : 0) + (k < last ? Math.abs(at(H, k + 1, k)) : 0);
    if (Math.abs(at(H, k, k - 1)) <= Math.max(TINY, Number.EPSILON * (diagonal || beside))) {
      put(H, k, k - 1, 0);
      return k;
    }
  }
  return 0;
}

/**
 * The direction of the first column of (H − σ₁)(H − σ₂), where the shifts are the eigenvalues of H's last 2 × 2
 * block. `head` is the leading 3 × 2 block of H, and `tail` the trailing 2 × 2 one.
 */
export function shiftedColumn(head: Matrix, tail: Matrix, sweep: number): [number, number, number] {
  const size = Math.max(maxAbs(head), maxAbs(tail));
  const [h11, h21, , h12, h22, h32] = head.data.map((x) => x / size);
  let [a, c, b, d] = tail.data.map((x) => x / size);
  if (sweep % EXCEPTIONAL_PERIOD === 0) {
    const [centre, radius] =
      sweep % (2 * EXCEPTIONAL_PERIOD) ? [d, Math.abs(c)] : [h11, Math.abs(h21) + Math.abs(h32)];
    [a, b, c, d] = [centre + 0.75 * radius, -0.4375 * radius, radius, centre + 0.75 * radius];
  }
  // Two real shifts are replaced by the one nearer the corner, twice, since an opposite pair can stall.
  const half = (a - d) / 2;
  const discriminant = half * half + b * c;
  if (discriminant > 0) {
    a = d -= (b * c) / (half + (half < 0 ? -1 : 1) * Math.sqrt(discriminant));
    b = 0;
  }
  return [(h11 - a) * (h11 - d) - b * c + h12 * h21, h21 * (h11 - a + (h22 - d)), h21 * h32];
}

function francisSweep(form: Similarity, first: number, last: number, sweep: number): void {
  const { T } = form;
  let [x, y, z] = shiftedColumn(block(T, first, first, 3, 2), block(T, last - 1, last - 1, 2, 2), sweep);
  for (let k = first; k < last; k++) {
    const [left, bottom] = [Math.max(first, k - 1), Math.min(last, k + 3) + 1];
    if (k > first)
      [x, y, z] = [at(T, k, k - 1), at(T, k + 1, k - 1), k + 2 <= last ? at(T, k + 2, k - 1) : 0];
    if (z !== 0) {
      const G = rotation(y, z);
      rotateBoth(form, G, k + 1, left, bottom);
      y = G.c * y + G.s * z;
    }
    rotateBoth(form, rotation(x, y), k, left, bottom);
    if (k > first) for (let i = k + 1; i <= Math.min(last, k + 2); i++) put(T, i, k - 1, 0);
  }
}

/** Overwrites a matrix with entries of order one by its Schur form. */
export function triangularize(T: Matrix, withBasis: boolean): Similarity {
  const reflectors = reduceToHessenberg(T);
  const form = { T, U: withBasis ? accumulate(reflectors, T.rows, T.rows, 1) : undefined };
  for (let last = T.rows - 1, sweep = 0; last > 0;) {
    const first = unreducedStart(T, last);
    if (first >= last - 1) {
      if (first < last) standardize(form, first);
      [last, sweep] = [first - 1, 0];
    } else if (++sweep > MAX_SWEEPS) throw convergenceError('eigenvalue iteration');
    else francisSweep(form, first, last, sweep);
  }
  return form;
}

export function schur(A: Matrix): RealSchur {
  const { M, position } = isolateEigenvalues(squareCopy(A));
  const size = normalize(M);
  const { U } = triangularize(M, true);
  const T = scale(M, size);
  return { U: pickRows(U!, position), T, values: blockValues(T) };
}

/** What an exchange may leave below the blocks, relative to their entries: a few roundings. */
const EXCHANGE_TOLERANCE = 20 * Number.EPSILON;

/** Exchanges neighbouring blocks: Bai and Demmel (1993). */
function exchangeBlocks(form: Required<Similarity>, upper: Block, lower: Block): void {
  const { T, U } = form;
  const [k, p, q] = [upper.start, upper.size, lower.size];
  const size = maxAbs(block(T, k, k, p + q, p + q));
  const X = block(T, k, k + p, p, q);
  solveBlocks(T, upper, -1, T, lower, X.data, Math.max(TINY, Number.EPSILON * size));
  // The columns of [−X; I] span the lower block's invariant subspace.
  const basis = tabulate(p + q, q, (i, j) => (i < p ? -at(X, i, j) : Number(i - p === j)));
  for (let j = 0; j < q; j++) {
    const H = eliminateBelow(basis, j, j);
    reflectRows(T, H, k + j, k, T.rows);
    reflectColumns(T, H, k + j);
    reflectColumns(U, H, k + j);
  }
  if (maxAbs(block(T, k + q, k, p, q)) > Math.max(TINY, EXCHANGE_TOLERANCE * size)) throw reorderingError();
  for (let j = 0; j < q; j++) for (let i = 0; i < p; i++) put(T, k + q + i, k + j, 0);
}

/** Moves a block up to `target`. Blocks keep their sizes meanwhile, even if rounding makes a pair real. */
function raiseBlock(form: Required<Similarity>, moving: Block, target: number): void {
  const { T } = form;
  for (let { start } = moving; start > target;) {
    const upper = blockAt(
      T,
      start - 2 >= target && at(T, start - 1, start - 2) !== 0 ? start - 2 : start - 1,
    );
    const [above, below] = [at(T, upper.start, upper.start), at(T, start, start)];
    exchangeBlocks(form, upper, { start, size: moving.size });
    start = upper.start;
    // A real eigenvalue is known exactly, so it need not suffer the exchange's rounding.
    if (moving.size === 2) standardize(form, start);
    else put(T, start, start, below);
    if (upper.size === 2) standardize(form, start + moving.size);
    else put(T, start + moving.size, start + moving.size, above);
  }
}

export function reorderSchur({ T, U }: RealSchur, selected: readonly boolean[]): RealSchur {
  const form = { T: squareCopy(T), U: squareCopy(U, T.rows) };
  for (let k = 0, target = 0; k < T.rows;) {
    const next = blockAt(T, k);
    if (selected[k] || selected[k + next.size - 1]) {
      raiseBlock(form, next, target);
      target += next.size;
    }
    k += next.size;
  }
  return { ...form, values: blockValues(form.T) };
}
