// Carries out the runs of `reduce` and `compare`, in a project that is a file or else in memory.
import type { Roots } from '../core/analysis/results.ts';
import { Cancelled } from '../core/errors.ts';
import { checkExport, EXPORT_FORMATS } from '../core/formats/export-formats.ts';
import type { ExportRequest } from '../core/formats/types.ts';
import { basisOf } from '../jobs/basis.ts';
import { controllerOf } from '../jobs/controller.ts';
import {
  addModel,
  executeAnalysis,
  executeAssessment,
  executeReduction,
  queueRuns,
} from '../jobs/execute.ts';
import { gramiansOf } from '../jobs/gramians.ts';
import { Project } from '../db/project.ts';
import type { RunDetail, RunRecord, RunRequest } from '../db/records.ts';
import { contentHash } from '../native-worker/content-hash.ts';
import type { FrequencyUnit } from '../views/format.ts';
import { provenanceOf } from '../views/provenance.ts';
import type { Context } from './command.ts';
import type { Destination } from './export-flags.ts';
import type { LoadedModel } from './loaded-model.ts';
import { loadModel, type ModelArgument } from './model-argument.ts';
import { writeReport } from './outputs.ts';

export interface SweepPlan {
  readonly model: ModelArgument;
  readonly requests: readonly RunRequest[];
  readonly wantsErrors: boolean;
  readonly wantsPoles: boolean;
  readonly frequencyUnit: FrequencyUnit;
  readonly projectPath?: string;
  readonly reportPath?: string;
  /** Where a design's controller is written. */
  readonly controller?: SweepPlan['export'];
  /** Where the full model's Gramian factors are written. */
  readonly gramians?: { readonly path: string } & Pick<ExportRequest, 'format'>;
  readonly basis?: SweepPlan['gramians'];
  readonly export?: Destination;
}

export interface SweptRun {
  readonly record: RunRecord;
  readonly detail: RunDetail;
  readonly poles?: Roots;
  /** What the exported file lacks. */
  readonly fileWarnings?: readonly string[];
  /** Why it has no result, or a result but no errors. */
  readonly failure?: unknown;
}

export interface Sweep {
  readonly model: LoadedModel;
  readonly runs: readonly SweptRun[];
  /** Why the full model's analysis, which projects and reports hold, is incomplete. */
  readonly analysisFailure?: unknown;
}

/** Plots are drawn only from a project or in a report. */
const wantsCurves = (plan: SweepPlan): boolean =>
  plan.wantsErrors && Boolean(plan.projectPath ?? plan.reportPath);

const failureOf = (work: Promise<unknown>): Promise<unknown> =>
  work.then(
    () => undefined,
    (error: unknown) => error,
  );

async function carryOut(
  project: Project,
  queued: RunRecord,
  title: string,
  plan: SweepPlan,
  context: Context,
): Promise<SweptRun> {
  const { id, modelId } = queued;
  const { compute, signal } = context;
  const control = signal.aborted ? { signal } : context.follow(title);
  const refusal = await failureOf(executeReduction(project, compute, id, control));
  if (refusal) {
    const state = refusal instanceof Cancelled ? 'cancelled' : 'failed';
    return { record: { ...queued, state }, detail: { diagnostics: [] }, failure: refusal };
  }
  const reduced = project.runs.load(id);
  const model = { hash: contentHash(reduced), load: () => reduced };
  const write = async (to: Destination): Promise<string[]> => {
    const item = { type: 'run', id } as const;
    const labels = { ...project.contentOf(item).labels, name: project.models.get(modelId).labels.name };
    return compute.run('export', { ...to, model, labels, provenance: provenanceOf(project, item) });
  };
  // Before the errors, which may take longer than the reduction did, and even after Ctrl-C.
  const fileWarnings = plan.export && (await write(plan.export));
  if (plan.controller)
    await compute.run('export', { ...plan.controller, ...(await controllerOf(project, compute, id)) });
  if (plan.gramians && !signal.aborted)
    await compute.run(
      'exportGramians',
      { ...plan.gramians, ...gramiansOf(project, { type: 'run', id }) },
      control,
    );
  if (plan.basis && !signal.aborted)
    await compute.run('exportBasis', { ...plan.basis, ...basisOf(project, id) }, control);
  let poles: Roots | undefined;
  const examine = async (): Promise<void> => {
    if (plan.wantsErrors) {
      if (signal.aborted) throw new Cancelled();
      const settings = { curves: wantsCurves(plan), ...context.follow(`${title}, errors`) };
      await executeAssessment(project, compute, id, settings);
    }
    // Those of a netlist depend on what its pins see.
    if (plan.wantsPoles && !signal.aborted && !reduced.attached?.netlist)
      ({ poles } = await compute.run('analyze', { model, parts: ['poles'] }, { signal }));
  };
  const failure = await failureOf(examine());
  const record = project.runs.get(id);
  if (plan.export && record.errors && EXPORT_FORMATS[plan.export.format].tellsProvenance)
    await write(plan.export);
  return { record, detail: project.runs.detail(id), poles, failure, fileWarnings };
}

async function sweepIn(project: Project, plan: SweepPlan, context: Context): Promise<Sweep> {
  const model = await loadModel(plan.model, context);
  const { id: modelId, summary } = await addModel(project, model.built, { ...model, reuse: true });
  const store = project.models.handle(modelId).standIn;
  if (model.standIn && !store?.stamp()) store?.save(model.standIn);
  if (plan.export) checkExport(plan.export, summary);
  const queued = queueRuns(project, modelId, plan.requests).map((id) => project.runs.get(id));
  const runs: SweptRun[] = [];
  for (const run of queued) {
    const count = queued.length > 1 ? `[${runs.length + 1}/${queued.length}] ` : '';
    runs.push(await carryOut(project, run, count + run.name, plan, context));
  }
  if (!runs.some(({ record }) => record.result)) throw runs[0].failure;

  const analysisFailure =
    wantsCurves(plan) && !context.signal.aborted
      ? await failureOf(
          executeAnalysis(project, context.compute, modelId, context.follow('Analysing the model')),
        )
      : undefined;
  if (plan.reportPath) {
    context.follow('Writing the report');
    // A run that was refused for bad input has left the project.
    const ids = queued.map(({ id }) => id).filter((id) => project.runs.find(id));
    await writeReport(
      plan.reportPath,
      { info: project.info(), studies: [project.study(modelId, ids)] },
      { view: { frequencyUnit: plan.frequencyUnit } },
    );
  }
  return { model, runs, analysisFailure };
}

/** One run that fails costs none of the others. If all do, so does the sweep, and the project stays as it was. */
export async function sweep(plan: SweepPlan, context: Context): Promise<Sweep> {
  const project = plan.projectPath
    ? Project.openOrCreate(plan.projectPath)
    : Project.inMemory({ borrowsModels: true });
  try {
    return await sweepIn(project, plan, context);
  } finally {
    project.close();
  }
}
