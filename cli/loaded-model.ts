// A model that the command line has read.
import type { ModelAnalysis } from '../core/analysis/results.ts';
import { ownLabels } from '../core/formats/labels.ts';
import type { ModelLabels } from '../core/formats/types.ts';
import { matricesOf, summarize } from '../core/models/kinds.ts';
import type { Model } from '../core/models/model.ts';
import type { Derivation, ModelSource } from '../core/models/source.ts';
import type { StandIn } from '../core/stand-in/types.ts';
import type { BuiltModel, ModelHandle } from '../native-worker/jobs.ts';
import { stampOf } from '../native-worker/stand-in-stamp.ts';
import type { Context } from './command.ts';

export interface LoadedModel {
  readonly built: BuiltModel;
  readonly source: ModelSource;
  readonly labels: Pick<ModelLabels, 'name'> & Partial<ModelLabels>;
  /** That of the project which the model was read from. */
  readonly standIn?: StandIn;
  /** What that project has found on a stand-in. */
  readonly analysis?: ModelAnalysis;
  /** Of a run's result: what it was reduced from, and how well. */
  readonly provenance?: readonly string[];
}

export const handleOf = ({ hash, model }: BuiltModel, standIn?: StandIn): ModelHandle => ({
  hash,
  load: () => model,
  // The project has been closed again, so a nearer one is not kept.
  standIn: standIn && { stamp: () => stampOf(standIn), load: () => standIn, save: () => undefined },
});

/** In another project the model stands on its own, as if its matrices had been typed in. */
export function asMatrices(model: Model): ModelSource {
  return {
    type: 'matrices',
    kind: model.kind,
    matrices: matricesOf(model),
    sampleTime: summarize(model).sampleTime,
    attached: model.attached,
  };
}

export async function derive(
  from: LoadedModel,
  derivation: Derivation,
  context: Context,
): Promise<LoadedModel> {
  const { name } = from.labels;
  const input = { model: handleOf(from.built), derivation };
  const built = await context.compute.run('derive', input, context.follow(`Changing ${name}`));
  const keepsChannels = !derivation.channels && derivation.lift === undefined;
  const labels = keepsChannels ? from.labels : { name, ...ownLabels(built.model) };
  return { built: { ...built, notes: from.built.notes }, source: asMatrices(built.model), labels };
}
