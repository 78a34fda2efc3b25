import { basename } from 'node:path';
import type { ModelAnalysis } from '../../core/analysis/results.ts';
import { ownLabels } from '../../core/formats/labels.ts';
import type { Model } from '../../core/models/model.ts';
import type { ModelLabels, SignalLabel } from '../../core/formats/types.ts';
import { range } from '../../core/linalg/spacing.ts';
import { adviceOn } from '../../core/methods/advice.ts';
import { matricesOf } from '../../core/models/kinds.ts';
import type { Derivation } from '../../core/models/source.ts';
import { type Addition, addModel } from '../../jobs/add-model.ts';
import { executeAnalysis } from '../../jobs/execute.ts';
import type { Project } from '../../db/project.ts';
import type { ModelRecord } from '../../db/records.ts';
import type { BuiltModel, JobEvent } from '../../native-worker/jobs.ts';
import type { Context } from '../context.ts';
import type { Handlers } from '../gateway.ts';

type Names =
  | 'chooseModelFiles'
  | 'planImport'
  | 'addModel'
  | 'deriveModel'
  | 'editMatrices'
  | 'promoteRun'
  | 'matrices'
  | 'layout'
  | 'modes'
  | 'analysis'
  | 'advice';

const STOPPED = 'The analysis stopped before it got this far.';

/** Computes what the project lacks of a model's analysis, unless that is under way, and sends it part by part. */
function completeOverview({ jobs, messenger }: Context, project: Project, modelId: number): void {
  const underWay = jobs.list('overview').some((job) => job.modelId === modelId);
  const missing = project.models.missingAnalysis(modelId);
  if (underWay || project.readOnly || missing.length === 0) return;
  const title = `Analysing ${project.nameOf({ type: 'model', id: modelId })}`;
  const heavy = project.models.handle(modelId).standIn !== undefined;
  const told = new Set<string>();
  let sending = Promise.resolve();
  const tell = (part: ModelAnalysis, stopped?: boolean): void => {
    sending = sending.then(async () => {
      const analysis = await messenger.sendAhead(part);
      if (project.isOpen) messenger.send('analysis', { modelId, analysis, stopped });
    });
  };
  const analyse = (): Promise<void> =>
    jobs.start('overview', { title, modelId, heavy }, async (compute, { control }) => {
      const onEvent = (event: JobEvent): void => {
        control.onEvent(event);
        if (event.type === 'draft' || event.type === 'analysis') tell(event.part);
        if (event.type === 'analysis')
          for (const part of Object.keys({ ...event.part, ...event.part.unavailable })) told.add(part);
      };
      await executeAnalysis(project, compute, modelId, { ...control, onEvent, drafts: true });
      await sending;
    });
  const stop = (error: unknown): never => {
    const lacking = missing.filter((part) => !told.has(part));
    tell({ unavailable: Object.fromEntries(lacking.map((part) => [part, STOPPED])) }, true);
    throw error;
  };
  messenger.inBackground(() => analyse().catch(stop), title);
}

function derivedLabels(
  { labels: { name, inputs, outputs }, summary }: ModelRecord,
  { channels, multirate, lift }: Derivation,
): ModelLabels {
  const { period = 1 } = summary;
  const lifted = (labels: readonly SignalLabel[]): readonly SignalLabel[] =>
    lift === undefined
      ? labels
      : range(period).flatMap((k) =>
          labels.map((label) => ({ ...label, name: `${label.name} at ${((lift - 1 + k) % period) + 1}` })),
        );
  const pick = (labels: readonly SignalLabel[], chosen?: readonly number[]): readonly SignalLabel[] =>
    chosen?.map((channel) => labels[channel - 1]) ?? labels;
  return {
    name: [name, multirate && 'multirate', lift && 'lifted'].filter(Boolean).join(', '),
    inputs: lifted(pick(inputs, channels?.inputs)),
    outputs: lifted(pick(outputs, channels?.outputs)),
  };
}

