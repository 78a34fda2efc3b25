// Delays in data files: the lists InputDelay and OutputDelay. As in MATLAB, a discrete model's count samples.
import { InputError } from '../errors.ts';
import { columnVector } from '../linalg/matrix.ts';
import { toDense } from '../linalg/sparse.ts';
import { type Delays, inSamples, replacedDelays } from '../models/delays.ts';
import { summarize } from '../models/kinds.ts';
import type { Model, ModelSummary } from '../models/model.ts';
import { isVariable } from './items.ts';
import type { Item, Variable } from './types.ts';

const NAMES = { inputs: 'InputDelay', outputs: 'OutputDelay' } as const;

const SIDES = ['inputs', 'outputs'] as const;

export function delayVariables({
  delays,
  sampleTime,
}: Pick<ModelSummary, 'delays' | 'sampleTime'>): Variable[] {
  const written = (delay: number): number => (sampleTime ? inSamples(delay, sampleTime) : delay);
  return delays
    ? SIDES.map((side) => ({ name: NAMES[side], matrix: columnVector(delays[side].map(written)) }))
    : [];
}

export type DelayItems = Partial<Record<keyof Delays, Item>>;

/** Those that go with the matrix called `leader`: sys.InputDelay with sys.A, and InputDelay with any. */
export function delayItems(items: readonly Item[], leader: string = ''): DelayItems {
  const prefix = /^.*[._\-/ ]/.exec(leader)?.[0] ?? '';
  const named = (wanted: string): Item | undefined =>
    items.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  const [inputs, outputs] = SIDES.map((side) => named(prefix + NAMES[side]) ?? named(NAMES[side]));
  return { inputs, outputs };
}

export function withDelayItems(model: Model, found: DelayItems): Model {
  const summary = summarize(model);
  const [inputs, outputs] = SIDES.map((side) => {
    const item = found[side];
    if (item && !isVariable(item)) throw new InputError(item.reason);
    const values = item ? Array.from(toDense(item.matrix).data) : [];
    return values.some((value) => value !== 0)
      ? values.map((value) => value * (summary.sampleTime ?? 1))
      : undefined;
  });
  return (inputs ?? outputs) ? replacedDelays(model, { inputs, outputs }, summary) : model;
}
