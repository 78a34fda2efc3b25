export const SIDES = [
  { side: 'inputs', noun: 'Input' },
  { side: 'outputs', noun: 'Output' },
] as const;

export type Side = (typeof SIDES)[number]['side'];
