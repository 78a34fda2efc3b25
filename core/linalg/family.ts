import { DEFINITE_MARGIN } from './backend/guards.ts';
import { needsComplex } from './backend/pattern.ts';
import { type Factor, kernel, type MatrixFamily } from './kernel.ts';
import { at, combine, tabulate, zeros } from './matrix.ts';
import { isSparse, isSymmetric, toDense } from './sparse.ts';
import type { AnyMatrix, Complex, Matrix } from './types.ts';

/** The Cholesky factor of a dense matrix that is positive definite by more than rounding. */
export const safeDenseCholesky = (A: Matrix): Matrix | undefined =>
  kernel().cholesky(tabulate(A.rows, A.rows, (i, j) => at(A, i, j) * (i === j ? 1 - DEFINITE_MARGIN : 1)));

/** After a scaling, which keeps the signs of the eigenvalues and lets small ones be told from zero. */
function countNegative(A: Matrix): number {
  const root = (i: number): number => Math.sqrt(Math.abs(at(A, i, i))) || 1;
  const scaled = tabulate(A.rows, A.rows, (i, j) => at(A, i, j) / (root(i) * root(j)));
  return kernel()
    .symmetricEigen(scaled)
    .values.filter((value) => value < 0).length;
}

function denseFamily(terms: readonly Matrix[]): MatrixFamily {
  const sum = (weights: number[]): Matrix =>
    terms.reduce(
      (total, term, k) => combine(1, total, weights[k], term),
      zeros(terms[0].rows, terms[0].cols),
    );
  function factor(coefficients: readonly Complex[]): Factor {
    const re = sum(coefficients.map((c) => c.re));
    const isRealSymmetric = (): boolean => !needsComplex(coefficients) && isSymmetric(re);
    return {
      ...kernel().complexLu({ re, im: sum(coefficients.map((c) => c.im)) }),
      get isDefinite() {
        return isRealSymmetric() && safeDenseCholesky(re) !== undefined;
      },
      get negativePivots() {
        return isRealSymmetric() ? countNegative(re) : undefined;
      },
    };
  }
  return {
    factor,
    *factorEach(members) {
      for (const member of members) yield factor(member);
    },
  };
}

/** The combinations of these square terms, factored sparsely if every term is sparse. */
export function matrixFamily(terms: readonly AnyMatrix[]): MatrixFamily {
  return terms.every(isSparse) ? kernel().sparseFamily(terms) : denseFamily(terms.map(toDense));
}
