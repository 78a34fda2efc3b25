// Eigenvalues and eigenvectors from the Schur form. ml-matrix's neither balances nor limits its iteration.
import { squareCopy } from '../backend/guards.ts';
import { unpackEigenvectors } from '../backend/packing.ts';
import { scaled } from '../complex.ts';
import type { Eigensystem } from '../kernel.ts';
import { at, block, columns, maxAbs, norm, pickRows, scaleInPlace, scaleRows, zeros } from '../matrix.ts';
import type { Complex, Matrix } from '../types.ts';
import { equalizeNorms, isolateEigenvalues } from './balance.ts';
import { blockValues, diagonalBlocks, type Block } from './blocks.ts';
import { multiply } from './dense.ts';
import { triangularize } from './schur.ts';
import { substituteBlock } from './sylvester.ts';
import { normalize, put } from './transforms.ts';

/** The least gap between eigenvalues, and the size at which a vector is scaled down: their quotient is finite. */
const [SMALLEST_GAP, LARGEST_ENTRY] = [1e-150, 1e100];

/** Writes to X the columns with T·X = X·T₁ that are the identity in the rows of the diagonal block T₁. */
function invariantColumns(T: Matrix, own: Block, above: readonly Block[], X: Matrix): void {
  for (let j = 0; j < own.size; j++) {
    for (let i = 0; i < own.start; i++) put(X, i, j, -at(T, i, own.start + j));
    put(X, own.start + j, j, 1);
  }
  // A repeated eigenvalue is perturbed by rounding's worth, which gives a defective matrix parallel vectors.
  const gap = Math.max(
    SMALLEST_GAP,
    Number.EPSILON * maxAbs(block(T, own.start, own.start, own.size, own.size)),
  );
  for (const left of above.toReversed()) {
    substituteBlock(T, left, -1, T, own, X, gap);
    if (maxAbs(block(X, left.start, 0, left.size, own.size)) > LARGEST_ENTRY) normalize(X);
  }
}

/** T's eigenvectors, a conjugate pair's as its real and imaginary parts. */
function triangularVectors(T: Matrix): Matrix {
  const V = zeros(T.rows, T.rows);
  diagonalBlocks(T).forEach((own, index, blocks) => {
    const k = own.start;
    invariantColumns(T, own, blocks.slice(0, index), columns(V, k, k + own.size));
    if (own.size === 1) return;
    // The block [a b; c a] has the eigenvector (√|b|, i·sign(b)·√|c|).
    const [b, c] = [at(T, k, k + 1), at(T, k + 1, k)];
    scaleInPlace(columns(V, k, k + 1).data, Math.sqrt(Math.abs(b)));
    scaleInPlace(columns(V, k + 1, k + 2).data, Math.sign(b) * Math.sqrt(Math.abs(c)));
  });
  return V;
}

function solveEigenproblem(A: Matrix, withVectors: boolean): { values: Complex[]; packed?: Matrix } {
  const { M: T, position, from, to } = isolateEigenvalues(squareCopy(A));
  const scales = equalizeNorms(T, from, to);
  const size = normalize(T);
  const { U } = triangularize(T, withVectors);
  const values = blockValues(T).map((value) => scaled(value, size));
  if (!U) return { values };
  const packed = pickRows(scaleRows(multiply(U, triangularVectors(T)), scales), position);
  for (const { start, size } of diagonalBlocks(T)) {
    const vector = columns(packed, start, start + size);
    scaleInPlace(vector.data, 1 / norm(vector));
  }
  return { values, packed };
}

export const eigenvalues = (A: Matrix): Complex[] => solveEigenproblem(A, false).values;

export function eigen(A: Matrix): Eigensystem {
  const { values, packed } = solveEigenproblem(A, true);
  return { values, vectors: unpackEigenvectors(packed!, values) };
}
