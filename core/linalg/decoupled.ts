// Matrices that are block diagonal but for the order of their states, as those of a structure in modal coordinates.
import { kernel, type RealSchur } from './kernel.ts';
import { at, place, tabulate, zeros } from './matrix.ts';
import { range } from './spacing.ts';
import { forEachEntry, isSparse } from './sparse.ts';
import type { AnyMatrix, Complex, Matrix } from './types.ts';

/** The smallest sets of states that no entry of these square matrices couples with each other. */
export function decoupledStates(matrices: readonly AnyMatrix[]): number[][] {
  const parent = Int32Array.from(range(matrices[0].rows));
  const root = (i: number): number => {
    while (parent[i] !== i) i = parent[i] = parent[parent[i]];
    return i;
  };
  let count = parent.length;
  const join = (i: number, j: number): void => {
    if (root(i) !== root(j)) [parent[root(i)], count] = [root(j), count - 1];
  };
  for (const M of matrices) {
    if (isSparse(M)) forEachEntry(M, join);
    else
      for (let k = 0; k < M.data.length && count > 1; k++)
        if (M.data[k] !== 0) join(k % M.rows, Math.floor(k / M.rows));
  }
  const sets = new Map<number, number[]>();
  parent.forEach((_, i) => sets.get(root(i))?.push(i) ?? sets.set(root(i), [i]));
  return [...sets.values()];
}

/** The Schur form, set by set. That is quicker, and a fast mode's rounding does not reach a slow one. */
export function schurByParts(A: Matrix): RealSchur {
  const sets = decoupledStates([A]);
  if (sets.length <= 1) return kernel().schur(A);
  const [U, T] = [zeros(A.rows, A.rows), zeros(A.rows, A.rows)];
  const values: Complex[] = [];
  for (const states of sets) {
    const own = kernel().schur(tabulate(states.length, states.length, (i, j) => at(A, states[i], states[j])));
    const corner = values.length;
    place(T, own.T, corner, corner);
    states.forEach((state, i) =>
      states.forEach((_, j) => (U.data[state + (corner + j) * A.rows] = at(own.U, i, j))),
    );
    values.push(...own.values);
  }
  return { U, T, values };
}
