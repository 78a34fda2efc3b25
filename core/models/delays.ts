// Delays of inputs and outputs. They stand outside the matrices: G(s) = diag(exp(−sτₒ)) G₀(s) diag(exp(−sτᵢ)).
import { InputError } from '../errors.ts';
import { type Port, withAttachments } from './attachments.ts';
import type { Model } from './model.ts';

/** In seconds, one for each input and for each output. */
export interface Delays {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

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
