// A model's response at frequencies that a user names.
import { EXACT_WITHIN } from '../analysis/norms/h2.ts';
import { sampleAt } from '../analysis/sampled/analysis.ts';
import { InputError } from '../errors.ts';
import { complexNorm } from '../linalg/complex-matrix.ts';
import type { ComplexMatrix } from '../linalg/types.ts';
import { delayedSample, delaysOf } from '../models/delays.ts';
import { summarize } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { medianSquare } from '../models/structure/shapes.ts';
import { solverOf } from './reference.ts';
import { roundingAt } from './rounding.ts';

/** Up to this order a second factorisation at each frequency goes unnoticed. */
const CHEAP_ORDER = 500;

/** Below this share of a typical Kᵢᵢ/Mᵢᵢ, the inertia of a free structure is no longer far above the rounding of K. */
const NEAR_REST = 1e-10;

function isWorthChecking(model: Model, omega: number): boolean {
  if (omega === 0 || summarize(model).order <= CHEAP_ORDER) return true;
  return model.kind === 'second-order' && omega ** 2 < NEAR_REST * medianSquare(model);
}

export interface ResponseValue {
  readonly G: ComplexMatrix;
  /** How far rounding may have moved it, where that is enough to matter. */
  readonly doubt?: number;
}

/** Null on a pole. At and near rest a free structure is singular but for rounding, so that is checked at any size. */
export function directResponse(model: Model, omega: readonly number[]): (ResponseValue | null)[] {
  if (model.kind === 'time-varying')
    throw new InputError(
      'A time-varying model has no transfer function. A periodic one can be lifted first.',
    );
  if (model.kind === 'sampled')
    return omega.map((w) => ({ G: delayedSample(sampleAt(model, w), w, delaysOf(model)) }));
  const solved = new Map(solverOf(model)(omega).map((at) => [at.omega, at.G]));
  return omega.map((w) => {
    const G = solved.get(w);
    if (!G || !Number.isFinite(complexNorm(G))) return null;
    const doubt = isWorthChecking(model, w) ? roundingAt(model, w) : 0;
    return {
      G: delayedSample(G, w, delaysOf(model)),
      ...(doubt > EXACT_WITHIN * complexNorm(G) && { doubt }),
    };
  });
}
