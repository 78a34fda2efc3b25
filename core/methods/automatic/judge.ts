// A candidate's error and properties, found from its transfer function alone.
import { bandError } from '../../analysis/norms/band.ts';
import { ascending } from '../../analysis/response/frequency.ts';
import { infiniteError, relativeTo } from '../../analysis/norms/h2.ts';
import { errorGrid, hinfNorm } from '../../analysis/norms/hinf.ts';
import { passivity } from '../../analysis/passivity/passivity.ts';
import { errorResponse, searchPeak } from '../../analysis/norms/peak-gain.ts';
import { type BandSurvey, relativeError } from '../../analysis/norms/relative-error.ts';
import type { ErrorFigure } from '../../analysis/results.ts';
import { stability } from '../../analysis/stability/stability.ts';
import { samplerOf } from '../../analysis/response/transfer.ts';
import { comparable } from '../../judge/comparable.ts';
import { dcError } from '../../judge/dc.ts';
import { partsError } from '../../judge/norm-errors.ts';
import { type Parts, partsOf } from '../../judge/parts.ts';
import { spectralNorm } from '../../linalg/dense.ts';
import { subtract } from '../../linalg/matrix.ts';
import type { ProperPart } from '../../models/descriptor/polynomial.ts';
import type { Model, System } from '../../models/model.ts';
import { hasPolynomial, properPart } from '../../models/proper-part.ts';
import type { Aim } from './aim.ts';
import type { Property, Request } from './request.ts';

/** A DC gain that is matched by construction agrees to rounding, which stiffness can swell to this. */
const SAME_DC_GAIN = 1e-8;

export const FEW_PORTS = 8;

/** What is to be reduced, and how. `polynomial` has been split from the model, and is added to any result. */
export interface Task extends ProperPart {
  readonly model: Model;
  readonly request: Request;
  /** For a relative target. */
  readonly survey?: BandSurvey;
  /** For weights or scales. */
  readonly aim?: Aim;
}

export interface Verdict {
  readonly error: ErrorFigure;
  /** The requested properties that it lacks. */
  readonly lacks: readonly Property[];
  /** Set where a closer look may find a larger error. */
  readonly isRough?: boolean;
}

function roughPeak({ full, reduced }: Parts): ErrorFigure {
  const error = errorResponse(samplerOf(full).at, samplerOf(reduced).at);
  const sampled = searchPeak(error, ascending([0, ...errorGrid(full, reduced)]), true).value;
  const value = Math.max(sampled, full.sampleTime ? 0 : spectralNorm(subtract(full.D, reduced.D)));
  return { value, relative: relativeTo(value, hinfNorm(full).value), quality: 'estimate' };
}

function errorOf(
  { request, survey, aim }: Task,
  full: System,
  reduced: System,
  roughly: boolean,
): Omit<Verdict, 'lacks'> {
  const { norm, band } = request;
  const parts = partsOf(full, reduced);
  // Of a model that has poles which do not decay, a result must have those and no others.
  const isSound = parts && (!parts.kept || stability(parts.reduced).stable);
  if (!isSound && request.keepsPoles) return { error: infiniteError('The unstable parts differ.') };
  if (aim)
    return {
      error: stability(parts?.reduced ?? reduced).stable
        ? aim.gauge.error(reduced)
        : infiniteError('It is unstable.'),
    };
  if (norm === 'relative') {
    const { value, frequency } = relativeError(survey!, full, reduced, roughly);
    return { error: { value, relative: value, frequency, quality: 'estimate' }, isRough: roughly };
  }
  // A rigid or unstable part would outweigh the rest of the response, and let it be dropped.
  if (band) return { error: bandError(parts?.full ?? full, parts?.reduced ?? reduced, band, norm) };
  if (!parts) return { error: infiniteError('The unstable parts differ.') };
  if (norm === 'hinf' && roughly && stability(parts.reduced).stable)
    return { error: roughPeak(parts), isRough: true };
  // With many ports the proof takes seconds, and is left to the check that every result gets.
  return { error: partsError(parts, norm, Math.min(full.D.rows, full.D.cols) > FEW_PORTS ? 0 : Infinity) };
}

/** `roughly` spares the proof that no peak of the error was missed. */
export function judge(task: Task, candidate: Model, roughly: boolean): Verdict {
  const { model, polynomial, request } = task;
  const { full, reduced, unbounded } = comparable(model, candidate);
  const own = properPart(candidate);
  const holds: Record<Property, () => boolean> = {
    stability: () => stability(reduced.system).stable === true,
    passivity: () => passivity(hasPolynomial(model) ? own : { polynomial, ...own }).holds,
    structure: () => candidate.kind === model.kind,
    'DC gain': () => (dcError(full.system, reduced.system)?.relative ?? Infinity) <= SAME_DC_GAIN,
  };
  return {
    ...(unbounded
      ? { error: infiniteError('The polynomial parts differ.') }
      : errorOf(task, full.system, reduced.system, roughly)),
    lacks: request.keeps.filter((property) => !holds[property]()),
  };
}
