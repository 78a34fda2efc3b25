// Peaks and crossings of a real function of the frequency, which is shaped by known poles and zeros.
import { modulus } from '../../linalg/complex.ts';
import { toComplex } from '../../linalg/complex-matrix.ts';
import { fromRows } from '../../linalg/matrix.ts';
import { geometricSpace } from '../../linalg/spacing.ts';
import type { Complex } from '../../linalg/types.ts';
import { type Peak, searchPeak } from '../norms/peak-gain.ts';
import { ascending } from '../response/frequency.ts';
import { bandOf } from '../stability/spectrum.ts';

const POINTS_PER_DECADE = 30;
/** This far beyond every root, a size is at its limit to about six digits. */
const REACH = 1e3;
/** Where a resonance is sampled, in half-widths from its centre. */
const ACROSS = [-4, -1, -0.3, 0.3, 1, 4];
/** A root with less damping than this makes a peak that an even grid could step over. */
const RESONANT = 0.15;
/** An undamped root is sampled as if it had this damping. */
const UNDAMPED = 1e-7;

/**
 * Ascending frequencies, for continuous roots. The lower end follows from those of `poles` that decay. Under feedback
 * they are the closed loop's: rounding scatters an open loop's integrators, and beside those no sample is accurate.
 */
export function gridAround(roots: readonly Complex[], poles: readonly Complex[] = roots): number[] {
  const decaying = poles.filter(({ re }) => re < 0);
  const { low } = bandOf(decaying.length > 0 ? decaying : roots, undefined);
  const [first, last] = [low / REACH, REACH * bandOf(roots, undefined).high];
  const resonant = roots
    .filter((root) => root.im > first && Math.abs(root.re) < RESONANT * modulus(root))
    .flatMap(({ re, im }) => ACROSS.map((k) => im + k * Math.max(Math.abs(re), UNDAMPED * im)));
  return ascending([
    ...geometricSpace(first, last, Math.ceil(POINTS_PER_DECADE * Math.log10(last / first))),
    ...resonant,
  ]);
}

/** The ends of the grid stand for zero and infinity. `sizes` is given many frequencies at once, which is quicker. */
export function peakOver(grid: readonly number[], sizes: (omega: readonly number[]) => number[]): Peak {
  const { value, frequency } = searchPeak(
    (omega) => sizes(omega).map((size) => toComplex(fromRows([[size || 0]]))),
    grid,
  );
  return { value, frequency: frequency <= grid[1] ? 0 : frequency >= grid.at(-2)! ? Infinity : frequency };
}

/** Enough to bring an interval of a grid down to rounding. */
const BISECTIONS = 48;

/** The frequencies at which `level` changes sign. */
export function crossings(omega: readonly number[], level: (omega: number) => number): number[] {
  const below = (w: number): boolean => level(w) < 0;
  return omega.slice(1).flatMap((end, k) => {
    let [from, to] = [omega[k], end];
    const side = below(from);
    if (from === 0 || below(to) === side) return [];
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (from + to) / 2;
      [from, to] = below(middle) === side ? [middle, to] : [from, middle];
    }
    return [from];
  });
}
