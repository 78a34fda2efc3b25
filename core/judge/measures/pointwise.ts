// The gauges that are peaks of a ratio: the relative error, the ν-gap, and the change of a loop's sensitivity.
import { compactForm, handyForm } from '../../analysis/control/compact.ts';
import { type Loop, loopOf, type Plant, sensitivityOf } from '../../analysis/control/loop.ts';
import { loopFigures, sensitivityChange } from '../../analysis/control/margins.ts';
import { gridAround, peakOver } from '../../analysis/control/peaks.ts';
import { gainOf } from '../../analysis/control/weights.ts';
import { infiniteError } from '../../analysis/norms/h2.ts';
import type { Peak } from '../../analysis/norms/peak-gain.ts';
import { samplerOf } from '../../analysis/response/transfer.ts';
import type { ErrorFigure } from '../../analysis/results.ts';
import { stability } from '../../analysis/stability/stability.ts';
import { unlessBreakdown } from '../../errors.ts';
import { modulus } from '../../linalg/complex.ts';
import {
  complexMultiply,
  complexSpectralNorm,
  complexSubtract,
  realEmbedding,
} from '../../linalg/complex-matrix.ts';
import { solve, spectralNorm } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { identity, scale, stacked, transpose } from '../../linalg/matrix.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import type { ReducedModel } from '../../models/algebra.ts';
import { allPoles, denseForm } from '../../models/dense-form.ts';
import {
  adjoint,
  cascade,
  inContinuousTime,
  inverseOfSum,
  rescaledSample,
  type Scales,
  unwarped,
  warped,
} from '../../models/interconnect.ts';
import type { DenseSystem, System } from '../../models/model.ts';
import { type Gauge, SAMPLED } from './gauge.ts';

/** (MMᵀ + β²I)^(−½)·X, but for an orthogonal factor. MMᵀ is not formed. */
const whitened = (M: Matrix, beta: number, X: Matrix): Matrix =>
  solve(kernel().qr(stacked([transpose(M), scale(identity(M.rows), beta)])).R, X, true);

/** The zeros of γI + G. Nothing if that is singular at infinite frequency. */
function zerosOfSum(gamma: number, G: DenseSystem): Complex[] | undefined {
  return unlessBreakdown(() => kernel().eigenvalues(denseForm(inverseOfSum(gamma, G)).A));
}

/** The zeros of GG* + β²I, which are where a relative error can peak. */
export const spectralZeros = (G: DenseSystem, beta: number): Complex[] | undefined =>
  zerosOfSum(beta ** 2, cascade(adjoint(G), G));

const ratio = (
  { value, frequency }: Peak,
  sampleTime: number | undefined,
  note: string = '',
): ErrorFigure => ({
  value,
  relative: value,
  frequency: unwarped(frequency, sampleTime),
  quality: 'estimate',
  note: `${note} ${SAMPLED}`.trim(),
});

/** The peak of `size`, which is given the first response and first − second, for two continuous systems. */
function peakBetween(
  G: ReducedModel,
  Gr: ReducedModel,
  grid: readonly number[],
  size: (G: ComplexMatrix, error: ComplexMatrix) => number,
): Peak {
  return peakOver(grid, (omega) => {
    const theirs = samplerOf(Gr).at(omega);
    return samplerOf(G)
      .at(omega)
      .map((ours, k) => size(ours, complexSubtract(ours, theirs[k])));
  });
}

/** A model's response at one of its own frequencies, kept clear of a pole at zero. */
function responseAt(G: ReducedModel, sampleTime: number | undefined): (omega: number) => Matrix {
  const [least] = gridAround(allPoles(G));
  return (omega) => realEmbedding(samplerOf(G).at([Math.max(least, warped(omega, sampleTime))])[0]);
}

