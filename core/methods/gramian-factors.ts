// The factors R and L of a model's Gramians, P = RRᵀ and Q = LLᵀ, for use elsewhere.
import { gramians } from '../analysis/gramians/gramians.ts';
import { exactMeans, namedFactors, SIDES } from '../analysis/time-varying/gramians.ts';
import { requireStableSequence } from '../analysis/time-varying/stability.ts';
import { InputError } from '../errors.ts';
import { diagonal } from '../linalg/matrix.ts';
import { firstOrder, summarize } from '../models/kinds.ts';
import type { Matrices, Model, TimeVarying } from '../models/model.ts';
import type { Options } from '../options.ts';
import { checkRequest, findMethod } from './registry.ts';

function sequenceFactors(model: TimeVarying): Matrices {
  const exact = exactMeans(model);
  if (!exact)
    throw new InputError(
      'Exact Gramians of so large a time-varying model are out of reach. Export the low-rank factors of a run.',
    );
  requireStableSequence(model, 'A Gramian');
  return namedFactors(SIDES, exact.sequences());
}

/** In the states of the model's first-order form. A method with factors of its own is run again to find them. */
export function gramianFactors(model: Model, run?: { method: string; options: Options }): Matrices {
  if (model.kind === 'descriptor')
    throw new InputError(
      'Gramian factors cannot be exported for a descriptor model, since they are found in other states than its own.',
    );
  const own =
    run &&
    findMethod(run.method).gramianFactors?.(model, checkRequest(run.method, run.options, summarize(model)));
  if (own) return own;
  if (model.kind === 'time-varying') return sequenceFactors(model);
  const { R, L, residual } = gramians(firstOrder(model));
  return { R, L, residual: diagonal([residual ** 2]) };
}
