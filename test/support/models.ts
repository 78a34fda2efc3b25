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
import { multiply, outer, spectralNorm } from '../../core/linalg/dense.ts';
import { kernel } from '../../core/linalg/kernel.ts';
import { add, combine, identity, scale, subtract, transpose } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { toDense } from '../../core/linalg/sparse.ts';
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

/** Real numbers, and [re, im] for a conjugate pair, as a list of complex values. */
export const points = (...values: (number | [number, number])[]) =>
  values.flatMap((value) =>
    typeof value === 'number'
      ? [complex(value)]
      : [complex(value[0], value[1]), complex(value[0], -value[1])],
  );