export function relativeGauge(full: System, beta: number): Gauge {
  const G = inContinuousTime(handyForm(full));
  const [zeros, sample] = [spectralZeros(G, beta) ?? [], responseAt(G, full.sampleTime)];
  const size = (ours: ComplexMatrix, error: ComplexMatrix): number =>
    spectralNorm(whitened(realEmbedding(ours), beta, realEmbedding(error)));
  const note = beta > 0 ? `Gains below ${beta.toPrecision(3)} count as that.` : '';
  return {
    name: 'Error relative to the gain',
    norm: 'hinf',
    error(reduced) {
      if (!stability(reduced).stable) return infiniteError('The result is unstable.');
      const Gr = inContinuousTime(handyForm(reduced));
      const grid = gridAround([...allPoles(G), ...allPoles(Gr), ...zeros]);
      return ratio(peakBetween(G, Gr, grid, size), full.sampleTime, note);
    },
    at: (_, ours, error) => size(ours, error),
    sensitivity: (omega) => spectralNorm(whitened(sample(omega), beta, identity(2 * G.C.rows))),
  };
}

/** The distance of two responses on the Riemann sphere. */
function chordal(G: ComplexMatrix, error: ComplexMatrix): number {
  const left = whitened(realEmbedding(complexSubtract(G, error)), 1, realEmbedding(error));
  return spectralNorm(whitened(transpose(realEmbedding(G)), 1, transpose(left)));
}

/** A zero this near the axis, for its size, is on it. The two responses are then as far apart as can be in any case. */
const ON_AXIS = 1e-9;

/** Vinnicombe (1993). The condition on the winding number is that I + Gr*G has as many unstable zeros as Gr has states. */
export function gapGauge(full: System, scales: Scales | undefined): Gauge {
  const G = inContinuousTime(compactForm(full, scales));
  const sample = responseAt(G, full.sampleTime);
  // The poles of its normalised coprime factors, and their mirror images.
  const own = spectralZeros(G, 1) ?? [];
  const shrinking = (M: Matrix): number => spectralNorm(whitened(M, 1, identity(M.rows)));
  return {
    name: 'ν-gap',
    norm: 'hinf',
    error(reduced) {
      // Truncation scatters integrators to both sides of the axis, where no split into parts would be accurate.
      const Gr = inContinuousTime(handyForm(reduced, scales));
      const zeros = zerosOfSum(1, cascade(G, adjoint(Gr)));
      const isOff = zeros?.every((zero) => Math.abs(zero.re) > ON_AXIS * modulus(zero));
      if (zeros && isOff && zeros.filter(({ re }) => re > 0).length === Gr.A.rows) {
        const closed = [...own, ...(spectralZeros(Gr, 1) ?? [])];
        const grid = gridAround([...allPoles(G), ...allPoles(Gr), ...zeros, ...closed], closed);
        return ratio(peakBetween(G, Gr, grid, chordal), full.sampleTime);
      }
      const note =
        'However alike their responses, a controller for one need not stabilise the other: their winding numbers differ.';
      return { value: 1, relative: 1, quality: 'exact', note };
    },
    at: (_, ours, error) => chordal(rescaledSample(ours, scales), rescaledSample(error, scales)),
    sensitivity: (omega) =>
      gainOf({ scales }, omega) * shrinking(sample(omega)) * shrinking(transpose(sample(omega))),
  };
}

export function loopGauge(full: System, plant: Plant): Gauge {
  const loopWith = memoize((K: System): Loop => loopOf(plant, inContinuousTime(handyForm(K))));
  const before = loopWith(full);
  const within = (omega: number): number =>
    Math.min(Math.max(before.grid[0], warped(omega, full.sampleTime)), before.grid.at(-1)!);
  return {
    name: 'Change of the sensitivity',
    norm: 'hinf',
    error: (reduced) =>
      loopWith(reduced).isStable
        ? ratio(sensitivityChange(before, loopWith(reduced)), full.sampleTime, 'The peak of S − Sᵣ.')
        : infiniteError('The closed loop is unstable.'),
    at(omega, K, error) {
      const [G] = before.G([within(omega)]);
      const [S, Sr] = [K, complexSubtract(K, error)].map((each) => sensitivityOf(complexMultiply(G, each)));
      return complexSpectralNorm(complexSubtract(S, Sr));
    },
    sensitivity(omega) {
      const [[G], [L]] = [before.G([within(omega)]), before.L([within(omega)])];
      const S = sensitivityOf(L);
      return complexSpectralNorm(complexMultiply(S, G)) * complexSpectralNorm(S);
    },
    grid: before.grid.map((omega) => unwarped(omega, full.sampleTime)),
    details: (reduced) => ({ loop: { before: loopFigures(before), after: loopFigures(loopWith(reduced)) } }),
  };
}