/** Loads and sensors that have moved take the names of their new places. */
function movedLabels(model: Model, { setup }: Derivation): Partial<ModelLabels> {
  const { inputs, outputs } = ownLabels(model);
  return { ...(setup?.load && { inputs }), ...((setup?.load ?? setup?.sense) && { outputs }) };
}

export function modelHandlers(context: Context): Pick<Handlers, Names> {
  const { jobs, messenger, paths, workspace } = context;

  async function add(project: Project, built: BuiltModel, addition: Addition): Promise<ModelRecord> {
    const record = await addModel(project, built, addition);
    completeOverview(context, project, record.id);
    return record;
  }

  return {
    chooseModelFiles: ({ folder }) =>
      paths.chooseToOpen({
        title: folder ? 'Import a Folder of Matrices' : 'Import a Model',
        properties: folder ? ['openDirectory'] : ['openFile', 'multiSelections'],
      }),
    planImport(request) {
      paths.check(request.paths);
      const title = `Reading ${request.paths.map((path) => basename(path)).join(', ')}`;
      return jobs.start('prompt', { title }, (compute, job) => compute.run('plan', request, job.control));
    },
    async addModel(request) {
      const { source, replaces } = request;
      if (source.type === 'files') paths.check(source.paths);
      const edited = replaces === undefined ? undefined : workspace.project;
      const title = source.type === 'files' ? 'Importing the model' : 'Building the model';
      const built = await jobs.start('prompt', { title }, (compute, job) =>
        compute.run('build', { source }, job.control),
      );
      return add(edited ?? workspace.projectOrUntitled(), built, request);
    },
    async deriveModel({ modelId, derivation, asCopy }) {
      const { project } = workspace;
      const model = project.models.get(modelId);
      const built = await jobs.start(
        'prompt',
        { title: `Changing ${model.labels.name}`, modelId },
        (compute, job) =>
          compute.run('derive', { model: project.models.handle(modelId), derivation }, job.control),
      );
      return add(project, built, {
        source: { type: 'derived', from: modelId, derivation },
        labels: { ...derivedLabels(model, derivation), ...movedLabels(built.model, derivation) },
        replaces: asCopy ? undefined : modelId,
      });
    },
    layout({ modelId }) {
      const model = workspace.project.models.handle(modelId);
      return jobs.start('prompt', { title: 'Reading the nodes', modelId }, (compute, job) =>
        compute.run('layout', { model }, job.control),
      );
    },
    modes({ modelId, ...request }) {
      const model = workspace.project.models.handle(modelId);
      const heavy = model.standIn !== undefined;
      return jobs.start('prompt', { title: 'Finding modes', modelId, heavy }, (compute, job) =>
        compute.run('modes', { model, ...request }, job.control),
      );
    },
    async editMatrices({ modelId, edit }) {
      const { project } = workspace;
      const model = project.models.handle(modelId);
      const built = await jobs.start('prompt', { title: 'Building the model', modelId }, (compute, job) =>
        compute.run('edit', { model, edit }, job.control),
      );
      return add(project, built, { source: { type: 'matrices' }, replaces: modelId });
    },
    promoteRun({ runId }) {
      const { project } = workspace;
      const { model, labels } = project.contentOf({ type: 'run', id: runId });
      const built = { model: project.runs.load(runId), hash: model.hash, notes: [] };
      return add(project, built, { source: { type: 'reduced', runId }, labels });
    },
    async matrices(item) {
      return messenger.sendAhead(matricesOf(await workspace.project.contentOf(item).model.load()));
    },
    async analysis({ modelId }) {
      const { project } = workspace;
      completeOverview(context, project, modelId);
      return messenger.sendAhead(await project.models.analysisGradually(modelId));
    },
    advice({ modelId }) {
      const { models } = workspace.project;
      const known = models.analysis(modelId, ['stability', 'poles', 'dissipativity']);
      return adviceOn(models.get(modelId).summary, known);
    },
  };
}
