import { complex } from './complex.ts';
import { multiply } from './dense.ts';
import { kernel } from './kernel.ts';
import {
  add,
  at,
  column,
  combine,
  fromBlocks,
  isZero,
  norm,
  scale,
  subtract,
  transpose,
  zeros,
} from './matrix.ts';
import type { AnyMatrix, Complex, ComplexMatrix, Matrix } from './types.ts';

export const isComplex = (M: AnyMatrix | ComplexMatrix): M is ComplexMatrix => 're' in M;

export const toComplex = (M: Matrix | ComplexMatrix): ComplexMatrix =>
  isComplex(M) ? M : { re: M, im: zeros(M.rows, M.cols) };

/** Applies a real linear map to both parts. */
export function mapParts(M: ComplexMatrix, map: (part: Matrix) => Matrix): ComplexMatrix {
  const re = map(M.re);
  return { re, im: isZero(M.im) ? zeros(re.rows, re.cols) : map(M.im) };
}

export const complexAt = (M: ComplexMatrix, i: number, j: number): Complex =>
  complex(at(M.re, i, j), at(M.im, i, j));

export function complexTabulate(
  rows: number,
  cols: number,
  entry: (i: number, j: number) => Complex,
): ComplexMatrix {
  const M = toComplex(zeros(rows, cols));
  for (let j = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++) {
      const { re, im } = entry(i, j);
      M.re.data[i + j * rows] = re;
      M.im.data[i + j * rows] = im;
    }
  }
  return M;
}

export const complexColumn = (M: ComplexMatrix, j: number): ComplexMatrix => ({
  re: column(M.re, j),
  im: column(M.im, j),
});

export const complexAdd = (A: ComplexMatrix, B: ComplexMatrix): ComplexMatrix => ({
  re: add(A.re, B.re),
  im: add(A.im, B.im),
});

export const complexSubtract = (A: ComplexMatrix, B: ComplexMatrix): ComplexMatrix => ({
  re: subtract(A.re, B.re),
  im: subtract(A.im, B.im),
});

export const complexScale = (M: ComplexMatrix, { re, im }: Complex): ComplexMatrix => ({
  re: combine(re, M.re, -im, M.im),
  im: combine(im, M.re, re, M.im),
});

/** The plain transpose, which does not conjugate. */
export const complexTranspose = (M: ComplexMatrix): ComplexMatrix => mapParts(M, transpose);

export const complexConjugate = (M: ComplexMatrix): ComplexMatrix => ({ re: M.re, im: scale(M.im, -1) });

/** A·X, or Aᵀ·X without conjugation. */
export function complexMultiply(
  A: AnyMatrix | ComplexMatrix,
  X: ComplexMatrix,
  transposed: boolean = false,
): ComplexMatrix {
  if (!isComplex(A)) return mapParts(X, (part) => multiply(A, part, transposed));
  const [real, imaginary] = [complexMultiply(A.re, X, transposed), complexMultiply(A.im, X, transposed)];
  return { re: subtract(real.re, imaginary.im), im: add(real.im, imaginary.re) };
}

/** The Frobenius norm. */
export const complexNorm = (M: ComplexMatrix): number => Math.hypot(norm(M.re), norm(M.im));

/** [Re −Im; Im Re], which has each singular value of M twice. */
export const realEmbedding = ({ re, im }: ComplexMatrix): Matrix =>
  fromBlocks([
    [re, scale(im, -1)],
    [im, re],
  ]);

export function complexSpectralNorm(M: ComplexMatrix): number {
  return Math.min(M.re.rows, M.re.cols) === 1 ? complexNorm(M) : (kernel().complexSingularValues(M)[0] ?? 0);
}
