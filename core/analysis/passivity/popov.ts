// The Popov function G(iω) + G(iω)ᴴ of a stable system, which is semidefinite just if that is passive.
import { complex, modulus } from '../../linalg/complex.ts';
import { complexAt, complexNorm, mapParts } from '../../linalg/complex-matrix.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  add,
  at,
  blockDiagonal,
  combine,
  fromBlocks,
  identity,
  norm,
  scale,
  scaleColumns,
  scaleRows,
  subtract,
  transpose,
  zeros,
} from '../../linalg/matrix.ts';
import { geometricSpace, range } from '../../linalg/spacing.ts';
import type { ComplexMatrix, Matrix } from '../../linalg/types.ts';
import { denseForm } from '../../models/dense-form.ts';
import { inverseBilinear } from '../../models/discretize.ts';
import type { System } from '../../models/model.ts';
import { isDiscrete } from '../../models/state-space.ts';
import { minimalForm } from '../gramians/balancing.ts';
import { ascending, frequencyGrid } from '../response/frequency.ts';
import { roundingNoise } from '../norms/h2.ts';
import { frequencyScale } from '../stability/spectrum.ts';
import { directSampler, samplerOf, transferAt } from '../response/transfer.ts';

/** A dip below zero by less than this share of the gain is put down to rounding; in a stiff model, up to the second. */
const [LEAST_TOLERANCE, MOST_TOLERANCE] = [1e-9, 1e-6];
/** A port's gain counts as at least this share of the strongest port's. */
const WEAKEST_PORT = 1e-14;
const GAIN_PROBES = 5;
/** Level sets are found on the model itself up to the first order, and on its minimal realisation up to the second. */
const [OWN_LEVEL_SETS, MOST_LEVEL_SETS] = [150, 400];

function lowestPopovEigenvalue({ re, im }: ComplexMatrix): number {
  if (re.rows === 1) return 2 * at(re, 0, 0);
  const hermitian = { re: add(re, transpose(re)), im: subtract(im, transpose(im)) };
  return kernel().hermitianEigenvalues(hermitian)[0];
}

/** A small continuous system's gains are taken on the real axis, where no resonance inflates them. */
function typicalValues(system: System): ComplexMatrix[] {
  if (directSampler(system).costly || isDiscrete(system))
    return samplerOf(system).at(frequencyGrid(system).omega);
  const { low, high } = frequencyScale(system);
  return transferAt(
    system,
    geometricSpace(low, high, GAIN_PROBES).map((rate) => complex(rate)),
  );
}

/** Scales that give every port a gain of about one. */
function portWeights(values: readonly ComplexMatrix[]): number[] {
  const gains = range(values[0].re.rows).map((j) =>
    Math.max(...values.map((G) => modulus(complexAt(G, j, j)))),
  );
  const strongest = Math.max(...values.map(complexNorm)) || 1;
  return gains.map((gain) => 1 / Math.sqrt(Math.max(gain, WEAKEST_PORT * strongest)));
}

const weighted = (M: Matrix, weights: readonly number[]): Matrix =>
  scaleRows(scaleColumns(M, weights), weights);

/**
 * Frequencies among which are all where an eigenvalue of the weighted Popov function equals −`depth`. They are
 * eigenvalues of a pencil that needs no inverse of D + Dᵀ.
 */
