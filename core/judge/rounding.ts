// How far a direct solve can itself be trusted, and a better one for where that is not far enough.
import { frequencyPoint } from '../analysis/response/transfer.ts';
import { compensatedPolynomial, type MatrixPolynomial } from '../linalg/compensated.ts';
import { complex, modulus, times } from '../linalg/complex.ts';
import {
  complexAdd,
  complexMultiply,
  complexNorm,
  complexScale,
  complexSubtract,
  toComplex,
} from '../linalg/complex-matrix.ts';
import { matrixFamily } from '../linalg/family.ts';
import type { Factor } from '../linalg/kernel.ts';
import { norm, scale, transpose, zeros } from '../linalg/matrix.ts';
import { forEachEntry, sparseIdentity } from '../linalg/sparse.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { unlessBreakdown } from '../errors.ts';
import { firstOrder, summarize } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { secondOrderOf } from '../models/network/kind.ts';

/** G = outputs(s)·pencil(s)⁻¹·B + D at one point s. */
interface Equations {
  readonly s: Complex;
  readonly pencil: MatrixPolynomial;
  /** What each term of the pencil is multiplied by there. */
  readonly coefficients: readonly Complex[];
  readonly outputs: MatrixPolynomial;
  readonly B: Matrix;
  /** The outputs there, transposed. */
  readonly C: ComplexMatrix;
  readonly D: Matrix;
}

function equationsAt(model: Model, omega: number): Equations {
  const s = frequencyPoint(summarize(model), omega);
  const structure = secondOrderOf(model);
  if (structure) {
    const { M, D, K, B, C, Cv, Ca } = structure;
    const outputs = [...(Ca ? [Ca] : []), Cv, C];
    return {
      s,
      pencil: [M, D, K].map((term) => [1, term]),
      coefficients: [times(s, s), s, complex(1)],
      outputs: outputs.map((term) => [1, term]),
      B,
      C: outputs
        .map((term) => toComplex(transpose(term)))
        .reduce((sum, term) => complexAdd(complexScale(sum, s), term)),
      D: zeros(C.rows, B.cols),
    };
  }
  const { A, B, C, D, E = sparseIdentity(A.rows) } = model.kind === 'descriptor' ? model : firstOrder(model);
  return {
    s,
    pencil: [
      [1, E],
      [-1, A],
    ],
    coefficients: [s, complex(-1)],
    outputs: [[1, C]],
    B,
    C: toComplex(transpose(C)),
    D,
  };
}

/** Lends the pencil's factors to `use`. Undefined on a pole. */
function withFactor<T>({ pencil, coefficients }: Equations, use: (factor: Factor) => T): T | undefined {
  return unlessBreakdown(
    () => Array.from(matrixFamily(pencil.map(([, term]) => term)).factorEach([coefficients]), use)[0],
  );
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
  const equations = equationsAt(model, omega);
  const { pencil, coefficients, B, C, D } = equations;
  const solutions = withFactor(equations, (factor) => [factor.solve(B), factor.solve(C, true)]);
  if (!solutions) return Infinity;
  const [[X, Y], [x, y]] = [solutions, solutions.map(rowNorms)];
  let residual = toComplex(B);
  let reach = rowNorms(C).reduce((sum, size, i) => sum + size * x[i], norm(D));
  pencil.forEach(([, term], k) => {
    const weight = modulus(coefficients[k]);
    residual = complexSubtract(residual, complexScale(complexMultiply(term, X), coefficients[k]));
    forEachEntry(term, (i, j, value) => (reach += weight * y[i] * Math.abs(value) * x[j]));
  });
  return complexNorm(complexMultiply(Y, residual, true)) + Number.EPSILON * reach;
}

/** Each gains as many digits as the first solve had, so these are enough where that had three. */
const MOST_CORRECTIONS = 4;
/** Once a correction is below this share of the gain, the next would be lost in its rounding. */
const SETTLED = 1e-10;

/** G(iω) of the entries just as they stand, by iterative refinement in twofold precision. Undefined on a pole. */
export function refinedResponse(model: Model, omega: number): ComplexMatrix | undefined {
  const equations = equationsAt(model, omega);
  const { s, pencil, outputs, B, C, D } = equations;
  return withFactor(equations, (factor) => {
    const pieces = [factor.solve(B)];
    for (let k = 1; ; k++) {
      const excess = compensatedPolynomial(pencil, s, pieces, scale(B, -1));
      const correction = complexScale(factor.solve(excess), complex(-1));
      pieces.push(correction);
      const G = compensatedPolynomial(outputs, s, pieces, D);
      const change = complexNorm(complexMultiply(C, correction, true));
      if (k === MOST_CORRECTIONS || change <= SETTLED * complexNorm(G)) return G;
    }
  });
}
