// What an exported file says of where its model came from, and of how far it can be trusted.
import type { Item, ModelRecord, RunRecord } from '../db/records.ts';
import { trustFacts } from './facts.ts';
import { formatCount } from './format.ts';
import { warningsOn } from './standing.ts';

interface Records {
  readonly models: { get(id: number): ModelRecord };
  readonly runs: { find(id: number): RunRecord | undefined };
}

function ofRun(model: ModelRecord, run: RunRecord): string[] {
  const { order, states = order, inputs, outputs } = model.summary;
  const source = `${model.labels.name} (${formatCount(states)} states, SHA-256 ${model.hash})`;
  if (run.result?.design) return [`Designed for ${source} by the method ${run.method}.`];
  const [status, ...facts] = trustFacts(run, inputs * outputs);
  return [
    `Reduced from ${source} by the method ${run.method}.`,
    `${status.label}: ${status.text}.`,
    ...facts.map(({ label, text, note }) => `${label}: ${text}.${note ? ` ${note}` : ''}`),
    ...(run.errors ? [] : ['Its errors were not computed.']),
    ...warningsOn(run).map((warning) => `Warning: ${warning}`),
  ];
}

/** Of a run's result, or of a model that was made from one. Nothing for any other model. */
export function provenanceOf({ models, runs }: Records, { type, id }: Item): string[] {
  const origin = type === 'model' ? models.get(id).origin : undefined;
  const runId = type === 'run' ? id : origin?.type === 'reduced' ? origin.runId : undefined;
  const run = runId === undefined ? undefined : runs.find(runId);
  return run ? ofRun(models.get(run.modelId), run) : [];
}