function crossings(system: System, weights: readonly number[], depth: number): number[] {
  const { sampleTime } = system;
  if (sampleTime !== undefined) {
    return crossings(inverseBilinear(system, 1), weights, depth).map((w) => (2 * Math.atan(w)) / sampleTime);
  }
  const given = denseForm(system);
  const [n, m] = [given.A.rows, weights.length];
  const rate = norm(given.A) || 1;
  const [inputs, outputs] = [scaleColumns(given.B, weights), scaleRows(given.C, weights)];
  const even = Math.sqrt(norm(outputs) / norm(inputs)) || 1;
  const A = scale(given.A, 1 / rate);
  const [B, C] = [scale(inputs, even / Math.sqrt(rate)), scale(outputs, 1 / (even * Math.sqrt(rate)))];
  const pencil = fromBlocks([
    [A, zeros(n, n), B],
    [zeros(n, n), scale(transpose(A), -1), scale(transpose(C), -1)],
    [C, transpose(B), combine(1, weighted(add(given.D, transpose(given.D)), weights), depth, identity(m))],
  ]);
  return ascending(
    kernel()
      .generalizedEigenvalues(pencil, blockDiagonal([identity(2 * n), zeros(m, m)]))
      // Rounding moves a crossing off the axis, and one frequency too many costs only a sample.
      .filter(({ alpha }) => alpha.im > Math.abs(alpha.re))
      .map(({ alpha, beta }) => (rate * modulus(alpha)) / beta)
      .filter(Number.isFinite),
  );
}

export interface PopovSamples {
  /** Ascending, from zero. */
  readonly omega: readonly number[];
  /** The smallest eigenvalue at each. */
  readonly lowest: readonly number[];
  /** The indices at which that is negative beyond rounding. */
  readonly violations: readonly number[];
  /** The share of the gain that was allowed for rounding. */
  readonly tolerance: number;
  /** Whether level sets have shown that no violation lies between the samples. */
  readonly certified: boolean;
}

/** `constant` is added to the system's own D. Level sets are found on `realization`, if there is one. */
function samplePopov(system: System, constant: Matrix, realization?: System): PopovSamples {
  const [sampler, grid] = [samplerOf(system), frequencyGrid(system)];
  const whole = ({ re, im }: ComplexMatrix): ComplexMatrix => ({ re: add(re, constant), im });
  const weights = portWeights(typicalValues(system).map(whole));
  const tolerance = Math.min(MOST_TOLERANCE, Math.max(LEAST_TOLERANCE, 10 * roundingNoise(system)));
  const edges = realization
    ? crossings({ ...realization, D: add(realization.D, constant) }, weights, tolerance)
    : [];
  const between = edges.flatMap((w, k) =>
    [edges[k - 1] ?? w / 4, edges[k + 1] ?? w * 4].map((other) => Math.sqrt(w * other)),
  );
  const top = Math.PI / (system.sampleTime ?? 0);
  const omega = ascending([0, ...grid.omega, ...between.map((w) => Math.min(w, top))]);
  const values = sampler.at(omega).map(whole);
  const lowest = values.map(lowestPopovEigenvalue);
  const violates = (G: ComplexMatrix, noise: number): boolean => {
    const even = mapParts(G, (part) => weighted(part, weights));
    return lowestPopovEigenvalue(even) < -tolerance * (1 + complexNorm(even)) - noise;
  };
  // A suspect must stand clear of the sampler's error, or else, in a small model, be solved for afresh.
  const confirmed = (k: number): boolean =>
    violates(values[k], 2 * sampler.accuracy * grid.peak * Math.max(...weights) ** 2) ||
    (!directSampler(system).costly && violates(whole(directSampler(system).at([omega[k]])[0]), 0));
  const violations = range(omega.length).filter(
    (k) => lowest[k] < 0 && violates(values[k], 0) && confirmed(k),
  );
  return { omega, lowest, violations, tolerance, certified: realization !== undefined };
}

/** On the grid of the model's plots alone, for which a large model needs no further solves. */
export const popovOnGrid = (system: System, constant: Matrix): PopovSamples => samplePopov(system, constant);

/** On that grid, and between every two frequencies at which the function can change its sign. */
export function popovByLevelSets(system: System, constant: Matrix): PopovSamples {
  const small = system.A.rows <= OWN_LEVEL_SETS ? denseForm(system) : minimalForm(system).truncation?.system;
  return samplePopov(system, constant, small && small.A.rows <= MOST_LEVEL_SETS ? small : undefined);
}
