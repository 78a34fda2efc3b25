// The checks and failures that both kernels share, so that they fail in the same words.
import { NumericalError } from '../../errors.ts';
import type { ComplexMatrix, Matrix } from '../types.ts';

/**
 * With its diagonal scaled to one, a definite matrix has no eigenvalue below this. It is more than rounding tends to
 * add, so that a singular matrix does not pass by luck.
 */
export const DEFINITE_MARGIN = 8 * Number.EPSILON;

export const singularError = (): NumericalError => new NumericalError('The matrix is singular.');

export const convergenceError = (decomposition: string): NumericalError =>
  new NumericalError(`The ${decomposition} did not converge.`);

export const reorderingError = (): NumericalError =>
  new NumericalError('The eigenvalues are too close together to be separated.');

export const sylvesterError = (): NumericalError =>
  new NumericalError('The matrix equation has no unique solution: two eigenvalues sum to zero.');

export const releasedError = (): Error => new Error('This factor has been released.');

export function allFinite(values: Float64Array): boolean {
  // x − x is zero for a finite x and NaN otherwise, which keeps the loop free of branches.
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k] - values[k];
  return sum === 0;
}

export function checkFinite(values: Float64Array): void {
  if (!allFinite(values)) throw new NumericalError('A matrix has an entry that is infinite or not a number.');
}

export function checkShape(M: { rows: number; cols: number }, rows: number, cols: number = M.cols): void {
  if (M.rows !== rows || M.cols !== cols) {
    throw new RangeError(`Expected a ${rows} × ${cols} matrix, but it is ${M.rows} × ${M.cols}.`);
  }
}

/** A finite matrix's entries, for an algorithm to overwrite. */
export function workingCopy(M: Matrix): Matrix {
  checkFinite(M.data);
  return { rows: M.rows, cols: M.cols, data: M.data.slice() };
}

export function squareCopy(M: Matrix, order: number = M.rows): Matrix {
  checkShape(M, order, order);
  return workingCopy(M);
}

/** The sizes of op(A)·op(B). */
export function productShape(
  A: Matrix,
  B: Matrix,
  transposeA: boolean,
  transposeB: boolean,
): { rows: number; inner: number; cols: number } {
  const inner = transposeA ? A.rows : A.cols;
  const other = transposeB ? B.cols : B.rows;
  if (inner !== other) throw new RangeError(`Cannot multiply: the inner sizes are ${inner} and ${other}.`);
  return { rows: transposeA ? A.cols : A.rows, inner, cols: transposeB ? B.rows : B.cols };
}

/** The parts of a finite right-hand side with `order` rows. */
export function rightHandSide(B: Matrix | ComplexMatrix, order: number): { re: Matrix; im?: Matrix } {
  const parts: { re: Matrix; im?: Matrix } = 're' in B ? B : { re: B };
  checkShape(parts.re, order);
  checkFinite(parts.re.data);
  if (parts.im) checkFinite(parts.im.data);
  return parts;
}
