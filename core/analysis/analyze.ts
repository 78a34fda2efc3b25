import { InputError, MemoryShortage } from '../errors.ts';
import { memoize } from '../memo.ts';
import { describeSplit } from '../models/descriptor/split.ts';
import type { Descriptor, Model, System } from '../models/model.ts';
import { properPart } from '../models/proper-part.ts';
import { minimalForm } from './balancing.ts';
import { dissipativity } from './dissipativity.ts';
import { frequencyResponse } from './frequency-response.ts';
import { hinfNorm } from './hinf.ts';
import type { AnalysisPart, AnalysisParts, ModelAnalysis } from './results.ts';
import { poles, zeros } from './roots.ts';
import { reportedH2Norm } from './sampled-h2.ts';
import { sparsityPatterns } from './sparsity.ts';
import { requireStable, stability } from './stability.ts';
import { stepAndImpulse, timeGrid } from './time-response.ts';
import { SEQUENCE_PARTS } from './time-varying/analysis.ts';

const timeResponses = memoize((model: Model) => {
  const part = properPart(model);
  return stepAndImpulse(part, timeGrid(part.system));
});

const systemOf = (model: Model): System => properPart(model).system;

/** A descriptor model's figures refer to its strictly proper part, and say so. */
function remarked<Found extends { readonly note?: string }>(
  model: Model,
  found: Found,
  remark: (model: Descriptor) => string,
): Found {
  return model.kind === 'descriptor'
    ? { ...found, note: [remark(model), found.note].filter(Boolean).join(' ') }
    : found;
}

const ofProperPart = (): string => 'Of the strictly proper part.';

const PARTS: { readonly [Part in AnalysisPart]: (model: Model) => AnalysisParts[Part] } = {
  sparsity: sparsityPatterns,
  stability: (model) => remarked(model, stability(systemOf(model)), describeSplit),
  h2: (model) => remarked(model, reportedH2Norm(systemOf(model)), ofProperPart),
  hankel(model) {
    requireStable(systemOf(model), 'A Hankel singular value');
    return minimalForm(systemOf(model)).hankel;
  },
  poles: (model) => poles(systemOf(model)),
  response: (model) => frequencyResponse(properPart(model)),
  hinf: (model) => remarked(model, hinfNorm(systemOf(model)), ofProperPart),
  step: (model) => timeResponses(model).step,
  impulse: (model) => timeResponses(model).impulse,
  zeros: (model) => zeros(properPart(model)),
  dissipativity,
};

/** In the order of computing: the quick and the most telling first. */
const ANALYSIS_PARTS = Object.keys(PARTS) as readonly AnalysisPart[];

function compute(model: Model, part: AnalysisPart): ModelAnalysis {
  try {
    const own = model.kind === 'time-varying' ? SEQUENCE_PARTS[part]?.(model) : undefined;
    return { [part]: own ?? PARTS[part](model) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      unavailable: { [part]: error.message },
      ...(error instanceof MemoryShortage && { passing: [part] }),
    };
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
    return {
      ...known,
      ...found,
      unavailable: { ...known.unavailable, ...found.unavailable },
      ...(found.passing && { passing: [...(known.passing ?? []), ...found.passing] }),
    };
  }, {});
}
