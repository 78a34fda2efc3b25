// How far a Schur form is from the matrices that it came from: solves through it, beside the poles that decay least,
// are put back into those matrices, and the correction that their residuals ask for is the error.
import { complex, modulus, polar } from '../../linalg/complex.ts';
import {
  complexAdd,
  complexColumn,
  complexMultiply,
  complexNorm,
  complexSubtract,
  mapParts,
  toComplex,
} from '../../linalg/complex-matrix.ts';
import { inner, multiply, outer } from '../../linalg/dense.ts';
import type { RealSchur } from '../../linalg/kernel.ts';
import {
  add,
  at,
  beside,
  magnitudes,
  maxAbs,
  pickColumns,
  scaleColumns,
  scaleRows,
  subtract,
} from '../../linalg/matrix.ts';
import { transposedSchur } from '../../linalg/quasi-triangular.ts';
import { seededRandom } from '../../linalg/random.ts';
import { shiftedSolver } from '../../linalg/shifted-products.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../linalg/types.ts';
import type { System } from '../model.ts';
import { isDiscrete } from '../state-space.ts';
import { growth, POLE_PRECISION, suspectsAmong } from './clusters.ts';
import { massSolver, reciprocals, type ScaledSystem } from './scaled.ts';

/** The error beside one pole: of the resolvent, which is the share of its decay rate that is uncertain, and of the gain. */
export interface Doubt {
  readonly pole: Complex;
  readonly rate: number;
  readonly gain: number;
}

/** What is known of the whole model, of which a form may be only a part. */
export interface Whole {
  /** The largest gain met, which errors of the gain are a share of. */
  readonly peak: number;
  /** How far rounding may have moved a pole off the boundary. Zero has every pole probed. */
  readonly reach: number;
}

/** A Schur form of `scaled`, which is a form of `given`, and what the check found. */
export interface Attempt {
  readonly given: System;
  readonly scaled: ScaledSystem;
  readonly schur: RealSchur;
  readonly doubts: readonly Doubt[];
  /** The largest error over what is asked for: the form is good up to 1. */
  readonly excess: number;
  readonly whole: Whole;
  /** The poles that were not probed, since they may stand for one on the boundary. Their doubt is infinite. */
  readonly suspects: readonly Complex[];
  /** Sizes for the scaled states, or for the Schur form's, in which each is as large as it is influential. */
  evenSizes(states: 'scaled' | 'schur'): { sizes: Float64Array; benefit: number };
}

/** A form that errs by no more than this is not refined. */
const GOOD_ENOUGH = 1e-9;
/** Nor, where the terms of the output cancel, that it be right to less than this share of them. */
const CANCELLATION = 1e-13;
/** An undamped pole is probed as if it had this damping. */
const LEAST_DAMPING = 1e-10;
/** A probe lies this many decay rates outward of its pole: past the boundary, and by no ratio that poles tend to have. */
const STEP_OUT = 1.37;
/** Of each sort: the slowest to decay, the least damped, and some across the spectrum. */
const PROBES_PER_SORT = 3;

interface Probe {
  readonly pole: Complex;
  readonly offset: number;
  readonly point: Complex;
}

function probesOf(values: readonly Complex[], discrete: boolean, size: number): Probe[] {
  const probes = values
    .filter(({ im }) => im >= 0)
    .map((pole) => {
      const offset =
        Math.max(Math.abs(growth(pole, discrete)), LEAST_DAMPING * modulus(pole)) ||
        Number.EPSILON * size ||
        1;
      const point = discrete
        ? polar(modulus(pole) + STEP_OUT * offset, Math.atan2(pole.im, pole.re))
        : complex(pole.re + STEP_OUT * offset, pole.im);
      return { pole, offset, point };
    })
    .sort((a, b) => a.offset - b.offset)
    .filter(
      ({ point }, k, all) => k === 0 || point.re !== all[k - 1].point.re || point.im !== all[k - 1].point.im,
    );
  const damping = ({ pole, offset }: Probe): number => offset / modulus(pole);
  const spread = range(PROBES_PER_SORT).map(
    (k) => probes[Math.floor(((k + 1) * (probes.length - 1)) / PROBES_PER_SORT)],
  );
  const ringing = probes.filter(({ pole }) => pole.im > 0).sort((a, b) => damping(a) - damping(b));
  if (probes.length === 0) return [];
  return [...new Set([...probes.slice(0, PROBES_PER_SORT), ...ringing.slice(0, PROBES_PER_SORT), ...spread])];
}

/** Takes each column through the resolvent at its own point. */
function resolver(schur: RealSchur, points: readonly Complex[]): (F: ComplexMatrix) => ComplexMatrix {
  const [solve, places] = [shiftedSolver(schur), range(points.length)];
  const paired = places.flatMap((k) => [k, points.length + k]);
  return ({ re, im }) => {
    const X = inner(pickColumns(beside([re, im]), paired), schur.U);
    solve(X, points);
    const both = outer(schur.U, X);
    const part = (k: number): Matrix =>
      pickColumns(
        both,
        places.map((j) => 2 * j + k),
      );
    return { re: part(0), im: part(1) };
  };
}

function timesPoints({ re, im }: ComplexMatrix, points: readonly Complex[]): ComplexMatrix {
  const [a, b] = [points.map((s) => s.re), points.map((s) => s.im)];
  return {
    re: subtract(scaleColumns(re, a), scaleColumns(im, b)),
    im: add(scaleColumns(re, b), scaleColumns(im, a)),
  };
}

