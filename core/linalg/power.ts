import { norm, scale } from './matrix.ts';
import { seededRandom } from './random.ts';
import type { Matrix } from './types.ts';

const POWER_STEPS = 8;

/** The spectral radius of an operator, to within a small factor, by the power method. */
export function growthRate(order: number, apply: (x: Matrix) => Matrix): number {
  let x = seededRandom(0).matrix(order, 1);
  const rates: number[] = [];
  for (let k = 0; k < POWER_STEPS; k++) {
    x = apply(scale(x, 1 / (norm(x) || 1)));
    rates.push(norm(x));
  }
  // A second-order model in first-order form alternates between two rates.
  return Math.sqrt(rates.at(-1)! * rates.at(-2)!);
}
