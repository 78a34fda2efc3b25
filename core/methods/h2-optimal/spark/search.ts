// SPARK (Seiwald, Castagnotto, Stykel and Lohmann, Algorithm 2): the pseudo-optimal model of order two with the
// largest norm, and so the least error. Its shifts are a ± √(a² − b), real or conjugate.
import { frequencyScale } from '../../../analysis/stability/spectrum.ts';
import { complex } from '../../../linalg/complex.ts';
import { complexConjugate, mapParts } from '../../../linalg/complex-matrix.ts';
import { inner, multiply } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import {
  beside,
  column,
  columns,
  columnVector,
  combine,
  dot,
  fromRows,
  norm,
  scale,
  scaleRows,
} from '../../../linalg/matrix.ts';
import { geometricSpace } from '../../../linalg/spacing.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import type { System } from '../../../models/model.ts';
import { atShift, type Pencil, pencilOf } from '../../../models/pencil.ts';
import type { KrylovSection } from './cure.ts';

/** The coefficients of the reduced denominator s² + 2as + b. */
export interface Pair {
  readonly a: number;
  readonly b: number;
}

export function shiftsOfPair({ a, b }: Pair): [Complex, Complex] {
  const root = Math.sqrt(Math.abs(a * a - b));
  return a * a < b ? [complex(a, root), complex(a, -root)] : [complex(a + root), complex(b / (a + root))];
}

/** The real operators F₀ = (A − σ₂E)⁻¹E(A − σ₁E)⁻¹ and F₁ = (A − σ₁E)⁻¹ + σ₂F₀, applied to a block. */
type Operators = (R: Matrix) => [Matrix, Matrix];

function withOperators<T>(pencil: Pencil, pair: Pair, use: (apply: Operators) => T): T {
  const [first, second] = shiftsOfPair(pair);
  return atShift(pencil, first, (one) => {
    const operators =
      (solveSecond: typeof one.solve): Operators =>
      (R) => {
        const X = one.solve(R);
        const F0 = solveSecond(mapParts(X, (part) => pencil.applyE(part))).re;
        return [F0, combine(-1, X.re, second.re, F0)];
      };
    if (first.im === 0) return atShift(pencil, second, (two) => use(operators(two.solve)));
    // Only the real part is used, which conjugation leaves alone.
    return use(operators((B) => one.solve('re' in B ? complexConjugate(B) : B)));
  });
}

export interface Evaluation {
  readonly pair: Pair;
  /** −‖Gr‖², with its gradient and Hessian in (a, b). */
  readonly cost: number;
  readonly gradient: Matrix;
  readonly hessian: Matrix;
  readonly section: KrylovSection;
}

/**
 * With m(j, k) the output of a chain of j operators, k of them F₁, the cost is −4a(m(1,1)² + b·m(1,0)²), and
 * ∂m(j,k)/∂a = 2j·m(j+1,k+1), ∂m(j,k)/∂b = −j·m(j+1,k).
 */
export function evaluatePair(system: System, B: Matrix, pair: Pair): Evaluation {
  const pencil = pencilOf(system);
  const { a, b } = pair;
  const chains = withOperators(pencil, pair, (apply) => {
    const lengthen = (R: Matrix): Matrix => {
      const [F0, F1] = apply(R);
      return beside([F0, columns(F1, R.cols - 1)]);
    };
    const one = lengthen(B);
    const two = lengthen(pencil.applyE(one));
    return [one, two, lengthen(pencil.applyE(two))];
  });
  const [[u, v], second, third] = chains.map((X) => multiply(system.C, X).data);
  const [ua, ub, va, vb] = [2 * second[1], -second[0], 2 * second[2], -second[1]];
  const q = v * v + b * u * u;
  const [qa, qb] = [2 * (v * va + b * u * ua), 2 * (v * vb + b * u * ub) + u * u];
  const qaa = 2 * (va * va + 8 * v * third[3] + b * (ua * ua + 8 * u * third[2]));
  const qab = 2 * (va * vb - 4 * v * third[2] + b * (ua * ub - 4 * u * third[1]) + u * ua);
  const qbb = 2 * (vb * vb + 2 * v * third[1] + b * (ub * ub + 2 * u * third[0]) + 2 * u * ub);
  const mixed = -4 * (qb + a * qab);
  const [F0B, F1B] = [column(chains[0], 0), column(chains[0], 1)];
  const root = Math.sqrt(b);
  return {
    pair,
    cost: -4 * a * q,
    gradient: columnVector([-4 * (q + a * qa), -4 * a * qb]),
    hessian: fromRows([
      [-4 * (2 * qa + a * qaa), mixed],
      [mixed, -4 * a * qbb],
    ]),
    // In this basis S is evenly scaled, and Γ is a multiple of the identity.
    section: {
      V: beside([F1B, scale(F0B, root)]),
      S: fromRows([
        [2 * a, root],
        [-root, 0],
      ]),
      L: fromRows([[-1, 0]]),
    },
  };
}

