import { forEachEntry, isSymmetric } from '../linalg/sparse.ts';
import { matricesOf } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { KINDS } from '../models/roles.ts';
import { stepNames } from '../models/steps.ts';
import type { SparsityPattern } from './results.ts';

const MOST_CELLS = 96;

/** A picture of each of the model's matrices that map states to states. */
export function sparsityPatterns(model: Model): SparsityPattern[] {
  const matrices = matricesOf(model);
  return KINDS[model.kind].roles.flatMap(({ name: role, shape }) => {
    const [name] = stepNames(role, matrices);
    const matrix = matrices[name];
    if (!matrix || shape.some((dimension) => dimension !== 'order')) return [];
    const cells = Math.min(matrix.rows, MOST_CELLS);
    const cell = (index: number): number => Math.floor((index * cells) / matrix.rows);
    const counts = new Int32Array(cells * cells);
    forEachEntry(matrix, (i, j) => void counts[cell(i) + cells * cell(j)]++);
    const nonZeros = counts.reduce((sum, count) => sum + count, 0);
    return [{ role: name, size: matrix.rows, nonZeros, symmetric: isSymmetric(matrix), cells, counts }];
  });
}
