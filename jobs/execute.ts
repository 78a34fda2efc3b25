// Runs jobs on a `Compute` and records them in a project, for the app and for the command line.
import { withModels } from '../core/analysis/control/measures.ts';
import type { AnalysisPart, Assessment, Claims, ModelAnalysis } from '../core/analysis/results.ts';
import { Cancelled, InputError, messageOf } from '../core/errors.ts';
import type { Checkpoint, Reduction } from '../core/methods/method.ts';
import { checkRequest, findMethod } from '../core/methods/registry.ts';
import type { ModelSummary } from '../core/models/model.ts';
import type { Options } from '../core/options.ts';
import type { Compute, JobControl, JobEvent, ModelHandle } from '../native-worker/jobs.ts';
import { ComputeCrash } from '../native-worker/process-link.ts';
import { ProjectError } from '../db/faults.ts';
import type { Project } from '../db/project.ts';
import type { RunRecord, RunRequest } from '../db/records.ts';
import type { NewRun } from '../db/runs.ts';

export { addModel } from './add-model.ts';

const CHECKPOINT_MILLISECONDS = 1000;

/** Checkpoints that are slow to write are written less often, so that they take at most this share of the time. */
const CHECKPOINT_TIME_SHARE = 0.05;

/** For a write that must not stop a job or hide its error. A fault that lasts is met again by the next write. */
function attempt(write: () => void): void {
  try {
    write();
  } catch (error) {
    if (!(error instanceof ProjectError)) throw error;
  }
}

/** A control that records each event before passing it on. */
const recording = ({ signal, onEvent }: JobControl, record: (event: JobEvent) => void): JobControl => ({
  signal,
  onEvent: (event) => {
    attempt(() => record(event));
    onEvent?.(event);
  },
});

/** Computes the parts that are not stored yet, and stores each as it comes. Returns all that is then known. */
export async function executeAnalysis(
  project: Project,
  compute: Compute,
  modelId: number,
  control: JobControl & { readonly parts?: readonly AnalysisPart[]; readonly drafts?: boolean } = {},
): Promise<ModelAnalysis> {
  const parts = project.models.missingAnalysis(modelId, control.parts);
  if (parts.length > 0) {
    const model = project.models.handle(modelId);
    const storing = recording(control, (event) => {
      if (event.type === 'analysis') project.models.saveAnalysis(model.hash, event.part);
    });
    const input = { model, parts, drafts: control.drafts && parts.includes('response') };
    project.models.saveAnalysis(model.hash, await compute.run('analyze', input, storing));
  }
  return project.models.analysis(modelId);
}

/** Checks every request against the model, and names its run. */
export function checkedRuns(summary: ModelSummary, requests: readonly RunRequest[]): NewRun[] {
  return requests.map(({ method, options }) => {
    const { order } = checkRequest(method, options, summary);
    const { title } = findMethod(method);
    return { method, options, name: typeof order === 'number' ? `${title} ${order}` : title };
  });
}

/** Checks every request, and then adds a queued run for each. Returns their ids. */
export function queueRuns(project: Project, modelId: number, requests: readonly RunRequest[]): number[] {
  return project.runs.queue(modelId, checkedRuns(project.models.get(modelId).summary, requests));
}

function checkpointWriter(project: Project, runId: number): (checkpoint: Checkpoint) => void {
  let due = 0;
  return (checkpoint) => {
    const start = performance.now();
    if (start < due) return;
    due = start + CHECKPOINT_MILLISECONDS;
    project.runs.saveCheckpoint(runId, checkpoint);
    due = Math.max(due, start + (performance.now() - start) / CHECKPOINT_TIME_SHARE);
  };
}

function recordFailure(project: Project, runId: number, error: unknown, resumed: boolean): void {
  const cutShort = error instanceof ProjectError || error instanceof ComputeCrash;
  if (error instanceof Cancelled) project.runs.end(runId, 'cancelled');
  else if (cutShort) project.runs.end(runId, 'interrupted', error.message);
  else if (error instanceof InputError && !resumed) project.runs.discard(runId);
  else project.runs.end(runId, 'failed', messageOf(error));
}

/**
 * Carries out a run, from its checkpoint if it has one, and stores the result. A run that ends without one is
 * recorded as such, or removed if it was refused for bad input, and its error is thrown.
 */
export async function executeReduction(
  project: Project,
  compute: Compute,
  runId: number,
  control: JobControl = {},
): Promise<RunRecord> {
  let run: RunRecord | undefined;
  let resume: Checkpoint | undefined;
  try {
    if (control.signal?.aborted) throw new Cancelled();
    run = project.runs.get(runId);
    resume = project.runs.checkpoint(runId);
    project.runs.activate(runId, 'running');
    const { modelId, method, options } = run;
    const writeCheckpoint = checkpointWriter(project, runId);
    const storing = recording(control, (event) => {
      if (event.type === 'step') writeCheckpoint(event.checkpoint);
    });
    const input = { model: project.models.handle(modelId), method, options, resume };
    project.runs.finish(runId, await compute.run('reduce', input, storing));
  } catch (error) {
    attempt(() => recordFailure(project, runId, error, !run || !!resume));
    throw error;
  }
  return project.runs.get(runId);
}

const NO_ERRORS: Assessment = {
  checks: [],
  notes: ['A design does not approximate the plant, so it has no errors against it.'],
  diagnostics: [],
};

/** A design approximates nothing, and so has no errors. */
export async function findErrors(
  compute: Compute,
  model: ModelHandle,
  {
    model: reduced,
    design,
    bounds,
    target,
    rmsTarget,
    preserved,
    measure,
    achieved,
    options = {},
  }: Pick<Reduction, 'model' | 'design' | 'achieved'> & Claims & { readonly options?: Options },
  { curves, ...control }: JobControl & { readonly curves: boolean },
): Promise<Assessment> {
  return design
    ? NO_ERRORS
    : compute.run(
        'assess',
        {
          model,
          reduced,
          curves,
          claims: {
            bounds,
            target,
            rmsTarget,
            preserved,
            band: achieved?.band,
            measure: measure && withModels(measure, options),
          },
        },
        control,
      );
}

/** Finds and stores the errors of a finished run. Whatever happens here, the run keeps its result. */
export async function executeAssessment(
  project: Project,
  compute: Compute,
  runId: number,
  settings: JobControl & { readonly curves: boolean },
): Promise<RunRecord> {
  const { modelId, result } = project.runs.get(runId);
  const model = project.models.handle(modelId);
  const reduced = project.runs.load(runId);
  try {
    const found = await findErrors(compute, model, { ...result, model: reduced }, settings);
    await project.runs.stageAssessment(found);
    project.runs.saveAssessment(runId, found);
  } catch (error) {
    const message = `Its errors could not be found. ${messageOf(error)}`;
    if (!(error instanceof Cancelled)) attempt(() => project.runs.end(runId, 'finished', message));
    throw error;
  }
  return project.runs.get(runId);
}
