// The difference of two approximations over frequency, and where to go on.
import { ascending, resonances } from '../analysis/response/frequency.ts';
import { type Band, bandOf } from '../analysis/stability/spectrum.ts';
import { complexNorm, complexSpectralNorm, complexSubtract } from '../linalg/complex-matrix.ts';
import { geometricSpace, range } from '../linalg/spacing.ts';
import type { Allowance, Approximation, Gap, Norms } from './types.ts';

const POINTS_PER_DECADE = 4;
/** The grid reaches this far beyond the slowest and the fastest pole. */
const MARGIN = 20;

/** DC, an even grid, and the centre and flanks of each resonance, with the points midway between those. */
function gridOf(pair: readonly Approximation[], band?: Band): number[] {
  const [{ sampleTime }] = pair;
  const poles = pair.flatMap((each) => each.poles);
  const { low, high } = bandOf(poles, sampleTime);
  const [bottom, top] = [low / MARGIN, sampleTime === undefined ? high * MARGIN : Math.PI / sampleTime];
  const even = geometricSpace(bottom, top, Math.ceil(POINTS_PER_DECADE * Math.log10(top / bottom)) + 1);
  const peaks = ascending(resonances(poles, sampleTime));
  // Both approximations have the resonances that have converged, so their points come in pairs.
  const distinct = peaks.filter((omega, k) => k === 0 || omega - peaks[k - 1] > 1e-9 * omega);
  const between = distinct.slice(1).map((omega, k) => (omega + distinct[k]) / 2);
  const ends = band ? [band.low, band.high].filter(Number.isFinite) : [];
  return ascending([0, ...even, ...distinct, ...between, ...ends].map((omega) => Math.min(omega, top)));
}

/** Each interval's share of the squared H2 norm. The product of its ends is exact for the flank of a resonance. */
const energies = (omega: Float64Array, values: Float64Array): number[] =>
  range(omega.length - 1).map((k) => ((omega[k + 1] - omega[k]) * values[k] * values[k + 1]) / Math.PI);

export function normsOf(omega: Float64Array, values: Float64Array, sampleTime: number = 1): Norms {
  const energy = energies(omega, values).reduce((sum, term) => sum + term, 0);
  return { h2: Math.sqrt(energy * sampleTime), hinf: values.reduce((a, b) => Math.max(a, b), 0) };
}

export interface Comparison {
  readonly gap: Gap;
  /** Of the finer one. */
  readonly size: Norms;
  readonly peak: number;
}

export function compare(coarse: Approximation, fine: Approximation, band?: Band): Comparison {
  const grid = gridOf([coarse, fine], band);
  const [ours, theirs] = [fine.response(grid), coarse.response(grid)];
  const omega = Float64Array.from(grid);
  const gain = Float64Array.from(ours, complexNorm);
  const doubt = fine.doubt?.(grid) ?? [];
  const difference = Float64Array.from(
    ours,
    (G, k) => complexNorm(complexSubtract(G, theirs[k])) + (doubt[k] ?? 0),
  );
  const { h2, hinf } = normsOf(omega, gain, fine.sampleTime);
  const top = gain.indexOf(hinf);
  return {
    gap: { omega, difference, gain },
    size: { h2, hinf: complexSpectralNorm(ours[top]) },
    peak: grid[top],
  };
}

/** In a notch, a share of the gain asks for more than the neighbouring frequencies can need. */
const gainNear = (gain: Float64Array, k: number): number => Math.max(gain[k], 1e-3 * (gain[k + 1] ?? 0));

/** By what factor each frequency exceeds what is allowed, were it typical of the decade around it. */
function pressures(
  { omega, difference, gain }: Gap,
  size: Norms,
  need: Allowance,
  sampleTime: number = 1,
): number[] {
  const shares = energies(omega, difference);
  const [whole, { within }] = [Math.sqrt(shares.reduce((sum, share) => sum + share, 0) * sampleTime), need];
  const spread = Array.from(omega, (w, k) => difference[k] * Math.sqrt(w));
  const widest = spread.reduce((a, b) => Math.max(a, b), 0) || 1;
  return Array.from(omega, (w, k) =>
    difference[k] === 0
      ? 0
      : Math.max(
          difference[k] / ((need.hinf ?? Infinity) * size.hinf) || 0,
          ((spread[k] / widest) * whole) / ((need.h2 ?? Infinity) * size.h2) || 0,
          within && w >= within.band.low && w <= within.band.high
            ? difference[k] / (within.share * (within.of?.(w) ?? gainNear(gain, k)))
            : 0,
        ),
  );
}

/** The factor by which a stand-in misses a need: at most one where it meets it. */
export const shortfall = (gap: Gap, size: Norms, need: Allowance, sampleTime?: number): number =>
  pressures(gap, size, need, sampleTime).reduce((a, b) => Math.max(a, b), 0);

/** The largest share of the gain by which a stand-in may be off within a band. */
export const shareWithin = (gap: Gap, band: Band, of?: (omega: number) => number): number =>
  shortfall(gap, { h2: 1, hinf: 1 }, { within: { band, share: 1, of } });

/** How far off a stand-in may be at one frequency: the most at the two points of the grid on either side. */
export function differenceAt({ omega, difference }: Gap, at: number): number {
  let [below, above] = [0, omega.length - 1];
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (omega[middle] <= at) below = middle;
    else above = middle;
  }
  return Math.max(...difference.subarray(Math.max(0, below - 1), above + 2));
}

/** Frequencies with less than this share of the highest pressure wait for a later round. */
const PRESSING = 1e-2;
const MOST_PLACES = 24;

/** Where to go on, the most pressing first: the summits of the pressure, and a point of each decade that presses. */
export function placesOf(gap: Gap, size: Norms, need: Allowance, sampleTime?: number): number[] {
  const pressure = pressures(gap, size, need, sampleTime);
  const ranked = range(pressure.length).sort((a, b) => pressure[b] - pressure[a]);
  const chosen: number[] = [];
  for (const k of ranked) {
    if (chosen.length === MOST_PLACES || pressure[k] < PRESSING * pressure[ranked[0]]) break;
    const isSummit = pressure[k] >= Math.max(pressure[k - 1] ?? 0, pressure[k + 1] ?? 0);
    const omega = gap.omega[k] || gap.omega[1];
    const nearest = Math.min(...chosen.map((other) => Math.abs(Math.log10(omega / other))));
    if (nearest > (isSummit ? 0.01 : 1)) chosen.push(omega);
  }
  return chosen;
}
