// Seeded second-order models, and their transfer function by its definition.
import { complexAdd, complexMultiply, complexScale } from '../../core/linalg/complex-matrix.ts';
import { outer } from '../../core/linalg/dense.ts';
import { kernel } from '../../core/linalg/kernel.ts';
import { add, combine, identity, scale } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { toDense } from '../../core/linalg/sparse.ts';
import { secondOrder } from '../../core/models/second-order.ts';

/** With M, D and K positive definite, and damping that is not proportional. `frequency` and `mass` set the units. */
export function randomStructure(seed, { order = 10, inputs = 1, outputs = 1, frequency = 1, mass = 1 } = {}) {
  const random = seededRandom(seed);
  const definite = (size, floor) => {
    const X = random.matrix(order, order);
    return scale(combine(1 / order, outer(X, X), floor, identity(order)), size * mass);
  };
  return secondOrder({
    M: definite(1, 0.5),
    D: definite(0.3 * frequency, 0.1),
    K: definite(10 * frequency ** 2, 0.05),
    B: random.matrix(order, inputs),
    C: random.matrix(outputs, order),
    Cv: scale(random.matrix(outputs, order), 0.3 / frequency),
  });
}

/** (C + s·Cv)(s²M + sD + K)⁻¹B by a dense solve. */
export function structureValue(model, s) {
  const [M, D, K] = [model.M, model.D, model.K].map(toDense);
  const re = add(combine(s.re ** 2 - s.im ** 2, M, s.re, D), K);
  const X = kernel()
    .complexLu({ re, im: combine(2 * s.re * s.im, M, s.im, D) })
    .solve(model.B);
  return complexAdd(complexMultiply(model.C, X), complexScale(complexMultiply(model.Cv, X), s));
}
