// Orthogonal coordinates in which a reduced K is a network's: Yu, Cheng, Scherpen and Xiong (2022), §3.2.
import { InputError } from '../../../errors.ts';
import { inner, multiply, outer } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import {
  at,
  beside,
  combine,
  dot,
  identity,
  maxAbs,
  pickColumns,
  scaleColumns,
  stacked,
  subtract,
  tabulate,
} from '../../../linalg/matrix.ts';
import { range } from '../../../linalg/spacing.ts';
import type { Matrix } from '../../../linalg/types.ts';

/** K̂ = U·diag(values)·Uᵀ, with the least value first and the others descending, as in (13). */
export interface Spectrum {
  readonly values: readonly number[];
  readonly U: Matrix;
}

export function spectrumOf(K: Matrix): Spectrum {
  const { values, vectors } = kernel().symmetricEigen(K);
  const order = range(K.rows).map((k) => (K.rows - k) % K.rows);
  return { values: order.map((k) => values[k]), U: pickColumns(vectors, order) };
}

export const stiffnessIn = (V: Matrix, values: readonly number[]): Matrix =>
  outer(scaleColumns(V, values), V);

/** The V of (15) that gives a network for every spectrum: the edge i–j, i < j, has a weight that j alone sets. */
export const helmert = (r: number): Matrix =>
  tabulate(r, r, (i, j) => (j === 0 ? r ** -0.5 : (i < j ? 1 : i === j ? -j : 0) / Math.sqrt(j * (j + 1))));

/** The paper prints T with three or four decimals. */
export const PRINTED = 2e-3;

/** V = [1/√r, −1ᵀT; 1/√r, T] of (15), made exactly orthogonal. T is given row by row. */
export function fromTransform(r: number, entries: readonly number[]): Matrix {
  const size = r - 1;
  if (entries.length !== size ** 2) {
    throw new InputError(
      `T is ${size} × ${size} for ${r} nodes, so it needs ${size ** 2} numbers, not ${entries.length}.`,
    );
  }
  const T = tabulate(size, size, (i, j) => entries[i * size + j]);
  const miss = maxAbs(
    subtract(
      outer(T, T),
      tabulate(size, size, (i, j) => Number(i === j) - 1 / r),
    ),
  );
  if (miss > PRINTED)
    throw new InputError(`T must satisfy TTᵀ = I − 11ᵀ/${r}, but misses that by ${miss.toPrecision(2)}.`);
  const { U, V } = kernel().svd(
    stacked([
      multiply(
        tabulate(1, size, () => -1),
        T,
      ),
      T,
    ]),
  );
  return beside([tabulate(r, 1, () => r ** -0.5), outer(U, V)]);
}

/** Remark 2: Q such that QᵀKQ is tridiagonal with no positive entry off its diagonal, by Householder reflections. */
export function householderChain(K: Matrix): Matrix {
  const r = K.rows;
  let Q = identity(r);
  for (const k of range(r - 1)) {
    const image = inner(Q, multiply(K, pickColumns(Q, [k])));
    const x = tabulate(r, 1, (i) => (i > k ? at(image, i, 0) : 0));
    const [length, sign] = [Math.sqrt(dot(x, x)), at(x, k + 1, 0) < 0 ? -1 : 1];
    if (length === 0) continue;
    const v = tabulate(r, 1, (i) => at(x, i, 0) + (i === k + 1 ? sign * length : 0));
    const reflected = combine(1, Q, -2 / dot(v, v), outer(multiply(Q, v), v));
    // The reflection leaves −sign·length below the diagonal.
    Q = scaleColumns(
      reflected,
      range(r).map((j) => (j === k + 1 ? sign : 1)),
    );
  }
  return Q;
}
