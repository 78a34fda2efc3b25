import { type Factor, kernel, type MatrixFamily } from './kernel.ts';
import { combine, zeros } from './matrix.ts';
import { isSparse, toDense } from './sparse.ts';
import type { AnyMatrix, Complex, Matrix } from './types.ts';

function denseFamily(terms: readonly Matrix[]): MatrixFamily {
  const sum = (weights: number[]): Matrix =>
    terms.reduce(
      (total, term, k) => combine(1, total, weights[k], term),
      zeros(terms[0].rows, terms[0].cols),
    );
  const factor = (coefficients: readonly Complex[]): Factor =>
    kernel().complexLu({ re: sum(coefficients.map((c) => c.re)), im: sum(coefficients.map((c) => c.im)) });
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
