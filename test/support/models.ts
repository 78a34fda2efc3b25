// Seeded models, and checks that do not lean on the code under test.
import fc from 'fast-check';
import { expect } from 'vitest';
import { complex } from '../../core/linalg/complex.ts';
import {
  complexMultiply,
  complexNorm,
  complexScale,
  complexSubtract,
} from '../../core/linalg/complex-matrix.ts';
import { relativeDistance } from '../../core/linalg/conjugates.ts';
import { multiply, outer, spectralNorm } from '../../core/linalg/dense.ts';
import { kernel } from '../../core/linalg/kernel.ts';
import {
  add,
  columnVector,
  combine,
  diagonal,
  fromRows,
  identity,
  rowVector,
  scale,
  subtract,
  tabulate,
  transpose,
} from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { assemble, toDense } from '../../core/linalg/sparse.ts';
import { stateSpace } from '../../core/models/state-space.ts';

/** Checks a property for a fixed run of seeds. */
export function forSeeds(runs: number, property: (seed: number) => void) {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 1e6 }), (seed) => void property(seed)),
    { numRuns: runs, seed: 2008, endOnFailure: true },
  );
}

/** A dense stable model: A + Aᵀ < 0 in continuous time, ‖A‖ < 1 in discrete time, before E multiplies both sides. */
export function randomModel(
  seed: number,
  {
    order = 12,
    inputs = 1,
    outputs = 1,
    withE = false,
    withD = false,
    sampleTime = undefined as number | undefined,
  } = {},
) {
  const random = seededRandom(seed);
  const [X, Y] = [random.matrix(order, order), random.matrix(order, order)];
  const damping = combine(1 / order, outer(Y, Y), 0.1, identity(order));
  const A = sampleTime ? scale(X, 0.98 / spectralNorm(X)) : subtract(subtract(X, transpose(X)), damping);
  const E = withE
    ? combine(2, identity(order), 0.5 / Math.sqrt(order), random.matrix(order, order))
    : undefined;
  return stateSpace({
    A: E ? multiply(E, A) : A,
    B: random.matrix(order, inputs),
    C: random.matrix(outputs, order),
    D: withD ? random.matrix(outputs, inputs) : undefined,
    E,
    sampleTime,
  });
}

/** G(s), or with `derivative` G′(s), of a small system by plain dense solves. */
export function transferValue(system, s, derivative = false) {
  const E = system.E ? toDense(system.E) : identity(system.A.rows);
  const factor = kernel().complexLu({ re: combine(s.re, E, -1, toDense(system.A)), im: scale(E, s.im) });
  const X = factor.solve(system.B);
  if (derivative)
    return complexScale(complexMultiply(system.C, factor.solve(complexMultiply(E, X))), complex(-1));
  const { re, im } = complexMultiply(system.C, X);
  return { re: add(re, system.D), im };
}

/** ‖actual − expected‖ / ‖expected‖ for complex matrices. */
export const relativeGap = (actual, expected) =>
  complexNorm(complexSubtract(actual, expected)) / complexNorm(expected);

export function expectClose(actual: number, expected: number, tolerance: number) {
  expect(Math.abs(actual - expected), `${actual} should be ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected),
  );
}

export function expectAllClose(actual: ArrayLike<number>, expected: number[], tolerance: number) {
  expect(actual.length).toBe(expected.length);
  expected.forEach((value, k) => expectClose(actual[k], value, tolerance));
}

/** Each wanted root is among those found, to this relative distance. */
export function expectAmong(found, wanted, tolerance: number) {
  for (const root of wanted)
    expect(Math.min(...found.map((other) => relativeDistance(root, other)))).toBeLessThan(tolerance);
}

/** Real numbers, and [re, im] for a conjugate pair, as a list of complex values. */
export const points = (...values: (number | [number, number])[]) =>
  values.flatMap((value) =>
    typeof value === 'number'
      ? [complex(value)]
      : [complex(value[0], value[1]), complex(value[0], -value[1])],
  );

/** 1/(s + 1) + 1/(s + 2) + 1/(s + 3). */
export const threePoles = stateSpace({
  A: diagonal([-1, -2, -3]),
  B: columnVector([1, 1, 1]),
  C: rowVector([1, 1, 1]),
});

/** A cart with a double pendulum, which has the poles, zeros and moments in Ionescu, Iftime and Necoara (2020). */
export const cart = stateSpace({
  A: fromRows([
    [0, 1, 0, 0, 0, 0],
    [-1, -1, 19.6, 1, 0, 0],
    [0, 0, 0, 1, 0, 0],
    [1, 1, -39.2, -2, 9.8, 1],
    [0, 0, 0, 0, 0, 1],
    [0, 0, 19.6, 1, -19.6, -2],
  ]),
  B: columnVector([0, 1, 0, -1, 0, 0]),
  C: rowVector([1, 0, 0, 0, 0, 0]),
});

/** Heat in a square of side × side cells: it enters along one edge, and the mean temperature is measured. */
export function heatPlate(side: number) {
  const n = side * side;
  const A = assemble(n, n, (put) => {
    for (let k = 0; k < n; k++) {
      put(k, k, -4);
      for (const next of [k + side, (k + 1) % side === 0 ? n : k + 1].filter((cell) => cell < n)) {
        put(k, next, 1);
        put(next, k, 1);
      }
    }
  });
  return stateSpace({ A, B: tabulate(n, 1, (i) => Number(i < side)), C: tabulate(1, n, () => 1 / n) });
}

/** The relative difference of two transfer functions at one point. */
export const transferGap = (first, second, s = complex(0.3, 1.7)) =>
  relativeGap(transferValue(first, s), transferValue(second, s));

/** (−s² + 1.75s + 1.25) / (s³ + 2s² + 17s/16 + 15/32), whose optimum of order 1 repels the plain iteration. */
export const repelling = stateSpace({
  A: fromRows([
    [-2, -17 / 16, -15 / 32],
    [1, 0, 0],
    [0, 1, 0],
  ]),
  B: columnVector([1, 0, 0]),
  C: rowVector([-1, 1.75, 1.25]),
});
