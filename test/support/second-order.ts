// Seeded second-order models, and their transfer function by its definition.
import { complexAdd, complexMultiply, complexScale } from '../../core/linalg/complex-matrix.ts';
import { outer } from '../../core/linalg/dense.ts';
import { kernel } from '../../core/linalg/kernel.ts';
import { add, combine, identity, scale, tabulate } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { assemble, combineAny, toDense } from '../../core/linalg/sparse.ts';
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

/** A free unit Euler–Bernoulli beam with damping αM + βK, pushed at one end and watched at the other. */
export function freeBeam(elements, alpha, beta) {
  const [n, h] = [2 * elements + 2, 1 / elements];
  const summed = (factor, element) =>
    assemble(n, n, (put) => {
      for (let e = 0; e < elements; e++)
        element.forEach((row, a) =>
          row.forEach((value, b) => put(2 * e + a, 2 * e + b, factor * value * h ** ((a % 2) + (b % 2)))),
        );
    });
  // prettier-ignore
  const M = summed(h / 420, [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]);
  // prettier-ignore
  const K = summed(h ** -3, [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]);
  const [B, C] = [tabulate(n, 1, (i) => Number(i === 0)), tabulate(1, n, (_, j) => Number(j === n - 2))];
  return secondOrder({ M, D: combineAny(alpha, M, beta, K), K, B, C });
}
