// How far a direct solve can itself be trusted.
import { frequencyPoint } from '../analysis/transfer.ts';
import { complex, modulus, negated, times } from '../linalg/complex.ts';
import {
  complexAdd,
  complexMultiply,
  complexNorm,
  complexScale,
  complexSubtract,
  toComplex,
} from '../linalg/complex-matrix.ts';
import { matrixFamily } from '../linalg/family.ts';
import { norm, transpose } from '../linalg/matrix.ts';
import { forEachEntry, sparseIdentity } from '../linalg/sparse.ts';
import type { AnyMatrix, Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { NumericalError } from '../errors.ts';
import { firstOrder, summarize } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { secondOrderOf } from '../models/network/kind.ts';

/** G = Cᵀ(Σ coefficient·term)⁻¹B + D at one point. */
interface Equations {
  readonly terms: readonly AnyMatrix[];
  readonly coefficients: readonly Complex[];
  readonly B: Matrix;
  readonly C: ComplexMatrix;
  readonly feedthrough: number;
}

function equationsAt(model: Model, s: Complex): Equations {
  const structure = secondOrderOf(model);
  if (structure) {
    const { M, D, K, B, C, Cv } = structure;
    const outputs = complexAdd(toComplex(transpose(C)), complexScale(toComplex(transpose(Cv)), s));
    return { terms: [M, D, K], coefficients: [times(s, s), s, complex(1)], B, C: outputs, feedthrough: 0 };
  }
  const { A, B, C, D, E = sparseIdentity(A.rows) } = model.kind === 'descriptor' ? model : firstOrder(model);
  const coefficients = [s, negated(complex(1))];
  return { terms: [E, A], coefficients, B, C: toComplex(transpose(C)), feedthrough: norm(D) };
}

function rowNorms({ re, im }: ComplexMatrix): Float64Array {
  const squares = new Float64Array(re.rows);
  re.data.forEach((value, k) => (squares[k % re.rows] += value ** 2 + im.data[k] ** 2));
  return squares.map(Math.sqrt);
}

/**
 * The error of G(iω) by a direct solve, to first order. With the solutions X and Y of the plain and the transposed
 * equations, a residual R moves G by YᵀR, and rounding the entries of a term T moves it by at most ε|Y|ᵀ|T||X|.
 */
export function roundingAt(model: Model, omega: number): number {
  const { terms, coefficients, B, C, feedthrough } = equationsAt(
    model,
    frequencyPoint(summarize(model), omega),
  );
  try {
    const [[X, Y]] = Array.from(matrixFamily(terms).factorEach([coefficients]), (factor) => [
      factor.solve(B),
      factor.solve(C, true),
    ]);
    const [x, y] = [X, Y].map(rowNorms);
    let residual = toComplex(B);
    let reach = rowNorms(C).reduce((sum, size, i) => sum + size * x[i], feedthrough);
    terms.forEach((term, k) => {
      const weight = modulus(coefficients[k]);
      residual = complexSubtract(residual, complexScale(complexMultiply(term, X), coefficients[k]));
      forEachEntry(term, (i, j, value) => (reach += weight * y[i] * Math.abs(value) * x[j]));
    });
    return complexNorm(complexMultiply(Y, residual, true)) + Number.EPSILON * reach;
  } catch (error) {
    if (error instanceof NumericalError) return Infinity;
    throw error;
  }
}
