import { InputError } from '../errors.ts';
import { memoize } from '../memo.ts';
import { firstOrder } from '../models/kinds.ts';
import type { Model, System } from '../models/model.ts';
import { minimalForm } from './balancing.ts';
import { frequencyResponse } from './frequency-response.ts';
import { h2Norm } from './h2.ts';
import { hinfNorm } from './hinf.ts';
import type { AnalysisPart, AnalysisParts, ModelAnalysis } from './results.ts';
import { poles, zeros } from './roots.ts';
import { sparsityPatterns } from './sparsity.ts';
import { requireStable, stability } from './stability.ts';
import { stepAndImpulse, timeGrid } from './time-response.ts';

const timeResponses = memoize((system: System) => stepAndImpulse(system, timeGrid(system)));

const PARTS: { readonly [Part in AnalysisPart]: (system: System, model: Model) => AnalysisParts[Part] } = {
  sparsity: (_, model) => sparsityPatterns(model),
  stability,
  h2: h2Norm,
  hankel(system) {
    requireStable(system, 'A Hankel singular value');
    return minimalForm(system).hankel;
  },
  poles,
  response: frequencyResponse,
  hinf: hinfNorm,
  step: (system) => timeResponses(system).step,
  impulse: (system) => timeResponses(system).impulse,
  zeros,
};

/** In the order of computing: the quick and the most telling first. */
export const ANALYSIS_PARTS = Object.keys(PARTS) as readonly AnalysisPart[];

function compute(model: Model, part: AnalysisPart): ModelAnalysis {
  try {
    return { [part]: PARTS[part](firstOrder(model), model) };
  } catch (error) {
    if (error instanceof InputError) return { unavailable: { [part]: error.message } };
    throw error;
  }
}

/** Computes these parts in turn, handing each to `onPart`. A part that the model does not have gives its reason. */
export function analyze(
  model: Model,
  parts: readonly AnalysisPart[] = ANALYSIS_PARTS,
  onPart?: (part: ModelAnalysis) => void,
): ModelAnalysis {
  return parts.reduce<ModelAnalysis>((known, part) => {
    const found = compute(model, part);
    onPart?.(found);
    return { ...known, ...found, unavailable: { ...known.unavailable, ...found.unavailable } };
  }, {});
}
