// What a model's file says beside its matrices: where its inputs and outputs are, and what they are called.
import type { Netlist, Subcircuit } from './circuit/netlist.ts';
import type { Dofs, Mesh } from './mesh/mesh.ts';

/** A network's response as an impedance, an admittance or a scattering matrix. */
export type Parameter = 'Z' | 'Y' | 'S';

/** One input or output. It stays with the model through reduction, and into every export. */
export interface Port {
  /** As the file gave them. They are the first labels, which the user may change. */
  readonly name?: string;
  readonly unit?: string;
  /** Of a finite-element model: where it acts, as `Dofs` has it. The mean of a set has no node. */
  readonly node?: number;
  readonly direction?: number;
  /** Of a network: the pin, which is taken against ground, and what the response between such ports is. */
  readonly pin?: string;
  readonly parameter?: Parameter;
  /** The impedance in ohms that S refers to here. It is 50 where absent. */
  readonly reference?: number;
  /** In seconds, for a discrete model too. The signal passes it outside the matrices. Left out where it is zero. */
  readonly delay?: number;
}

/** In seconds, one for each input and for each output. */
export interface Delays {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/** One entry for each input and for each output. */
export interface Ports {
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  /** Of a netlist: how a subcircuit with all these ports is called. */
  readonly subcircuit?: Subcircuit;
}

/** Plain data, like the model. Only `ports` holds for a reduced model too: the rest is about this one's states. */
export interface Attachments {
  readonly ports?: Ports;
  /** The circuit whose equations the model is. */
  readonly netlist?: Netlist;
  readonly dofs?: Dofs;
  readonly mesh?: Mesh;
  /** Of a fit: the frequencies, in rad/s, of the samples that it was fitted to. */
  readonly frequencies?: Float64Array;
}

/** A model of any kind. */
export interface Attached {
  readonly kind: string;
  readonly attached?: Attachments;
}

/** The model with these attachments in place of its own. One that has none keeps its identity, and its hash. */
export function withAttachments<M extends Attached>(model: M, given: Attachments | undefined): M {
  const attached = Object.values(given ?? {}).some((part) => part !== undefined) ? given : undefined;
  if (attached === model.attached) return model;
  const { attached: _, ...bare } = model;
  return (attached ? { ...bare, attached } : bare) as M;
}

/** What stays true of a model with other states. */
export const portsOnly = ({ attached }: Attached): Attachments => ({ ports: attached?.ports });

/** What stays true once only these 0-based inputs and outputs are kept. */
export function ofChannels(
  { attached }: Attached,
  inputs: readonly number[],
  outputs: readonly number[],
): Attachments | undefined {
  if (!attached?.ports) return attached;
  const { ports } = attached;
  return {
    ...attached,
    ports: { inputs: inputs.map((at) => ports.inputs[at]), outputs: outputs.map((at) => ports.outputs[at]) },
  };
}
