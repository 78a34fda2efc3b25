// Judges a reduced model against the full one, without regard to the method that made it.
import { InputError } from '../errors.ts';
import { complexSpectralNorm, complexSubtract } from '../linalg/complex-matrix.ts';
import { firstOrder } from '../models/kinds.ts';
import type { Model, System } from '../models/model.ts';
import { ShiftOnPole } from '../models/pencil.ts';
import { progress } from '../progress.ts';
import { frequencyGrid, packResponse, sampleTrust } from './frequency-response.ts';
import { h2Error, relativeTo } from './h2.ts';
import { errorGrid, hinfError } from './hinf.ts';
import type { Assessment, ErrorFigure, RunCurves } from './results.ts';
import { poles, zeros } from './roots.ts';
import { stability } from './stability.ts';
import { stepAndImpulse, timeGrid } from './time-response.ts';
import { directSampler, samplerOf } from './transfer.ts';
import { stableParts } from './unstable-part.ts';

/** A DC gain below this share of the peak gain is zero but for rounding. */
const NO_DC_GAIN = 1e-10;
/** Subtracting two responses leaves noise of about this share of the peak gain. */
const SUBTRACTION_NOISE = 1e-15;

/** The error at s = 0 or z = 1; undefined if either model has a pole there. */
export function dcError(full: System, reduced: System): ErrorFigure | undefined {
  try {
    const [[G], [own]] = [full, reduced].map((system) => directSampler(system).at([0]));
    const [value, gain] = [complexSpectralNorm(complexSubtract(G, own)), complexSpectralNorm(G)];
    const { peak } = frequencyGrid(full);
    if (gain > NO_DC_GAIN * peak) return { value, relative: value / gain, quality: 'exact' };
    const note = 'Relative to the peak gain, since the DC gain is zero.';
    return { value, relative: relativeTo(value, peak), quality: 'exact', note };
  } catch (error) {
    if (error instanceof ShiftOnPole) return undefined;
    throw error;
  }
}

/** The full model's time grid, or the reduced model's where the full one cannot be simulated. */
function sharedTimeGrid(full: System, reduced: System): ReturnType<typeof timeGrid> {
  try {
    return timeGrid(full);
  } catch (error) {
    if (error instanceof InputError) return timeGrid(reduced);
    throw error;
  }
}

function runCurves(full: System, reduced: System): RunCurves {
  progress('Computing responses');
  const omega = errorGrid(full, reduced);
  const own = directSampler(reduced).at(omega);
  const errors = samplerOf(full)
    .at(omega)
    .map((G, k) => complexSubtract(G, own[k]));
  const { floor, quality } = sampleTrust(full);
  return {
    response: packResponse(omega, own, { floor: 0, quality: 'exact' }),
    error: packResponse(omega, errors, {
      floor: floor + SUBTRACTION_NOISE * frequencyGrid(full).peak,
      quality,
    }),
    ...stepAndImpulse(reduced, sharedTimeGrid(full, reduced)),
    poles: poles(reduced),
    zeros: zeros(reduced),
  };
}

const SAME_UNSTABLE_PART =
  'Both models have the same unstable part, which cancels in the error. H2 and H∞ errors are relative to the norms of the stable part.';
const NO_NORMS = 'The full model is unstable, so it has no H2 or H∞ norm to measure errors by.';

export function assess(model: Model, reducedModel: Model, { curves }: { curves: boolean }): Assessment {
  const [full, reduced] = [firstOrder(model), firstOrder(reducedModel)];
  const isStable = stability(full).stable !== false;
  const measured: [System, System] | undefined = isStable ? [full, reduced] : stableParts(full, reduced);
  progress('Computing errors');
  const norms = measured && { h2: h2Error(...measured), hinf: hinfError(...measured) };
  const dc = dcError(full, reduced);
  return {
    ...norms,
    dc,
    checks: [],
    notes: [
      ...(isStable ? [] : [measured ? SAME_UNSTABLE_PART : NO_NORMS]),
      ...(dc ? [] : ['There is no DC error, because one of the models has an infinite DC gain.']),
    ],
    diagnostics: [],
    ...(curves && { curves: runCurves(full, reduced) }),
  };
}
