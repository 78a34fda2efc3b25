// What each job does, on the job thread.
import { modeTable } from '../core/analysis/modes/table.ts';
import { asGiven } from '../core/analysis/control/given-models.ts';
import { simulate } from '../core/analysis/response/time.ts';
import { dofTable } from '../core/formats/structures/handback.ts';
import { DOF_TABLE } from '../core/formats/structures/types.ts';
import type { ImportedModel } from '../core/formats/types.ts';
import { assess } from '../core/judge/assess.ts';
import { directResponse } from '../core/judge/direct-response.ts';
import { transients } from '../core/judge/transients.ts';
import { explore } from '../core/methods/explore.ts';
import { fieldBasis } from '../core/methods/field-basis.ts';
import { gramianFactors } from '../core/methods/gramian-factors.ts';
import { reduce } from '../core/methods/reduce.ts';
import type { Model } from '../core/models/model.ts';
import { buildFrom, deriveFrom, editedModel } from './build.ts';
import { contentHash } from './content-hash.ts';
import { saveModel } from './files/export.ts';
import { planImport } from './files/import.ts';
import type { BuiltModel, JobName, Jobs, KernelReport } from './jobs.ts';
import type { ModelCache } from './model-cache.ts';
import { overview } from './overview.ts';
import type { Reporter } from './reporter.ts';

export interface JobContext {
  readonly models: ModelCache;
  readonly reports: Reporter;
  readonly kernel: KernelReport;
}

/** A job's input, with the model in place of its handle. */
type Input<Name extends JobName> = {
  [Key in keyof Jobs[Name]['input']]: Key extends 'model' ? Model : Jobs[Name]['input'][Key];
};

type Handler<Name extends JobName> = (
  input: Input<Name>,
  context: JobContext,
) => Jobs[Name]['output'] | Promise<Jobs[Name]['output']>;

/** A new model is about to be analysed or reduced, so it stays here. */
function kept({ model, notes }: ImportedModel, models: ModelCache): BuiltModel {
  const hash = contentHash(model);
  return { model: models.keep(hash, model), hash, notes };
}

export const HANDLERS: { readonly [Name in JobName]: Handler<Name> } = {
  doctor: (_, { kernel }) => kernel,
  plan: ({ paths, choices }) => planImport(paths, choices),
  build: async ({ source }, { models }) => kept(await buildFrom(source), models),
  derive: ({ model, derivation }, { models }) =>
    kept({ model: deriveFrom(model, derivation), notes: [] }, models),
  asOption: ({ model, name }) => asGiven(model, name),
  edit: ({ model, edit }, { models }) => kept({ model: editedModel(model, edit), notes: [] }, models),
  analyze: ({ model, ...wanted }, { reports }) => overview(model, wanted, reports),
  reduce: ({ model, method, options, resume }, { reports }) =>
    reduce(model, method, options, { onStep: reports.step, resume }),
  assess: ({ model, reduced, curves, claims }) => assess(model, reduced, { curves, claims, bounds: true }),
  response: ({ model, omega }) => directResponse(model, omega),
  layout: ({ model: { attached } }) => ({ dofs: attached?.dofs, mesh: attached?.mesh }),
  modes: ({ model, ...request }) => modeTable(model, request),
  simulate: ({ model, others, simulation }) => [model, ...others].map((each) => simulate(each, simulation)),
  transients: ({ model, others, span }) => transients(model, others, span),
  explore: ({ model, trial }) => explore(model, trial),
  export: ({ path, ...request }) => saveModel(path, request),
  exportBasis: ({ path, run, reduced, ...request }) => {
    const { dofs } = request.model.attached ?? {};
    const matrices = {
      ...fieldBasis(request.model, reduced, run),
      ...(dofs && { [DOF_TABLE]: dofTable(dofs) }),
    };
    saveModel(path, { ...request, form: 'structured', matrices });
    return null;
  },
  exportGramians: ({ path, run, ...request }) => {
    saveModel(path, { ...request, form: 'structured', matrices: gramianFactors(request.model, run) });
    return null;
  },
};
