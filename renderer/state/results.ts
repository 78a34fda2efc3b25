// Analyses and run details, cached for as long as the project is open. Reading them is reactive.
import { SvelteSet } from 'svelte/reactivity';
import type { ModelAnalysis } from '../../core/analysis/results.ts';
import type { ModelRecord, RunDetail, RunRecord } from '../../db/records.ts';
import { ritz } from './bridge.ts';
import { attempt } from './notices.svelte.ts';
import { project } from './project.svelte.ts';
import { RemoteCache } from './remote.svelte.ts';

const keyOf = (model: ModelRecord): string => String(model.id);
const keyOfRun = (run: RunRecord): string => `${run.id} ${run.created}`;
const hasModel = (key: string): boolean => project.models.some((model) => keyOf(model) === key);
const hasRun = (key: string): boolean => project.runs.some((run) => keyOfRun(run) === key);

const analyses = new RemoteCache<ModelAnalysis>(hasModel);
const refusals = new RemoteCache<Record<string, string>>(hasModel);
const details = new RemoteCache<RunDetail>(hasRun);
const stoppedAnalyses = new SvelteSet<string>();

const NOTHING_YET: ModelAnalysis = {};

/** Fills in as its parts are computed. */
export const analysisOf = (model: ModelRecord): ModelAnalysis =>
  analyses.read(keyOf(model), () => ritz.analysis({ modelId: model.id })) ?? NOTHING_YET;

export function receiveAnalysis(model: ModelRecord, analysis: ModelAnalysis, stopped?: boolean): void {
  analyses.set(keyOf(model), analysis);
  if (stopped) stoppedAnalyses.add(keyOf(model));
}

/** Whether the analysis was cancelled, or failed, before it was complete. */
export const isAnalysisStopped = (model: ModelRecord): boolean => stoppedAnalyses.has(keyOf(model));

export async function resumeAnalysis(model: ModelRecord): Promise<void> {
  const key = keyOf(model);
  const stored = await attempt(ritz.analysis({ modelId: model.id }));
  if (stored && stoppedAnalyses.delete(key)) analyses.set(key, stored);
}

/** For each method that does not apply, by id, the reason. More are ruled out once the model proves unstable. */
export function refusalsOf(model: ModelRecord): Record<string, string> | undefined {
  const unstable = analysisOf(model).stability?.stable === false;
  return refusals.read(keyOf(model), () => ritz.refusals({ modelId: model.id }), String(unstable));
}

/** Undefined while it is read, and for a run without a result. */
export function detailOf(run: RunRecord): RunDetail | undefined {
  if (!run.result) return undefined;
  const version = `${run.result.seconds} ${run.errors !== undefined}`;
  return details.read(keyOfRun(run), () => ritz.runDetail({ runId: run.id }), version);
}

export function forgetResults(): void {
  for (const cache of [analyses, refusals, details, stoppedAnalyses]) cache.clear();
}
