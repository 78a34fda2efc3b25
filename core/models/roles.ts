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
  /** What its order counts, in the singular, if not states. */
  readonly counts?: string;
  /** Whether each role may have a matrix for every step in time: see `steps.ts`. */
  readonly stepwise?: boolean;
}

const FIRST_ORDER_ROLES: readonly Role[] = [
  { name: 'A', meaning: 'State matrix', shape: ['order', 'order'] },
  { name: 'B', meaning: 'Input matrix', shape: ['order', 'inputs'] },
  { name: 'C', meaning: 'Output matrix', shape: ['outputs', 'order'] },
  { name: 'D', meaning: 'Feedthrough', shape: ['outputs', 'inputs'], whenAbsent: 'zero' },
];

export const KINDS: Readonly<Record<Kind, KindDescription>> = {
  'state-space': {
    title: 'State space',
    equations: String.raw`E\dot{x} = Ax + Bu,\quad y = Cx + Du`,
    allowsDiscreteTime: true,
    roles: [
      ...FIRST_ORDER_ROLES,
      { name: 'E', meaning: 'Mass matrix', shape: ['order', 'order'], whenAbsent: 'the identity' },
    ],
  },
  'second-order': {
    title: 'Second order',
    equations: String.raw`M\ddot{q} + D\dot{q} + Kq = Bu,\quad y = Cq + C_v\dot{q}`,
    allowsDiscreteTime: false,
    counts: 'coordinate',
    roles: [
      { name: 'M', meaning: 'Mass matrix', shape: ['order', 'order'] },
      { name: 'D', meaning: 'Damping matrix', shape: ['order', 'order'] },
      { name: 'K', meaning: 'Stiffness matrix', shape: ['order', 'order'] },
      { name: 'B', meaning: 'Input matrix', shape: ['order', 'inputs'] },
      { name: 'C', meaning: 'Position outputs', shape: ['outputs', 'order'], whenAbsent: 'zero' },
      { name: 'Cv', meaning: 'Velocity outputs', shape: ['outputs', 'order'], whenAbsent: 'zero' },
      { name: 'Ca', meaning: 'Acceleration outputs', shape: ['outputs', 'order'], whenAbsent: 'zero' },
    ],
  },
  descriptor: {
    title: 'Descriptor',
    equations: String.raw`E\dot{x} = Ax + Bu,\quad y = Cx + Du,\quad \det E = 0`,
    allowsDiscreteTime: true,
    roles: [
      ...FIRST_ORDER_ROLES,
      { name: 'E', meaning: 'Singular mass matrix', shape: ['order', 'order'], whenAbsent: 'the identity' },
      { name: 'Pl', meaning: 'Left spectral projector', shape: ['order', 'order'], whenAbsent: 'computed' },
      { name: 'Pr', meaning: 'Right spectral projector', shape: ['order', 'order'], whenAbsent: 'computed' },
    ],
  },
  'port-hamiltonian': {
    title: 'Port-Hamiltonian',
    equations: String.raw`\dot{x} = (J - R)Qx + (B - P)u,\quad y = (B + P)^\top Qx + Du`,
    allowsDiscreteTime: false,
    roles: [
      { name: 'J', meaning: 'Interconnection matrix', shape: ['order', 'order'] },
      { name: 'R', meaning: 'Dissipation matrix', shape: ['order', 'order'], whenAbsent: 'zero' },
      { name: 'Q', meaning: 'Energy matrix', shape: ['order', 'order'], whenAbsent: 'the identity' },
      { name: 'B', meaning: 'Port matrix', shape: ['order', 'inputs'] },
      {
        name: 'P',
        meaning: 'Loss coupling of states and ports',
        shape: ['order', 'inputs'],
        whenAbsent: 'zero',
      },
      { name: 'D', meaning: 'Feedthrough', shape: ['inputs', 'inputs'], whenAbsent: 'zero' },
    ],
  },
  'time-varying': {
    title: 'Time-varying',
    equations: String.raw`x_{k+1} = A_kx_k + B_ku_k,\quad y_k = C_kx_k + D_ku_k`,
    allowsDiscreteTime: true,
    stepwise: true,
    roles: FIRST_ORDER_ROLES,
  },
  network: {
    title: 'Network',
    equations: String.raw`\ddot{q} + D\dot{q} + Kq = Bu,\quad y = Cq`,
    allowsDiscreteTime: false,
    counts: 'node',
    roles: [
      { name: 'K', meaning: 'Coupling matrix', shape: ['order', 'order'] },
      { name: 'D', meaning: 'Damping matrix', shape: ['order', 'order'] },
      { name: 'B', meaning: 'Input matrix', shape: ['order', 'inputs'] },
      { name: 'C', meaning: 'Output matrix', shape: ['outputs', 'order'] },
    ],
  },
  sampled: {
    title: 'Sampled response',
    equations: String.raw`G(i\omega_k)\ \text{or}\ g(t_k),\quad k = 1, \dots, K`,
    allowsDiscreteTime: true,
    counts: 'sample',
    roles: [],
  },
};

/** The kinds that are made of matrices with roles, and so can be typed in. */
export const MATRIX_KINDS = (Object.keys(KINDS) as Kind[]).filter((kind) => KINDS[kind].roles.length > 0);

/** What the order of this kind counts, in the singular. */
export const orderUnit = (kind: Kind): string => KINDS[kind].counts ?? 'state';

/** The kind's equations. In discrete time the next state takes the place of the derivative. */
export const equationsOf = (kind: Kind, discrete: boolean): string =>
  discrete ? KINDS[kind].equations.replace(/\\dot\{(\w)\}/g, '$1^{+}') : KINDS[kind].equations;
