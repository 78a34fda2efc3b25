// How well an IRKA step with one input and one output is conditioned, and what stopping there costs:
// Beattie, Drmač and Gugercin, “Revisiting IRKA”. Nothing here takes a solve with the full model.
import { minus, times } from '../../../linalg/complex.ts';
import {
  complexAt,
  complexMultiply,
  complexTabulate,
  realEmbedding,
} from '../../../linalg/complex-matrix.ts';
import { inner, multiply } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { beside, norm, scale, tabulate } from '../../../linalg/matrix.ts';
import { seededRandom } from '../../../linalg/random.ts';
import type { AnyMatrix, Complex, ComplexMatrix, Matrix } from '../../../linalg/types.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import { allPoles } from '../../../models/dense-form.ts';
import type { System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import type { Bases } from '../../common/krylov/inexact-errors.ts';
import { cauchyMatrix, feedback, feedbackGap, lengthOf } from '../../common/shifts/primitive-form.ts';
import { mirrorPole } from '../../common/krylov/tangents.ts';

/** A two-sided projection onto orthonormal bases at these shifts. */
export interface Projection extends Bases {
  readonly shifts: readonly Complex[];
  readonly model: ReducedModel;
}

function extremeSingularValues(M: ComplexMatrix): [largest: number, least: number] {
  const real = realEmbedding(M);
  if (!real.data.every(Number.isFinite)) return [Infinity, 0];
  const values = kernel().singularValues(real);
  return [values[0], values.at(-1)!];
}

function condition(M: ComplexMatrix): number {
  const [largest, least] = extremeSingularValues(M);
  return largest / least;
}

/** K such that V·K has the unscaled columns (σⱼE − A)⁻¹b. */
function primitiveCoordinates({ model, shifts }: Projection): ComplexMatrix {
  const solved = Array.from(pencilOf(model).resolvents(shifts), (resolvent) => resolvent.solve(model.B));
  return { re: beside(solved.map(({ re }) => re)), im: beside(solved.map(({ im }) => im)) };
}

export interface Conditioning {
  /** κ₂ of the Cauchy matrix, whose columns are the primitive form's eigenvectors. */
  readonly cauchy: number;
  /** ‖q‖₂. */
  readonly feedback: number;
  /** κ₂ of the unscaled V. */
  readonly basis: number;
  /** κ₂(V) / cos∠(V, W), by which backward errors are magnified. */
  readonly projection: number;
  /** By (32), the poles move relatively by at most about this times a small ‖δq‖. */
  readonly poleBound: number;
}

export function conditioning(step: Projection): Conditioning {
  const { shifts, model, V, W } = step;
  const poles = allPoles(model);
  const C = cauchyMatrix(shifts, poles);
  const [largest, least] = extremeSingularValues(C);
  const weighted = complexTabulate(poles.length, poles.length, (i, j) => times(complexAt(C, i, j), poles[j]));
  const basis = condition(primitiveCoordinates(step));
  return {
    cauchy: largest / least,
    feedback: lengthOf(feedback(shifts, poles)),
    basis,
    projection: basis / kernel().singularValues(inner(W, V)).at(-1)!,
    poleBound: (largest / extremeSingularValues(weighted)[1]) * (largest / least) * Math.sqrt(poles.length),
  };
}

const POWER_STEPS = 50;

/** ‖A‖₂ from below, by the power method. */
function operatorNorm(A: AnyMatrix): number {
  let x = seededRandom(0).matrix(A.cols, 1);
  for (let k = 0; k < 2 * POWER_STEPS; k++) x = multiply(A, scale(x, 1 / norm(x)), k % 2 === 1);
  return norm(x);
}

export interface BackwardError {
  /** ε•, the stopping rule, and ε. */
  readonly gap: number;
  readonly reverseGap: number;
  /** The nearby model is (A + δb·gᵀ, b − δb, c). */
  readonly inputChange: Matrix;
  readonly g: Matrix;
  /** ‖δb‖/‖b‖ and ‖δA‖/‖A‖, each with its bound. */
  readonly input: { readonly size: number; readonly bound: number };
  readonly state: { readonly size: number; readonly bound: number };
}

/** (41) to (47), for E = I: the nearby model for which these shifts mirror the reduced poles exactly. */
export function backwardError(system: System, step: Projection): BackwardError {
  const { shifts, model, V, W } = step;
  const [poles, targets] = [allPoles(model), shifts.map((shift) => mirrorPole(shift, isDiscrete(model)))];
  const [q, f] = [poles, targets].map((placed) => feedback(shifts, placed));
  const K = primitiveCoordinates(step);
  const change = complexMultiply(
    K,
    complexTabulate(q.length, 1, (i) => minus(q[i], f[i])),
  ).re;
  const inputChange = multiply(W, multiply(inner(W, V), change));
  const g = multiply(
    V,
    kernel()
      .complexLu(K)
      .solve(
        tabulate(q.length, 1, () => 1),
        true,
      ).re,
  );
  const [gap, reverseGap] = [feedbackGap(shifts, poles, targets), feedbackGap(shifts, targets, poles)];
  const { basis, projection } = conditioning(step);
  return {
    gap,
    reverseGap,
    inputChange,
    g,
    input: { size: norm(inputChange) / norm(system.B), bound: reverseGap * projection },
    state: {
      size: (norm(inputChange) * norm(g)) / operatorNorm(system.A),
      bound: gap < 0.5 ? ((2 * gap) / (1 - 2 * gap)) * basis * projection : Infinity,
    },
  };
}
