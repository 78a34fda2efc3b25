// A model's response at frequencies that a user names.
import { EXACT_WITHIN } from '../analysis/norms/h2.ts';
import { sampleAt } from '../analysis/sampled/analysis.ts';
import { InputError } from '../errors.ts';
import { complexNorm } from '../linalg/complex-matrix.ts';
import type { ComplexMatrix } from '../linalg/types.ts';
import { delayedSample, delaysOf } from '../models/delays.ts';
import { summarize } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { solverOf } from './reference.ts';
import { roundingAt } from './rounding.ts';

/** Up to this order a second factorisation at each frequency goes unnoticed. */
const CHEAP_ORDER = 500;

export interface ResponseValue {
  readonly G: ComplexMatrix;
  /** How far rounding may have moved it, where that is enough to matter. */
  readonly doubt?: number;
}

/** Null on a pole. At rest a free structure is singular but for rounding, so that is checked at any size. */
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
    const doubt = w === 0 || summarize(model).order <= CHEAP_ORDER ? roundingAt(model, w) : 0;
    return {
      G: delayedSample(G, w, delaysOf(model)),
      ...(doubt > EXACT_WITHIN * complexNorm(G) && { doubt }),
    };
  });
}
