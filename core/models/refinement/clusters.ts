// Where poles lie, and which of them could be the scattered copies of one at s = 0 or z = ±1.
import { complex, distance, modulus } from '../../linalg/complex.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex } from '../../linalg/types.ts';

/** No more is asked than that a pole be right to this share of its size. */
export const POLE_PRECISION = 1e-13;
/** No pole, nor the mean of a repeated one, is taken to have been moved by more than this share of ‖A‖. */
export const FARTHEST = 1e4 * Number.EPSILON;
/** A pole that is not this much nearer to the boundary than the next is just the slowest of many. */
const NEARER = 0.03;
/** The copies of a pole end where the next pole is this many times as far away. */
const CLEAR_GAP = 2;
const MOST_COPIES = 64;

/** Positive for a pole that grows, negative for one that decays. */
export const growth = (pole: Complex, discrete: boolean): number => (discrete ? modulus(pole) - 1 : pole.re);

/** Whether a pole is on the boundary to the precision that any pole has. */
export const isOnBoundary = (pole: Complex, discrete: boolean): boolean =>
  Math.abs(growth(pole, discrete)) <=
  Math.max(POLE_PRECISION * Math.abs(pole.im), discrete ? 8 * Number.EPSILON : 0);

/** Where the stability boundary meets the real axis. */
export const realPoints = (discrete: boolean): number[] => (discrete ? [1, -1] : [0]);

export interface Cluster {
  /** Places in the list of poles, the nearest first. */
  readonly states: readonly number[];
  /** How far their mean is from the point. */
  readonly offset: number;
}

/** The sets of poles nearest to `centre` that stand apart, and whose mean is within `reach` of it. Largest first. */
export function clustersAt(values: readonly Complex[], centre: number, reach: number): Cluster[] {
  const away = values.map((pole) => distance(pole, complex(centre)));
  const nearest = range(values.length).sort((a, b) => away[a] - away[b]);
  const clusters: Cluster[] = [];
  for (let k = 1, sum = 0; k <= Math.min(values.length, MOST_COPIES); k++) {
    sum += values[nearest[k - 1]].re - centre;
    const [offset, next] = [Math.abs(sum) / k, away[nearest[k]] ?? Infinity];
    if (next > CLEAR_GAP * away[nearest[k - 1]] && offset < Math.min(reach, NEARER * next))
      clusters.unshift({ states: nearest.slice(0, k), offset });
  }
  return clusters;
}

/** The poles of the largest such cluster at each real point. */
export const suspectsAmong = (values: readonly Complex[], discrete: boolean, reach: number): Complex[] =>
  realPoints(discrete).flatMap(
    (centre) => clustersAt(values, centre, reach)[0]?.states.map((k) => values[k]) ?? [],
  );
