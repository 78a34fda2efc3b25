// Definiteness of symmetric matrices, and the factors of semidefinite ones.
import { checkCancelled } from '../progress.ts';
import { kernel } from './kernel.ts';
import { columns, scaleColumns, symmetricPart } from './matrix.ts';
import { minimumDegreeOrder } from './portable/ordering.ts';
import { assemble, combineAny, forEachEntry, isSparse, sparseIdentity } from './sparse.ts';
import type { AnyMatrix, Matrix, SparseMatrix } from './types.ts';

/** A band this narrow fills in too little for reordering to pay. */
const NARROW_BAND = 32;
/** A factorisation of more operations than this would hold up its caller for half a minute. */
const MOST_OPERATIONS = 2e10;

function dominatesDiagonally(M: AnyMatrix, shift: number): boolean {
  const excess = new Float64Array(M.rows).fill(shift);
  forEachEntry(M, (i, j, value) => (excess[j] += i === j ? value : -Math.abs(value)));
  return excess.every((value) => value > 0);
}

function reordered(M: SparseMatrix): SparseMatrix {
  let band = 0;
  forEachEntry(M, (i, j) => (band = Math.max(band, Math.abs(i - j))));
  if (band <= NARROW_BAND) return M;
  const place = new Int32Array(M.rows);
  minimumDegreeOrder({ ...M, order: M.rows }).forEach((node, k) => (place[node] = k));
  return assemble(M.rows, M.cols, (put) => forEachEntry(M, (i, j, value) => put(place[i], place[j], value)));
}

/** The elimination tree, and where each column of the factor starts; undefined if factoring costs too much. */
function analyse(M: SparseMatrix): { parent: Int32Array; start: Int32Array } | undefined {
  const n = M.rows;
  const [parent, seen, start] = [new Int32Array(n).fill(-1), new Int32Array(n), new Int32Array(n + 1)];
  for (let k = 0, operations = 0; k < n; k++) {
    seen[k] = k;
    for (let p = M.colStart[k]; p < M.colStart[k + 1]; p++) {
      for (let i = M.rowIndex[p]; i < k && seen[i] !== k; i = parent[i]) {
        if (parent[i] < 0) parent[i] = k;
        seen[i] = k;
        operations += 2 * ++start[i + 1];
      }
    }
    if (operations > MOST_OPERATIONS) return undefined;
  }
  for (let k = 0; k < n; k++) start[k + 1] += start[k];
  return { parent, start };
}

/** Whether every pivot of the factorisation L·diag(pivots)·Lᵀ, computed row by row, is positive. */
function hasPositivePivots(M: SparseMatrix): boolean | undefined {
  const tree = analyse(M);
  if (!tree) return undefined;
  const [{ parent, start }, n] = [tree, M.rows];
  const [rows, values, end] = [new Int32Array(start[n]), new Float64Array(start[n]), start.slice()];
  const [pivots, row] = [new Float64Array(n), new Float64Array(n)];
  const [seen, reach] = [new Int32Array(n).fill(-1), new Int32Array(n)];
  for (let k = 0; k < n; k++) {
    if (k % 1024 === 0) checkCancelled();
    let count = 0;
    for (let p = M.colStart[k]; p < M.colStart[k + 1] && M.rowIndex[p] <= k; p++) {
      row[M.rowIndex[p]] = M.values[p];
      for (let i = M.rowIndex[p]; i < k && seen[i] !== k; i = parent[i]) seen[(reach[count++] = i)] = k;
    }
    for (const i of reach.subarray(0, count).sort()) {
      const entry = row[i];
      for (let p = start[i]; p < end[i]; p++) row[rows[p]] -= values[p] * entry;
      rows[end[i]] = k;
      values[end[i]++] = entry / pivots[i];
      row[k] -= (entry * entry) / pivots[i];
      row[i] = 0;
    }
    if (!((pivots[k] = row[k]) > 0)) return false;
    row[k] = 0;
  }
  return true;
}

/**
 * Whether the symmetric M + shift·I is positive definite; a shift at the level of rounding asks for
 * semidefiniteness. Undefined for a sparse matrix that is too costly to factor.
 */
export function isPositiveDefinite(M: AnyMatrix, shift: number = 0): boolean | undefined {
  if (dominatesDiagonally(M, shift)) return true;
  const shifted = combineAny(1, M, shift, sparseIdentity(M.rows));
  return isSparse(shifted) ? hasPositivePivots(reordered(shifted)) : kernel().cholesky(shifted) !== undefined;
}

/** Z with Z Zᵀ the symmetric part of M, less its negative eigenvalues and those below `tolerance` times the largest. */
export function semidefiniteFactor(M: Matrix, tolerance: number = 0): Matrix {
  const { values, vectors } = kernel().symmetricEigen(symmetricPart(M));
  const dropped = values.filter((value) => value <= Math.max(0, tolerance * values.at(-1)!)).length;
  return scaleColumns(columns(vectors, dropped), values.subarray(dropped).map(Math.sqrt));
}
