// Seeded time-varying models, and dense references that share no code with what they check.
import { multiply, outer, spectralNorm } from '../../core/linalg/dense.ts';
import { add, identity, place, scale, transpose, zeros } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { range } from '../../core/linalg/spacing.ts';
import { toDense } from '../../core/linalg/sparse.ts';
import { fromSteps, stepOf } from '../../core/models/time-varying/sequence.ts';

/** Every step is a contraction, so a periodic one is stable. */
export function randomSequence(
  seed: number,
  { order = 8, inputs = 2, outputs = 1, steps = 3, horizon = undefined as number | undefined } = {},
) {
  const random = seededRandom(seed);
  const matrices = range(steps).map(() => {
    const X = random.matrix(order, order);
    return {
      A: scale(X, 0.98 / spectralNorm(X)),
      B: random.matrix(order, inputs),
      C: random.matrix(outputs, order),
      D: random.matrix(outputs, inputs),
    };
  });
  return fromSteps(matrices, { sampleTime: 0.5, horizon });
}

/** Φ(to, from). */
export const transitionMatrix = (model, to: number, from: number) =>
  range(to - from).reduce((X, k) => multiply(stepOf(model, from + k).A, X), identity(model.A[0].rows));

/** The matrix from all inputs to all outputs of these steps. */
export function inputOutputMap(model, steps: number, first = 0) {
  const { rows, cols } = model.D[0];
  const G = zeros(steps * rows, steps * cols);
  for (const j of range(steps)) {
    const { B, D } = stepOf(model, first + j);
    let x = B;
    place(G, D, j * rows, j * cols);
    for (let i = j + 1; i < steps; i++) {
      const { A, C } = stepOf(model, first + i);
      place(G, multiply(C, x), i * rows, j * cols);
      x = multiply(A, x);
    }
  }
  return G;
}

/** The controllability Gramian after these steps from zero. */
export const gramianAfter = (model, steps: number) =>
  range(steps).reduce(
    (P, k) => {
      const { A, B } = stepOf(model, k);
      return add(multiply(multiply(A, P), transpose(toDense(A))), outer(B, B));
    },
    zeros(model.A[0].rows, model.A[0].rows),
  );
