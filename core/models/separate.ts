// A small system as the sum of two, each with its share of the poles.
import { identity, scale, subtract, transpose, zeros } from '../linalg/matrix.ts';
import { directSum, type Framed, schurParts } from '../linalg/schur-parts.ts';
import type { Complex, Matrix } from '../linalg/types.ts';
import type { ReducedModel } from './algebra.ts';
import { allPoles, soundness, triangularModel } from './dense-form.ts';
import { quasiTriangularForm } from './modal-form.ts';
import type { System } from './model.ts';
import type { Doubt } from './refinement/check.ts';

/** The Schur form of a model's `soundForm`, between its C and its Bᵀ. */
export function framed(system: System): Framed {
  const { T, values, B, C } = quasiTriangularForm(system);
  return { T, values, right: C, left: transpose(B) };
}

export const modelOf = (
  { T, values, right, left }: Framed,
  { D, sampleTime }: Pick<System, 'D' | 'sampleTime'>,
  doubts: readonly Doubt[],
): ReducedModel => triangularModel({ A: T, B: transpose(left), C: right, D, sampleTime }, values, doubts);

/**
 * G = chosen + rest, from the Schur form; D goes with `chosen`. `selected` follows `allPoles`. Throws
 * `NumericalError` if the two sets share a pole.
 */
export function separate(
  system: System,
  selected: readonly boolean[],
): { chosen: ReducedModel; rest: ReducedModel } {
  const [{ D, sampleTime }, { doubts }] = [system, soundness(system)];
  const { chosen, rest } = schurParts(framed(system), selected);
  return {
    chosen: modelOf(chosen, system, doubts),
    rest: modelOf(rest(), { D: zeros(D.rows, D.cols), sampleTime }, doubts),
  };
}

/** The error system of two small ones, from their Schur forms, so that neither's rounding reaches the other. */
export function smallDifference(first: System, second: System): ReducedModel {
  const [ours, theirs] = [first, second].map(framed);
  return modelOf(
    directSum([ours, { ...theirs, right: scale(theirs.right, -1) }]),
    { D: subtract(first.D, second.D), sampleTime: first.sampleTime },
    [first, second].flatMap((system) => soundness(system).doubts),
  );
}

/** Bases with WᵀV = I of the right and left invariant subspaces of M for the eigenvalues that `select` marks. */
export function invariantSubspaces(
  M: Matrix,
  select: (values: readonly Complex[]) => boolean[],
): { V: Matrix; W: Matrix } {
  const I = identity(M.rows);
  const states = { A: M, B: I, C: I, D: zeros(M.rows, M.rows) };
  const { B, C } = separate(states, select(allPoles(states))).chosen;
  return { V: C, W: transpose(B) };
}
