// Analyses and run details, cached for as long as the project is open. Reading them is reactive.
import type { ModelAnalysis } from '../../core/analysis/results.ts';
import type { ModelRecord, RunDetail, RunRecord } from '../../db/records.ts';
import { ritz } from './bridge.ts';
import { RemoteCache } from './remote.svelte.ts';

const analyses = new RemoteCache<ModelAnalysis>();
const refusals = new RemoteCache<Record<string, string>>();
const details = new RemoteCache<RunDetail>();

// An edit of a model without runs may keep its id.
const keyOf = (model: ModelRecord): string => `${model.id} ${model.hash}`;

const NOTHING_YET: ModelAnalysis = {};

/** Fills in as its parts are computed. */
export const analysisOf = (model: ModelRecord): ModelAnalysis =>
  analyses.read(keyOf(model), () => ritz.analysis({ modelId: model.id })) ?? NOTHING_YET;

export const receiveAnalysis = (model: ModelRecord, analysis: ModelAnalysis): void =>
  analyses.set(keyOf(model), analysis);

/** For each method that does not apply, by id, the reason. */
export const refusalsOf = (model: ModelRecord): Record<string, string> | undefined =>
  refusals.read(keyOf(model), () => ritz.refusals({ modelId: model.id }));

/** Undefined while it is read, and for a run without a result. */
export function detailOf(run: RunRecord): RunDetail | undefined {
  if (!run.result) return undefined;
  const version = `${run.result.seconds} ${run.errors !== undefined}`;
  return details.read(`${run.id} ${run.created}`, () => ritz.runDetail({ runId: run.id }), version);
}

export function forgetResults(): void {
  for (const cache of [analyses, refusals, details]) cache.clear();
}
