// A model whose step response is known in closed form: a sum of first- and second-order lags, in mixed states.
import { inverse, multiply, product } from '../../core/linalg/dense.ts';
import { add, fromRows, identity } from '../../core/linalg/matrix.ts';
import { seededRandom } from '../../core/linalg/random.ts';
import { stateSpace } from '../../core/models/state-space.ts';

/** Two inputs and two outputs, with an E. */
export function twoByTwo() {
  const T = add(identity(3), seededRandom(5).matrix(3, 3));
  const E = fromRows([
    [2, 1, 0],
    [0, 3, 1],
    [1, 0, 4],
  ]);
  const A = fromRows([
    [-2, 0, 0],
    [0, -0.5, 6],
    [0, -6, -0.5],
  ]);
  const B = fromRows([
    [1, 3],
    [0, 0],
    [0, 1],
  ]);
  const C = fromRows([
    [1, 0, 0],
    [2, 5, 0],
  ]);
  return stateSpace({
    A: product(E, T, A, inverse(T)),
    B: product(E, T, B),
    C: multiply(C, inverse(T)),
    D: fromRows([
      [0.25, 0],
      [0, 0],
    ]),
    E,
  });
}

/** Its response from one input to one output, both counted from 0, to a unit step at time zero. */
export function stepOf(output: number, input: number, t: number): number {
  if (t < 0) return 0;
  const lag = ((1 - Math.exp(-2 * t)) / 2) * [1, 3][input];
  const ring = (6 - Math.exp(-0.5 * t) * (0.5 * Math.sin(6 * t) + 6 * Math.cos(6 * t))) / 36.25;
  return output === 0 ? lag + (input === 0 ? 0.25 : 0) : 2 * lag + 5 * input * ring;
}

/** Both outputs, with both inputs stepped to these heights. */
export const stepsAt = (
  u: readonly number[],
  t: number,
  delays = { inputs: [0, 0], outputs: [0, 0] },
): number[] =>
  [0, 1].map((i) =>
    u.reduce((sum, height, j) => {
      const since = t - delays.inputs[j] - delays.outputs[i];
      return sum + height * stepOf(i, j, Math.abs(since) < 1e-12 ? 0 : since);
    }, 0),
  );

export const largestGap = (found: ArrayLike<number>, wanted: readonly number[]): number =>
  Math.max(...wanted.map((value, k) => Math.abs(found[k] - value)));
