// A dissipative projection as an ordinary small model.
import { inner, multiply, solve } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import {
  at,
  block,
  columns,
  combine,
  scaleColumns,
  scaleRows,
  subtract,
  symmetricPart,
  tabulate,
} from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import type { Matrix } from '../linalg/types.ts';

/** A direction with less than this share of the largest energy, or of the largest loss, has none. */
const NONE = 1e-15;

/**
 * A projection in states of unit energy, with A = skew + diagonal. Both are found in the inner product of σE − A for
 * a σ amid the poles, so that neither the slowest nor the fastest drowns in the others' rounding.
 */
export function inUnitEnergy(
  { E, A, B, C }: Record<'E' | 'A' | 'B' | 'C', Matrix>,
  rate: number,
  isSymmetric: boolean,
): Record<'A' | 'B' | 'C', Matrix> {
  const sum = symmetricPart(combine(rate, E, -1, A));
  const even = range(sum.rows).map((i) => 1 / Math.sqrt(at(sum, i, i) || 1));
  const mixed = kernel().symmetricEigen(scaleRows(scaleColumns(sum, even), even));
  const empty = mixed.values.filter((value) => !(value > NONE * mixed.values.at(-1)!)).length;
  const whiten = scaleColumns(
    scaleRows(columns(mixed.vectors, empty), even),
    mixed.values.subarray(empty).map((value) => 1 / Math.sqrt(value)),
  );
  const { values, vectors } = kernel().symmetricEigen(symmetricPart(inner(whiten, multiply(E, whiten))));
  const T = multiply(whiten, vectors);
  const turned = inner(T, multiply(A, T));
  const tidy = tabulate(T.cols, T.cols, (i, j) =>
    i === j ? Math.min(at(turned, i, i), 0) : isSymmetric ? 0 : (at(turned, i, j) - at(turned, j, i)) / 2,
  );
  // Directions without energy follow the others at once.
  const fast = values.filter((value) => !(value * rate > NONE)).length;
  const slow = T.cols - fast;
  const follow = solve(block(tidy, 0, 0, fast, fast), block(tidy, 0, fast, fast, slow));
  const settled = subtract(
    block(tidy, fast, fast, slow, slow),
    multiply(block(tidy, fast, 0, slow, fast), follow),
  );
  const units = values.subarray(fast).map((value) => 1 / Math.sqrt(value));
  const states = scaleColumns(columns(T, fast), units);
  return { A: scaleRows(scaleColumns(settled, units), units), B: inner(states, B), C: multiply(C, states) };
}
