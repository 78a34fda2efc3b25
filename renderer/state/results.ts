// Analyses and run details, cached for as long as the project is open. Reading them is reactive.
import { SvelteSet } from 'svelte/reactivity';
import type { ModelAnalysis } from '../../core/analysis/results.ts';
import type { Advice } from '../../core/methods/advice.ts';
import type { ModelRecord, RunDetail, RunRecord } from '../../db/records.ts';
import { ritz } from './bridge.ts';
import { attempt } from './notices.svelte.ts';
import { whole } from './pieces.ts';
import { project } from './project.svelte.ts';
import { RemoteCache } from './remote.svelte.ts';

const keyOf = (model: ModelRecord): string => String(model.id);
const keyOfRun = (run: RunRecord): string => `${run.id} ${run.created}`;
const hasModel = (key: string): boolean => project.models.some((model) => keyOf(model) === key);
const hasRun = (key: string): boolean => project.runs.some((run) => keyOfRun(run) === key);

const analyses = new RemoteCache<ModelAnalysis>(hasModel);
const advice = new RemoteCache<Advice>(hasModel);
const details = new RemoteCache<RunDetail>(hasRun);
const stoppedAnalyses = new SvelteSet<string>();

const NOTHING_YET: ModelAnalysis = {};

/** A first look gives way to the response itself, or to the reason why there is none. */
function merged(known: ModelAnalysis = {}, more: ModelAnalysis): ModelAnalysis {
  const unavailable = { ...known.unavailable, ...more.unavailable };
  const [first, second] = [more.response, known.response];
  const response =
    [first, second].find((one) => one && !one.isDraft) ??
    (unavailable.response ? undefined : (first ?? second));
  return { ...known, ...more, unavailable, response };
}

/** Parts may be computed and told of while those that are stored are still on their way. */
async function storedAnalysis(model: ModelRecord): Promise<ModelAnalysis> {
  const stored = whole(await ritz.analysis({ modelId: model.id }));
  return merged(analyses.peek(keyOf(model)), stored);
}

/** Fills in as its parts are computed. */
export const analysisOf = (model: ModelRecord): ModelAnalysis =>
  analyses.read(keyOf(model), () => storedAnalysis(model)) ?? NOTHING_YET;

export function receiveAnalysis(model: ModelRecord, parts: ModelAnalysis, stopped?: boolean): void {
  analyses.set(keyOf(model), merged(analyses.peek(keyOf(model)), parts));
  if (stopped) stoppedAnalyses.add(keyOf(model));
}

/** Whether the analysis was cancelled, or failed, before it was complete. */
export const isAnalysisStopped = (model: ModelRecord): boolean => stoppedAnalyses.has(keyOf(model));

export async function resumeAnalysis(model: ModelRecord): Promise<void> {
  const key = keyOf(model);
  analyses.set(key, { ...analyses.peek(key), unavailable: {} });
  stoppedAnalyses.delete(key);
  const stored = await attempt(storedAnalysis(model));
  if (stored) analyses.set(key, stored);
}

/** It is asked for again as more becomes known of the model. */
export function adviceOn(model: ModelRecord): Advice | undefined {
  const { stability, poles, dissipativity } = analysisOf(model);
  const version = [stability?.stable, !!poles, dissipativity?.holds].join();
  return advice.read(keyOf(model), () => ritz.advice({ modelId: model.id }), version);
}

export const refusalsOf = (model: ModelRecord): Advice['refusals'] | undefined => adviceOn(model)?.refusals;

/** Undefined while it is read, and for a run without a result. */
export function detailOf(run: RunRecord): RunDetail | undefined {
  if (!run.result) return undefined;
  const version = `${run.result.seconds} ${run.errors !== undefined}`;
  return details.read(keyOfRun(run), () => ritz.runDetail({ runId: run.id }).then(whole), version);
}

export function forgetResults(): void {
  for (const cache of [analyses, advice, details, stoppedAnalyses]) cache.clear();
}
