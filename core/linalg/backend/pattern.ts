// The one sparsity pattern of a matrix family, and the values that its members put on it.
import { memoize } from '../../memo.ts';
import { asymmetryOf, bucketStarts, combineAny, diagonalOf, transposeSparse } from '../sparse.ts';
import type { Complex, SparseMatrix } from '../types.ts';
import { checkFinite, checkShape } from './guards.ts';

/** Compressed sparse columns of a square matrix, without values. */
export interface Pattern {
  readonly order: number;
  readonly colStart: Int32Array;
  readonly rowIndex: Int32Array;
}

export interface Term {
  readonly matrix: SparseMatrix;
  /** Whether it equals its transpose exactly. */
  readonly isSymmetric: boolean;
}

/** The union of the terms' patterns. It shares the arrays of a term that holds all the others. */
export interface FamilyPattern extends Pattern {
  readonly terms: readonly Term[];
  readonly hasSymmetricPattern: boolean;
  /** Whether the pattern and every term are. */
  readonly isSymmetric: boolean;
}

/** Smaller matrices are factored in a few milliseconds by any means, so they get the plainest. */
export const LARGE_ORDER = 2000;

/** Values on a pattern. Complex ones are interleaved. */
export interface Member {
  readonly isComplex: boolean;
  readonly isSymmetric: boolean;
  readonly values: Float64Array;
}

function areEqual(a: Int32Array, b: Int32Array): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

export const isSamePattern = (first: Pattern, second: Pattern): boolean =>
  areEqual(first.colStart, second.colStart) && areEqual(first.rowIndex, second.rowIndex);

/** Writes the column starts of the union of two patterns, and its rows if there is room for them. */
function merge(first: Pattern, second: Pattern, colStart: Int32Array, rowIndex?: Int32Array): void {
  const [a, b] = [first.rowIndex, second.rowIndex];
  for (let j = 0, p = 0, q = 0, count = 0; j < first.order; j++) {
    const endOfA = first.colStart[j + 1];
    const endOfB = second.colStart[j + 1];
    for (; p < endOfA || q < endOfB; count++) {
      const i = q === endOfB || (p < endOfA && a[p] < b[q]) ? a[p] : b[q];
      if (p < endOfA && a[p] === i) p++;
      if (q < endOfB && b[q] === i) q++;
      if (rowIndex) rowIndex[count] = i;
    }
    colStart[j + 1] = count;
  }
}

