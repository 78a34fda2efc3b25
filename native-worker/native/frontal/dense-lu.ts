// LU without pivoting of a front's leading block, which LAPACK does not offer.
import type { Workspace } from '../memory.ts';
import {
  type Blocks,
  COLUMNS,
  GENERAL_DIAGONAL,
  LEFT,
  LOWER,
  PLAIN,
  RIGHT,
  UNIT_DIAGONAL,
  UPPER,
} from './blocks.ts';

/** Up to this order, loops are quicker than halving. */
const LOOPED = { real: 8, complex: 6 };

function realLoops(F: Float64Array, at: number, order: number, lead: number): void {
  for (let p = 0; p < order - 1; p++) {
    const pivots = at + p * lead;
    const inverse = 1 / F[pivots + p];
    for (let i = p + 1; i < order; i++) F[pivots + i] *= inverse;
    for (let j = p + 1; j < order; j++) {
      const column = at + j * lead;
      const u = F[column + p];
      for (let i = p + 1; i < order; i++) F[column + i] -= F[pivots + i] * u;
    }
  }
}

/** Multiplies `count` complex entries by the inverse of another, without overflow in its squared modulus. */
export function divideComplex(X: Float64Array, at: number, count: number, re: number, im: number): void {
  const size = Math.abs(re) + Math.abs(im);
  const [a, b] = [re / size, im / size];
  const weight = 1 / (size * (a * a + b * b));
  for (let i = at; i < at + 2 * count; i += 2) {
    const x = X[i];
    const y = X[i + 1];
    X[i] = (x * a + y * b) * weight;
    X[i + 1] = (y * a - x * b) * weight;
  }
}

function complexLoops(F: Float64Array, at: number, order: number, lead: number): void {
  for (let p = 0; p < order - 1; p++) {
    const pivots = 2 * (at + p * lead);
    divideComplex(F, pivots + 2 * p + 2, order - p - 1, F[pivots + 2 * p], F[pivots + 2 * p + 1]);
    for (let j = p + 1; j < order; j++) {
      const column = 2 * (at + j * lead);
      const re = F[column + 2 * p];
      const im = F[column + 2 * p + 1];
      for (let i = 2 * p + 2; i < 2 * order; i += 2) {
        F[column + i] -= F[pivots + i] * re - F[pivots + i + 1] * im;
        F[column + i + 1] -= F[pivots + i] * im + F[pivots + i + 1] * re;
      }
    }
  }
}

/** Overwrites the block whose first entry is number `at` of the factors. A zero pivot spreads infinities. */
export function factorBlock(
  blocks: Blocks,
  factors: Workspace,
  at: number,
  order: number,
  lead: number,
): void {
  const { width, one, minusOne, trsm, gemm } = blocks;
  if (width === 1 && order <= LOOPED.real) return realLoops(factors.data, at, order, lead);
  if (width === 2 && order <= LOOPED.complex) return complexLoops(factors.data, at, order, lead);
  const head = order >> 1;
  const rest = order - head;
  const corner = factors.at + 8 * width * at;
  const below = corner + 8 * width * head;
  const right = corner + 8 * width * head * lead;
  factorBlock(blocks, factors, at, head, lead);
  trsm(COLUMNS, RIGHT, UPPER, PLAIN, GENERAL_DIAGONAL, rest, head, one, corner, lead, below, lead);
  trsm(COLUMNS, LEFT, LOWER, PLAIN, UNIT_DIAGONAL, head, rest, one, corner, lead, right, lead);
  gemm(
    COLUMNS,
    PLAIN,
    PLAIN,
    rest,
    rest,
    head,
    minusOne,
    below,
    lead,
    right,
    lead,
    one,
    right + below - corner,
    lead,
  );
  factorBlock(blocks, factors, at + head * (lead + 1), rest, lead);
}
