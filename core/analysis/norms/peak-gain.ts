// The largest gain over frequency: by search among samples, and by level sets, which prove that none was missed.
import { modulus } from '../../linalg/complex.ts';
import { complexNorm, complexSpectralNorm, complexSubtract } from '../../linalg/complex-matrix.ts';
import { inner, multiply, outer, solve } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { add, fromBlocks, identity, norm, scale, subtract, transpose } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { ComplexMatrix } from '../../linalg/types.ts';
import { denseForm } from '../../models/dense-form.ts';
import { inverseBilinear } from '../../models/discretize.ts';
import type { System } from '../../models/model.ts';
import { ascending } from '../response/frequency.ts';

export type Response = (omega: readonly number[]) => ComplexMatrix[];

export const errorResponse =
  (full: Response, reduced: Response): Response =>
  (omega) => {
    const theirs = reduced(omega);
    return full(omega).map((G, k) => complexSubtract(G, theirs[k]));
  };

export interface Peak {
  readonly value: number;
  readonly frequency: number;
}

const GOLDEN = (3 - Math.sqrt(5)) / 2;
/** Local maxima of the samples are climbed if they reach this share of the highest. */
const CONTENDER = 0.7;
/** A proof certifies the peak to within this share. */
export const CERTIFIED = 1e-5;
/** A wide net costs only a few more samples, whereas a missed crossing would spoil the proof. */
const NEAR_AXIS = 1e-3;
const MOST_LEVELS = 20;

export const highest = (peaks: readonly Peak[]): Peak =>
  peaks.reduce((best, peak) => (peak.value > best.value ? peak : best));

/** Golden-section search from a point that is no lower than the ends of its interval. */
function climb(response: Response, start: Peak, [from, to]: [number, number], steps: number): Peak {
  let best = start;
  for (let k = 0; k < steps; k++) {
    const upward = to - best.frequency > best.frequency - from;
    const frequency = best.frequency + GOLDEN * ((upward ? to : from) - best.frequency);
    const value = complexSpectralNorm(response([frequency])[0]);
    const better = value > best.value;
    const end = better ? best.frequency : frequency;
    [from, to] = upward === better ? [end, to] : [from, end];
    if (better) best = { value, frequency };
  }
  return best;
}

/** Spectral norms, but for samples whose Frobenius norm already shows that they do not contend: those keep that. */
function contendingGains(samples: readonly ComplexMatrix[]): number[] {
  const gains = samples.map(complexNorm);
  let best = 0;
  for (const k of range(gains.length).sort((a, b) => gains[b] - gains[a])) {
    if (gains[k] < CONTENDER * best) break;
    gains[k] = complexSpectralNorm(samples[k]);
    best = Math.max(best, gains[k]);
  }
  return gains;
}

/** The highest gain at these ascending frequencies, with the highest local maxima climbed; `costly`, only one, and briefly. */
export function searchPeak(response: Response, omega: readonly number[], costly: boolean = false): Peak {
  const gains = contendingGains(response(omega));
  const threshold = CONTENDER * Math.max(...gains);
  const [climbs, steps] = costly ? [1, 10] : [6, 32];
  const summits = range(omega.length)
    .filter((k) => gains[k] >= Math.max(threshold, gains[k - 1] ?? 0, gains[k + 1] ?? 0))
    .sort((a, b) => gains[b] - gains[a])
    .slice(0, climbs);
  return highest(
    summits.map((k) => {
      const start = { value: gains[k], frequency: omega[k] };
      // The gain is even in ω, so it is level at zero.
      return omega[k] === 0
        ? start
        : climb(response, start, [omega[k - 1] ?? omega[k], omega[k + 1] ?? omega[k]], steps);
    }),
  );
}

/** Frequencies among which are all where a singular value of a small system equals `level` (Boyd et al., 1989). */
function levelCrossings(system: System, level: number): number[] {
  const { sampleTime } = system;
  if (sampleTime !== undefined) {
    return levelCrossings(inverseBilinear(system, 1), level).map((w) => (2 * Math.atan(w)) / sampleTime);
  }
  const given = denseForm(system);
  const even = Math.sqrt(norm(given.C) / norm(given.B)) || 1;
  const B = scale(given.B, even / Math.sqrt(level));
  const C = scale(given.C, 1 / (even * Math.sqrt(level)));
  const D = scale(given.D, 1 / level);
  const slack = subtract(identity(D.cols), inner(D, D));
  const F = add(given.A, multiply(B, solve(slack, inner(D, C))));
  const hamiltonian = fromBlocks([
    [F, multiply(B, solve(slack, transpose(B)))],
    [scale(inner(C, solve(subtract(identity(D.rows), outer(D, D)), C)), -1), scale(transpose(F), -1)],
  ]);
  const values = kernel().eigenvalues(hamiltonian);
  return ascending(
    values.filter((s) => s.im > 0 && Math.abs(s.re) <= NEAR_AXIS * modulus(s)).map((s) => s.im),
  );
}

/**
 * Raises a peak until no higher one exists (Bruinsma and Steinbuch, 1990). Crossings are found on `realization`,
 * and gains are taken from `response`, which may be the more accurate. The start must be at least ‖D‖.
 */
export function certifyPeak(realization: System, response: Response, start: Peak): Peak {
  let peak = start;
  for (let k = 0; k < MOST_LEVELS && peak.value > 0; k++) {
    const level = peak.value * (1 + CERTIFIED);
    const crossings = levelCrossings(realization, level);
    if (crossings.length === 0) break;
    const middles = crossings.map((w, i) => Math.sqrt(w * (crossings[i - 1] ?? w / 4)));
    peak = highest([peak, searchPeak(response, ascending([...crossings, ...middles]))]);
    if (peak.value <= level) break;
  }
  return peak;
}