/** The union of two patterns of one order. */
function joined(first: Pattern, second: Pattern): Pattern {
  if (isSamePattern(first, second)) return first;
  const { order } = first;
  const colStart = new Int32Array(order + 1);
  merge(first, second, colStart);
  const whole = [first, second].find(({ rowIndex }) => rowIndex.length === colStart[order]);
  if (whole) return whole;
  const rowIndex = new Int32Array(colStart[order]);
  merge(first, second, colStart, rowIndex);
  return { order, colStart, rowIndex };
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

/** Read column by column, the entries of row i must come in the order in which column i lists them. */
function equalsTranspose({ order, colStart, rowIndex }: Pattern): boolean {
  const next = colStart.slice();
  for (let j = 0; j < order; j++) {
    for (let k = colStart[j]; k < colStart[j + 1]; k++) {
      const i = rowIndex[k];
      if (next[i] === colStart[i + 1] || rowIndex[next[i]++] !== j) return false;
    }
  }
  return true;
}

/** A pattern is made symmetric if that adds no more than this share, as where boundary rows have been cleared. */
const PADDING = 0.1;

function symmetrized(pattern: Pattern, isRequired: boolean): Pattern | undefined {
  if (equalsTranspose(pattern)) return pattern;
  if (!isRequired && pattern.order < LARGE_ORDER) return undefined;
  const padded = joined(pattern, rowsOf(pattern));
  return isRequired || padded.rowIndex.length <= (1 + PADDING) * pattern.rowIndex.length ? padded : undefined;
}

/**
 * Assembly leaves aᵢⱼ and aⱼᵢ apart by a few roundings of √(aᵢᵢaⱼⱼ). Elimination disturbs them by as much, so such a
 * term is taken as its symmetric part, which halves the factors and lets their pivots tell whether it is definite.
 */
const ASSEMBLY_ROUNDING = 1e-14;

const termOf = memoize((matrix: SparseMatrix): Term => {
  const weights = diagonalOf(matrix).map((entry) => 1 / Math.sqrt(Math.abs(entry)));
  const asymmetry = asymmetryOf(matrix, 1, weights);
  if (!(asymmetry > 0 && asymmetry <= ASSEMBLY_ROUNDING)) return { matrix, isSymmetric: asymmetry === 0 };
  return { matrix: combineAny(0.5, matrix, 0.5, transposeSparse(matrix)) as SparseMatrix, isSymmetric: true };
});

export function familyPattern(matrices: readonly SparseMatrix[]): FamilyPattern {
  const order = matrices[0].rows;
  for (const matrix of matrices) checkShape(matrix, order, order);
  const terms = matrices.map(termOf);
  const isSymmetric = terms.every((term) => term.isSymmetric);
  const union = terms
    .map(({ matrix: { colStart, rowIndex } }): Pattern => ({
      order,
      colStart,
      rowIndex: rowIndex.subarray(0, colStart[order]),
    }))
    .reduce(joined);
  const symmetric = symmetrized(union, isSymmetric);
  const { colStart, rowIndex } = symmetric ?? union;
  return { order, colStart, rowIndex, terms, hasSymmetricPattern: symmetric !== undefined, isSymmetric };
}

export const needsComplex = (coefficients: readonly Complex[]): boolean =>
  coefficients.some(({ im }) => im !== 0);

/** Adds weight·matrix, whose pattern lies within this one, to every `stride`-th value. */
function addTerm(
  { order, colStart, rowIndex }: Pattern,
  { colStart: ownStart, rowIndex: ownRows, values: own }: SparseMatrix,
  weight: number,
  values: Float64Array,
  stride: number,
): void {
  if (ownStart[order] === rowIndex.length) {
    for (let k = 0; k < rowIndex.length; k++) values[stride * k] += weight * own[k];
    return;
  }
  for (let j = 0; j < order; j++) {
    for (let p = ownStart[j], k = colStart[j], end = ownStart[j + 1]; p < end; p++, k++) {
      while (rowIndex[k] < ownRows[p]) k++;
      values[stride * k] += weight * own[p];
    }
  }
}

/** A matrix's values on a pattern that holds its own. */
export function spreadOver(pattern: Pattern, matrix: SparseMatrix): Float64Array {
  const values = new Float64Array(pattern.rowIndex.length);
  addTerm(pattern, matrix, 1, values, 1);
  return values;
}

/** Σ cₖ·termₖ, written at the start of `storage` if that is given. */
export function assembleMember(
  pattern: FamilyPattern,
  coefficients: readonly Complex[],
  storage?: Float64Array,
): Member {
  const { terms } = pattern;
  if (coefficients.length !== terms.length) {
    throw new RangeError(
      `The family has ${terms.length} terms, but got ${coefficients.length} coefficients.`,
    );
  }
  const isComplex = needsComplex(coefficients);
  const [count, stride] = [pattern.rowIndex.length, isComplex ? 2 : 1];
  const values = storage?.subarray(0, stride * count).fill(0) ?? new Float64Array(stride * count);
  let isSymmetric = true;
  terms.forEach((term, t) => {
    const { re, im } = coefficients[t];
    if (re !== 0) addTerm(pattern, term.matrix, re, values, stride);
    if (im !== 0) addTerm(pattern, term.matrix, im, values.subarray(1), stride);
    if (re !== 0 || im !== 0) isSymmetric &&= term.isSymmetric;
  });
  checkFinite(values);
  return { isComplex, isSymmetric, values };
}

/** Where each diagonal entry lies in the pattern, or −1. */
export const diagonalPositions = memoize(({ order, colStart, rowIndex }: Pattern): Int32Array => {
  const positions = new Int32Array(order).fill(-1);
  for (let j = 0; j < order; j++)
    for (let k = colStart[j]; k < colStart[j + 1] && rowIndex[k] <= j; k++)
      if (rowIndex[k] === j) positions[j] = k;
  return positions;
});
