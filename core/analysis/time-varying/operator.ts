// Norms of the map from the inputs to the outputs of a number of steps, from rest. With a second model, of the difference.
import { allButRounding, checkBounded, truncateFactor } from '../../equations/recursion.ts';
import { largestEigenvalue } from '../../linalg/definite.ts';
import { inner, multiply, spectralNorm } from '../../linalg/dense.ts';
import { add, beside, block, norm, stacked, subtract, tabulate, zeros } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { storedValues } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import type { TimeVarying } from '../../models/model.ts';
import { orderOf, respond, stepOf } from '../../models/time-varying/sequence.ts';
import { progress } from '../../progress.ts';
import type { Figure } from '../results.ts';
import { noFactor } from './gramians.ts';

export type Operands = readonly [TimeVarying] | readonly [TimeVarying, TimeVarying];

const firstLessSecond = (terms: readonly Matrix[]): Matrix => terms.reduce((a, b) => subtract(a, b));

/** The Frobenius norm over √steps, which tends to the H2 norm. A joint Gramian factor keeps a small error's digits. */
export function meanEnergy(models: Operands, steps: number): number {
  let [factors, total] = [models.map(noFactor), 0];
  for (const k of range(steps)) {
    progress('Computing the H2 norm', k / steps);
    const now = models.map((model) => stepOf(model, k));
    const seen = firstLessSecond(now.map(({ C, D }, i) => beside([multiply(C, factors[i]), D])));
    total = Math.hypot(total, norm(seen));
    const grown = stacked(now.map(({ A, B }, i) => beside([multiply(A, factors[i]), B])));
    const { factor } = truncateFactor(grown, allButRounding);
    factors = models.map((model, i) => block(factor, i * orderOf(models[0]), 0, orderOf(model), factor.cols));
  }
  return total / Math.sqrt(steps);
}

/** The transposed map, on the outputs of all steps stacked. */
function respondBackwards(model: TimeVarying, steps: number, outputs: Matrix): Matrix {
  const p = outputs.rows / steps;
  let costate = zeros(orderOf(model), 1);
  const inputs = range(steps)
    .reverse()
    .map((k) => {
      const [{ A, B, C, D }, y] = [stepOf(model, k), block(outputs, k * p, 0, p, 1)];
      const u = add(inner(B, costate), inner(D, y));
      costate = add(inner(A, costate), inner(C, y));
      return u;
    });
  return stacked(inputs.reverse());
}

/** The whole matrix of the map is formed if it has at most this many rows and columns, and costs at most this much. */
const MOST_LINES = 600;
const MOST_WORK = 2e9;
const LANCZOS_STEPS = 40;

/** The 2-norm, which tends to the H∞ norm. */
export function largestGain(models: Operands, steps: number): Figure {
  const { A, B, C } = stepOf(models[0], 0);
  const [m, width] = [B.cols, steps * B.cols];
  const apply = (input: (k: number) => Matrix): Matrix => {
    progress('Computing the H∞ norm');
    const outputs = firstLessSecond(models.map((model) => stacked(respond(model, steps, input))));
    checkBounded(outputs);
    return outputs;
  };
  if (Math.max(width, steps * C.rows) <= MOST_LINES && steps * width * storedValues(A).length <= MOST_WORK) {
    const whole = apply((k) => tabulate(m, width, (i, j) => Number(j === k * m + i)));
    return { value: spectralNorm(whole), quality: 'exact' };
  }
  const { value } = largestEigenvalue(
    width,
    (u) => {
      const y = apply((k) => block(u, k * m, 0, m, 1));
      return firstLessSecond(models.map((model) => respondBackwards(model, steps, y)));
    },
    LANCZOS_STEPS,
  );
  return {
    value: Math.sqrt(Math.max(value, 0)),
    quality: 'estimate',
    note: 'By Lanczos iteration, from below.',
  };
}
