// A model, or a run's result, taken from a project.
import { InputError } from '../core/errors.ts';
import type { Channels } from '../core/models/kinds.ts';
import type { Setup } from '../core/models/mesh/setup.ts';
import { Project } from '../db/project.ts';
import type { ModelRecord } from '../db/records.ts';
import { contentHash } from '../native-worker/content-hash.ts';
import { provenanceOf } from '../views/provenance.ts';
import type { Context } from './command.ts';
import { asMatrices, derive, type LoadedModel } from './loaded-model.ts';

export interface StoredModel {
  readonly path: string;
  readonly modelId?: number;
  readonly runId?: number;
  readonly channels: Channels;
  readonly setup: Setup;
}

function choices<Item extends { id: number }>(
  flag: string,
  items: Item[],
  name: (item: Item) => string,
): string {
  return items.map((item) => `\n  --${flag} ${item.id}  ${name(item)}`).join('');
}

/** Without an id there must be only one to choose. */
export function chooseModel(project: Project, id: number | undefined): ModelRecord {
  const models = project.models.list();
  if (models.length === 0) throw new InputError('The project has no models.');
  const [chosen, another] = models.filter((model) => id === undefined || model.id === id);
  if (chosen && !another) return chosen;
  const problem = chosen ? 'The project has several models' : `The project has no model ${id}`;
  const name = ({ labels, revision }: ModelRecord): string => `${labels.name}, revision ${revision}`;
  throw new InputError(`${problem}. Choose one:${choices('model', models, name)}`);
}

export function checkRunIds(project: Project, ids: readonly number[], modelId?: number): void {
  const runs = project.runs.list(modelId).filter((run) => run.result);
  const missing = ids.find((id) => !runs.some((run) => run.id === id));
  if (missing === undefined) return;
  const owner = modelId === undefined ? 'The project' : `Model ${modelId}`;
  const others = runs.length > 0 ? ` These have one:${choices('run', runs, (run) => run.name)}` : '';
  throw new InputError(`${owner} has no run ${missing} with a result.${others}`);
}

function read(project: Project, { modelId, runId }: StoredModel): LoadedModel {
  if (runId === undefined) {
    const { id, hash, labels } = chooseModel(project, modelId);
    const model = project.models.load(id);
    const standIn = project.models.handle(id).standIn?.load();
    const analysis = standIn && project.models.analysis(id);
    const provenance = provenanceOf(project, { type: 'model', id });
    const kept = { standIn, provenance, ...(analysis?.standIn && { analysis }) };
    return { built: { model, hash, notes: [] }, source: asMatrices(model), labels, ...kept };
  }
  checkRunIds(project, [runId], modelId);
  const run = project.runs.get(runId);
  const { model } = project.runs.reduction(runId);
  const { labels } = project.models.get(run.modelId);
  const built = { model, hash: contentHash(model), notes: [] };
  const provenance = provenanceOf(project, { type: 'run', id: runId });
  return {
    built,
    source: asMatrices(model),
    labels: { ...labels, name: `${labels.name}, ${run.name}` },
    provenance,
  };
}

export function reading<T>(path: string, use: (project: Project) => T): T {
  const project = Project.read(path);
  try {
    return use(project);
  } finally {
    project.close();
  }
}

export async function loadStoredModel(stored: StoredModel, context: Context): Promise<LoadedModel> {
  const whole = reading(stored.path, (project) => read(project, stored));
  const { channels, setup } = stored;
  const isChanged = Object.values({ ...channels, ...setup }).some((change) => change !== undefined);
  return isChanged ? derive(whole, { channels, setup }, context) : whole;
}
