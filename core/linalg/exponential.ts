import { multiply, solve } from './dense.ts';
import { add, combine, identity, norm, scale, subtract, zeros } from './matrix.ts';
import type { Matrix } from './types.ts';

/** With ‖A‖ ≤ 1/2, this Padé degree is exact to rounding (Moler and Van Loan, 2003). */
const DEGREE = 7;

export const exponential = (A: Matrix): Matrix => add(identity(A.rows), exponentialExcess(A));

/** From e^A − I to e^2A − I. */
export const squaredExcess = (excess: Matrix): Matrix => combine(2, excess, 1, multiply(excess, excess));

/** e^A − I by scaling and squaring. Without the I, slow modes of a stiff A keep their digits. */
export function exponentialExcess(A: Matrix): Matrix {
  const n = A.rows;
  const squarings = Math.max(0, Math.ceil(Math.log2(2 * norm(A))));
  const X = scale(A, 2 ** -squarings);
  let [even, odd, power, coefficient] = [identity(n), zeros(n, n), identity(n), 1];
  for (let k = 1; k <= DEGREE; k++) {
    coefficient *= (DEGREE - k + 1) / (k * (2 * DEGREE - k + 1));
    power = multiply(X, power);
    if (k % 2 === 0) even = combine(1, even, coefficient, power);
    else odd = combine(1, odd, coefficient, power);
  }
  let excess = solve(subtract(even, odd), scale(odd, 2));
  for (let k = 0; k < squarings; k++) excess = squaredExcess(excess);
  return excess;
}
