// Singular values and Hermitian eigenvalues of complex matrices, such as samples of a transfer function.
import { checkFinite, checkShape, convergenceError } from '../../core/linalg/backend/guards.ts';
import { interleave } from '../../core/linalg/backend/packing.ts';
import type { ComplexMatrix } from '../../core/linalg/types.ts';
import { lapack, realWork } from './fortran.ts';

/** Complex workspace for each row and column: enough for LAPACK's blocked reductions. */
const WORK_PER_LINE = 34;

/** With a spare column: OpenBLAS 0.3.21's zgemv reads one stride past the end of a row, and would crash. */
function packed({ re, im }: ComplexMatrix): Float64Array {
  const data = new Float64Array(2 * re.rows * (re.cols + 1) + 2);
  data.set(interleave(re.data, im.data));
  checkFinite(data);
  return data;
}

/** The arguments WORK, LWORK and RWORK. */
function workspace(lines: number): [Float64Array, number, Float64Array] {
  const size = WORK_PER_LINE * lines;
  const work = realWork(2 * size + 5 * lines);
  return [work, size, work.subarray(2 * size)];
}

export function complexSingularValues(A: ComplexMatrix): Float64Array {
  const { rows, cols } = A.re;
  const values = new Float64Array(Math.min(rows, cols));
  const operands = [rows, cols, packed(A), rows, values, null, 1, null, 1, ...workspace(rows + cols)];
  if (values.length === 0 || lapack('zgesvd', 'N', 'N', ...operands)) return values;
  throw convergenceError('singular value decomposition');
}

export function hermitianEigenvalues(A: ComplexMatrix): Float64Array {
  const n = A.re.rows;
  checkShape(A.re, n, n);
  const values = new Float64Array(n);
  if (n === 0 || lapack('zheev', 'N', 'L', n, packed(A), n, values, ...workspace(n))) return values;
  throw convergenceError('eigenvalue iteration');
}
