// Coordinates on the stable models near a given one, in which length is H2 distance to first order.
// Around a balanced (A, B, C) with Gramians Σ, the models are (A − δB·BᵀΣ⁻¹, B + δB, C + δC), and the coordinates
// are Σ^½·[δB δCᵀ]. This is the pole placement form Σ − qeᵀ of Beattie, Drmač and Gugercin, for any number of
// inputs and in a well-conditioned basis. Poles meet and part smoothly in it, and need no matching.
import { denseBalancing } from '../../../analysis/gramians/balancing.ts';
import { stability } from '../../../analysis/stability/stability.ts';
import { solveSchur } from '../../../equations/dense.ts';
import { inner, multiply, outer, solve } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import {
  add,
  beside,
  columns,
  dot,
  identity,
  norm,
  scale,
  scaleColumns,
  scaleRows,
  subtract,
  transpose,
} from '../../../linalg/matrix.ts';
import { transposedSchur } from '../../../linalg/quasi-triangular.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { memoize } from '../../../memo.ts';
import { denseModel, lyapunovForm, project, type ReducedModel } from '../../../models/algebra.ts';
import { denseForm } from '../../../models/dense-form.ts';
import { isDiscrete } from '../../../models/state-space.ts';

/** `lyapunovForm` of a small model, without E. It takes mirrored poles to mirrored poles. */
export function continuousForm(model: ReducedModel): ReducedModel {
  return isDiscrete(model) ? denseModel(denseForm(lyapunovForm(model))) : model;
}

/** The inverse of `continuousForm`, with the feedthrough and the sample time of `like`. */
export function inDomainOf(like: Pick<ReducedModel, 'D' | 'sampleTime'>, form: ReducedModel): ReducedModel {
  const { D, sampleTime } = like;
  // The very same model keeps its Schur form.
  if (sampleTime === undefined) return form.D === D ? form : denseModel({ ...form, D });
  const unit = identity(form.A.rows);
  const gap = subtract(unit, form.A);
  const [A, B] = [solve(gap, add(unit, form.A)), scale(solve(gap, form.B), Math.SQRT2)];
  return denseModel({ A, B, C: form.C, D, sampleTime });
}

export interface Chart {
  /** Continuous, stable and balanced. */
  readonly centre: ReducedModel;
  readonly hankel: Float64Array;
}

const toPower = ({ hankel }: Chart, exponent: number): Float64Array =>
  hankel.map((value) => value ** exponent);

/** The two blocks of coordinates side by side, with their rows weighted by a power of Σ. */
const joined = (chart: Chart, input: Matrix, output: Matrix, exponent: number): Matrix =>
  scaleRows(beside([input, output]), toPower(chart, exponent));

/** δB and δCᵀ. */
function changesAt(chart: Chart, coordinates: Matrix): [Matrix, Matrix] {
  const both = scaleRows(coordinates, toPower(chart, -0.5));
  return [columns(both, 0, chart.centre.B.cols), columns(both, chart.centre.B.cols)];
}

export function modelAt(chart: Chart, coordinates: Matrix): ReducedModel {
  const { A, B, C, D } = chart.centre;
  const [input, output] = changesAt(chart, coordinates);
  return denseModel({
    A: subtract(A, scaleColumns(outer(input, B), toPower(chart, -1))),
    B: add(B, input),
    C: add(C, transpose(output)),
    D,
  });
}

export interface NewChart {
  readonly chart: Chart;
  /** Carries a vector over from the chart in which `modelAt` made this one's centre. */
  carry(from: Chart, vector: Matrix): Matrix;
}

/** The chart around a continuous model; undefined if that is unstable, or not minimal but for rounding. */
export const chartAround = memoize((model: ReducedModel): NewChart | undefined => {
  if (!stability(model).stable) return undefined;
  const balancing = denseBalancing(model);
  if (balancing.rank < model.A.rows) return undefined;
  const { V, W } = balancing.bases(model.A.rows);
  const chart = { centre: project(model, { V, W }), hankel: balancing.values };
  return {
    chart,
    carry(from, vector) {
      const [input, output] = changesAt(from, vector);
      return joined(chart, inner(W, input), inner(V, output), 0.5);
    },
  };
});

export const centreNorm = (chart: Chart): number => norm(scaleColumns(chart.centre.C, toPower(chart, 0.5)));

/** What the centre H learns from a model that interpolates G at its mirrored poles. */
export interface Survey {
  /** The interpolant's coordinates: the plain step. */
  readonly offset: Matrix;
  /** With Hermite interpolation, minus half the gradient of ‖G − H‖²: the Gauss–Newton step. */
  readonly downhill: Matrix;
  /** ⟨G, H⟩. */
  readonly overlap: number;
  /** The best model with the centre's A and B. It interpolates G at the mirrored poles. */
  readonly refitted: ReducedModel;
  /** The H2 distance from the centre to `refitted`. */
  readonly refit: number;
}

/** The interpolant, stable or not, has the same cross Gramians with the centre as G has. */
export function survey(chart: Chart, interpolant: ReducedModel): Survey {
  const { A, B, C } = chart.centre;
  const [theirs, ours] = [interpolant.A, A].map((M) => kernel().schur(M));
  const X = solveSchur(theirs, ours, outer(interpolant.B, B), true);
  const Y = solveSchur(transposedSchur(theirs), ours, inner(interpolant.C, C), false);
  const T = scaleColumns(X, toPower(chart, -1));
  const bestC = multiply(interpolant.C, T);
  const output = transpose(subtract(bestC, C));
  const gap = subtract(interpolant.B, multiply(T, B));
  return {
    offset: joined(chart, solve(T, gap), output, 0.5),
    downhill: joined(chart, scaleRows(inner(Y, gap), toPower(chart, -1)), output, 0.5),
    overlap: dot(multiply(interpolant.C, X), C),
    refitted: denseModel({ ...chart.centre, C: bestC }),
    refit: norm(scaleRows(output, toPower(chart, 0.5))),
  };
}
