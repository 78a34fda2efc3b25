import { clipboard } from 'electron';
import { InputError } from '../../core/errors.ts';
import { findMethod } from '../../core/methods/registry.ts';
import { type GivenModel, isProjectModel } from '../../core/model-options.ts';
import { commandFor } from '../../views/command-line.ts';
import { executeAssessment, executeReduction, queueRuns } from '../../jobs/execute.ts';
import { ProjectError } from '../../db/faults.ts';
import { importRuns } from '../../db/import-runs.ts';
import type { Project } from '../../db/project.ts';
import type { RunRecord, RunRequest } from '../../db/records.ts';
import type { Model } from '../../core/models/model.ts';
import type { Compute, JobControl, ModelHandle } from '../../native-worker/jobs.ts';
import { withoutOldShifts } from '../../views/plots/iteration.ts';
import type { Context } from '../context.ts';
import type { Handlers } from '../gateway.ts';

type Names =
  | 'startRuns'
  | 'previewDesign'
  | 'resumeRun'
  | 'runDetail'
  | 'simulate'
  | 'transients'
  | 'explore'
  | 'copyCommand'
  | 'importRuns';

/** Queues what a run still lacks: its result, and then its errors. A first cancel ends only the iteration. */
function carryOut({ jobs, messenger }: Context, project: Project, run: RunRecord): void {
  const { id: runId, modelId, name: title } = run;
  const complete = (): Promise<void> =>
    jobs.start('run', { title, modelId, runId }, async (compute, job) => {
      if (!run.result) {
        await executeReduction(project, compute, runId, job.control);
        job.proceed('Finding the errors');
      }
      await executeAssessment(project, compute, runId, { curves: true, ...job.control });
    });
  messenger.inBackground(complete, title);
}

/** The window names a weight or a plant by its id. A run holds the model itself, which may later change or go. */
async function withProjectModels(
  { jobs }: Context,
  project: Project,
  runs: readonly RunRequest[],
): Promise<RunRequest[]> {
  const values = runs.flatMap(({ options }) => Object.values(options));
  const given = new Map<number, GivenModel>();
  for (const modelId of new Set(values.filter(isProjectModel).map((value) => value.modelId))) {
    const { labels } = project.models.get(modelId);
    const input = { model: project.models.handle(modelId), name: labels.name };
    const about = { title: `Preparing ${labels.name}`, modelId, heavy: input.model.standIn !== undefined };
    given.set(
      modelId,
      await jobs.start('prompt', about, (compute, job) => compute.run('asOption', input, job.control)),
    );
  }
  const filled = (value: unknown): unknown => (isProjectModel(value) ? given.get(value.modelId) : value);
  return runs.map(({ method, options }) => ({
    method,
    options: Object.fromEntries(Object.entries(options).map(([key, value]) => [key, filled(value)])),
  }));
}

export function runHandlers(context: Context): Pick<Handlers, Names> {
  const { jobs, messenger, paths, workspace } = context;

  /** A question about a model, whose answer the user is waiting for and which is not stored. */
  function ask<T>(
    title: string,
    modelId: number,
    work: (compute: Compute, model: ModelHandle, control: JobControl) => Promise<T>,
  ): Promise<T> {
    const model = workspace.project.models.handle(modelId);
    const heavy = model.standIn !== undefined;
    return jobs.start('prompt', { title, modelId, heavy }, (compute, job) =>
      work(compute, model, job.control),
    );
  }

  function resultsOf(modelId: number, runIds: readonly number[]): Model[] {
    const { project } = workspace;
    return runIds.map((id) => project.runs.load(project.runOf(modelId, id).id));
  }

  return {
    async startRuns({ modelId, runs }) {
      const { project } = workspace;
      const ids = queueRuns(project, modelId, await withProjectModels(context, project, runs));
      for (const id of ids) carryOut(context, project, project.runs.get(id));
      return ids;
    },
    async previewDesign({ modelId, method, options }) {
      if (findMethod(method).goal !== 'design') throw new InputError(`${method} is no method of design.`);
      const model = workspace.project.models.handle(modelId);
      const { design, warnings, notes } = await jobs.start(
        'prompt',
        { title: 'Designing', modelId },
        (compute, job) => compute.run('reduce', { model, method, options }, job.control),
      );
      return { design: design!, warnings, notes };
    },
    resumeRun({ runId }) {
      const { project } = workspace;
      const run = project.runs.get(runId);
      if (project.readOnly) throw new ProjectError(project.path, 'read-only');
      if (jobs.list('run').some((job) => job.runId === runId)) {
        throw new InputError(`"${run.name}" is in the queue already.`);
      }
      if (!run.result) project.runs.activate(runId, 'queued');
      carryOut(context, project, run);
    },
    async runDetail({ runId }) {
      const { runs } = workspace.project;
      const { convergence, ...detail } = await runs.detailGradually(runs.get(runId).id);
      return messenger.sendAhead({
        ...detail,
        convergence: convergence && { ...convergence, steps: withoutOldShifts(convergence.steps) },
      });
    },
    simulate: ({ modelId, runIds, simulation }) =>
      ask('Simulating', modelId, (compute, model, control) =>
        compute.run('simulate', { model, others: resultsOf(modelId, runIds), simulation }, control),
      ),
    transients: ({ modelId, runIds, span }) =>
      ask('Simulating', modelId, (compute, model, control) =>
        compute.run('transients', { model, others: resultsOf(modelId, runIds), span }, control),
      ),
    explore: ({ modelId, trial }) =>
      ask('Exploring', modelId, (compute, model, control) =>
        compute.run('explore', { model, trial }, control),
      ),
    async copyCommand({ runId }) {
      const { project } = workspace;
      const run = project.runs.get(runId);
      const command = commandFor({ projectPath: project.path, model: project.models.get(run.modelId), run });
      // From Electron 44 on this returns a promise.
      await clipboard.writeText(command);
      return command;
    },
    async importRuns({ modelId }) {
      const { project } = workspace;
      const path = await paths.chooseProject('Bring In Runs from a Project');
      return path === null ? null : importRuns(project, modelId, path);
    },
  };
}