/** The slope and curvature of −log(−cost) in (log a, log b), in which no tolerance depends on units. */
function logModel({ pair: { a, b }, cost, gradient, hessian }: Evaluation): { g: Matrix; H: Matrix } {
  const g = scaleRows(gradient, [-a / cost, -b / cost]);
  const entry = (i: number, j: number): number =>
    (-[a, b][i] * [a, b][j] * hessian.data[i + 2 * j]) / cost +
    g.data[i] * g.data[j] +
    (i === j ? g.data[i] : 0);
  return { g, H: fromRows([0, 1].map((i) => [entry(i, 0), entry(i, 1)])) };
}

/** The Newton step, with the Hessian shifted until it is definite and the step within the radius. */
function trustedStep(g: Matrix, H: Matrix, radius: number): Matrix {
  const { values, vectors } = kernel().symmetricEigen(H);
  const along = inner(vectors, g);
  const stepFor = (shift: number): Matrix =>
    multiply(
      vectors,
      scaleRows(
        along,
        values.map((value) => -1 / (value + shift)),
      ),
    );
  if (values[0] > 0 && norm(stepFor(0)) <= radius) return stepFor(0);
  let excess = norm(g) / radius;
  const least = Math.max(0, -values[0]);
  for (let k = 0; k < 30 && norm(stepFor(least + excess / 2)) <= radius; k++) excess /= 2;
  return stepFor(least + excess);
}

export interface Search {
  readonly point: Evaluation;
  readonly radius: number;
}

const LARGEST_RADIUS = 4;
/** A predicted gain in the logarithm of the cost below this cannot be told from rounding. */
const UNMEASURABLE = 1e-13;

export const beginSearch = (point: Evaluation): Search => ({ point, radius: 1 });

/** How far from stationary a point is. A model that is zero here has nothing to gain. */
export const slopeOf = (point: Evaluation): number => (point.cost < 0 ? norm(logModel(point).g) : 0);

/** One trust-region step. */
export function improve(system: System, B: Matrix, { point, radius }: Search): Search {
  if (slopeOf(point) === 0) return { point, radius };
  const { g, H } = logModel(point);
  const step = trustedStep(g, H, radius);
  const trial = evaluatePair(system, B, {
    a: point.pair.a * Math.exp(step.data[0]),
    b: point.pair.b * Math.exp(step.data[1]),
  });
  const predicted = -dot(g, step) - dot(step, multiply(H, step)) / 2;
  const agreement = predicted < UNMEASURABLE ? 1 : Math.log(trial.cost / point.cost) / predicted;
  if (!(agreement > 0.1)) return { point, radius: norm(step) / 4 };
  return { point: trial, radius: agreement > 0.75 ? Math.min(2 * radius, LARGEST_RADIUS) : radius };
}

const STARTS_PER_DECADE = 1.5;

/** The best of several double shifts across the model's frequencies: one fixed start often finds a poor optimum. */
export function bestStart(system: System, B: Matrix): Evaluation {
  const { low, high } = frequencyScale(system);
  const count = 2 + Math.floor(STARTS_PER_DECADE * Math.log10(high / low));
  const pencil = pencilOf(system);
  const candidates = geometricSpace(low, high, count);
  const gains = Array.from(pencil.resolvents(candidates.map((a) => complex(a))), (resolvent, k) => {
    const X = resolvent.solve(B).re;
    const [first, second] = [X, resolvent.solve(pencil.applyE(X)).re].map(
      (part) => multiply(system.C, part).data[0],
    );
    const a = candidates[k];
    return a * ((a * second - first) ** 2 + (a * second) ** 2);
  });
  const a = candidates[gains.indexOf(Math.max(...gains))];
  return evaluatePair(system, B, { a, b: a * a });
}
