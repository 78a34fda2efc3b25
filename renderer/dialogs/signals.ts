import type { ModelRecord } from '../../db/records.ts';

export const SIDES = [
  { side: 'inputs', noun: 'Input' },
  { side: 'outputs', noun: 'Output' },
] as const;

export type Side = (typeof SIDES)[number]['side'];

/** A label for every input or output, named or not. */
export const signalsOf = ({ summary, labels }: ModelRecord, side: Side): { name: string; unit: string }[] =>
  Array.from({ length: summary[side] }, (_, k) => ({ name: '', unit: '', ...labels[side].at(k) }));
