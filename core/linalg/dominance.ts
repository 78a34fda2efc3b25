import { transposeSparse } from './sparse.ts';
import type { SparseMatrix } from './types.ts';

/** A column's sum may exceed its diagonal by this share, which is the rounding of a stencil that sums to zero. */
const ROUNDING = 4 * Number.EPSILON;
/** It is strictly dominant if it falls short by this share. */
const STRICT = 1e-6;

/**
 * A proof that every eigenvalue lies left of the imaginary axis: each column is dominated by its negative diagonal
 * entry (Gershgorin), and leads to one that is strictly so, which rules out zero (Shivakumar and Chew, 1974).
 */
export function isStableByDominance(A: SparseMatrix): boolean {
  const { cols, colStart, rowIndex, values } = A;
  const reached = new Uint8Array(cols);
  const queue: number[] = [];
  const reach = (j: number): void => {
    reached[j] = 1;
    queue.push(j);
  };
  for (let j = 0; j < cols; j++) {
    let [diagonal, others] = [0, 0];
    for (let k = colStart[j]; k < colStart[j + 1]; k++) {
      if (rowIndex[k] === j) diagonal = -values[k];
      else others += Math.abs(values[k]);
    }
    if (!(diagonal > 0 && others <= diagonal * (1 + ROUNDING))) return false;
    if (others < diagonal * (1 - STRICT)) reach(j);
  }
  const transposed = transposeSparse(A);
  for (const i of queue) {
    for (let k = transposed.colStart[i]; k < transposed.colStart[i + 1]; k++) {
      const j = transposed.rowIndex[k];
      if (!reached[j] && transposed.values[k] !== 0) reach(j);
    }
  }
  return queue.length === cols;
}
