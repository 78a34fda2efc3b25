// The 1 × 1 and 2 × 2 diagonal blocks of quasi-triangular matrices.
import { complex } from '../complex.ts';
import { at } from '../matrix.ts';
import type { Complex, Matrix } from '../types.ts';
import { put, rotateColumns, rotateRows, rotation, type Rotation } from './transforms.ts';

export interface Block {
  readonly start: number;
  readonly size: number;
}

export const blockAt = (T: Matrix, start: number): Block => ({
  start,
  size: start + 1 < T.rows && at(T, start + 1, start) !== 0 ? 2 : 1,
});

export function diagonalBlocks(T: Matrix): Block[] {
  const blocks: Block[] = [];
  for (let k = 0; k < T.rows; k += blocks[blocks.length - 1].size) blocks.push(blockAt(T, k));
  return blocks;
}

/** The eigenvalues of a matrix whose blocks are in standard form. */
export function blockValues(T: Matrix): Complex[] {
  return diagonalBlocks(T).flatMap(({ start: k, size }) => {
    if (size === 1) return [complex(at(T, k, k))];
    const im = Math.sqrt(Math.abs(at(T, k, k + 1))) * Math.sqrt(Math.abs(at(T, k + 1, k)));
    return [complex(at(T, k, k), im), complex(at(T, k, k), -im)];
  });
}

/** A Schur form under construction. Without U, only the eigenvalues are wanted. */
export interface Similarity {
  readonly T: Matrix;
  readonly U?: Matrix;
}

/** Rotates rows and columns k and k + 1. They are zero left of column `left`, and from row `bottom` down. */
export function rotateBoth({ T, U }: Similarity, G: Rotation, k: number, left: number, bottom: number): void {
  rotateRows(T, G, k, k + 1, left, T.rows);
  rotateColumns(T, G, k, k + 1, 0, bottom);
  if (U) rotateColumns(U, G, k, k + 1, 0, U.rows);
}

/** Splits the block at k if its eigenvalues are real, and says whether they were. */
function splitRealPair(form: Similarity, k: number): boolean {
  const { T } = form;
  const [a, b, c, d] = [at(T, k, k), at(T, k, k + 1), at(T, k + 1, k), at(T, k + 1, k + 1)];
  if (c === 0) return true;
  const half = (a - d) / 2;
  const size = Math.max(Math.abs(half), Math.abs(b), Math.abs(c));
  const discriminant = (half / size) * half + (b / size) * c;
  if (discriminant < 0) return false;
  // (z, c) is an eigenvector for d + z, and the root's sign avoids cancellation.
  const z = half + (half < 0 ? -1 : 1) * Math.sqrt(size) * Math.sqrt(discriminant);
  rotateBoth(form, rotation(z, c), k, k, k + 2);
  put(T, k, k, d + z);
  put(T, k + 1, k, 0);
  put(T, k + 1, k + 1, z === 0 ? d : d - (b / z) * c);
  return true;
}

/** Makes the 2 × 2 block at k triangular, or gives it equal diagonal entries and off-diagonals of opposite sign. */
export function standardize(form: Similarity, k: number): void {
  if (splitRealPair(form, k)) return;
  const { T } = form;
  const [a, d] = [at(T, k, k), at(T, k + 1, k + 1)];
  if (a === d) return;
  const angle = Math.atan((d - a) / (at(T, k, k + 1) + at(T, k + 1, k))) / 2;
  rotateBoth(form, { c: Math.cos(angle), s: Math.sin(angle) }, k, k, k + 2);
  for (const i of [k, k + 1]) put(T, i, i, (a + d) / 2);
  // Rounding can turn a nearly double pair real.
  splitRealPair(form, k);
}

// The system of `solveBlocks`, by rows of five: at most four unknowns, then the right-hand side.
const system = new Float64Array(20);
const unknowns = new Int32Array(4);

function exchange(data: Float64Array | Int32Array, p: number, q: number, step: number, count: number): void {
  for (let k = 0; k < count * step; k += step) {
    const held = data[p + k];
    data[p + k] = data[q + k];
    data[q + k] = held;
  }
}

/** Gaussian elimination with complete pivoting, raising pivots to `smallest`. Says whether none was raised. */
function solveSystem(n: number, x: Float64Array, smallest: number): boolean {
  let isRegular = true;
  for (let k = 0; k < n; k++) unknowns[k] = k;
  for (let k = 0; k < n; k++) {
    let best = 6 * k;
    for (let i = k; i < n; i++) {
      for (let j = k; j < n; j++) if (Math.abs(system[5 * i + j]) > Math.abs(system[best])) best = 5 * i + j;
    }
    exchange(system, 5 * k, best - (best % 5), 1, 5);
    exchange(system, k, best % 5, 5, n);
    exchange(unknowns, k, best % 5, 1, 1);
    if (Math.abs(system[6 * k]) <= smallest) [system[6 * k], isRegular] = [smallest, false];
    for (let i = k + 1; i < n; i++) {
      const factor = system[5 * i + k] / system[6 * k];
      for (let j = k + 1; j < 5; j++) system[5 * i + j] -= factor * system[5 * k + j];
    }
  }
  for (let k = n - 1; k >= 0; k--) {
    let sum = system[5 * k + 4];
    for (let j = k + 1; j < n; j++) sum -= system[5 * k + j] * x[unknowns[j]];
    x[unknowns[k]] = sum / system[6 * k];
  }
  return isRegular;
}

/**
 * Overwrites x, which holds C by columns, with the X of S₁·X + sign·X·T₁ = C for diagonal blocks S₁ and T₁.
 * Returns false if it had to perturb a problem that is singular to within `smallest`.
 */
export function solveBlocks(
  S: Matrix,
  left: Block,
  sign: number,
  T: Matrix,
  right: Block,
  x: Float64Array,
  smallest: number,
): boolean {
  const p = left.size;
  system.fill(0);
  for (let j = 0; j < right.size; j++) {
    for (let i = 0; i < p; i++) {
      const row = 5 * (i + j * p);
      for (let k = 0; k < p; k++) system[row + k + j * p] += at(S, left.start + i, left.start + k);
      for (let k = 0; k < right.size; k++)
        system[row + i + k * p] += sign * at(T, right.start + k, right.start + j);
      system[row + 4] = x[i + j * p];
    }
  }
  return solveSystem(p * right.size, x, smallest);
}
