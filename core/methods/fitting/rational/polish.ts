// Variable projection: Levenberg–Marquardt on the poles, with the residues eliminated (Golub and Pereyra, 1973).
import { complex } from '../../../linalg/complex.ts';
import { inner, multiply, outer } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { columnVector, transpose, zeros } from '../../../linalg/matrix.ts';
import { residualOf, triangularInverse } from '../../../linalg/span.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import { offsetsOf, type Poles, slopesAt } from './basis.ts';
import { FURTHEST, type Problem, type Solution, solve } from './problem.ts';
import { leastDecay } from './relocate.ts';

/** A parameter moves the fit by the sum over its terms of `factor` · Ψ's column `slope` · X's row `row`. */
interface Term {
  readonly parameter: number;
  readonly slope: number;
  readonly row: number;
  readonly factor: number;
}

/** The parameters of a pole a + ib are ln|a| and, for a pair, b/|a|. */
const termsOf = (poles: Poles): Term[] =>
  offsetsOf(poles).flatMap((j, k) => {
    const { re: a, im } = poles[k];
    const first = { parameter: j, slope: j, row: j, factor: a };
    if (im === 0) return [first];
    return [
      first,
      { parameter: j, slope: j + 1, row: j + 1, factor: a },
      { parameter: j + 1, slope: j + 1, row: j, factor: -a },
      { parameter: j + 1, slope: j, row: j + 1, factor: a },
    ];
  });

/** JᵀJ, and Jᵀ times the residual, which is minus half the cost's gradient. J itself is never formed. */
export function linearised(problem: Problem, fit: Solution): { curvature: Matrix; descent: Float64Array } {
  const { poles, Φ, span, X, residual } = fit;
  const slopes = slopesAt(problem, poles);
  const Ψ = residualOf(Φ, span.fit(slopes), slopes);
  const [P, S, W] = [inner(Ψ, Ψ), outer(X, X), outer(inner(Ψ, residual), X)].map(({ data }) => data);
  const n = Ψ.cols;
  const [curvature, descent, terms] = [zeros(n, n), new Float64Array(n), termsOf(poles)];
  for (const { parameter, slope, row, factor } of terms) {
    descent[parameter] += factor * W[slope + row * n];
    for (const other of terms) {
      curvature.data[other.parameter + parameter * n] +=
        factor * other.factor * P[other.slope + slope * n] * S[other.row + row * (n + 1)];
    }
  }
  return { curvature, descent };
}

/** The distance between the samples on either side of a frequency, or zero outside them. */
export function spacingAt(omega: Float64Array, frequency: number): number {
  let [low, high] = [0, omega.length - 1];
  if (frequency < omega[low] || frequency > omega[high]) return 0;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (omega[middle] <= frequency) low = middle;
    else high = middle;
  }
  return omega[high] - omega[low];
}

/** A resonance is not made sharper than this share of the spacing, since it could then hide between samples. */
const SHARPEST = 0.1;
/** In one step ln|a| changes by at most this. */
const LONGEST_STEP = 2;
/** A pair keeps this share of its real part from the real axis, where its two columns would become one. */
const LEAST_OPENING = 1e-4;

function leastFor(omega: Float64Array, { re, im }: Complex): number {
  return Math.max(leastDecay(omega, im), im > 0 ? Math.min(-re, SHARPEST * spacingAt(omega, im)) : 0);
}

export function moved(omega: Float64Array, poles: Poles, step: ArrayLike<number>): Poles {
  return offsetsOf(poles).map((j, k) => {
    const { re, im } = poles[k];
    const growth = Math.exp(Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, step[j])));
    const decay = Math.min(FURTHEST, Math.max(leastFor(omega, poles[k]), -re * growth));
    if (im === 0) return complex(-decay);
    const frequency = Math.min(FURTHEST, Math.abs(im - re * step[j + 1]));
    return complex(-decay, Math.max(LEAST_OPENING * decay, frequency));
  });
}

/** The parameters that lie at a limit and are drawn beyond it. */
function blocked(omega: Float64Array, poles: Poles, descent: Float64Array): Set<number> {
  const isBlocked = (j: number, k: number): boolean =>
    descent[j] > 0 ? -poles[k].re >= FURTHEST : -poles[k].re <= leastFor(omega, poles[k]);
  return new Set(offsetsOf(poles).filter(isBlocked));
}

/** Undefined where rounding has left the damped curvature indefinite. */
function dampedStep(
  { curvature, descent }: ReturnType<typeof linearised>,
  fixed: ReadonlySet<number>,
  damping: number,
): Float64Array | undefined {
  const n = descent.length;
  const data = curvature.data.slice();
  for (let j = 0; j < n; j++) data[j * (n + 1)] += damping;
  for (const j of fixed) for (let i = 0; i < n; i++) data[i + j * n] = data[j + i * n] = Number(i === j);
  const L = data.every(Number.isFinite) ? kernel().cholesky({ rows: n, cols: n, data }) : undefined;
  if (!L) return undefined;
  const inverse = triangularInverse(transpose(L));
  const right = columnVector(descent.map((value, j) => (fixed.has(j) ? 0 : value)));
  return multiply(inverse, inner(inverse, right)).data;
}

/** The damping is this share of the cost at first. */
const FIRST_DAMPING = 1e-3;
const MOST_REFUSALS = 6;

export interface Effort {
  readonly steps: number;
  /** It ends once a step lowers the cost by less than this share. */
  readonly gain: number;
  /** And once the error is down to this. */
  readonly enough?: number;
}

/** Never raises the cost. */
export function polish(problem: Problem, start: Solution, { steps, gain, enough = 0 }: Effort): Solution {
  const { omega } = problem.samples;
  let [fit, damping] = [start, FIRST_DAMPING];
  for (let count = 0; count < steps && fit.error > enough && fit.poles.length > 0; count++) {
    const before = fit;
    const model = linearised(problem, before);
    const fixed = blocked(omega, before.poles, model.descent);
    for (let refusals = 0; fit === before && refusals < MOST_REFUSALS; refusals++) {
      const step = dampedStep(model, fixed, damping * before.cost);
      const trial = step && solve(problem, moved(omega, before.poles, step));
      if (trial && trial.cost < before.cost) [fit, damping] = [trial, damping / 4];
      else damping *= 10;
    }
    if (fit.cost > (1 - gain) * before.cost) break;
  }
  return fit;
}
