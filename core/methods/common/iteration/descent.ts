// Pieces of line-search descent, for any objective on matrices.
import { multiply, outer } from '../../../linalg/dense.ts';
import { combine, dot, norm, scale } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';

/** Armijo's share of the predicted decrease that a step must achieve. */
const SUFFICIENT = 1e-4;
const MOST_HALVINGS = 40;
/** A pair whose step and change of gradient are this near to orthogonal says nothing of curvature. */
const LEAST_CURVATURE = 1e-10;

/** Halves the step from `length` until the value falls enough. `slope` is the derivative along the direction. */
export function backtrack<Point extends { readonly value: number }>(
  { value, slope, length = 1 }: { value: number; slope: number; length?: number },
  tryStep: (length: number) => Point,
): (Point & { readonly length: number }) | undefined {
  for (let k = 0; k < MOST_HALVINGS && value + length * slope < value; k++, length /= 2) {
    const point = tryStep(length);
    if (point.value < value + SUFFICIENT * length * slope) return { ...point, length };
  }
  return undefined;
}

/** A matrix's entries as one column. */
export const flattened = ({ data }: Matrix): Matrix => ({ rows: data.length, cols: 1, data });

/** The BFGS update of an inverse Hessian, from a step and the change of the gradient over it. */
export function bfgsUpdate(inverse: Matrix, step: Matrix, change: Matrix): Matrix {
  const [s, y] = [flattened(step), flattened(change)];
  const curvature = dot(s, y);
  if (curvature <= LEAST_CURVATURE * norm(s) * norm(y)) return inverse;
  const Hy = multiply(inverse, y);
  const u = combine((1 + dot(y, Hy) / curvature) / (2 * curvature), s, -1 / curvature, Hy);
  return combine(1, inverse, 1, combine(1, outer(u, s), 1, outer(s, u)));
}

/** A step, and by how much the residual fell over it. */
export interface Secant {
  readonly step: Matrix;
  readonly fall: Matrix;
}

/** The two-loop recursion of L-BFGS (Nocedal, 1980), for coordinates in which the Hessian is about the identity. */
export function quasiNewton(residual: Matrix, secants: readonly Secant[]): Matrix {
  const newest = secants.at(-1);
  if (!newest) return residual;
  const { step, fall } = newest;
  const curvature = dot(step, fall);
  const weight = dot(step, residual) / curvature;
  const rest = quasiNewton(combine(1, residual, -weight, fall), secants.slice(0, -1));
  return combine(1, rest, weight - dot(fall, rest) / curvature, step);
}

/** L-BFGS remembers this many steps. */
const MEMORY = 20;

/** The direction of L-BFGS. Before any step, it is the gradient times `-firstLength`. */
export function lbfgsDirection(gradient: Matrix, secants: readonly Secant[], firstLength: number): Matrix {
  const newest = secants.at(-1);
  // The newest curvature sets the scale in which the Hessian is about the identity.
  const unit = newest ? dot(newest.step, newest.fall) / norm(newest.fall) ** 2 : firstLength;
  const scaled = secants.map(({ step, fall }) => ({ step, fall: scale(fall, unit) }));
  return quasiNewton(scale(gradient, -unit), scaled);
}

/** A step without positive curvature would spoil the descent, and is forgotten. */
export const remembered = (secants: readonly Secant[], secant: Secant): readonly Secant[] =>
  dot(secant.step, secant.fall) > 0 ? [...secants, secant].slice(-MEMORY) : secants;

/** Wolfe's share of the first slope that the slope after a step must have risen to. */
const FLATTENED = 0.9;

/** A step that meets the Armijo and Wolfe conditions, by doubling and bisection; failing that, Armijo's alone. */
export function wolfeSearch<Point extends { readonly value: number; slope(): number }>(
  { value, slope, length = 1 }: { value: number; slope: number; length?: number },
  tryStep: (length: number) => Point,
): (Point & { readonly length: number }) | undefined {
  let [short, long] = [0, Infinity];
  let best: (Point & { readonly length: number }) | undefined;
  for (let k = 0; k < MOST_HALVINGS && value + length * slope < value; k++) {
    const point = tryStep(length);
    if (point.value < value + SUFFICIENT * length * slope) {
      best = { ...point, length };
      if (point.slope() >= FLATTENED * slope) break;
      short = length;
    } else long = length;
    length = long < Infinity ? (short + long) / 2 : 2 * length;
  }
  return best;
}
