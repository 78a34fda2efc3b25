// Descent on the H2 error over the basis V of a structured projection: Cheng, Section 3.
import { h2Error, h2Scale, roundingNoise } from '../../../analysis/norms/h2.ts';
import { lyapunov, solveSchur } from '../../../equations/dense.ts';
import { sparseSylvesterPair } from '../../../equations/sparse-sylvester.ts';
import { InputError, unlessBreakdown } from '../../../errors.ts';
import { inner, inverse, multiply, outer, product, solve } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { add, combine, dot, identity, norm, scale, subtract, transpose } from '../../../linalg/matrix.ts';
import { isSparse } from '../../../linalg/sparse.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { memoize } from '../../../memo.ts';
import { project } from '../../../models/algebra.ts';
import type { System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';
import type { Outcome, RunContext } from '../../method.ts';
import { lbfgsDirection, remembered, type Secant, wolfeSearch } from '../../common/iteration/descent.ts';
import { type Advance, iterate } from '../../common/iteration/iterate.ts';
import { type CertifiedStructure, type Structure, structuredProjection } from './structure-matrix.ts';

/** J, equation (17). Infinite where V has lost rank or the model is undamped. From Gramian factors, since traces cancel. */
export function projectionCost(structure: Structure, V: Matrix): number {
  return unlessBreakdown(
    () => h2Error(structure.system, structuredProjection(structure, V)).value ** 2,
    Infinity,
  );
}

const schurPair = memoize((A: Matrix) => [A, transpose(A)].map((M) => kernel().schur(M)));

/** P₁₂ and Q₁₂. A dense A is brought to Schur form once, for all steps. */
function crossGramians(system: System, Ar: Matrix, R: Matrix, Q: Matrix): { X: Matrix; Y: Matrix } {
  if (isSparse(system.A)) return sparseSylvesterPair(pencilOf(system), Ar, R, Q);
  const [[plain, transposed], small] = [schurPair(system.A), kernel().schur(Ar)];
  return { X: solveSchur(plain, small, R, true), Y: solveSchur(transposed, small, Q, false) };
}

/** Γ = ∇J, equations (18) and (19). */
export function projectionGradient({ system, X }: Structure, V: Matrix): Matrix {
  const { A, B, C } = system;
  const weighted = (M: Matrix): Matrix => (X ? multiply(X, M) : M);
  const metric = inverse(inner(V, weighted(V)));
  const W = multiply(weighted(V), metric);
  const { A: Ar, B: Br, C: Cr } = project(system, { V, W });
  const { X: P12, Y: Q12 } = crossGramians(system, Ar, outer(B, Br), scale(inner(C, Cr), -1));
  const [P22, Q22] = [lyapunov(Ar, outer(Br, Br)), lyapunov(transpose(Ar), inner(Cr, Cr))];
  const S = add(inner(P12, Q12), multiply(P22, Q22));
  const F = add(multiply(multiply(A, V), S), multiply(B, add(inner(B, Q12), inner(Br, Q22))));
  const WF = inner(W, F);
  const throughW = subtract(multiply(weighted(subtract(F, multiply(V, WF))), metric), outer(W, WF));
  const throughV = add(outer(inner(A, W), S), inner(C, subtract(multiply(Cr, P22), multiply(C, P12))));
  return combine(2, throughW, 2, throughV);
}

/** A curve from V, as its point and its velocity at each step length. */
type Curve = (length: number) => { readonly V: Matrix; readonly velocity: Matrix };

const line =
  (V: Matrix, direction: Matrix): Curve =>
  (length) => ({ V: combine(1, V, length, direction), velocity: direction });

/** Equation (45), along which VᵀV is constant. */
export function cayleyCurve(V: Matrix, gradient: Matrix): Curve {
  const [M, K] = [inner(V, V), inner(gradient, gradient)];
  const [MK, VK] = [multiply(M, K), multiply(V, K)];
  return (tau) => {
    const N = combine(1, identity(V.cols), tau ** 2 / 4, MK);
    const right = solve(N, M);
    const left = combine(1, gradient, tau / 2, VK);
    return {
      V: combine(1, V, -tau, multiply(left, right)),
      velocity: combine(
        tau ** 2 / 2,
        product(left, solve(N, MK), right),
        -1,
        multiply(combine(1, gradient, tau, VK), right),
      ),
    };
  };
}

export interface ProjectionOptions {
  readonly algorithm: 'lbfgs' | 'gradient' | 'cayley';
  readonly step?: number;
  readonly tol: number;
  readonly maxIter: number;
}

interface Point {
  readonly V: Matrix;
  readonly value: number;
  readonly gradient: Matrix;
  /** Of the last step. */
  readonly length?: number;
  readonly secants: readonly Secant[];
}

/** In a long, flat valley the gradient stays large while nothing is gained, so the gain over this many steps counts too. */
const PLATEAU = 50;

/** A first step of this length would remove the whole error if the slope held. */
const boldLength = ({ value, gradient }: Point): number => value / norm(gradient) ** 2;

function search(structure: Structure, from: Point, curve: Curve, length: number): Point | undefined {
  const slope = dot(from.gradient, curve(0).velocity);
  const gradientAt = memoize((V: Matrix) => projectionGradient(structure, V));
  const found = wolfeSearch({ value: from.value, slope, length }, (trial) => {
    const { V, velocity } = curve(trial);
    return { V, value: projectionCost(structure, V), slope: () => dot(gradientAt(V), velocity) };
  });
  return (
    found && {
      V: found.V,
      value: found.value,
      gradient: gradientAt(found.V),
      length: found.length,
      secants: [],
    }
  );
}

function quasiNewtonStep(structure: Structure, from: Point): Point | undefined {
  const { V, gradient, secants } = from;
  const next = search(structure, from, line(V, lbfgsDirection(gradient, secants, boldLength(from))), 1);
  if (!next) return secants.length > 0 ? quasiNewtonStep(structure, { ...from, secants: [] }) : undefined;
  const secant = { step: subtract(next.V, V), fall: subtract(next.gradient, gradient) };
  return { ...next, secants: remembered(secants, secant) };
}

/** Algorithm 1 or 2, with a fixed step or a line search. */
function paperStep(
  structure: Structure,
  from: Point,
  { algorithm, step }: ProjectionOptions,
): Point | undefined {
  const curve =
    algorithm === 'cayley' ? cayleyCurve(from.V, from.gradient) : line(from.V, scale(from.gradient, -1));
  if (step === undefined)
    return search(structure, from, curve, from.length ? 2 * from.length : boldLength(from));
  return pointAt(structure, curve(step).V);
}

function pointAt(structure: Structure, V: Matrix): Point | undefined {
  const value = projectionCost(structure, V);
  return Number.isFinite(value)
    ? { V, value, gradient: projectionGradient(structure, V), secants: [] }
    : undefined;
}

export function descendOnBasis(
  structure: CertifiedStructure,
  options: ProjectionOptions,
  context: RunContext,
  start: () => Matrix,
): Outcome {
  const size = h2Scale(structure.system);
  return iterate(options, context, {
    measure: 'Gradient or recent gain, relative to the error',
    start(): Point {
      const first = pointAt(structure, start());
      if (first) return first;
      throw new InputError(
        'The starting basis gives an undamped model, whose error is infinite. Try another start.',
      );
    },
    step(from, history): Advance<Point> {
      const next =
        options.algorithm === 'lbfgs'
          ? quasiNewtonStep(structure, from)
          : paperStep(structure, from, options);
      const point = next ?? from;
      const { V, value, gradient } = point;
      // The share of the error that turning the basis by one radian would remove, if the slope held.
      const slope = value === 0 ? 0 : (norm(gradient) * norm(V)) / (2 * value * Math.sqrt(V.cols));
      const error = Math.sqrt(value) / size;
      const earlier = options.algorithm === 'lbfgs' ? history.at(-PLATEAU)?.error : undefined;
      const change = Math.min(slope, earlier ? 1 - error / earlier : Infinity);
      const outcome = structure.describe(structuredProjection(structure, V));
      const figures = { outcome, state: point, change, error };
      if (next || change <= options.tol) return figures;
      // No step helps. That is convergence if the gain on offer is lost in the rounding of the error itself.
      const hidden =
        options.step === undefined &&
        change ** 2 * Math.sqrt(value) <= 2 * roundingNoise(structure.system) * size;
      return {
        ...figures,
        ...(hidden ? { verdict: 'converged', note: 'At the limit of rounding' } : { verdict: 'stalled' }),
      };
    },
  });
}
