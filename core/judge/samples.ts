// Judges a model against the samples that it was fitted to. It shares nothing with the fit but the result's matrices.
import { poles, zeros } from '../analysis/modes/roots.ts';
import { EXACT_WITHIN, relativeTo } from '../analysis/norms/h2.ts';
import { highest, searchPeak } from '../analysis/norms/peak-gain.ts';
import { lawOf } from '../analysis/passivity/ports.ts';
import { ascending, packResponse, resonances } from '../analysis/response/frequency.ts';
import { packTimes, stepAndImpulse, timeGrid } from '../analysis/response/time.ts';
import { samplerOf } from '../analysis/response/transfer.ts';
import {
  type Assessment,
  type Claims,
  type ErrorFigure,
  type RunCurves,
  type Span,
  VALID_WITHIN,
} from '../analysis/results.ts';
import { sampledPeak } from '../analysis/sampled/analysis.ts';
import { stability } from '../analysis/stability/stability.ts';
import { unlessRefused } from '../errors.ts';
import { spectralNorm } from '../linalg/dense.ts';
import { linearSpace, range } from '../linalg/spacing.ts';
import type { ComplexMatrix } from '../linalg/types.ts';
import { allPoles } from '../models/dense-form.ts';
import { firstOrder } from '../models/kinds.ts';
import type { Model, Sampled, System } from '../models/model.ts';
import { keepSamples, samplesOf } from '../models/sampled/samples.ts';
import { progress } from '../progress.ts';
import { significant } from '../significant.ts';
import { numberText } from './marks.ts';
import { portEvidence, thinned, wideSweep } from './port-passivity.ts';
import { errorAgainst, gapsFrom, SAMPLE_ERRORS, valuesBeside } from './sample-errors.ts';
import { isWithin, stretches } from './valid-band.ts';
import { worstChannel } from './worst-channel.ts';
import { sampleViolations } from '../analysis/sampled/passivity.ts';
import { delayedCurves } from '../analysis/response/delayed.ts';

type Data = Sampled & Model;

/** The samples within the band that the result says it was fitted in. */
function judgedSamples(data: Data, { attached }: Model): Data {
  const band = attached?.frequencies;
  const kept = range(data.axis.length).filter(
    (k) => !band || (data.axis[k] >= band[0] && data.axis[k] <= band.at(-1)!),
  );
  return kept.length === data.axis.length || kept.length === 0 ? data : keepSamples(data, kept);
}

/** The largest gain below the first sample and above the last, over the largest of the samples. */
function peakOutside(data: Data, system: System): ErrorFigure {
  const [low, high] = [data.axis[0], data.axis.at(-1)!];
  const sweep = wideSweep(system, [low, high]);
  const sides = [sweep.filter((omega) => omega <= low), sweep.filter((omega) => omega >= high)];
  const peak = highest([
    ...sides.filter(({ length }) => length > 1).map((side) => searchPeak(samplerOf(system).at, side)),
    { value: spectralNorm(system.D), frequency: Infinity },
  ]);
  return {
    ...peak,
    relative: relativeTo(peak.value, sampledPeak(data.axis, samplesOf(data)).value),
    quality: 'estimate',
  };
}

/** The longest run of samples at which the error is within its share of the response. */
function validSamples(data: Data, gaps: readonly ComplexMatrix[]): Span | null {
  const passes = samplesOf(data).map((G, k) =>
    isWithin({ omega: data.axis[k], G, error: gaps[k] }, VALID_WITHIN),
  );
  const [first, last] = stretches(passes).reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a), [0, 0]);
  return last > first ? [data.axis[first], data.axis[last]] : null;
}

/** A curve has about this many points, and zeros are found for models up to this order. */
const [CURVE_POINTS, MOST_STATES_FOR_ZEROS] = [800, 500];

/** The model is drawn between the samples too, where it may do what they do not show. */
function curveFrequencies({ axis }: Data, system: System): number[] {
  const shown = thinned([...axis], CURVE_POINTS);
  const parts = Math.ceil(CURVE_POINTS / shown.length);
  const peaks = resonances(allPoles(system), undefined).filter(
    (omega) => omega > axis[0] && omega < axis.at(-1)!,
  );
  const between = shown.slice(1).flatMap((end, k) => linearSpace(shown[k], end, parts + 1).slice(1, -1));
  return ascending([...shown, ...between, ...peaks]);
}

