// Products, QR, and the decompositions that ml-matrix provides.
import * as ml from 'ml-matrix';
import { checkShape, productShape, squareCopy, workingCopy } from '../backend/guards.ts';
import { upperTriangle } from '../backend/packing.ts';
import { at, maxAbs, tabulate, transpose, zeros } from '../matrix.ts';
import { range } from '../spacing.ts';
import type { Matrix } from '../types.ts';
import { eliminateBelow, normalize, reflectColumns, reflectRows, type Reflector } from './transforms.ts';

export function toLibrary(M: Matrix): ml.Matrix {
  const result = new ml.Matrix(M.rows, M.cols);
  for (let i = 0; i < M.rows; i++) for (let j = 0; j < M.cols; j++) result.set(i, j, at(M, i, j));
  return result;
}

export const fromLibrary = (M: ml.Matrix): Matrix => tabulate(M.rows, M.columns, (i, j) => M.get(i, j));

/** Written here, since converting to ml-matrix's rows and back would take longer than most products. */
export function multiply(
  A: Matrix,
  B: Matrix,
  transposeA: boolean = false,
  transposeB: boolean = false,
): Matrix {
  const { rows, inner, cols } = productShape(A, B, transposeA, transposeB);
  const [a, b] = [(transposeA ? A : transpose(A)).data, (transposeB ? transpose(B) : B).data];
  const C = zeros(rows, cols);
  for (let j = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      for (let k = 0, p = i * inner, q = j * inner; k < inner; k++) sum += a[p + k] * b[q + k];
      C.data[i + j * rows] = sum;
    }
  }
  return C;
}

export function subtractProduct(y: Matrix, A: Matrix, x: Matrix): void {
  checkShape(y, A.rows, 1);
  checkShape(x, A.cols, 1);
  for (let j = 0, k = 0; j < A.cols; j++)
    for (let i = 0; i < A.rows; i++) y.data[i] -= A.data[k++] * x.data[j];
}

/** The first `cols` columns of the product of reflectors, of which the k-th starts at row k + `offset`. */
export function accumulate(
  reflectors: readonly Reflector[],
  rows: number,
  cols: number,
  offset: number,
): Matrix {
  const Q = zeros(rows, cols);
  for (let k = 0; k < cols; k++) Q.data[k * (rows + 1)] = 1;
  for (let k = reflectors.length - 1; k >= 0; k--)
    reflectRows(Q, reflectors[k], k + offset, k + offset, cols);
  return Q;
}

/** ml-matrix's QR takes no wide matrix, and its Q loses columns when the rank is deficient. */
export function qr(A: Matrix): { Q: Matrix; R: Matrix } {
  const F = workingCopy(A);
  const rank = Math.min(A.rows, A.cols);
  const reflectors = range(rank).map((k) => eliminateBelow(F, k, k));
  return { Q: accumulate(reflectors, A.rows, rank, 0), R: upperTriangle(F, rank) };
}

/** Overwrites M with a similar Hessenberg matrix, and returns the reflections that do so. */
export function reduceToHessenberg(M: Matrix): Reflector[] {
  return range(Math.max(0, M.rows - 2)).map((k) => {
    const H = eliminateBelow(M, k + 1, k);
    reflectColumns(M, H, k + 1);
    return H;
  });
}

function mirrorLower(A: Matrix): Matrix {
  const M = squareCopy(A);
  return tabulate(M.rows, M.rows, (i, j) => (i >= j ? at(M, i, j) : at(M, j, i)));
}

export function cholesky(A: Matrix): Matrix | undefined {
  const M = mirrorLower(A);
  if (M.rows === 0) return M;
  const result = new ml.CholeskyDecomposition(toLibrary(M));
  return result.isPositiveDefinite() ? fromLibrary(result.lowerTriangularMatrix) : undefined;
}

/** Far below rounding, and far above the sizes whose squares underflow. */
const NEGLIGIBLE = 1e-100;

/** Scales M for ml-matrix, whose iterations guard against neither overflow nor underflow. Returns the scale. */
function makeSafe(M: Matrix): number {
  const size = normalize(M);
  for (let k = 0; k < M.data.length; k++) if (Math.abs(M.data[k]) < NEGLIGIBLE) M.data[k] = 0;
  return size;
}

export function symmetricEigen(A: Matrix): { values: Float64Array; vectors: Matrix } {
  const M = mirrorLower(A);
  if (M.rows === 0) return { values: new Float64Array(0), vectors: M };
  // ml-matrix's own reduction to tridiagonal form loses orthogonality on a matrix of low rank, by underflow.
  const Q = accumulate(reduceToHessenberg(M), M.rows, M.rows, 1);
  const size = makeSafe(M);
  const result = new ml.EigenvalueDecomposition(toLibrary(mirrorLower(M)), { assumeSymmetric: true });
  return {
    values: Float64Array.from(result.realEigenvalues, (value) => value * size),
    vectors: multiply(Q, fromLibrary(result.eigenvectorMatrix)),
  };
}

function decomposeSquare(R: Matrix, withVectors: boolean): { result: ml.SVD; values: Float64Array } {
  const size = makeSafe(R);
  const options = { computeLeftSingularVectors: withVectors, computeRightSingularVectors: withVectors };
  const result = new ml.SVD(toLibrary(R), options);
  return { result, values: Float64Array.from(result.diagonal, (value) => value * size) };
}

export function svd(A: Matrix): { U: Matrix; values: Float64Array; V: Matrix } {
  if (A.rows < A.cols) {
    const { U, values, V } = svd(transpose(A));
    return { U: V, values, V: U };
  }
  const { Q, R } = qr(A);
  if (A.cols === 0) return { U: Q, values: new Float64Array(0), V: R };
  const { result, values } = decomposeSquare(R, true);
  return {
    U: multiply(Q, fromLibrary(result.leftSingularVectors)),
    values,
    V: fromLibrary(result.rightSingularVectors),
  };
}

export function singularValues(A: Matrix): Float64Array {
  const F = workingCopy(A.rows < A.cols ? transpose(A) : A);
  if (maxAbs(F) === 0) return new Float64Array(F.cols);
  for (let k = 0; k < F.cols; k++) eliminateBelow(F, k, k);
  return decomposeSquare(upperTriangle(F, F.cols), false).values;
}
