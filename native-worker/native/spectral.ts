// Eigenvalues, Schur forms and the Sylvester equation on LAPACK.
import {
  checkFinite,
  checkShape,
  convergenceError,
  reorderingError,
  squareCopy,
  sylvesterError,
  workingCopy,
} from '../../core/linalg/backend/guards.ts';
import { complexValues, unpackEigenvectors } from '../../core/linalg/backend/packing.ts';
import type { Eigensystem, GeneralizedEigenvalue, RealSchur } from '../../core/linalg/kernel.ts';
import { scale, zeros } from '../../core/linalg/matrix.ts';
import type { Complex, Matrix } from '../../core/linalg/types.ts';
import { transposeFlag } from './dense.ts';
import { canDivideAndConquer, INTEGER_WORK, integerWork, lapack, lapackWithWork, WORK } from './fortran.ts';
import { hasSymbol } from './libraries.ts';

export function symmetricEigen(A: Matrix): { values: Float64Array; vectors: Matrix } {
  const n = A.rows;
  const [values, vectors] = [new Float64Array(n), squareCopy(A)];
  if (
    n === 0 ||
    (canDivideAndConquer('dsyevd', n) &&
      lapackWithWork('dsyevd', 'V', 'L', n, vectors.data, n, values, WORK, INTEGER_WORK))
  ) {
    return { values, vectors };
  }
  vectors.data.set(A.data);
  if (lapackWithWork('dsyev', 'V', 'L', n, vectors.data, n, values, WORK)) return { values, vectors };
  throw convergenceError('eigenvalue iteration');
}

/** The eigenvalues that a routine writes as two arrays. It returns whether it converged. */
function collectValues(n: number, routine: (re: Float64Array, im: Float64Array) => boolean): Complex[] {
  const [re, im] = [new Float64Array(n), new Float64Array(n)];
  if (n > 0 && !routine(re, im)) throw convergenceError('eigenvalue iteration');
  return complexValues(re, im);
}

function solveEigenproblem(A: Matrix, vectors: Float64Array | null): Complex[] {
  const { rows: n, data } = squareCopy(A);
  return collectValues(n, (re, im) =>
    lapackWithWork('dgeev', 'N', vectors ? 'V' : 'N', n, data, n, re, im, null, 1, vectors, n, WORK),
  );
}

export const eigenvalues = (A: Matrix): Complex[] => solveEigenproblem(A, null);

export function eigen(A: Matrix): Eigensystem {
  const packed = zeros(A.rows, A.rows);
  const values = solveEigenproblem(A, packed.data);
  return { values, vectors: unpackEigenvectors(packed, values) };
}

export function generalizedEigenvalues(A: Matrix, E: Matrix): GeneralizedEigenvalue[] {
  const n = A.rows;
  const [a, e, beta] = [squareCopy(A).data, squareCopy(E, n).data, new Float64Array(n)];
  const alphas = collectValues(n, (re, im) =>
    lapackWithWork('dggev', 'N', 'N', n, a, n, e, n, re, im, beta, null, 1, null, 1, WORK),
  );
  return alphas.map((alpha, k) => ({ alpha, beta: beta[k] }));
}

export function schur(A: Matrix): RealSchur {
  const n = A.rows;
  const [T, U] = [squareCopy(A), zeros(n, n)];
  const values = collectValues(n, (re, im) =>
    lapackWithWork('dgees', 'V', 'N', null, n, T.data, n, 0, re, im, U.data, n, WORK, null),
  );
  return { U, T, values };
}

export function reorderSchur(form: RealSchur, selected: readonly boolean[]): RealSchur {
  const n = form.T.rows;
  const [T, U] = [squareCopy(form.T), squareCopy(form.U, n)];
  const flags = Int32Array.from({ length: n }, (_, k) => (selected[k] ? 1 : 0));
  const unused = new Float64Array(1);
  const values = collectValues(n, (re, im) => {
    const operands = [flags, n, T.data, n, U.data, n, re, im, 0, unused, unused];
    if (lapackWithWork('dtrsen', 'N', 'V', ...operands, WORK, INTEGER_WORK)) return true;
    throw reorderingError();
  });
  return { U, T, values };
}

/** dtrsyl3 works in blocks of at least this order, and gains nothing on fewer than two. */
const SYLVESTER_BLOCK = 48;

export function triangularSylvester(
  S: Matrix,
  T: Matrix,
  C: Matrix,
  transposeS: boolean = false,
  transposeT: boolean = false,
): Matrix {
  const { rows: m, cols: n } = C;
  checkShape(S, m, m);
  checkShape(T, n, n);
  checkFinite(S.data);
  checkFinite(T.data);
  const [X, shrunk] = [workingCopy(C), Float64Array.of(1)];
  if (m * n === 0) return X;
  const flags = [transposeFlag(transposeS), transposeFlag(transposeT)];
  const operands = [...flags, 1, m, n, S.data, m, T.data, n, X.data, m, shrunk];
  const isBlocked = Math.min(m, n) > SYLVESTER_BLOCK && hasSymbol('openblas', 'dtrsyl3_');
  if (!(isBlocked ? blockedSylvester(operands) : lapack('dtrsyl', ...operands))) throw sylvesterError();
  if (shrunk[0] === 1) return X;
  // LAPACK has scaled the solution down to keep it from overflowing.
  const restored = scale(X, 1 / shrunk[0]);
  checkFinite(restored.data);
  return restored;
}

function blockedSylvester(operands: (string | number | Float64Array)[]): boolean {
  const [integers, shape] = [new Int32Array(1), new Float64Array(4)];
  lapack('dtrsyl3', ...operands, integers, -1, shape, -1);
  const rows = Math.max(2, shape[0]);
  const scales = new Float64Array(rows * shape[1]);
  return lapack('dtrsyl3', ...operands, integerWork(integers[0]), integers[0], scales, rows);
}
