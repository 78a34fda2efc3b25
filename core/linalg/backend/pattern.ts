// The one sparsity pattern of a matrix family, and the values that its members put on it.
import { memoize } from '../../memo.ts';
import { bucketStarts } from '../sparse.ts';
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
  /** Of a symmetric pattern: for each entry, the one across the diagonal. */
  readonly mirror?: Int32Array;
  /** Whether every term equals its transpose exactly. */
  readonly isSymmetric: boolean;
}

/** Smaller matrices are factored in a few milliseconds by any means, so they get the plainest. */
export const LARGE_ORDER = 2000;

/** Values on a pattern. Complex ones are interleaved. */
export interface Member {
  readonly isComplex: boolean;
  readonly values: Float64Array;
}

/** The union of two patterns of one order. */
function joined(first: Pattern, second: Pattern): Pattern {
  const { order } = first;
  const [a, b] = [first.rowIndex, second.rowIndex];
  const [colStart, rowIndex] = [new Int32Array(order + 1), new Int32Array(a.length + b.length)];
  let count = 0;
  for (let j = 0, p = 0, q = 0; j < order; j++) {
    const endOfA = first.colStart[j + 1];
    const endOfB = second.colStart[j + 1];
    while (p < endOfA || q < endOfB) {
      const i = q === endOfB || (p < endOfA && a[p] < b[q]) ? a[p] : b[q];
      if (p < endOfA && a[p] === i) p++;
      if (q < endOfB && b[q] === i) q++;
      rowIndex[count++] = i;
    }
    colStart[j + 1] = count;
  }
  return { order, colStart, rowIndex: rowIndex.slice(0, count) };
}

/** A matrix's values on a pattern that holds its own. */
function spreadOver({ order, colStart, rowIndex }: Pattern, matrix: SparseMatrix): Float64Array {
  if (matrix.colStart[order] === rowIndex.length) return matrix.values.subarray(0, rowIndex.length);
  const values = new Float64Array(rowIndex.length);
  for (let j = 0; j < order; j++) {
    for (let p = matrix.colStart[j], k = colStart[j]; p < matrix.colStart[j + 1]; p++) {
      while (rowIndex[k] < matrix.rowIndex[p]) k++;
      values[k] = matrix.values[p];
    }
  }
  return values;
}

/** A pattern's transpose, with the position that each of its entries had. */
export interface Rows extends Pattern {
  readonly position: Int32Array;
}

export const rowsOf = memoize(({ order, colStart, rowIndex }: Pattern): Rows => {
  const start = bucketStarts(rowIndex, rowIndex.length, order);
  const next = start.slice();
  const [column, position] = [new Int32Array(rowIndex.length), new Int32Array(rowIndex.length)];
  for (let j = 0; j < order; j++) {
    for (let k = colStart[j]; k < colStart[j + 1]; k++) {
      const slot = next[rowIndex[k]]++;
      column[slot] = j;
      position[slot] = k;
    }
  }
  return { order, colStart: start, rowIndex: column, position };
});

function areEqual(a: Int32Array, b: Int32Array): boolean {
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

function mirrors(values: Float64Array, mirror: Int32Array): boolean {
  for (let k = 0; k < values.length; k++) if (values[k] !== values[mirror[k]]) return false;
  return true;
}

/** A pattern is made symmetric if that adds no more than this share, as where boundary rows have been cleared. */
const PADDING = 0.1;

function symmetrized(pattern: Pattern): Pattern & Pick<FamilyPattern, 'mirror'> {
  const rows = rowsOf(pattern);
  if (areEqual(pattern.colStart, rows.colStart) && areEqual(pattern.rowIndex, rows.rowIndex))
    return Object.assign(pattern, { mirror: rows.position });
  const padded = joined(pattern, rows);
  const isNear =
    pattern.order >= LARGE_ORDER && padded.rowIndex.length <= (1 + PADDING) * pattern.rowIndex.length;
  return isNear ? symmetrized(padded) : pattern;
}

export function familyPattern(matrices: readonly SparseMatrix[]): FamilyPattern {
  const order = matrices[0].rows;
  for (const matrix of matrices) checkShape(matrix, order, order);
  const patterns = matrices.map(({ colStart, rowIndex }): Pattern => ({
    order,
    colStart,
    rowIndex: rowIndex.subarray(0, colStart[order]),
  }));
  const pattern = symmetrized(patterns.reduce(joined));
  const terms = matrices.map((matrix) => spreadOver(pattern, matrix));
  const { mirror } = pattern;
  // The same object, so that its rows are known already.
  return Object.assign(pattern, {
    terms,
    isSymmetric: !!mirror && terms.every((term) => mirrors(term, mirror)),
  });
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
