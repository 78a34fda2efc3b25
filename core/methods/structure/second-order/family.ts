// Every second-order interpolant at given points: Cheng, Ionescu, Iftime and Necoara, (11).
import { InputError } from '../../../errors.ts';
import { multiply, product } from '../../../linalg/dense.ts';
import {
  add,
  beside,
  blockDiagonal,
  fromRows,
  identity,
  scale,
  subtract,
  tabulate,
  zeros,
} from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import type { SecondOrder } from '../../../models/model.ts';
import { secondOrder } from '../../../models/second-order.ts';
import { momentsAt, type Repeated } from './moments.ts';

/** The real Jordan block of S at one point, and its part of L. */
function generator({ value: { re, im }, times }: Repeated): { S: Matrix; L: Matrix } {
  const unit = fromRows(
    im === 0
      ? [[re]]
      : [
          [re, im],
          [-im, re],
        ],
  );
  const [size, order] = [unit.rows, unit.rows * times];
  const chain = tabulate(order, order, (i, j) => Number(j === i + size));
  return {
    S: add(blockDiagonal(Array.from({ length: times }, () => unit)), chain),
    L: tabulate(1, order, (_, j) => (j === size - 1 ? Math.sqrt(size) : 0)),
  };
}

/** CΠ + Cv·ΠS, of a model with one input. */
export const realMoments = (model: SecondOrder, points: readonly Repeated[]): Matrix =>
  beside(
    momentsAt(model, points).flatMap((series, k) =>
      series.flatMap(({ re, im }) =>
        points[k].value.im === 0 ? [re] : [scale(im, -Math.SQRT2), scale(re, Math.SQRT2)],
      ),
    ),
  );

/** Row by row. */
export type FreeParameters = Readonly<Partial<Record<'f2' | 'f1' | 'g' | 'h1', readonly number[]>>>;

/** F₂ξ″ + F₁ξ′ + F₀ξ = Gu, y = H₀ξ + H₁ξ′, for a model with one input. */
export function familyMember(
  model: SecondOrder,
  points: readonly Repeated[],
  free: FreeParameters,
): SecondOrder {
  const parts = points.map(generator);
  const [S, L] = [blockDiagonal(parts.map((part) => part.S)), beside(parts.map((part) => part.L))];
  const read = (name: keyof FreeParameters, standard: Matrix): Matrix => {
    const [given, { rows, cols }] = [free[name], standard];
    if (given && given.length !== rows * cols) {
      throw new InputError(`${name} needs ${rows} × ${cols} values, row by row, but has ${given.length}.`);
    }
    return given ? tabulate(rows, cols, (i, j) => given[i * cols + j]) : standard;
  };
  if (!free.g) throw new InputError('A member of the family needs g, its input vector.');
  const [F2, F1] = [read('f2', identity(S.rows)), read('f1', identity(S.rows))];
  const [G, H1] = [read('g', zeros(S.rows, 1)), read('h1', zeros(model.C.rows, S.rows))];
  return secondOrder({
    M: F2,
    D: F1,
    K: subtract(multiply(G, L), add(product(F2, S, S), multiply(F1, S))),
    B: G,
    C: subtract(realMoments(model, points), multiply(H1, S)),
    Cv: H1,
  });
}
