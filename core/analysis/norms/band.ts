// Integrals and peaks over a band of frequencies.
import { InputError } from '../../errors.ts';
import { complexNorm } from '../../linalg/complex-matrix.ts';
import type { Complex } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { allPoles } from '../../models/dense-form.ts';
import type { System } from '../../models/model.ts';
import { ascending } from '../response/frequency.ts';
import { relativeTo } from './h2.ts';
import { errorResponse, searchPeak, type Response } from './peak-gain.ts';
import type { ErrorFigure } from '../results.ts';
import { poles } from '../modes/roots.ts';
import { type Band, continuousPole } from '../stability/spectrum.ts';
import { samplerOf } from '../response/transfer.ts';

/** Two frequencies in rad/s, as users give a band. A discrete model's band ends at its Nyquist frequency. */
export function bandFrom([low, high]: readonly number[], { sampleTime }: Pick<System, 'sampleTime'>): Band {
  const top = Math.min(high, sampleTime === undefined ? Infinity : Math.PI / sampleTime);
  if (low < top) return { low, high: top };
  throw new InputError(
    `The band must start below its end, ${top.toPrecision(4)} rad/s, but starts at ${low}.`,
  );
}

/** The four-point Gauss–Legendre rule on [−1, 1], as nodes and weights. */
const GAUSS = [-1, 1].flatMap((side) =>
  [-1, 1].map((outer) => ({
    node: side * Math.sqrt((3 + 2 * outer * Math.sqrt(6 / 5)) / 7),
    weight: (18 - outer * Math.sqrt(30)) / 36,
  })),
);

/** A panel this long, against its distance from the nearest pole, is integrated to about 10⁻⁶. */
const PANEL = 0.7;
/** Bounds the work next to an undamped pole. */
const SHORTEST_PANEL = 1e-9;

export interface Quadrature {
  /** Ascending. */
  readonly omega: readonly number[];
  readonly weights: readonly number[];
}

/** A rule for the squared H2 norm over the band and its mirror image, with panels that shrink towards each pole. */
export function bandQuadrature(
  values: readonly Complex[],
  { low, high }: Band,
  sampleTime?: number,
): Quadrature {
  const singular = values.map((pole) => continuousPole(pole, sampleTime));
  const [omega, weights]: number[][] = [[], []];
  for (let from = low; from < high;) {
    const clearance = Math.min(...singular.map(({ re, im }) => Math.hypot(re, Math.abs(im) - from)));
    const to = Math.min(
      high,
      from + Math.max(PANEL * clearance, SHORTEST_PANEL * Math.max(from, SHORTEST_PANEL * high)),
    );
    for (const { node, weight } of GAUSS.toSorted((a, b) => a.node - b.node)) {
      omega.push((from + to + node * (to - from)) / 2);
      weights.push((weight * (to - from) * (sampleTime ?? 1)) / (2 * Math.PI));
    }
    from = to;
  }
  return { omega, weights };
}

type Norm = 'h2' | 'hinf';

/** The norm in the band of a response with these poles. */
function measured(
  response: Response,
  values: readonly Complex[],
  band: Band,
  norm: Norm,
  sampleTime?: number,
): number {
  const { omega, weights } = bandQuadrature(values, band, sampleTime);
  if (norm === 'hinf') return searchPeak(response, ascending([band.low, ...omega, band.high])).value;
  return Math.sqrt(response(omega).reduce((sum, G, k) => sum + weights[k] * complexNorm(G) ** 2, 0));
}

const knownNorms = memoize((_: System) => new Map<string, number>());

export function bandNorm(system: System, band: Band, norm: Norm): number {
  const [known, key] = [knownNorms(system), `${norm} ${band.low} ${band.high}`];
  if (!known.has(key))
    known.set(key, measured(samplerOf(system).at, poles(system).values, band, norm, system.sampleTime));
  return known.get(key)!;
}

/** The H2 or H∞ error within a band, relative to the full model's norm there. It is by sampling. */
export function bandError(full: System, reduced: System, band: Band, norm: Norm): ErrorFigure {
  const gap = errorResponse(samplerOf(full).at, samplerOf(reduced).at);
  const value = measured(gap, [...poles(full).values, ...allPoles(reduced)], band, norm, full.sampleTime);
  return {
    value,
    relative: relativeTo(value, bandNorm(full, band, norm)),
    quality: 'estimate',
    note: 'From samples within the band.',
  };
}

export const bandErrors = (full: System, reduced: System, band: Band): Record<Norm, ErrorFigure> => ({
  h2: bandError(full, reduced, band, 'h2'),
  hinf: bandError(full, reduced, band, 'hinf'),
});
