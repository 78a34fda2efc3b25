// What each kind of model is made of. Import, the editors and export are driven by this table.
import type { Kind } from './model.ts';

export type Dimension = 'order' | 'inputs' | 'outputs';

export interface Role {
  /** Also the variable's name in files. */
  readonly name: string;
  readonly meaning: string;
  /** Rows and columns. */
  readonly shape: readonly [Dimension, Dimension];
  /** What leaving it out means, such as "zero"; absent for a matrix that is required. */
  readonly whenAbsent?: string;
}

export interface KindDescription {
  readonly title: string;
  /** The model's equations, in TeX. */
  readonly equations: string;
  readonly roles: readonly Role[];
  readonly allowsDiscreteTime: boolean;
}

export const KINDS: Readonly<Record<Kind, KindDescription>> = {
  'state-space': {
    title: 'State space',
    equations: String.raw`E\dot{x} = Ax + Bu,\quad y = Cx + Du`,
    allowsDiscreteTime: true,
    roles: [
      { name: 'A', meaning: 'State matrix', shape: ['order', 'order'] },
      { name: 'B', meaning: 'Input matrix', shape: ['order', 'inputs'] },
      { name: 'C', meaning: 'Output matrix', shape: ['outputs', 'order'] },
      { name: 'D', meaning: 'Feedthrough', shape: ['outputs', 'inputs'], whenAbsent: 'zero' },
      { name: 'E', meaning: 'Mass matrix', shape: ['order', 'order'], whenAbsent: 'the identity' },
    ],
  },
};
