// Delays of inputs and outputs. They stand outside the matrices: G(s) = diag(exp(−sτₒ)) G₀(s) diag(exp(−sτᵢ)).
import { InputError } from '../errors.ts';
import { range } from '../linalg/spacing.ts';
import type { ComplexMatrix } from '../linalg/types.ts';
import { type Delays, type Port, withAttachments } from './attachments.ts';
import type { Model } from './model.ts';

export type { Delays };

/** Nothing for a model that has no delay. */
export function delaysOf({ attached }: Pick<Model, 'attached'>): Delays | undefined {
  if (!attached?.ports) return undefined;
  const [inputs, outputs] = [attached.ports.inputs, attached.ports.outputs].map((ports) =>
    ports.map(({ delay }) => delay ?? 0),
  );
  return [...inputs, ...outputs].some((delay) => delay > 0) ? { inputs, outputs } : undefined;
}

/** The model with these delays in place of its own. The lists must have one entry for each input and output. */
export function withDelays<M extends Model>(model: M, delays: Delays): M {
  const all = [...delays.inputs, ...delays.outputs];
  const wrong = all.find((delay) => !(delay >= 0 && delay < Infinity));
  if (wrong !== undefined) throw new InputError(`A delay must be a time of zero or more, not ${wrong}.`);
  if (!delaysOf(model) && all.every((delay) => delay === 0)) return model;
  const delayed = (side: keyof Delays): Port[] =>
    delays[side].map((delay, at) => {
      const { delay: _, ...port } = model.attached?.ports?.[side][at] ?? {};
      return delay > 0 ? { ...port, delay } : port;
    });
  const ports = { ...model.attached?.ports, inputs: delayed('inputs'), outputs: delayed('outputs') };
  return withAttachments(model, { ...model.attached, ports });
}

/** The delay from each input to each output, in the order of a matrix's entries. */
export const channelDelays = ({ inputs, outputs }: Delays): number[] =>
  inputs.flatMap((before) => outputs.map((after) => before + after));

/** A sample of the matrices' response at a frequency in rad/s, as one of the whole model. */
export function delayedSample(G: ComplexMatrix, omega: number, delays: Delays | undefined): ComplexMatrix {
  if (!delays) return G;
  const angles = channelDelays(delays).map((delay) => omega * delay);
  const [re, im] = [G.re.data, G.im.data];
  return {
    re: { ...G.re, data: re.map((_, k) => re[k] * Math.cos(angles[k]) + im[k] * Math.sin(angles[k])) },
    im: { ...G.im, data: im.map((_, k) => im[k] * Math.cos(angles[k]) - re[k] * Math.sin(angles[k])) },
  };
}

/** A delay this near a whole number of samples is meant as one, as 0.3 is for a sample time of 0.1. */
const WHOLE = 1e-9;

export function inSamples(delay: number, sampleTime: number): number {
  const samples = delay / sampleTime;
  return Math.abs(samples - Math.round(samples)) <= WHOLE * samples ? Math.round(samples) : samples;
}

/** The delays as counts of samples. `user` is what cannot do without, such as "A C function". */
export function wholeSamples(delays: Delays, sampleTime: number, user: string): Delays {
  const counted = (delay: number): number => {
    const samples = inSamples(delay, sampleTime);
    if (Number.isInteger(samples)) return samples;
    throw new InputError(
      `${user} holds only delays of whole samples, and ${delay} s is no multiple of the sample time, ${sampleTime} s.`,
    );
  };
  return { inputs: delays.inputs.map(counted), outputs: delays.outputs.map(counted) };
}

/** The given delays in place of a model's own. One number serves all inputs, or all outputs. */
export function replacedDelays(
  model: Model,
  given: Partial<Delays>,
  counts: Record<keyof Delays, number>,
): Model {
  if (model.kind === 'time-varying' || model.kind === 'sampled')
    throw new InputError('Only a time-invariant model with matrices can have delays.');
  const listOf = (side: keyof Delays): number[] => {
    const list = given[side] ?? delaysOf(model)?.[side] ?? [0];
    if (list.length === 1 || list.length === counts[side])
      return range(counts[side]).map((at) => list[at] ?? list[0]);
    throw new InputError(
      `There are ${list.length} delays for the ${side}, and the model has ${counts[side]}. Give one for each, or one for all.`,
    );
  };
  return withDelays(model, { inputs: listOf('inputs'), outputs: listOf('outputs') });
}
