// How far a loop is from instability, and from its weights: Doyle, Francis and Tannenbaum (1992), Chapters 4 and 7.
import { crossings } from '../../analysis/control/peaks.ts';
import { highest, searchPeak } from '../../analysis/norms/peak-gain.ts';
import { bandOf } from '../../analysis/stability/spectrum.ts';
import { complex, modulus } from '../../linalg/complex.ts';
import { toComplex } from '../../linalg/complex-matrix.ts';
import { fromRows } from '../../linalg/matrix.ts';
import {
  type LoopDesign,
  loopGrid,
  type LoopSample,
  type Margins,
  phaseOf,
  type Reading,
  sampleLoop,
} from './loop.ts';

type Loop = Pick<LoopDesign, 'specification' | 'loop' | 'closedLoopPoles' | 'closedLoopStable'>;

/** This far beyond every corner, a response is its asymptote to about six digits. */
const REACH = 1e3;

/** About where a polynomial's roots lie. */
const cornersOf = (coefficients: readonly number[] = []): number[] =>
  coefficients
    .slice(1)
    .map((c, k) => Math.abs(c / coefficients[k]))
    .filter(Number.isFinite);

function searchGrid(design: Loop): number[] {
  const { frequencies, lowBand, highBand, w1Numerator, w1Denominator, w2Numerator, w2Denominator } =
    design.specification;
  const corners = [w1Numerator, w1Denominator, w2Numerator, w2Denominator].flatMap(cornersOf);
  const roots = [...design.loop.poles, ...design.loop.zeros, ...design.closedLoopPoles];
  const { low, high } = bandOf(
    [...roots, ...[...frequencies, lowBand, highBand, ...corners].map((omega) => complex(omega))],
    undefined,
  );
  return [0, ...loopGrid(design, low / REACH, high * REACH)];
}

/** A sample that is undefined, since the loop has a pole there, is left to its neighbours. */
function peakOf(design: Loop, omega: readonly number[], size: (sample: LoopSample) => number): Reading {
  const at = (w: number): number => size(sampleLoop(design, w)) || 0;
  const unbounded = omega.find((w) => at(w) === Infinity);
  if (unbounded !== undefined) return { value: Infinity, frequency: unbounded };
  return searchPeak((some) => some.map((w) => toComplex(fromRows([[at(w)]]))), omega);
}

const least = (readings: readonly Reading[]): Reading | undefined =>
  readings.toSorted((a, b) => a.value - b.value)[0];

/** A gain below this, at a crossing of the negative real axis, is a pole at the origin but for rounding. */
const NO_GAIN = 1e-10;

function stabilityMargins(
  design: Loop,
  omega: readonly number[],
): Pick<Margins, 'gainUp' | 'gainDown' | 'phase'> {
  if (!design.closedLoopStable) return {};
  const loopAt = (w: number): LoopSample['loop'] => sampleLoop(design, w).loop;
  const gains = [0, ...crossings(omega, (w) => loopAt(w).im)]
    .map((frequency) => ({ value: -1 / loopAt(frequency).re, frequency }))
    .filter(({ value }) => value > NO_GAIN && value < Infinity)
    .sort((a, b) => a.value - b.value);
  const phases = crossings(omega, (w) => modulus(loopAt(w)) - 1).map((frequency) => ({
    value: 180 - Math.abs(phaseOf(loopAt(frequency))),
    frequency,
  }));
  const found = {
    gainUp: gains.find(({ value }) => value > 1),
    gainDown: gains.findLast(({ value }) => value < 1),
    phase: least(phases),
  };
  return Object.fromEntries(Object.entries(found).filter(([, reading]) => reading));
}

/** From a grid that holds every resonance, with peaks and crossings refined. */
export function marginsOf(design: Loop): Margins {
  const { performance, lowBand, highBand } = design.specification;
  const omega = searchGrid(design);
  const shortfall = peakOf(
    design,
    omega.filter((w) => w <= lowBand),
    ({ loop, W2 }) => performance / (modulus(loop) * Math.max(0, 1 - W2)),
  );
  return {
    ...stabilityMargins(design, omega),
    // The loop is strictly proper, so S tends to one.
    peakSensitivity: highest([peakOf(design, omega, ({ S }) => S), { value: 1, frequency: Infinity }]),
    mu: peakOf(design, omega, ({ S, T, W1, W2 }) => W1 * S + W2 * T),
    lowBand: { ...shortfall, value: 1 / shortfall.value },
    highBand: peakOf(
      design,
      omega.filter((w) => w >= highBand),
      ({ loop, W2 }) => modulus(loop) * W2,
    ),
  };
}
