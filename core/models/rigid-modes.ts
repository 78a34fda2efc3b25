// Which shapes a symmetric matrix does not resist, as far as the digits of its entries can tell.
import { multiply } from '../linalg/dense.ts';
import { column, dot, magnitudes } from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import { isSparse, storedValues } from '../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../linalg/types.ts';
import { memoize } from '../memo.ts';

/** What storing the entries and summing their products leaves in φᵀXφ, as a share of |φ|ᵀ|X||φ|. */
export const ARITHMETIC = 8 * Number.EPSILON;
/** Integrating and assembling elements loses a digit or two, however many a file then prints. */
const MOST_DIGITS = 14;
/** No program prints fewer. Shorter numbers were typed, and are meant exactly. */
const FEWEST_DIGITS = 6;
/** One or two long numbers among short ones, such as 1000001, are meant exactly too. */
const FEWEST_WITNESSES = 3;
const SAMPLED_ENTRIES = 2000;
const SINGLE_PRECISION = 2 ** -24;

const digitsOf = (value: number): number =>
  Math.abs(value)
    .toExponential(MOST_DIGITS)
    .replace(/\.|0*e.*/g, '').length;

/** In a field of fixed width, a minus sign and a longer exponent each take a digit from the `most` that others have. */
function crowdedOut(values: readonly number[], most: number): number {
  const negative = values.filter((value) => value < 0);
  const largest = values.toSorted((a, b) => a - b).slice(-FEWEST_WITNESSES);
  return [negative, largest].filter(
    (part) => part.length >= FEWEST_WITNESSES && Math.max(...part.map(digitsOf)) === most - 1,
  ).length;
}

/** The share by which each entry may be off, read from the digits that the entries carry. */
export const entryRounding = memoize((X: AnyMatrix): number => {
  const stored = storedValues(X);
  const count = stored.reduce((sum, value) => sum + (value === 0 ? 0 : 1), 0);
  const [stride, sample] = [Math.ceil(count / SAMPLED_ENTRIES), new Set<number>()];
  for (let k = 0, seen = 0; k < stored.length; k++) {
    if (stored[k] !== 0 && seen++ % stride === 0) sample.add(stored[k]);
  }
  const lengths = [...new Set([...sample].map(Math.abs))].map(digitsOf);
  const most = Math.max(0, ...lengths);
  const digits = Math.max(FEWEST_DIGITS, most - crowdedOut([...sample], most));
  const witnesses = lengths.filter((length) => length >= digits - 1).length;
  const isRounded = most >= FEWEST_DIGITS && witnesses >= Math.max(FEWEST_WITNESSES, lengths.length / 3);
  const printed = 5 * 10 ** -(isRounded ? Math.min(digits, MOST_DIGITS) : MOST_DIGITS);
  const isSingle = isRounded && [...sample].every((value) => Math.fround(value) === value);
  return isSingle ? Math.max(printed, SINGLE_PRECISION) : printed;
});

/** φᵀXφ for each column φ. */
export function quadraticForms(X: AnyMatrix, shapes: Matrix): number[] {
  const images = multiply(X, shapes);
  return range(shapes.cols).map((j) => dot(column(shapes, j), column(images, j)));
}

/** |φ|ᵀ|X||φ| for each column φ: what φᵀXφ would be if nothing cancelled. */
export const uncancelledForms = (X: AnyMatrix, shapes: Matrix): number[] =>
  quadraticForms(isSparse(X) ? { ...X, values: X.values.map(Math.abs) } : magnitudes(X), magnitudes(shapes));

/** Rounded zeros lie this far below all else. A cantilever's first two values of ω² are only 39 times apart. */
const CLEAR_GAP = 100;

/**
 * For each column φ, whether φᵀKφ is zero but for the rounding of K's entries. Give the slowest modes together, in any
 * scaling: a slender structure's first mode can be as small as a short file's rounding, and only the lack of a gap to
 * the next tells it from a rigid one. With M for K, this finds the directions without mass.
 */
export function rigidModes(K: AnyMatrix, shapes: Matrix): boolean[] {
  const [energies, sizes] = [quadraticForms(K, shapes), uncancelledForms(K, shapes)];
  const shares = energies.map((energy, j) => (energy === 0 ? 0 : energy / sizes[j]));
  const [ascending, rounding] = [shares.map(Math.abs).sort((a, b) => a - b), entryRounding(K)];
  const belowGap = ascending.findLast(
    (share, k) => share <= rounding && (ascending[k + 1] ?? Infinity) > CLEAR_GAP * share,
  );
  // A negative value within the rounding shows how far the rounding does reach.
  const shown = shares.filter((share) => share >= -rounding).map((share) => -share);
  const limit = Math.max(ARITHMETIC, belowGap ?? 0, ...shown);
  return shares.map((share) => Math.abs(share) <= limit);
}
