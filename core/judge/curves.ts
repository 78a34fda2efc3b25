// What the dashboard and the report draw of a run.
import { frequencyGrid, packResponse, plusPolynomial, sampleTrust } from '../analysis/response/frequency.ts';
import { errorGrid } from '../analysis/norms/hinf.ts';
import type { RunCurves } from '../analysis/results.ts';
import { poles, zeros } from '../analysis/modes/roots.ts';
import { stepAndImpulse, timeGrid } from '../analysis/response/time.ts';
import { directSampler } from '../analysis/response/transfer.ts';
import { unlessRefused } from '../errors.ts';
import { progress } from '../progress.ts';
import { type Comparable, samplingOf } from './comparable.ts';

/** Subtracting two responses leaves noise of about this share of the peak gain. */
const SUBTRACTION_NOISE = 1e-15;

/** `distance` is that of a stand-in from the original, at most and at one frequency. No error below it is resolved. */
export function runCurves(
  pair: Comparable,
  distance: number,
  distanceAt?: (omega: number) => number,
): RunCurves {
  progress('Computing responses');
  const { full, reduced } = pair;
  const omega = errorGrid(full.system, reduced.system);
  const own = directSampler(reduced.system).at;
  const errors = samplingOf(pair, own)(omega).map(({ error }) => error);
  const { floor, quality } = sampleTrust(full.system);
  const noise = floor + SUBTRACTION_NOISE * frequencyGrid(full.system).peak;
  return {
    response: packResponse(omega, plusPolynomial(reduced, omega, own(omega)), { floor: 0, quality: 'exact' }),
    error: {
      ...packResponse(omega, errors, {
        floor: noise + distance,
        quality: distance > 0 ? 'estimate' : quality,
      }),
      ...(distanceAt && {
        floors: Float64Array.from(omega, (w) => noise + Math.min(distance, distanceAt(w))),
      }),
    },
    ...stepAndImpulse(
      reduced,
      unlessRefused(
        () => timeGrid(full.system),
        () => timeGrid(reduced.system),
      ),
    ),
    poles: poles(reduced.system),
    zeros: unlessRefused(
      () => zeros(reduced),
      () => ({ values: [], complete: false }),
    ),
  };
}
