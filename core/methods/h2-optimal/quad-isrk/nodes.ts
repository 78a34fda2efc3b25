// Quadrature nodes for the Gramian's integral, chosen from values of the transfer function alone.
import { resonances } from '../../../analysis/response/frequency.ts';
import type { Band } from '../../../analysis/stability/spectrum.ts';
import { frequencyPoint } from '../../../analysis/response/transfer.ts';
import { InputError } from '../../../errors.ts';
import { complex } from '../../../linalg/complex.ts';
import { complexAdd, complexNorm, complexScale, complexSubtract } from '../../../linalg/complex-matrix.ts';
import { geometricSpace, range } from '../../../linalg/spacing.ts';
import type { Complex, ComplexMatrix } from '../../../linalg/types.ts';
import { NOTHING_TO_REDUCE } from '../../common/shifts/start.ts';

/** All that is known of a stable, strictly proper model. */
export interface Evaluator {
  /** H at these points of the s-plane, or of the z-plane if there is a sample time. */
  at(points: readonly Complex[]): ComplexMatrix[];
  readonly sampleTime?: number;
}

export interface Sample {
  /** In rad/s. */
  readonly omega: number;
  readonly value: ComplexMatrix;
}

/** It stands for its conjugate too. */
export interface Node extends Sample {
  readonly point: Complex;
  /** φ², for each of the two. */
  readonly weight: number;
}

export function sampleAt(H: Evaluator, frequencies: readonly number[]): Sample[] {
  const values = H.at(frequencies.map((omega) => frequencyPoint(H, omega)));
  return frequencies.map((omega, k) => ({ omega, value: values[k] }));
}

/** Ascending samples as nodes. `widths` are their shares of the axis, by default those of the trapezoid rule. */
export function asNodes(H: Evaluator, samples: readonly Sample[], widths?: readonly number[]): Node[] {
  const trapezoid = (k: number): number =>
    ((samples[k + 1] ?? samples[k]).omega - (samples[k - 1] ?? samples[k]).omega) / 2 || 1;
  return samples.map((sample, k) => ({
    ...sample,
    point: frequencyPoint(H, sample.omega),
    weight: ((widths?.[k] ?? trapezoid(k)) * (H.sampleTime ?? 1)) / (2 * Math.PI),
  }));
}

/** The decades that are searched for dynamics, in rad/s: from geological to optical time scales. */
const DECADES = { first: -14, last: 16 };
/** The band ends where, over a decade, H keeps to its asymptote within this share of its largest value. */
const ASYMPTOTIC = 1e-2;
/** The error falls off as 1/ω even where H falls faster, so the band reaches this much higher. */
const TAIL = 100;
/** Keeps the scan off the round numbers at which users place poles. */
const OFF_ROUND = 1.1;

/** Whether each value differs from the one after it. */
function moves(values: readonly ComplexMatrix[]): boolean[] {
  const peak = Math.max(...values.map(complexNorm));
  return values.slice(1).map((next, k) => complexNorm(complexSubtract(next, values[k])) > ASYMPTOTIC * peak);
}

/** Below the band H is constant, and above it sH is. The scan is along the real axis, where H has no peak to miss. */
export function findBand(H: Evaluator): Band {
  const { sampleTime } = H;
  const decades = range(DECADES.last - DECADES.first + 1).map((k) => OFF_ROUND * 10 ** (DECADES.first + k));
  const rates = sampleTime ? decades.filter((s) => s < 100).map((s) => s / sampleTime) : decades;
  const values = H.at(rates.map((s) => complex(sampleTime ? 1 + s * sampleTime : s)));
  const low = rates[moves(values).indexOf(true)];
  if (low === undefined) {
    throw new InputError(
      values.every((value) => complexNorm(value) === 0)
        ? NOTHING_TO_REDUCE
        : 'No dynamics were found in the transfer function. Give a band.',
    );
  }
  if (sampleTime) return { low: Math.min(low, ASYMPTOTIC / sampleTime), high: Math.PI / sampleTime };
  const last = moves(values.map((value, k) => complexScale(value, complex(rates[k])))).lastIndexOf(true);
  return { low, high: TAIL * Math.max(rates[last + 1], low / ASYMPTOTIC) };
}

const NODES_PER_DECADE = 3;
const NODES_PER_STATE = 2;
/** An interval is halved while its midpoint strays from the straight line by more than this share. */
const STRAIGHT = 0.05;
/** Unless that makes up less than this share of the H2 norm. */
const FAINT = 1e-7;
const MOST_HALVINGS = 400;
/** Few enough that the sharpest peaks are resolved before the nodes run out, and enough to be solved side by side. */
const HALVINGS_AT_ONCE = 32;

const byFrequency = (a: Sample, b: Sample): number => a.omega - b.omega;

interface Interval {
  readonly ends: readonly [Sample, Sample];
  /** The H2 norm of what a straight line missed, when its parent was halved. */
  readonly missed: number;
}

/** Adds samples at these frequencies, and halves the intervals beside them where H bends, most energy first. */
export function refined(H: Evaluator, known: readonly Sample[], frequencies: readonly number[]): Sample[] {
  const added = new Set(sampleAt(H, frequencies));
  const samples = [...known, ...added].sort(byFrequency);
  let open = samples
    .slice(1)
    .map((end, k): Interval => ({ ends: [samples[k], end], missed: Number.MAX_VALUE }))
    .filter(({ ends }) => ends.some((end) => added.has(end)));
  const size = Math.hypot(...samples.map(({ omega, value }) => Math.sqrt(omega) * complexNorm(value)));
  const most = samples.length + open.length + MOST_HALVINGS;
  while (open.length > 0 && samples.length < most) {
    const due = open.splice(0, HALVINGS_AT_ONCE);
    const middles = sampleAt(
      H,
      due.map(({ ends: [a, b] }) => (a.omega + b.omega) / 2),
    );
    samples.push(...middles);
    const halves = due.flatMap(({ ends: [a, b] }, k): Interval[] => {
      const middle = middles[k];
      const line = complexScale(complexAdd(a.value, b.value), complex(0.5));
      const stray = complexNorm(complexSubtract(middle.value, line));
      const missed = stray * Math.sqrt(b.omega - a.omega);
      if (stray <= STRAIGHT * complexNorm(middle.value) || missed <= FAINT * size) return [];
      return [
        { ends: [a, middle], missed },
        { ends: [middle, b], missed },
      ];
    });
    open = [...open, ...halves].sort((a, b) => b.missed - a.missed);
  }
  return samples.sort(byFrequency);
}

/** A logarithmic grid with nodes enough for this order. */
export function coarseGrid({ low, high }: Band, order: number): number[] {
  const count = Math.max(Math.ceil(NODES_PER_DECADE * Math.log10(high / low)), NODES_PER_STATE * order);
  return geometricSpace(low, high, count + 1);
}

/** The centres and half-power points of those resonances within the samples' span that fall between the samples. */
export function missedResonances(
  H: Evaluator,
  samples: readonly Sample[],
  poles: readonly Complex[],
): number[] {
  return poles.flatMap((pole) => {
    const peak = resonances([pole], H.sampleTime);
    const next = samples.findIndex(({ omega }) => omega >= Math.min(...peak));
    return next > 0 && samples[next].omega > Math.max(...peak) ? peak : [];
  });
}