function curvesOf(data: Data, system: System, values: readonly ComplexMatrix[]): RunCurves {
  progress('Computing responses');
  const none = { values: [], complete: false };
  const common = {
    ...stepAndImpulse({ system }, timeGrid(system)),
    poles: poles(system),
    zeros:
      system.A.rows > MOST_STATES_FOR_ZEROS
        ? none
        : unlessRefused(
            () => zeros({ system }),
            () => none,
          ),
  };
  if (data.domain === 'time')
    return {
      ...common,
      impulse: packTimes(
        values.map(({ re }) => re),
        (k) => data.axis[k],
        'exact',
      ),
    };
  const [omega, trust] = [curveFrequencies(data, system), { floor: 0, quality: 'exact' } as const];
  return {
    ...common,
    response: packResponse(omega, samplerOf(system).at(omega), trust),
    error: packResponse([...data.axis], gapsFrom(data, values), trust),
  };
}

function disputesOf(
  { target: relative, rmsTarget, preserved = [] }: Claims,
  data: Data,
  gaps: readonly ComplexMatrix[],
  checks: Assessment['checks'],
): string[] {
  const target = rmsTarget === undefined ? relative : { norm: 'rms' as const, value: rmsTarget };
  const error = target && errorAgainst(target.norm, data, gaps);
  return [
    ...(target && !(error! <= (1 + EXACT_WITHIN) * target.value)
      ? [`The target of ${target.value} was reported as met, but the error is ${numberText(error!)}.`]
      : []),
    ...checks
      .filter(({ property, holds }) => !holds && preserved.includes(property))
      .map(({ note }) => `The result was reported as passive. ${note}`),
  ];
}

/** A gain outside the band of more than this many times the samples' largest is worth a warning. */
const WILD = 10;
/** So is an RMS error above this share of the samples'. */
const POOR = 0.1;

function warningsOf(rms: ErrorFigure, outside: ErrorFigure | undefined): string[] {
  return [
    ...(rms.relative > POOR
      ? [`The fit is poor: its RMS error is ${significant(100 * rms.relative, 2)}% of the samples’ RMS.`]
      : []),
    ...(outside && outside.relative > WILD
      ? [
          `Outside the band of the samples the gain reaches ${significant(outside.relative, 2)} times their largest. A simulation in time would feel that.`,
        ]
      : []),
  ];
}

/** An amplifier's model loses nothing by not being passive. A violation above this is no error of measurement. */
const ACTIVE_ABOVE = 0.25;

const isActive = (data: Data): boolean =>
  lawOf(data) === 'bounded' && sampleViolations(data)!.some((violation) => violation > ACTIVE_ABOVE);

export function assessSamples(
  given: Data,
  reduced: Model,
  { curves, claims = {} }: { readonly curves: boolean; readonly claims?: Claims },
): Assessment {
  progress('Computing errors');
  const [data, system] = [judgedSamples(given, reduced), firstOrder(reduced)];
  const values = valuesBeside(data, system);
  const gaps = gapsFrom(data, values);
  const isSpectrum = data.domain === 'frequency';
  const rms = SAMPLE_ERRORS.rms(data, gaps);
  const outside = isSpectrum && stability(system).stable ? peakOutside(data, system) : undefined;
  const law = claims.preserved?.includes('passivity') || !isActive(data) ? lawOf(data) : undefined;
  const { checks = [], diagnostics = [] } = law ? portEvidence(system, law, data) : {};
  return {
    rms,
    h2: SAMPLE_ERRORS.h2(data, gaps),
    ...(isSpectrum && { hinf: SAMPLE_ERRORS.hinf(data, gaps), validBand: validSamples(data, gaps), outside }),
    worstChannel: worstChannel(samplesOf(data), gaps, 0),
    disputes: disputesOf(claims, data, gaps, checks),
    warnings: warningsOf(rms, outside),
    checks,
    notes:
      data === given
        ? []
        : [`Errors are measured on the ${data.axis.length} samples within the band that was fitted.`],
    diagnostics,
    ...(curves && { curves: delayedCurves(curvesOf(data, system, values), reduced) }),
  };
}
