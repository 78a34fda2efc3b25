// Notes on what an import has left unused, and on what it has declined to guess.
import { forEachEntry } from '../linalg/sparse.ts';
import type { AnyMatrix } from '../linalg/types.ts';
import type { Matrices } from '../models/model.ts';
import type { Assignment } from './assignment.ts';
import { isScalar, isVariable } from './items.ts';
import { listNames, lookUp, SAMPLE_TIME } from './names.ts';
import type { Item } from './types.ts';

export function unusedRemarks(
  { roles, family }: Assignment,
  { A, E }: Matrices,
  items: readonly Item[],
  clock: Item | undefined,
): string[] {
  const used = new Set([...roles.values(), clock]);
  const unused = items.filter((item) => !used.has(item));
  const notes = unused.length > 0 ? [`Not used: ${listNames(unused)}.`] : [];
  const mass = lookUp(family, 'M') ?? lookUp(family, 'mass');
  if (
    A &&
    !E &&
    mass &&
    !used.has(mass) &&
    isVariable(mass) &&
    mass.matrix.rows === A.rows &&
    mass.matrix.cols === A.cols
  ) {
    notes.push(
      `${mass.name} has the size of A. If it is the mass matrix, choose it with the mapping E=${mass.name}.`,
    );
  }
  return notes;
}

function absoluteTrace(M: AnyMatrix): number {
  let trace = 0;
  forEachEntry(M, (i, j, value) => (trace += i === j ? value : 0));
  return Math.abs(trace);
}

/** The poles of a stable discrete model, and so their mean, lie in the unit disc. With E the traces only estimate it. */
const mayBeDiscrete = ({ A, E }: Matrices): boolean =>
  !A || absoluteTrace(A) <= (E ? absoluteTrace(E) : A.rows);

/** For a model that could be discrete, and has no sample time. */
export function timeRemarks({ family }: Assignment, matrices: Matrices): string[] {
  const step = ['dt', 'tsam'].map((name) => lookUp(family, name)).find(isScalar);
  if (!step && !mayBeDiscrete(matrices)) return [];
  const offer = step
    ? `If ${step.name} is its sample time, choose it with the mapping ${SAMPLE_TIME}=${step.name}.`
    : 'If it is discrete, give its sample time.';
  return [`There is no ${SAMPLE_TIME}, so the model is taken as continuous in time. ${offer}`];
}
