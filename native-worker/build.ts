// From a recipe to a model.
import { InputError } from '../core/errors.ts';
import { buildExample } from '../core/examples/registry.ts';
import { exportedVariables } from '../core/formats/exported.ts';
import { impliedKind, modelFrom } from '../core/formats/mapping.ts';
import type { ImportChoices, ImportedModel } from '../core/formats/types.ts';
import { largestEntry } from '../core/linalg/sparse.ts';
import { portsOnly, withAttachments } from '../core/models/attachments.ts';
import { delaysOf, replacedDelays } from '../core/models/delays.ts';
import { discretize } from '../core/models/discretize.ts';
import { buildModel, matricesOf, selectChannels, summarize } from '../core/models/kinds.ts';
import { withSetup } from '../core/models/mesh/setup.ts';
import type { Model } from '../core/models/model.ts';
import { editedMatrices, type MatrixEdit } from '../core/models/patchwork.ts';
import type { Derivation, ModelSource } from '../core/models/source.ts';
import { DAMPING_RATIO } from '../core/models/structure/damping.ts';
import { lift } from '../core/models/time-varying/lift.ts';
import { multirate } from '../core/models/time-varying/multirate.ts';
import { fromTransferFunction, fromZeroPoleGain } from '../core/models/transfer-function.ts';
import { importModel } from './files/import.ts';

const withoutNotes = (model: Model): ImportedModel => ({ model, notes: [] });

/** Choices mean for an example what they would for a file with its matrices. Another kind is read from A, B, C. */
function withChoices(example: Model, choices: ImportChoices = {}): ImportedModel {
  const {
    inputs,
    outputs,
    kind = impliedKind(choices) ?? example.kind,
    load,
    sense,
    dampingRatio,
    ...others
  } = choices;
  // Rayleigh damping alone goes the way of a file, which says what it has done.
  const isSetup = [load, sense, dampingRatio].some((choice) => choice !== undefined);
  const rest = isSetup ? { ...others, rayleigh: undefined } : others;
  if (kind === example.kind && Object.values(rest).every((choice) => choice === undefined)) {
    return withoutNotes(selectChannels(withSetup(example, choices), { inputs, outputs }));
  }
  const items = exportedVariables({
    model: example,
    form: kind === example.kind ? 'structured' : 'first-order',
  });
  return modelFrom({ format: 'Example', items }, { ...choices, kind });
}

export async function buildFrom(source: ModelSource): Promise<ImportedModel> {
  switch (source.type) {
    case 'example':
      return withChoices(buildExample(source.id, source.parameters), source.choices);
    case 'files':
      return importModel(source.paths, source.choices);
    case 'matrices':
      return withoutNotes(
        withAttachments(buildModel(source.kind, source.matrices, source.sampleTime), source.attached),
      );
    case 'transfer-function':
      return withoutNotes(fromTransferFunction(source));
    case 'zero-pole-gain':
      return withoutNotes(fromZeroPoleGain(source));
  }
}

/** The ports keep their places for as long as their number stays. */
export function editedModel(model: Model, edit: MatrixEdit): Model {
  const stored = matricesOf(model);
  const matrices = editedMatrices(stored, edit);
  // Modal damping is in no matrix of the editor, and stays until D is given entries.
  const ratio = matrices.D && largestEntry(matrices.D) === 0 ? stored[DAMPING_RATIO] : undefined;
  const edited = buildModel(
    edit.kind,
    { ...matrices, ...(ratio && { [DAMPING_RATIO]: ratio }) },
    edit.sampleTime,
  );
  const [before, after] = [summarize(model), summarize(edited)];
  const { dofs, mesh } = model.attached ?? {};
  const hasSamePorts = before.inputs === after.inputs && before.outputs === after.outputs;
  if (!hasSamePorts && before.delays) {
    throw new InputError(
      'The number of inputs or outputs would change, and the delays would lose their places. Choose channels instead, or set the delays to zero first.',
    );
  }
  return withAttachments(edited, {
    ...(hasSamePorts && portsOnly(model)),
    ...(before.kind === after.kind && before.order === after.order && { dofs, mesh }),
  });
}

export function deriveFrom(model: Model, derivation: Derivation): Model {
  const { channels = {}, delays, discretization, multirate: rates, lift: step } = derivation;
  const kept = selectChannels(withSetup(model, derivation.setup ?? {}), channels);
  const selected = delays ? replacedDelays(kept, delays, summarize(kept)) : kept;
  if (rates && delaysOf(selected))
    throw new InputError('A multirate model cannot have delays. Set them to zero first.');
  const sampled = discretization
    ? withAttachments(discretize(selected, discretization), portsOnly(selected))
    : selected;
  const periodic = rates ? multirate(sampled, rates) : sampled;
  return step === undefined ? periodic : lift(periodic, step);
}
