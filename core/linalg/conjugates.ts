// Sets of complex values that are closed under conjugation: shifts, points, poles and zeros.
import { munkres } from 'munkres';
import { InputError } from '../errors.ts';
import { conjugate, distance, formatComplex, modulus } from './complex.ts';
import { fromRows, place, zeros } from './matrix.ts';
import type { Complex, Matrix } from './types.ts';

/** Partners typed or printed to full precision agree far better than this. */
const SAME_VALUE = 1e-12;

/** One value of each pair, and the real ones. */
export const upperHalf = (values: readonly Complex[]): Complex[] => values.filter(({ im }) => im >= 0);

/** The inverse of `upperHalf`. */
export const withConjugates = (values: readonly Complex[]): Complex[] =>
  values.flatMap((value) => (value.im === 0 ? [value] : [value, conjugate(value)]));

/** Refuses a list in which a complex value lacks its partner. `noun` is such as "shift". */
export function checkConjugateClosed(noun: string, values: readonly Complex[]): void {
  const waiting: Complex[] = [];
  for (const value of values.filter(({ im }) => im !== 0)) {
    const partner = waiting.findIndex(
      (other) => other.im * value.im < 0 && distance(other, conjugate(value)) <= SAME_VALUE * modulus(value),
    );
    if (partner >= 0) waiting.splice(partner, 1);
    else waiting.push(value);
  }
  if (waiting.length > 0) {
    throw new InputError(
      `The ${noun} ${formatComplex(waiting[0])} has no conjugate: add ${formatComplex(conjugate(waiting[0]))}, so that the model is real.`,
    );
  }
}

export const relativeDistance = (a: Complex, b: Complex): number =>
  distance(a, b) / (Math.max(modulus(a), modulus(b)) || 1);

/** Values nearer than this, relatively, are one value for all that a placement can tell. */
const COINCIDENT = 1e-10;

/** The first of `values` that is also among `others`. */
export const sharedValue = (values: readonly Complex[], others: readonly Complex[]): Complex | undefined =>
  values.find((a) => others.some((b) => relativeDistance(a, b) <= COINCIDENT));

/** For each of `from`, the index of its partner in `to`, such that the relative distances are least in sum. */
export function matchValues(from: readonly Complex[], to: readonly Complex[]): number[] {
  const partners: number[] = [];
  for (const [i, j] of munkres(from.map((a) => to.map((b) => relativeDistance(a, b))))) partners[i] = j;
  return partners;
}

/** The largest relative distance between optimally matched values of two lists of one length. */
export function matchingDistance(from: readonly Complex[], to: readonly Complex[]): number {
  return Math.max(...matchValues(from, to).map((j, i) => relativeDistance(from[i], to[j])));
}

/** The real block whose eigenvalues are this value and, if it is complex, its conjugate. */
export const realBlock = ({ re, im }: Complex): Matrix =>
  im === 0
    ? fromRows([[re]])
    : fromRows([
        [re, im],
        [-im, re],
      ]);

/** These values' real blocks along a diagonal. */
export function realBlocks(values: readonly Complex[]): Matrix {
  const order = withConjugates(values).length;
  const M = zeros(order, order);
  let corner = 0;
  for (const block of values.map(realBlock)) {
    place(M, block, corner, corner);
    corner += block.rows;
  }
  return M;
}
