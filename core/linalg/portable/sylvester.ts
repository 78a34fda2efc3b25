// The quasi-triangular Sylvester equation: Bartels and Stewart (1972).
import { checkFinite, squareCopy, sylvesterError, workingCopy } from '../backend/guards.ts';
import { at, columns, maxAbs, pickColumns, pickRows, tabulate } from '../matrix.ts';
import { range } from '../spacing.ts';
import type { Matrix } from '../types.ts';
import { diagonalBlocks, solveBlocks, type Block } from './blocks.ts';
import { put, TINY } from './transforms.ts';

/** Subtracts `weight` times the first `count` entries of column k of M from column j of X. */
function subtractColumn(X: Matrix, j: number, M: Matrix, k: number, weight: number, count: number): void {
  if (weight === 0) return;
  const [x, m] = [X.data, M.data];
  for (let i = 0, p = j * X.rows, q = k * M.rows; i < count; i++) x[p + i] -= weight * m[q + i];
}

const unknowns = new Float64Array(4);

/**
 * One step of back substitution in S·X + sign·X·T₁ = C, where X overwrites C and has the columns of T's diagonal
 * block T₁. Returns false if the step was singular to within `smallest`.
 */
export function substituteBlock(
  S: Matrix,
  left: Block,
  sign: number,
  T: Matrix,
  right: Block,
  X: Matrix,
  smallest: number,
): boolean {
  const { start, size } = left;
  for (let j = 0; j < X.cols; j++)
    for (let i = 0; i < size; i++) unknowns[i + j * size] = at(X, start + i, j);
  const isRegular = solveBlocks(S, left, sign, T, right, unknowns, smallest);
  for (let j = 0; j < X.cols; j++) {
    for (let i = 0; i < size; i++) {
      put(X, start + i, j, unknowns[i + j * size]);
      subtractColumn(X, j, S, start + i, unknowns[i + j * size], start);
    }
  }
  return isRegular;
}

function solveUpper(S: Matrix, T: Matrix, X: Matrix): Matrix {
  const smallest = Math.max(TINY, Number.EPSILON * Math.max(maxAbs(S), maxAbs(T)));
  const upwards = diagonalBlocks(S).reverse();
  for (const right of diagonalBlocks(T)) {
    const panel = columns(X, right.start, right.start + right.size);
    for (let j = 0; j < right.size; j++) {
      for (let k = 0; k < right.start; k++) subtractColumn(panel, j, X, k, at(T, k, right.start + j), X.rows);
    }
    for (const left of upwards)
      if (!substituteBlock(S, left, 1, T, right, panel, smallest)) throw sylvesterError();
  }
  checkFinite(X.data);
  return X;
}

export function triangularSylvester(
  S: Matrix,
  T: Matrix,
  C: Matrix,
  transposeS: boolean = false,
  transposeT: boolean = false,
): Matrix {
  // A transpose with its rows and columns reversed is upper triangular again.
  const upper = (M: Matrix, transposed: boolean): Matrix =>
    transposed ? tabulate(M.rows, M.rows, (i, j) => at(M, M.rows - 1 - j, M.rows - 1 - i)) : M;
  const reversed = (X: Matrix): Matrix => {
    const Y = transposeS ? pickRows(X, range(X.rows).reverse()) : X;
    return transposeT ? pickColumns(Y, range(X.cols).reverse()) : Y;
  };
  const [left, right] = [upper(squareCopy(S, C.rows), transposeS), upper(squareCopy(T, C.cols), transposeT)];
  return reversed(solveUpper(left, right, reversed(workingCopy(C))));
}
