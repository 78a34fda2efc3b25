// Reasons for which a method does not fit a model, for a method's `refuses`.
import type { ModelSummary } from '../../../models/model.ts';
import { isDiscrete } from '../../../models/state-space.ts';

export type Refusal = (model: ModelSummary) => string | undefined;

export const continuousOnly: Refusal = (model) =>
  isDiscrete(model) ? 'It needs a continuous-time model, and this one is discrete.' : undefined;

export const singleChannelOnly: Refusal = ({ inputs, outputs }) =>
  inputs * outputs > 1 ? 'It needs one input and one output: choose a channel first.' : undefined;

/** For an error that one input and one output would mend. */
export const ONE_CHANNEL = { remedies: [{ setting: 'inputs' }, { setting: 'outputs' }] };

/** The first reason that applies. */
export const anyOf =
  (...refusals: Refusal[]): Refusal =>
  (model) =>
    refusals.map((refuses) => refuses(model)).find(Boolean);
