// What `analyze` and `assess` mean for a time-varying model.
import { InputError } from '../../errors.ts';
import { complexNorm, complexSubtract } from '../../linalg/complex-matrix.ts';
import { identity, scale } from '../../linalg/matrix.ts';
import { firstOrder } from '../../models/kinds.ts';
import type { TimeVarying } from '../../models/model.ts';
import { isPeriodic, respond, stepOf } from '../../models/time-varying/sequence.ts';
import { progress } from '../../progress.ts';
import { packResponse } from '../response/frequency.ts';
import { relativeTo } from '../norms/h2.ts';
import type {
  AnalysisPart,
  AnalysisParts,
  Assessment,
  ErrorFigure,
  Figure,
  FrequencyResponse,
  HankelValues,
  Roots,
  RunCurves,
  TimeResponse,
} from '../results.ts';
import { poles, zeros } from '../modes/roots.ts';
import { packTimes } from '../response/time.ts';
import { exactMeans, type Profile } from './gramians.ts';
import { meanGrid, meanResponse } from './mean-response.ts';
import { hasShortPeriod, ownH2, ownHinf, sequenceH2, sequenceHinf, settlingSteps } from './norms.ts';
import { FINITE_HORIZON, requireStableSequence, sequenceStability } from './stability.ts';
import { balanceSteps, largeBalancing, liftable } from './truncation.ts';

/** More curves than this cannot be told apart. */
const VALUES_BY_STEP = 8;

/** The first few of the values, each as it goes from step to step. */
export const leadingCurves = (profile: Profile, count: number = VALUES_BY_STEP): Float64Array[] =>
  Array.from({ length: Math.min(count, Math.max(...profile.map(({ length }) => length))) }, (_, j) =>
    Float64Array.from(profile, (values) => values[j] ?? 0),
  );

function hankelValues(model: TimeVarying): HankelValues {
  requireStableSequence(model, 'A Hankel singular value');
  const exact = exactMeans(model);
  const profile = exact
    ? balanceSteps(model, exact.sequences()).map(({ values }) => values)
    : largeBalancing(model).profile;
  const curves = leadingCurves(profile, Infinity);
  return {
    values: Float64Array.from(curves, (curve) => Math.max(...curve)),
    quality: exact ? 'exact' : 'estimate',
    byStep: curves.slice(0, VALUES_BY_STEP),
  };
}

function timeResponse(model: TimeVarying, part: 'step' | 'impulse', steps: number): TimeResponse {
  const I = identity(stepOf(model, 0).B.cols);
  const outputs = respond(model, steps, (k) => scale(I, Number(part === 'step' || k === 0)));
  const note = 'For an input that starts at time zero. A later start gives another response.';
  return { ...packTimes(outputs, (k) => k * model.sampleTime, 'exact'), note };
}

/** Rounding in the Schur form and the sums over a period, as a share of the peak gain. */
const RESPONSE_NOISE = 1e-13;

/** The response of one model, or that of a reduced model and its error. */
function responses(full: TimeVarying, reduced?: TimeVarying): FrequencyResponse[] {
  const small = liftable(full);
  const omega = meanGrid(reduced ? [small, reduced] : [small]);
  const [ours, theirs] = [meanResponse(small, omega), reduced && meanResponse(reduced, omega)];
  const floor = RESPONSE_NOISE * Math.max(...ours.map(complexNorm));
  const curves = theirs ? [theirs, ours.map((G, k) => complexSubtract(G, theirs[k]))] : [ours];
  return curves.map((samples) => ({
    ...packResponse(omega, samples, { floor, quality: small === full ? 'exact' : 'estimate' }),
    note: 'Periodic: only the part of the output at the input’s own frequency.',
  }));
}

function roots(model: TimeVarying, part: 'poles' | 'zeros'): Roots {
  const small = liftable(model);
  const system = firstOrder(small);
  if (part === 'zeros' && !hasShortPeriod(model))
    throw new InputError('The lifted system has too many channels for its zeros to be computed.');
  const { values, complete } = part === 'poles' ? poles(system) : zeros({ system });
  return { values, complete: complete && small === model, note: 'Of the lifted system, over one period.' };
}

/** The parts that are not those of the lifted system as it stands. */
export const SEQUENCE_PARTS: {
  readonly [Part in AnalysisPart]?: (model: TimeVarying) => AnalysisParts[Part];
} = {
  stability(model) {
    if (!isPeriodic(model)) throw new InputError(FINITE_HORIZON);
    return sequenceStability(model);
  },
  h2: ownH2,
  hankel: hankelValues,
  poles: (model) => roots(model, 'poles'),
  response: (model) => responses(model)[0],
  hinf: ownHinf,
  step: (model) => timeResponse(model, 'step', settlingSteps(model)),
  impulse: (model) => timeResponse(model, 'impulse', settlingSteps(model)),
  zeros: (model) => roots(model, 'zeros'),
};

function sequenceCurves(full: TimeVarying, reduced: TimeVarying): RunCurves {
  progress('Computing responses');
  const [step, impulse] = (['step', 'impulse'] as const).map((part) =>
    timeResponse(reduced, part, settlingSteps(full)),
  );
  if (!isPeriodic(full)) return { step, impulse };
  const [response, error] = responses(full, reduced);
  const found = hasShortPeriod(reduced) ? roots(reduced, 'zeros') : undefined;
  return { step, impulse, response, error, poles: roots(reduced, 'poles'), zeros: found };
}

/** Rounding leaves about this share of a norm in the difference of two models. */
const ERROR_NOISE = 1e-12;

function errorFigure(error: Figure, size: Figure): ErrorFigure {
  const relative = relativeTo(error.value, size.value);
  if (relative >= ERROR_NOISE || error.quality !== 'exact') return { ...error, relative };
  return { ...error, relative, quality: 'estimate', note: `${error.note} Near the limit of the arithmetic.` };
}

/** `reduced` has the steps of `full`, which is stable. */
export function assessSequence(full: TimeVarying, reduced: TimeVarying, curves: boolean): Assessment {
  return {
    h2: errorFigure(sequenceH2([full, reduced]), ownH2(full)),
    hinf: errorFigure(sequenceHinf([full, reduced]), ownHinf(full)),
    checks: [],
    notes: ['There is no DC error, because a time-varying model has no DC gain.'],
    diagnostics: [],
    ...(curves && { curves: sequenceCurves(full, reduced) }),
  };
}
