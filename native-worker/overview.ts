// The overview of a model as a job: its parts, where they come from, and a first look while a stand-in is built.
import { analyze } from '../core/analysis/analyze.ts';
import type { AnalysisPart, ModelAnalysis, StandInSummary } from '../core/analysis/results.ts';
import { NumericalError } from '../core/errors.ts';
import type { Model } from '../core/models/model.ts';
import { FROM_STAND_IN, statesOf } from '../core/stand-in/overview.ts';
import { knownStandIn, smallModelOf } from '../core/stand-in/stand-in.ts';
import type { StandIn } from '../core/stand-in/types.ts';
import type { Reporter } from './reporter.ts';

function summaryOf(standIn: StandIn): StandInSummary {
  const { distance, size } = standIn;
  return { states: statesOf(standIn), h2: distance.h2 / size.h2 || 0, hinf: distance.hinf / size.hinf || 0 };
}

const DRAFT = 'A first look at the model, which is still being refined and may change.';

function draftOf(draft: StandIn): ModelAnalysis | undefined {
  try {
    const { response } = analyze(smallModelOf(draft), ['response']);
    return response && { response: { ...response, quality: 'estimate', isDraft: true, note: DRAFT } };
  } catch (error) {
    // An early round may be a poor model, and a later one is on its way.
    if (error instanceof NumericalError) return undefined;
    throw error;
  }
}

export function overview(
  model: Model,
  { parts, drafts }: { readonly parts?: readonly AnalysisPart[]; readonly drafts?: boolean },
  reports: Reporter,
): ModelAnalysis {
  const sourced = (found: ModelAnalysis): ModelAnalysis => {
    const standIn = Object.keys(found).some((part) => part in FROM_STAND_IN) && knownStandIn(model);
    return standIn ? { ...found, standIn: summaryOf(standIn) } : found;
  };
  const watch = drafts ? { onDraft: (draft: StandIn) => reports.draft(() => draftOf(draft)) } : {};
  return sourced(analyze(model, parts, (part) => reports.analysis(sourced(part)), watch));
}
