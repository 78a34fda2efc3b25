// Products, linear solves and orthogonal factorisations on BLAS and LAPACK.
import { complexLuOn, type SolveInPlace } from '../../core/linalg/backend/complex-lu.ts';
import {
  checkShape,
  convergenceError,
  productShape,
  singularError,
  squareCopy,
  workingCopy,
} from '../../core/linalg/backend/guards.ts';
import { oneNorm, upperTriangle } from '../../core/linalg/backend/packing.ts';
import type { RealFactor } from '../../core/linalg/kernel.ts';
import { columns, copy, transpose, zeros } from '../../core/linalg/matrix.ts';
import type { Matrix } from '../../core/linalg/types.ts';
import { withBlasThreads } from './blas-threads.ts';
import { blas, canDivideAndConquer, integerWork, lapack, lapackWithWork, realWork, WORK } from './fortran.ts';

const [ONE, MINUS_ONE, ZERO] = [1, -1, 0].map((value) => Float64Array.of(value));

export const transposeFlag = (transposed: boolean): string => (transposed ? 'T' : 'N');

export function multiply(
  A: Matrix,
  B: Matrix,
  transposeA: boolean = false,
  transposeB: boolean = false,
): Matrix {
  const { rows, inner, cols } = productShape(A, B, transposeA, transposeB);
  const C = zeros(rows, cols);
  if (rows * inner * cols === 0) return C;
  const [opA, opB] = [transposeFlag(transposeA), transposeFlag(transposeB)];
  // dgemm packs A before it multiplies, which doubles the time for a single column.
  if (cols === 1) blas('dgemv', opA, A.rows, A.cols, ONE, A.data, A.rows, B.data, 1, ZERO, C.data, 1);
  else blas('dgemm', opA, opB, rows, cols, inner, ONE, A.data, A.rows, B.data, B.rows, ZERO, C.data, rows);
  return C;
}

export function subtractProduct(y: Matrix, A: Matrix, x: Matrix): void {
  checkShape(y, A.rows, 1);
  checkShape(x, A.cols, 1);
  if (A.data.length > 0)
    blas('dgemv', 'N', A.rows, A.cols, MINUS_ONE, A.data, A.rows, x.data, 1, ONE, y.data, 1);
}

/** Factors `data` in place, and returns the solver that overwrites right-hand sides. */
function factorInPlace(type: 'd' | 'z', n: number, data: Float64Array): SolveInPlace {
  const pivots = new Int32Array(n);
  if (n > 0 && !lapack(`${type}getrf`, n, n, data, n, pivots)) throw singularError();
  const routine = `${type}getrs`;
  return (X, count, transposed) => {
    if (X.length > 0) lapack(routine, transposeFlag(transposed), n, count, data, n, pivots, X, n);
  };
}

export function lu(A: Matrix): RealFactor {
  const { rows: n, data } = squareCopy(A);
  const solveInPlace = factorInPlace('d', n, data);
  return {
    solve(B, transposed = false) {
      checkShape(B, n);
      const X = workingCopy(B);
      withBlasThreads(n * n * X.cols, () => solveInPlace(X.data, X.cols, transposed));
      return X;
    },
    rcond() {
      const [size, result] = [Float64Array.of(oneNorm(A)), Float64Array.of(1)];
      if (size[0] === Infinity) return 0;
      if (n > 0) lapack('dgecon', '1', n, data, n, size, result, realWork(4 * n), integerWork(n));
      return result[0];
    },
  };
}

export const complexLu = complexLuOn((n, data) => factorInPlace('z', n, data));

export function cholesky(A: Matrix): Matrix | undefined {
  const L = squareCopy(A);
  const n = L.rows;
  if (n > 0 && !lapack('dpotrf', 'L', n, L.data, n)) return undefined;
  for (let j = 1; j < n; j++) L.data.fill(0, j * n, j * n + j);
  return L;
}

export function qr(A: Matrix): { Q: Matrix; R: Matrix } {
  const F = workingCopy(A);
  const { rows, cols } = F;
  const rank = Math.min(rows, cols);
  if (rank === 0) return { Q: zeros(rows, 0), R: zeros(0, cols) };
  const reflectors = new Float64Array(rank);
  lapackWithWork('dgeqrf', rows, cols, F.data, rows, reflectors, WORK);
  const R = upperTriangle(F, rank);
  lapackWithWork('dorgqr', rows, rank, rank, F.data, rows, reflectors, WORK);
  return { Q: rank === cols ? F : copy(columns(F, 0, rank)), R };
}

function decompose(A: Matrix, job: 'S' | 'N'): { U: Matrix; values: Float64Array; Vt: Matrix } {
  const { rows, cols } = A;
  const rank = Math.min(rows, cols);
  const kept = job === 'S' ? rank : 0;
  const [U, values, Vt] = [zeros(rows, kept), new Float64Array(rank), zeros(kept, cols)];
  const operands = (): (number | Float64Array)[] => [
    ...[rows, cols, workingCopy(A).data, rows],
    ...[values, U.data, rows, Vt.data, rank],
  ];
  // Divide and conquer is several times faster, but fails on rare matrices that the QR iteration manages.
  const converged =
    rank === 0 ||
    (canDivideAndConquer('dgesdd', kept) &&
      lapackWithWork('dgesdd', job, ...operands(), WORK, new Int32Array(8 * rank))) ||
    lapackWithWork('dgesvd', job, job, ...operands(), WORK);
  if (!converged) throw convergenceError('singular value decomposition');
  return { U, values, Vt };
}

export function svd(A: Matrix): { U: Matrix; values: Float64Array; V: Matrix } {
  const { U, values, Vt } = decompose(A, 'S');
  return { U, values, V: transpose(Vt) };
}

export const singularValues = (A: Matrix): Float64Array => decompose(A, 'N').values;
