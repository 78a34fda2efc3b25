// Step and impulse responses of a model and its results, at the same times, over a span of the user's choice.
import { delayedSimulation } from '../analysis/response/delayed.ts';
import { gridOver, stepAndImpulse } from '../analysis/response/time.ts';
import { type TimeResponse, verdictOf } from '../analysis/results.ts';
import { stability } from '../analysis/stability/stability.ts';
import { decayingPart } from '../analysis/stability/unstable-part.ts';
import { InputError } from '../errors.ts';
import { ofChannels, withAttachments } from '../models/attachments.ts';
import type { Model } from '../models/model.ts';
import { properPart } from '../models/proper-part.ts';
import { referenceAtHand } from './reference.ts';

export interface TimeSpan {
  /** In seconds. Without it, until the model's dominant modes have settled. */
  readonly duration?: number;
  /** 0-based. */
  readonly input: number;
  readonly output: number;
}

export type Transient = Readonly<Record<'step' | 'impulse', TimeResponse>>;

const COARSE = 'The samples are too far apart for the fastest oscillation.';

/** The model's first, and then each of the others'. */
export function transients(
  model: Model,
  others: readonly Model[],
  { duration, ...channel }: TimeSpan,
): Transient[] {
  if (duration !== undefined && !(duration > 0 && duration < Infinity))
    throw new InputError('The time span must be a positive number of seconds.');
  const small = referenceAtHand(model).model;
  const { system } = properPart(small);
  if (channel.input >= system.D.cols || channel.output >= system.D.rows)
    throw new InputError('The model has no such channel.');
  // Modes that neither grow nor decay never settle, so the others set the span.
  const decaying = verdictOf(stability(system)) === 'unstable' ? system : decayingPart(system);
  const grid = gridOver(decaying.A.rows > 0 ? decaying : system, duration);
  const inChannel = withAttachments(model, ofChannels(model, [channel.input], [channel.output]));
  const delayed = (response: TimeResponse): TimeResponse => delayedSimulation(response, inChannel, 0);
  const [full, ...rest] = [small, ...others].map((each) => {
    const { step, impulse } = stepAndImpulse(properPart(each), grid, channel);
    return { step: delayed(step), impulse: delayed(impulse) };
  });
  const marked = (response: TimeResponse): TimeResponse => ({
    ...response,
    ...(small !== model && { quality: 'estimate' }),
    ...(grid.isCoarse && { note: COARSE }),
  });
  return [{ step: marked(full.step), impulse: marked(full.impulse) }, ...rest];
}
