import type { Dofs, Mesh } from '../../models/mesh/mesh.ts';

/** What a finite-element program's matrix is. The three kinds of sensor have one column for each output. */
export type Meaning =
  'stiffness' | 'mass' | 'damping' | 'load' | 'displacement' | 'velocity' | 'acceleration';

/** What a finite-element program's files say beside the matrices. Even an empty one shows that they are such files. */
export interface Layout {
  readonly dofs?: Dofs;
  readonly mesh?: Mesh;
  /** Where rows are known only as equations, of which the held ones are gone: each row's equation, from 0. */
  readonly equations?: Int32Array;
}

/** What the import dialog needs in order to offer loads, sensors and damping. */
export interface StructurePlan extends Layout {
  readonly isHeat: boolean;
  /** Whether the files bring their own. */
  readonly hasLoads: boolean;
  readonly hasDamping: boolean;
}

/** The names under which Nastran's formats hold a structure. The last three are Ritz's own. */
export const NASTRAN_NAMES: Readonly<Record<Meaning, string>> = {
  stiffness: 'KAAX',
  mass: 'MAAX',
  damping: 'BAAX',
  load: 'PAX',
  displacement: 'DISPOUT',
  velocity: 'VELOOUT',
  acceleration: 'ACCEOUT',
};

/** In an Abaqus deck that Ritz wrote, the nodes that stand for scalar points. */
export const SCALAR_SET = 'RITZ_SCALARS';

/** In a format of plain matrices, the one with a node and a direction in each row. */
export const DOF_TABLE = 'dofs';
