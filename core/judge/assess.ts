// Judges a reduced model against the full one, without regard to the method that made it.
import { unlessRefused } from '../errors.ts';
import { complexSpectralNorm, complexSubtract } from '../linalg/complex-matrix.ts';
import { subtract } from '../linalg/matrix.ts';
import { allPoles } from '../models/dense-form.ts';
import { samePolynomial } from '../models/descriptor/polynomial.ts';
import type { Model, System } from '../models/model.ts';
import { isSmall, ShiftOnPole } from '../models/pencil.ts';
import { hasPolynomial, type ProperPart, properPart, strictlyProperPart } from '../models/proper-part.ts';
import { isDiscrete } from '../models/state-space.ts';
import { progress } from '../progress.ts';
import { errorBounds } from '../analysis/error-bounds.ts';
import { frequencyGrid, packResponse, plusPolynomial, sampleTrust } from '../analysis/frequency-response.ts';
import { infiniteError, relativeTo } from '../analysis/h2.ts';
import { errorGrid, hinfError } from '../analysis/hinf.ts';
import { optimalityDiagnostics } from '../analysis/optimality.ts';
import { passivityEvidence } from '../analysis/passivity.ts';
import type { Assessment, ErrorFigure, RunCurves } from '../analysis/results.ts';
import { poles, zeros } from '../analysis/roots.ts';
import { reportedH2Error } from '../analysis/sampled-h2.ts';
import { polesAtDc } from '../analysis/scatter.ts';
import { stability } from '../analysis/stability.ts';
import { stepAndImpulse, timeGrid } from '../analysis/time-response.ts';
import { assessSequence } from '../analysis/time-varying/analysis.ts';
import { directSampler, samplerOf } from '../analysis/transfer.ts';
import { stableParts } from '../analysis/unstable-part.ts';
import { type Reference, referenceFor } from './reference.ts';

/** A DC gain below this share of the peak gain is zero but for rounding. */
const NO_DC_GAIN = 1e-10;
/** Subtracting two responses leaves noise of about this share of the peak gain. */
const SUBTRACTION_NOISE = 1e-15;

/** Rounding moves a pole off DC, and the gain there is then huge and meaningless rather than infinite. */
const integrates = (system: System): boolean =>
  isSmall(system) && !stability(system).stable && polesAtDc(allPoles(system), isDiscrete(system)).length > 0;

/** The error at s = 0 or z = 1; undefined if either model has a pole there. */
export function dcError(full: System, reduced: System): ErrorFigure | undefined {
  if (integrates(full)) return undefined;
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

/** Two models as systems whose difference is the error, unless `unbounded`. */
export interface Comparable {
  readonly full: ProperPart;
  readonly reduced: ProperPart;
  /** Whether their polynomial parts differ in a power of s. */
  readonly unbounded: boolean;
}

function comparable(model: Model, reducedModel: Model): Comparable {
  if (!hasPolynomial(model) && !hasPolynomial(reducedModel)) {
    return { full: properPart(model), reduced: properPart(reducedModel), unbounded: false };
  }
  const [full, { system, polynomial }] = [model, reducedModel].map(strictlyProperPart);
  const [[ours, ...ourPowers], [theirs, ...theirPowers]] = [full.polynomial, polynomial];
  const D = samePolynomial([ours], [theirs]) ? system.D : subtract(theirs, ours);
  return {
    full,
    reduced: { system: { ...system, D }, polynomial: [ours, ...theirPowers] },
    unbounded: !samePolynomial(ourPowers, theirPowers),
  };
}

function runCurves({ full, reduced, unbounded }: Comparable): RunCurves {
  progress('Computing responses');
  const omega = errorGrid(full.system, reduced.system);
  const [ours, theirs] = [samplerOf(full.system).at(omega), directSampler(reduced.system).at(omega)];
  const whole = plusPolynomial(reduced, omega, theirs);
  // Equal polynomials are left out of the error, since subtracting their large values would cost digits.
  const [first, second] = unbounded ? [plusPolynomial(full, omega, ours), whole] : [ours, theirs];
  const errors = first.map((G, k) => complexSubtract(G, second[k]));
  const { floor, quality } = sampleTrust(full.system);
  return {
    response: packResponse(omega, whole, { floor: 0, quality: 'exact' }),
    error: packResponse(omega, errors, {
      floor: floor + SUBTRACTION_NOISE * frequencyGrid(full.system).peak,
      quality,
    }),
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

const SAME_UNSTABLE_PART =
  'Both models have the same unstable part, which cancels in the error. H2 and H∞ errors are relative to the norms of the stable part.';
const NO_NORMS = 'The full model is unstable, so it has no H2 or H∞ norm to measure errors by.';
const PROPER_PART = 'Errors are relative to the norms of the strictly proper part.';
const UNBOUNDED = 'The polynomial parts differ, so the error grows without bound at high frequencies.';

function normErrors({
  full,
  reduced,
  unbounded,
}: Comparable): Pick<Assessment, 'h2' | 'hinf' | 'notes'> & Partial<Pick<Assessment, 'diagnostics'>> {
  if (unbounded) return { h2: infiniteError(UNBOUNDED), hinf: infiniteError(UNBOUNDED), notes: [UNBOUNDED] };
  const isStable = stability(full.system).stable !== false;
  const measured = isStable
    ? ([full.system, reduced.system] as const)
    : stableParts(full.system, reduced.system);
  if (!measured) return { notes: [NO_NORMS] };
  const [first, second] = measured;
  return {
    h2: reportedH2Error(first, second),
    hinf: hinfError(first, second),
    diagnostics: optimalityDiagnostics(first, second),
    notes: [...(isStable ? [] : [SAME_UNSTABLE_PART]), ...(full.polynomial ? [PROPER_PART] : [])],
  };
}

export interface JudgeSettings {
  readonly curves: boolean;
  /** Adds rigorous bounds where the full model is strictly dissipative. */
  readonly bounds?: boolean;
}

export const assess = (model: Model, reduced: Model, settings: JudgeSettings): Assessment =>
  judgeAgainst(referenceFor(model), reduced, settings);

export function judgeAgainst(
  { model }: Reference,
  reducedModel: Model,
  { curves, bounds }: JudgeSettings,
): Assessment {
  progress('Computing errors');
  if (model.kind === 'time-varying' && reducedModel.kind === 'time-varying')
    return assessSequence(model, reducedModel, curves);
  const pair = comparable(model, reducedModel);
  const { notes, diagnostics = [], ...norms } = normErrors(pair);
  const dc = dcError(pair.full.system, pair.reduced.system);
  const proved = bounds && !pair.full.polynomial && errorBounds(model, pair.reduced.system);
  const passive = passivityEvidence(model, reducedModel);
  return {
    ...norms,
    dc,
    ...(proved && { bounds: proved }),
    checks: passive.checks,
    notes: [
      ...notes,
      ...(dc ? [] : ['There is no DC error, because one of the models has an infinite DC gain.']),
    ],
    diagnostics: [...passive.diagnostics, ...diagnostics],
    ...(curves && { curves: runCurves(pair) }),
  };
}
