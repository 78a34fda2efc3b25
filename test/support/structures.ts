// Beams with the faults of real exports, and errors by direct solves.
import { complex } from '../../core/linalg/complex.ts';
import { complexNorm, complexSubtract } from '../../core/linalg/complex-matrix.ts';
import { inner, multiply, orthonormalize } from '../../core/linalg/dense.ts';
import { at, scaleRows, symmetricPart, tabulate } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { geometricSpace, range } from '../../core/linalg/spacing.ts';
import { assemble, combineAny, toDense } from '../../core/linalg/sparse.ts';
import { buildModel } from '../../core/models/kinds.ts';
import { modelResponse } from '../../core/models/response.ts';

// prettier-ignore
const MASS = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]];
// prettier-ignore
const LUMPED = [[210, 0, 0, 0], [0, 0, 0, 0], [0, 0, 210, 0], [0, 0, 0, 0]];
// prettier-ignore
const STIFFNESS = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]];

/** Length, bending stiffness and mass per length. */
export const UNITS = {
  unit: [1, 1, 1],
  metres: [1.2, 175, 0.785],
  millimetres: [1200, 175e6, 0.785e-6],
  mems: [2e-4, 1.1e-12, 4.7e-8],
};

/**
 * An Euler–Bernoulli beam, pushed at its last node and watched at its middle. `alpha`, `beta` and the damper, which
 * joins the last node to the ground, are in the beam's own unit of time. A seed makes the elements unequal.
 */
export function beam(elements, options = {}) {
  const { free, lumped, seed, digits, units = UNITS.unit, alpha = 0.2, beta = 1e-4, damper = 0 } = options;
  const [length, bending, density] = units;
  const rate = Math.sqrt(bending / density) / length ** 2;
  const spread = seededRandom(seed ?? 0)
    .matrix(elements, 1)
    .data.map((x) => (seed ? 1 + 0.3 * Math.tanh(x) : 1));
  const total = spread.reduce((a, b) => a + b);
  const held = free ? 0 : 2;
  const n = 2 * elements + 2 - held;
  const summed = (element, factor) => {
    const X = assemble(n, n, (put) =>
      spread.forEach((share, e) => {
        const h = (length * share) / total;
        for (const [a, b] of range(16).map((k) => [k >> 2, k % 4])) {
          const [i, j] = [2 * e + a - held, 2 * e + b - held];
          if (i >= 0 && j >= 0) put(i, j, factor(h) * element[a][b] * h ** ((a % 2) + (b % 2)));
        }
      }),
    );
    return digits ? { ...X, values: X.values.map((value) => Number(value.toPrecision(digits))) } : X;
  };
  const M = summed(lumped ? LUMPED : MASS, (h) => (density * h) / 420);
  const K = summed(STIFFNESS, (h) => bending / h ** 3);
  const tip = assemble(n, n, (put) => put(n - 2, n - 2, density * length * rate));
  const D = combineAny(1, combineAny(alpha * rate, M, beta / rate, K), damper, tip);
  const { load = n - 2, sense = 2 * (elements >> 1) - held, output = 'C' } = options;
  const B = tabulate(n, 1, (i) => Number(i === load));
  const model = buildModel('second-order', {
    M,
    D,
    K,
    B,
    [output]: tabulate(1, n, (_, j) => Number(j === sense)),
  });
  return { model, rate };
}

/** The same structure in random coordinates, so that no direction without mass is a coordinate. */
export function turned(model, seed) {
  const n = model.M.rows;
  const weights = range(n).map((i) => at(toDense(model.K), i, i) ** -0.5);
  const T = scaleRows(orthonormalize(seededRandom(seed).matrix(n, n)), weights);
  const [M, D, K] = [model.M, model.D, model.K].map((X) => symmetricPart(inner(T, multiply(X, T))));
  const [C, Cv] = [model.C, model.Cv].map((X) => multiply(X, T));
  return buildModel('second-order', { M, D, K, B: inner(T, model.B), C, Cv });
}

/** ‖G − Ĝ‖ at these frequencies, by solves with each model's own matrices. */
export function gaps(model, reduced, omega) {
  const points = omega.map((w) => complex(0, w));
  const [ours, theirs] = [model, reduced].map((each) => modelResponse(each, points));
  return ours.map((G, k) => complexNorm(complexSubtract(G, theirs[k])));
}

/** The H2 error from `gaps`, by the trapezoidal rule in log ω. It is taken as constant below `low`. */
export function h2ByQuadrature(model, reduced, low, high, count = 1200) {
  const omega = geometricSpace(low, high, count);
  const terms = gaps(model, reduced, omega).map((gap, k) => gap ** 2 * omega[k]);
  const sum = terms.reduce((a, b) => a + b) - terms[0] / 2;
  return Math.sqrt((terms[0] + (sum * Math.log(high / low)) / (count - 1)) / Math.PI);
}
