import { InputError, MemoryShortage } from '../errors.ts';
import { memoize } from '../memo.ts';
import { describeSplit } from '../models/descriptor/split.ts';
import type { Model, System } from '../models/model.ts';
import { hasPolynomial, properPart } from '../models/proper-part.ts';
import { UnstableWithoutStandIn } from '../stand-in/general-route.ts';
import { FOR_OVERVIEW } from '../stand-in/needs.ts';
import { FROM_STAND_IN } from '../stand-in/overview.ts';
import { smallModelOf, standInFor } from '../stand-in/stand-in.ts';
import type { Watch } from '../stand-in/types.ts';
import { minimalForm } from './gramians/balancing.ts';
import { dissipativity } from './bounds/dissipativity.ts';
import { allowingFree } from './norms/free.ts';
import { delayedCurves } from './response/delayed.ts';
import { frequencyResponse } from './response/frequency.ts';
import { h2Norm, infinite } from './norms/h2.ts';
import { hinfNorm } from './norms/hinf.ts';
import type { AnalysisPart, AnalysisParts, ModelAnalysis } from './results.ts';
import { poles, zeros } from './modes/roots.ts';
import { sampledPart } from './sampled/analysis.ts';
import { sparsityPatterns } from './sparsity.ts';
import { requireStable, stability } from './stability/stability.ts';
import { stepAndImpulse, timeGrid } from './response/time.ts';
import { SEQUENCE_PARTS } from './time-varying/analysis.ts';
import { crowdedPart } from './circuit/overview.ts';

const timeResponses = memoize((model: Model) => {
  const part = properPart(model);
  return stepAndImpulse(part, timeGrid(part.system));
});

const systemOf = (model: Model): System => properPart(model).system;

/** The figures of a model with a polynomial part refer to its strictly proper part, and say so. */
function remarked<Found extends { readonly note?: string }>(
  model: Model,
  found: Found,
  remark: (model: Model) => string | undefined,
): Found {
  return hasPolynomial(model)
    ? { ...found, note: [remark(model), found.note].filter(Boolean).join(' ') }
    : found;
}

const splitOf = (model: Model): string | undefined =>
  model.kind === 'descriptor' ? describeSplit(model) : undefined;

const ofProperPart = (): string => 'Of the strictly proper part.';

const PARTS: { readonly [Part in AnalysisPart]: (model: Model) => AnalysisParts[Part] } = {
  sparsity: sparsityPatterns,
  stability: (model) => remarked(model, stability(systemOf(model)), splitOf),
  h2: (model) => remarked(model, allowingFree(h2Norm, systemOf(model)), ofProperPart),
  hankel(model) {
    requireStable(systemOf(model), 'A Hankel singular value');
    return minimalForm(systemOf(model)).hankel;
  },
  poles: (model) => poles(systemOf(model)),
  response: (model) => frequencyResponse(properPart(model)),
  hinf: (model) => remarked(model, allowingFree(hinfNorm, systemOf(model)), ofProperPart),
  step: (model) => timeResponses(model).step,
  impulse: (model) => timeResponses(model).impulse,
  zeros: (model) => zeros(properPart(model)),
  dissipativity,
};

/** In the order of computing: the quick and the most telling first. */
const ANALYSIS_PARTS = Object.keys(PARTS) as readonly AnalysisPart[];

/** A large model's part, unless that is read off its matrices. */
function fromStandIn<Part extends AnalysisPart>(
  model: Model,
  part: Part,
  watch: Watch,
): AnalysisParts[Part] | undefined {
  const mark = FROM_STAND_IN[part];
  const standIn = mark || part === 'stability' ? standInFor(model, FOR_OVERVIEW, watch) : undefined;
  if (!standIn) return undefined;
  const small = smallModelOf(standIn);
  return mark
    ? mark(PARTS[part](small), standIn)
    : (remarked(small, standIn.stability, splitOf) as AnalysisParts[Part]);
}

function compute(model: Model, part: AnalysisPart, watch: Watch): ModelAnalysis {
  try {
    const crowded = crowdedPart(model, part);
    if (crowded) return crowded;
    if (model.kind === 'sampled')
      return delayedCurves<ModelAnalysis>({ [part]: sampledPart(model, part) }, model);
    const own =
      model.kind === 'time-varying' ? SEQUENCE_PARTS[part]?.(model) : fromStandIn(model, part, watch);
    return delayedCurves<ModelAnalysis>({ [part]: own ?? PARTS[part](model) }, model);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (error instanceof UnstableWithoutStandIn) {
      if (part === 'stability') return { stability: error.stability };
      if (part === 'h2' || part === 'hinf') return { [part]: infinite('The model is unstable.') };
    }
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
  watch: Watch = {},
): ModelAnalysis {
  return parts.reduce<ModelAnalysis>((known, part) => {
    const found = compute(model, part, watch);
    onPart?.(found);
    return {
      ...known,
      ...found,
      unavailable: { ...known.unavailable, ...found.unavailable },
      ...(found.passing && { passing: [...(known.passing ?? []), ...found.passing] }),
    };
  }, {});
}
