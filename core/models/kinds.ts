// The operations that work on a model of any kind.
import { InputError } from '../errors.ts';
import { isSingular } from '../linalg/null-space.ts';
import { toSparse } from '../linalg/sparse.ts';
import { range } from '../linalg/spacing.ts';
import { memoize } from '../memo.ts';
import { ofChannels, withAttachments } from './attachments.ts';
import { netlistSummary } from './circuit/netlist.ts';
import { delaysOf } from './delays.ts';
import { descriptorKind } from './descriptor/kind.ts';
import type { ModelKind } from './kind.ts';
import type { Kind, Matrices, Model, ModelsByKind, ModelSummary, System } from './model.ts';
import { networkKind } from './network/kind.ts';
import { portHamiltonianKind } from './port-hamiltonian/kind.ts';
import { KINDS } from './roles.ts';
import { sampledKind } from './sampled/kind.ts';
import { stateSpaceKind } from './state-space.ts';
import { secondOrderKind } from './structure/kind.ts';
import { timeVaryingKind } from './time-varying/kind.ts';
import { checkRoles, checkSampleTime } from './validate.ts';

const IMPLEMENTATIONS: { readonly [K in Kind]: ModelKind<ModelsByKind[K]> } = {
  'state-space': stateSpaceKind,
  'second-order': secondOrderKind,
  descriptor: descriptorKind,
  'port-hamiltonian': portHamiltonianKind,
  'time-varying': timeVaryingKind,
  network: networkKind,
  sampled: sampledKind,
};

const kindOf = (kind: Kind): ModelKind<Model> => IMPLEMENTATIONS[kind];

/** The one way in for users' matrices: anything wrong with them gets a message that names it. */
export function buildModel(kind: Kind, matrices: Matrices, sampleTime?: number): Model {
  checkRoles(kind, matrices);
  checkSampleTime(sampleTime);
  if (sampleTime !== undefined && !KINDS[kind].allowsDiscreteTime) {
    throw new InputError(`${KINDS[kind].title} models are continuous in time, and take no sample time.`);
  }
  // Users need not know that their E is singular.
  const isDescriptor = kind === 'state-space' && matrices.E && isSingular(toSparse(matrices.E));
  return kindOf(isDescriptor ? 'descriptor' : kind).build(matrices, sampleTime);
}

export const matricesOf = (model: Model): Matrices => kindOf(model.kind).matrices(model);

export const summarize = (model: Model): ModelSummary => ({
  ...kindOf(model.kind).summarize(model),
  ...(model.attached?.netlist && { netlist: netlistSummary(model.attached.netlist) }),
  ...(model.attached?.ports?.inputs[0]?.parameter === 'S' && { scattering: true }),
  ...(delaysOf(model) && { delays: delaysOf(model) }),
  ...(model.attached?.dofs && { hasNodes: true }),
});

export const firstOrder = memoize((model: Model): System => kindOf(model.kind).firstOrder(model));

/** 1-based, as users count. An absent list keeps every channel. */
export interface Channels {
  readonly inputs?: readonly number[];
  readonly outputs?: readonly number[];
}

function channelIndices(noun: string, count: number, chosen: readonly number[] | undefined): number[] {
  if (!chosen) return range(count);
  if (chosen.length === 0) throw new InputError(`Keep at least one ${noun}.`);
  const missing = chosen.find((channel) => !Number.isInteger(channel) || channel < 1 || channel > count);
  if (missing !== undefined) {
    const has = count === 1 ? `one ${noun}` : `${noun}s 1 to ${count}`;
    throw new InputError(`There is no ${noun} ${missing}: the model has ${has}.`);
  }
  return chosen.map((channel) => channel - 1);
}

export function selectChannels(model: Model, channels: Channels): Model {
  if (!channels.inputs && !channels.outputs) return model;
  const { inputs, outputs } = summarize(model);
  const kept = [
    channelIndices('input', inputs, channels.inputs),
    channelIndices('output', outputs, channels.outputs),
  ] as const;
  return withAttachments(kindOf(model.kind).selectChannels(model, ...kept), ofChannels(model, ...kept));
}
