// Where dense work ends. Other code asks for what it needs, such as every pole, and has a way to do without.
import { InputError } from '../errors.ts';
import { isSparse, toDense } from '../linalg/sparse.ts';
import type { AnyMatrix, Complex } from '../linalg/types.ts';
import { allPoles, type Soundness, soundness } from './dense-form.ts';
import type { ModelSummary, System } from './model.ts';
import { pencilOf } from './pencil.ts';
import { bestStorage } from './state-space.ts';

/** Up to this order, work of order n³ takes seconds, and buys every pole and exact norms. */
const DENSE_LIMIT = 1500;

/** Nothing of size n × n is formed for any other model. */
export const fitsDense = (states: number, sparse: boolean): boolean => !sparse || states <= DENSE_LIMIT;

export const hasStandIn = ({ kind, sparse, order, states = order }: ModelSummary): boolean =>
  kind !== 'time-varying' && !fitsDense(states, sparse);

/** The checked Schur form, from which poles, Gramians and samples come exactly. A large model has none. */
export const schurOf = (system: System): Soundness | undefined =>
  !pencilOf(system).inexact && fitsDense(system.A.rows, isSparse(system.A)) ? soundness(system) : undefined;

export const everyPole = (system: System): Complex[] | undefined => schurOf(system) && allPoles(system);

/** Sparse where that pays, unless the matrix of a small model would then pass for a large one's. */
export const smallStorage = (A: AnyMatrix): AnyMatrix =>
  fitsDense(A.rows, true) ? bestStorage(A) : toDense(A);

/** Refuses work that would fill in these matrices. `work` is the subject of a sentence. */
export function requireDense(matrices: readonly AnyMatrix[], work: string, advice: string): void {
  if (!fitsDense(matrices[0].rows, matrices.every(isSparse)))
    throw new InputError(`${work} is dense, so it takes at most ${DENSE_LIMIT} sparse states. ${advice}`);
}

/** Matrices of the model's size: real and complex Schur forms with their vectors, and two Gramian factors. */
const DENSE_MATRICES = 14;
/** ADI takes at least this many steps, and its factors are held once in blocks and once whole. */
const GRAMIAN_COLUMNS_PER_CHANNEL = 2 * 20;

/** About how many numbers are held while a model's Gramians are found. */
export const gramianEntries = ({ sparse, order, states: n = order, inputs, outputs }: ModelSummary): number =>
  n * (fitsDense(n, sparse) ? DENSE_MATRICES * n : GRAMIAN_COLUMNS_PER_CHANNEL * (inputs + outputs));
