// The one sparsity pattern of a matrix family, and the values that its members put on it.
import type { Complex, SparseMatrix } from '../types.ts';
import { checkFinite, checkShape } from './guards.ts';

/** Compressed sparse columns of a square matrix, without values. */
export interface Pattern {
  readonly order: number;
  readonly colStart: Int32Array;
  readonly rowIndex: Int32Array;
}

/** The union of the terms' patterns, and each term's values spread over it. */
export interface FamilyPattern extends Pattern {
  readonly terms: readonly Float64Array[];
}

/** Values on a pattern. Complex ones are interleaved. */
export interface Member {
  readonly isComplex: boolean;
  readonly values: Float64Array;
}

/** Visits each entry of the union in order, with its position in every term, or −1 where a term lacks it. */
function mergeTerms(
  terms: readonly SparseMatrix[],
  visit: (i: number, j: number, at: Int32Array) => void,
): void {
  const order = terms[0].rows;
  const [next, at] = [new Int32Array(terms.length), new Int32Array(terms.length)];
  for (let j = 0; j < order; j++) {
    for (;;) {
      let i = order;
      for (let t = 0; t < terms.length; t++) {
        if (next[t] < terms[t].colStart[j + 1]) i = Math.min(i, terms[t].rowIndex[next[t]]);
      }
      if (i === order) break;
      for (let t = 0; t < terms.length; t++) {
        at[t] = next[t] < terms[t].colStart[j + 1] && terms[t].rowIndex[next[t]] === i ? next[t]++ : -1;
      }
      visit(i, j, at);
    }
  }
}

export function familyPattern(matrices: readonly SparseMatrix[]): FamilyPattern {
  const order = matrices[0].rows;
  for (const matrix of matrices) checkShape(matrix, order, order);
  const colStart = new Int32Array(order + 1);
  mergeTerms(matrices, (_, j) => void colStart[j + 1]++);
  for (let j = 0; j < order; j++) colStart[j + 1] += colStart[j];
  const rowIndex = new Int32Array(colStart[order]);
  const terms = matrices.map(() => new Float64Array(rowIndex.length));
  let k = 0;
  mergeTerms(matrices, (i, _, at) => {
    for (let t = 0; t < at.length; t++) if (at[t] >= 0) terms[t][k] = matrices[t].values[at[t]];
    rowIndex[k++] = i;
  });
  return { order, colStart, rowIndex, terms };
}

export const needsComplex = (coefficients: readonly Complex[]): boolean =>
  coefficients.some(({ im }) => im !== 0);

/** Σ cₖ·termₖ, written at the start of `storage` if that is given. */
export function assembleMember(
  { terms, rowIndex }: FamilyPattern,
  coefficients: readonly Complex[],
  storage?: Float64Array,
): Member {
  if (coefficients.length !== terms.length) {
    throw new RangeError(
      `The family has ${terms.length} terms, but got ${coefficients.length} coefficients.`,
    );
  }
  const isComplex = needsComplex(coefficients);
  const [count, stride] = [rowIndex.length, isComplex ? 2 : 1];
  const values = storage?.subarray(0, stride * count).fill(0) ?? new Float64Array(stride * count);
  terms.forEach((term, t) => {
    const { re, im } = coefficients[t];
    if (re !== 0) for (let k = 0; k < count; k++) values[stride * k] += re * term[k];
    if (im !== 0) for (let k = 0; k < count; k++) values[2 * k + 1] += im * term[k];
  });
  checkFinite(values);
  return { isComplex, values };
}