const lengths = (X: ComplexMatrix): number[] => range(X.re.cols).map((k) => complexNorm(complexColumn(X, k)));

/** The share of each state in the columns from `first` on, summed over the probes as a Gramian sums over frequency. */
function shares({ re, im }: ComplexMatrix, probes: readonly Probe[], first: number): number[] {
  const sums = range(re.rows).map((i) =>
    probes.reduce(
      (sum, { offset }, k) => sum + offset * (at(re, i, first + k) ** 2 + at(im, i, first + k) ** 2),
      0,
    ),
  );
  const total = sums.reduce((a, b) => a + b);
  return sums.map((sum) => sum / total || 0);
}

export function checked(given: System, scaled: ScaledSystem, schur: RealSchur, whole: Whole): Attempt {
  const { A, B, C, scales } = scaled;
  const [discrete, random] = [isDiscrete(given), seededRandom(0)];
  const suspects = suspectsAmong(schur.values, discrete, whole.reach);
  const unprobed = suspects.map((pole) => ({ pole, rate: Infinity, gain: 0 }));
  const probes = probesOf(
    schur.values.filter((pole) => !suspects.includes(pole)),
    discrete,
    maxAbs(A),
  );
  const subject = { given, scaled, schur, suspects };
  if (probes.length === 0) {
    const sizes = scales.map(() => 1);
    return { ...subject, whole, doubts: unprobed, excess: 0, evenSizes: () => ({ sizes, benefit: 1 }) };
  }
  const points = [...probes, ...probes].map(({ point }) => point);
  // The first half of the columns answers a mix of the inputs, and the second a random load on every state.
  const twice = (mix: Matrix, load: Matrix): ComplexMatrix =>
    toComplex(
      pickColumns(
        beside([mix, load]),
        points.map((_, k) => Number(k >= probes.length)),
      ),
    );
  const [mix, load] = [random.matrix(B.cols, 1), random.matrix(A.rows, 1)];
  const resolve = resolver(schur, points);
  const X = resolve(twice(multiply(B, mix), load));

  const withMass = (M: Matrix): Matrix => (given.E ? multiply(given.E, M) : M);
  const states = mapParts(X, (part) => scaleRows(part, scales));
  const residual = complexSubtract(
    complexAdd(
      twice(multiply(given.B, mix), withMass(scaleRows(load, scales))),
      complexMultiply(given.A, states),
    ),
    timesPoints(mapParts(states, withMass), points),
  );
  const errors = resolve(
    mapParts(residual, (part) => scaleRows(massSolver(given)(part), reciprocals(scales))),
  );

  const [sizes, slips] = [X, errors].map(lengths);
  const [gains, misses] = [X, errors].map((M) => lengths(complexMultiply(C, M)));
  const uncancelled = lengths(complexMultiply(magnitudes(C), mapParts(X, magnitudes)));
  // An undamped pole's peak is as high as the probe is near, and so is no measure.
  const isDamped = ({ pole, offset }: Probe): boolean => offset === Math.abs(growth(pole, discrete));
  const peak = Math.max(whole.peak, ...probes.map((probe, k) => (isDamped(probe) ? gains[k] : 0)));
  const doubts = probes.map(({ pole }, k) => ({
    pole,
    rate: slips[probes.length + k] / sizes[probes.length + k] || 0,
    gain: (misses[k] + Number.EPSILON * uncancelled[k]) / Math.max(peak, gains[k]) || 0,
  }));
  const excesses = doubts.map(({ pole, rate, gain }, k) => {
    const isInherent = misses[k] <= CANCELLATION * uncancelled[k];
    return (
      Math.max(rate, isInherent ? 0 : gain) /
      Math.max(GOOD_ENOUGH, (POLE_PRECISION * modulus(pole)) / probes[k].offset)
    );
  });

  function evenSizes(which: 'scaled' | 'schur'): { sizes: Float64Array; benefit: number } {
    const outputs = inner(C, random.matrix(C.rows, 1));
    const Y = resolver(transposedSchur(schur), points)(twice(outputs, load));
    const [rate, gain] = (['rate', 'gain'] as const).map((key) =>
      Math.max(Number.EPSILON, ...doubts.map((doubt) => doubt[key])),
    );
    const [reach, influence] = [X, Y].map((M) => {
      const turned = which === 'schur' ? complexMultiply(schur.U, M, true) : M;
      const [driven, loaded] = [0, probes.length].map((first) => shares(turned, probes, first));
      const weight = Math.min(1, (rate / gain) ** 2);
      return driven.map((share, i) => Math.min(1, (gain / rate) ** 2) * share + weight * loaded[i]);
    });
    const total = (terms: number[]): number => terms.reduce((a, b) => a + b);
    const even = reach.map((x, i) =>
      x * influence[i] > 0 ? 2 ** Math.round(Math.log2(x / influence[i]) / 4) : 1,
    );
    const after =
      total(reach.map((x, i) => x / even[i] ** 2)) * total(influence.map((y, i) => y * even[i] ** 2));
    return { sizes: Float64Array.from(even), benefit: Math.sqrt((total(reach) * total(influence)) / after) };
  }

  const excess = Math.max(...excesses);
  return { ...subject, whole: { ...whole, peak }, doubts: [...doubts, ...unprobed], excess, evenSizes };
}
