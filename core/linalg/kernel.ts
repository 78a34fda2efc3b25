import type { Complex, ComplexMatrix, Matrix, SparseMatrix } from './types.ts';

/** An LU factorisation of a real matrix. */
export interface RealFactor {
  solve(B: Matrix, transposed?: boolean): Matrix;
  /** Estimate of the reciprocal condition number in the 1-norm. */
  rcond(): number;
}

/** An LU factorisation of a real or complex matrix. Transposes never conjugate. */
export interface Factor {
  solve(B: Matrix | ComplexMatrix, transposed?: boolean): ComplexMatrix;
  /** The real part of the solution, which is all of it for a real matrix. It spares the room for the other part. */
  solveReal(B: Matrix, transposed?: boolean): Matrix;
  /** A plain and a transposed solve, which may run side by side. */
  solveSides?(right: Matrix | ComplexMatrix, left: Matrix | ComplexMatrix): [ComplexMatrix, ComplexMatrix];
  /**
   * Of a family's member: whether it is real, symmetric, and positive definite by more than rounding. A factor of
   * `factorEach` works that out when it is first asked, by two solves, so ask before the next is taken.
   */
  readonly isDefinite?: boolean;
  /** Of a real symmetric member: its number of negative eigenvalues. Undefined if pivots off the diagonal were needed. */
  readonly negativePivots?: number;
  /** Smallest over largest pivot magnitude: a cheap sign of a matrix that is singular but for rounding. */
  readonly pivotRatio: number;
  /** About how many solves of one column take as long as the factorisation did, where that is predicted. */
  readonly costInSolves?: number;
  /** Frees native memory. The factor cannot be used afterwards; releasing twice is harmless. */
  release(): void;
}

/** A copy with some parts replaced. Spreading a factor would ask for `isDefinite`, which costs solves. */
export const amendedFactor = (factor: Factor, parts: Partial<Factor>): Factor =>
  Object.assign(Object.defineProperties({} as Factor, Object.getOwnPropertyDescriptors(factor)), parts);

/**
 * The matrices Σ cₖ·termₖ, such as σE − A or σ²M + σD + K. They share one pattern, so one symbolic analysis
 * serves them all. Real coefficients are factored in real arithmetic.
 */
export interface MatrixFamily {
  /** One factor, which the caller releases. */
  factor(coefficients: readonly Complex[]): Factor;
  /**
   * Factors in the order asked for, computed ahead of use on other threads where there are any. Each is released
   * when the next is taken or the loop is left. A singular member throws when its turn comes.
   */
  factorEach(members: readonly (readonly Complex[])[]): Generator<Factor, void, void>;
}

/** A factor A = F Fᵀ, so that ‖F⁻¹x‖² = xᵀA⁻¹x. It needs no release. */
export interface Cholesky {
  /** F⁻¹·B. */
  whiten(B: Matrix): Matrix;
  /** F⁻ᵀ·B. */
  whitenTransposed(B: Matrix): Matrix;
}

/** The matrices Σ wₖ·termₖ of symmetric terms, with one analysis for all. */
export interface CholeskyFamily {
  /** The entries of one factor, and the multiplications that it takes. */
  readonly entries: number;
  readonly work: number;
  /** About how many times as fast as plain loops it does them. */
  readonly speed: number;
  /** Whether the member is positive definite by more than rounding. No factor is kept. */
  isDefinite(weights: readonly number[]): boolean;
  /** Undefined unless it is. */
  factor(weights: readonly number[]): Cholesky | undefined;
}

/** A = U T Uᵀ with T quasi-triangular, its 2 × 2 blocks in LAPACK's standard form. */
export interface RealSchur {
  readonly U: Matrix;
  readonly T: Matrix;
  /** In the order of T's diagonal; of a conjugate pair, the one above the real axis comes first. */
  readonly values: Complex[];
}

/** Eigenvalues ordered as in `RealSchur`, and right eigenvectors of unit length as columns. */
export interface Eigensystem {
  readonly values: Complex[];
  readonly vectors: ComplexMatrix;
}

/** An eigenvalue alpha / beta of a pencil; beta ≥ 0, and is negligible for an infinite one. */
export interface GeneralizedEigenvalue {
  readonly alpha: Complex;
  readonly beta: number;
}

/**
 * The factorisations that everything else is built on. Only `subtractProduct` changes an argument, and each accepts
 * empty matrices. A singular matrix, a non-finite entry or a failure to converge throws `NumericalError`.
 */
export interface Kernel {
  readonly name: 'native' | 'portable';
  /** op(A)·op(B). */
  multiply(A: Matrix, B: Matrix, transposeA?: boolean, transposeB?: boolean): Matrix;
  /** Overwrites the column y with y − A·x. */
  subtractProduct(y: Matrix, A: Matrix, x: Matrix): void;
  lu(A: Matrix): RealFactor;
  complexLu(A: ComplexMatrix): Factor;
  /** Lower triangular L with A = L Lᵀ, or undefined if A is not positive definite. */
  cholesky(A: Matrix): Matrix | undefined;
  /** Thin Householder QR of a matrix of any shape or rank: Q has min(rows, cols) orthonormal columns. */
  qr(A: Matrix): { Q: Matrix; R: Matrix };
  /** Thin SVD, A = U diag(values) Vᵀ, with values descending. */
  svd(A: Matrix): { U: Matrix; values: Float64Array; V: Matrix };
  singularValues(A: Matrix): Float64Array;
  complexSingularValues(A: ComplexMatrix): Float64Array;
  /** Ascending. */
  hermitianEigenvalues(A: ComplexMatrix): Float64Array;
  /** Values ascending, and orthonormal vectors. */
  symmetricEigen(A: Matrix): { values: Float64Array; vectors: Matrix };
  /** After balancing, and ordered as in `RealSchur`. */
  eigenvalues(A: Matrix): Complex[];
  eigen(A: Matrix): Eigensystem;
  /** The λ with det(A − λE) = 0, by the QZ algorithm. */
  generalizedEigenvalues(A: Matrix, E: Matrix): GeneralizedEigenvalue[];
  schur(A: Matrix): RealSchur;
  /** Moves the selected eigenvalues to the front. Selecting one of a conjugate pair selects both. */
  reorderSchur(schur: RealSchur, selected: readonly boolean[]): RealSchur;
  /** X with op(S)·X + X·op(T) = C, for quasi-triangular S and T. */
  triangularSylvester(S: Matrix, T: Matrix, C: Matrix, transposeS?: boolean, transposeT?: boolean): Matrix;
  /** S·X, or Sᵀ·X. */
  sparseTimes(S: SparseMatrix, X: Matrix, transposed?: boolean): Matrix;
  /** Square terms of one size. It needs no release: what it holds natively is bounded, and freed when idle. */
  sparseFamily(terms: readonly SparseMatrix[]): MatrixFamily;
  choleskyFamily(terms: readonly SparseMatrix[]): CholeskyFamily;
}

let installed: Kernel | undefined;

/** Chooses this thread's kernel. Each entry point does so once, before it computes. */
export function useKernel(choice: Kernel): void {
  installed = choice;
}

export function kernel(): Kernel {
  if (!installed) throw new Error('No kernel is installed on this thread: call useKernel first.');
  return installed;
}
