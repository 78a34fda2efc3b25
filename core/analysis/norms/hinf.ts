import { complexSpectralNorm } from '../../linalg/complex-matrix.ts';
import { spectralNorm } from '../../linalg/dense.ts';
import { subtract } from '../../linalg/matrix.ts';
import { geometricSpace } from '../../linalg/spacing.ts';
import type { Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { allPoles } from '../../models/dense-form.ts';
import type { System } from '../../models/model.ts';
import { smallDifference } from '../../models/separate.ts';
import { everyPole } from '../../models/size.ts';
import { progress } from '../../progress.ts';
import { denseBalancing, minimalForm, truncateBelow } from '../gramians/balancing.ts';
import { ascending, frequencyGrid, resonances } from '../response/frequency.ts';
import { EXACT_WITHIN, infiniteError, markFor, relativeTo, roundingNoise, withoutDecay } from './h2.ts';
import { certifyPeak, errorResponse, highest, type Peak, type Response, searchPeak } from './peak-gain.ts';
import { peakBySamples } from './peak-proof.ts';
import type { ErrorFigure, PeakFigure } from '../results.ts';
import { bandOf } from '../stability/spectrum.ts';
import { stability } from '../stability/stability.ts';
import { directSampler, samplerOf } from '../response/transfer.ts';

/** Level sets are found on a balanced realisation without the states that are this far below the largest. */
const LEVEL_SET_CUT = 1e-9;

const SAMPLED = 'The highest gain found by sampling and refinement; a sharper peak may have been missed.';

/** Looks among these frequencies and at both ends of the axis. */
function sampledPeak(full: System, response: Response, omega: readonly number[], D: Matrix): Peak {
  const { sampleTime } = full;
  const ends = sampleTime === undefined ? [0] : [0, Math.PI / sampleTime];
  const peak = searchPeak(response, ascending([...ends, ...omega]), samplerOf(full).costly);
  return sampleTime === undefined ? highest([peak, { value: spectralNorm(D), frequency: Infinity }]) : peak;
}

/** Balancing first keeps the Hamiltonian small, and well scaled even for the difference of two like models. */
function certify(system: System, response: Response, start: Peak): Peak {
  const realization = truncateBelow(denseBalancing(system), LEVEL_SET_CUT);
  return realization ? certifyPeak(realization.system, response, start) : start;
}

/** Where an expansion has found the peak, its value is taken from the model's own matrices. */
function confirm(peak: Peak, response: Response): PeakFigure {
  const value = Number.isFinite(peak.frequency)
    ? complexSpectralNorm(response([peak.frequency])[0])
    : peak.value;
  return { ...peak, value, quality: 'estimate', note: SAMPLED };
}

/** Proved for a small model; a refined estimate for a large one. */
export const hinfNorm = memoize((system: System): PeakFigure => {
  const unbounded = withoutDecay(system);
  if (unbounded) return unbounded;
  progress('Computing the H∞ norm');
  const response = samplerOf(system).at;
  const peak = sampledPeak(system, response, frequencyGrid(system).omega, system.D);
  const poles = everyPole(system);
  if (!poles) return confirm(peak, directSampler(system).at);
  const proved = peakBySamples(response, { ...system, poles }, peak);
  const found = proved ?? certify(system, response, peak);
  return { ...found, ...markFor(found.value, roundingNoise(system) * found.value) };
});

/** More than the share by which level sets may fall short of the peak. */
export const LEVEL_SET_SLACK = 2e-5;

/** Never below the H∞ norm of a small system. */
export const hinfCeiling = (system: System): number => (1 + LEVEL_SET_SLACK) * hinfNorm(system).value;

/** A result can have poles where the full model has long faded. They are sampled this densely, and this far around. */
const [POINTS_PER_DECADE, REACH] = [6, 10];

/** The full model's grid, with the reduced model's resonances, and its own grid where that reaches further. */
export function errorGrid(full: System, reduced: System): number[] {
  const { omega } = frequencyGrid(full);
  const { low, high } = bandOf(allPoles(reduced), reduced.sampleTime);
  const top = reduced.sampleTime === undefined ? REACH * high : Math.PI / reduced.sampleTime;
  const own = geometricSpace(
    low / REACH,
    top,
    Math.ceil(POINTS_PER_DECADE * Math.log10((REACH * top) / low)) + 1,
  );
  const beyond = own.filter((w) => (w < omega[0] || w > omega.at(-1)!) && w <= top);
  return ascending([...omega, ...beyond, ...resonances(allPoles(reduced), reduced.sampleTime)]);
}

/**
 * ‖full − reduced‖ in H∞, for a full model that is not unstable and a small reduced one. Once samples alone show
 * a relative error above `enough`, no proof is sought.
 */
export function hinfError(full: System, reduced: System, enough: number = Infinity): ErrorFigure {
  if (!stability(reduced).stable) return infiniteError('The reduced model is unstable.');
  const size = hinfNorm(full).value;
  const relative = (peak: PeakFigure): ErrorFigure => ({ ...peak, relative: relativeTo(peak.value, size) });
  progress('Computing the H∞ error');
  const own = samplerOf(reduced).at;
  const response = errorResponse(samplerOf(full).at, own);
  const peak = sampledPeak(full, response, errorGrid(full, reduced), subtract(full.D, reduced.D));
  if (peak.value > enough * size) return relative({ ...peak, quality: 'estimate', note: SAMPLED });
  const theirs = everyPole(full);
  if (!theirs) return relative(confirm(peak, errorResponse(directSampler(full).at, own)));
  const poles = [...theirs, ...allPoles(reduced)];
  const noise = (roundingNoise(full) + roundingNoise(reduced)) * size;
  const isClear = noise <= EXACT_WITHIN * peak.value;
  const proved = isClear && peakBySamples(response, { ...full, poles, D: subtract(full.D, reduced.D) }, peak);
  if (proved) return relative({ ...proved, quality: 'exact' });
  const { system, distance } = minimalForm(full).truncation ?? { system: full, distance: 0 };
  const mark = markFor(peak.value, distance + noise);
  if (mark.quality !== 'exact') return relative({ ...peak, ...mark });
  return relative({ ...certify(smallDifference(system, reduced), response, peak), ...mark });
}
