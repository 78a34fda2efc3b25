// From subspaces to Hankel values and truncations: the framework of Wolf, Panzer and Lohmann (2013), (36) to (41).
import {
  balance,
  type Balancing,
  denseBalancing,
  NEGLIGIBLE_HANKEL,
} from '../../../analysis/gramians/balancing.ts';
import { denseGramians } from '../../../analysis/gramians/gramians.ts';
import { unstablePoles } from '../../../analysis/stability/stability.ts';
import { sylvester } from '../../../equations/dense.ts';
import { NumericalError } from '../../../errors.ts';
import { modulus } from '../../../linalg/complex.ts';
import { inner, multiply, numericalRank } from '../../../linalg/dense.ts';
import { kernel } from '../../../linalg/kernel.ts';
import { columns, identity, scaleColumns, transpose } from '../../../linalg/matrix.ts';
import { toDense } from '../../../linalg/sparse.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';
import { denseModel, lyapunovForm, massMatrix, project, type ReducedModel } from '../../../models/algebra.ts';
import { allPoles } from '../../../models/dense-form.ts';
import type { System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';
import { invariantSubspaces } from '../../../models/separate.ts';
import { isDiscrete } from '../../../models/state-space.ts';
import type { Recipe, Spaces } from './spaces.ts';

/** P ≈ R Rᵀ and Q ≈ L Lᵀ; or, for the cross Gramian, X ≈ R Lᵀ. */
export interface Factors {
  readonly R: Matrix;
  readonly L: Matrix;
  readonly cross?: boolean;
}

/** What one pair of subspaces says of the model. */
export interface Stage extends Pick<Balancing, 'values' | 'rank' | 'truncate'> {
  factors(): Factors;
  /** The unstable poles that were left out of the projected models. */
  readonly dropped: number;
  /** The stable model that is truncated, where there is one. */
  readonly intermediate?: ReducedModel;
}

export interface Variant extends Recipe {
  /** Throws `NumericalError` where the subspaces yield nothing. */
  stage(system: System, spaces: Spaces): Stage;
}

/** The stable part of a projection, and the maps from its states, and from their duals, to the full model's. */
interface Projection {
  readonly model: ReducedModel;
  readonly dropped: number;
  right(X: Matrix): Matrix;
  left(X: Matrix): Matrix;
}

/** Directions in which WᵀEV is this near to singular hold only rounding, and would give arbitrary poles. */
const SINGULAR = 1e-14;

function stableProjection(system: System, V: Matrix, W: Matrix): Projection {
  const pencil = pencilOf(system);
  const { U, values, V: Z } = kernel().svd(inner(W, pencil.applyE(V)));
  const rank = numericalRank(values, SINGULAR);
  // Sharing the inverse of WᵀEV between both sides confines its rounding errors to its weak directions.
  const weights = values.map((value) => 1 / Math.sqrt(value));
  const [T, dual] = [Z, U].map((vectors) => scaleColumns(columns(vectors, 0, rank), weights));
  const whole = denseModel({
    A: inner(dual, multiply(inner(W, pencil.applyA(V)), T)),
    B: inner(dual, inner(W, system.B)),
    C: multiply(multiply(system.C, V), T),
    D: system.D,
    sampleTime: system.sampleTime,
  });
  const offending = (poles: readonly Complex[]): Complex[] => unstablePoles(poles, isDiscrete(system));
  const dropped = offending(allPoles(whole)).length;
  if (dropped === rank) throw new NumericalError('The projection has no stable pole.');
  const stable = (poles: readonly Complex[]): boolean[] => {
    const unstable = new Set(offending(poles));
    return poles.map((pole) => !unstable.has(pole));
  };
  const part = dropped > 0 ? invariantSubspaces(whole.A, stable) : undefined;
  return {
    model: part ? project(whole, part) : whole,
    dropped,
    right: (X) => multiply(V, multiply(T, part ? multiply(part.V, X) : X)),
    left: (X) => multiply(W, multiply(dual, part ? multiply(part.W, X) : X)),
  };
}

/** Algorithm 2: the square-root method on low-rank factors. */
function fromFactors(system: System, factors: Factors, dropped: number): Stage {
  return { ...balance(system, { ...factors, residual: NaN }), factors: () => factors, dropped };
}

/** A factor of the same Gramian that is no wider than tall. */
const compressed = (Y: Matrix): Matrix => (Y.cols > Y.rows ? transpose(kernel().qr(transpose(Y)).R) : Y);

export const ADI: Variant = {
  adi: true,
  stage(system, { adi: { right, left, shifts } }) {
    const [R, L] = [right, left].map((side) => compressed(side.factor(shifts.length)));
    return fromFactors(system, { R, L }, 0);
  },
};

/** Each Lyapunov equation is projected onto its own space. */
export const RKSM: Variant = {
  adi: false,
  bases: 'separate',
  stage(system, { V, W }) {
    const [input, output] = [V, W].map((basis) => stableProjection(system, basis, basis));
    const [R, L] = [input.right(denseGramians(input.model).R), output.left(denseGramians(output.model).L)];
    return fromFactors(system, { R, L }, input.dropped + output.dropped);
  },
};

/** Both are projected onto V along W, which makes them the Gramians of one intermediate model. */
export const TWO_STEP: Variant = {
  adi: false,
  bases: 'paired',
  stage(system, { V, W }) {
    const { model, dropped, right, left } = stableProjection(system, V, W);
    const balancing = denseBalancing(model);
    const factors = (): Factors => ({ R: right(balancing.R), L: left(balancing.L) });
    return { ...balancing, factors, dropped, intermediate: model };
  },
};

/** X with A X E + E X A + B C = 0, for a small model whose A and E commute. */
function crossGramian(model: ReducedModel): Matrix {
  const form = lyapunovForm(model);
  const mass = kernel().lu(toDense(massMatrix(form)));
  const A = mass.solve(toDense(form.A));
  return sylvester(A, A, multiply(mass.solve(form.B), transpose(mass.solve(transpose(form.C), true))));
}

/** Marks the `count` values that are largest in modulus, less one where that would part a conjugate pair. */
function largest(values: readonly Complex[], count: number): boolean[] {
  const beyond = values.map(modulus).sort((a, b) => b - a)[count] ?? -1;
  const marked = values.map((value) => modulus(value) > beyond);
  if (!marked.includes(true)) throw new NumericalError('The largest Hankel values are equal.');
  return marked;
}

/** Salimbahrami (2010), (24) and (25): one Sylvester equation in place of two Lyapunov equations. */
export const CROSS_GRAMIAN: Variant = {
  adi: false,
  bases: 'paired',
  stage(system, { V, W }) {
    const { model, dropped, right, left } = stableProjection(system, V, W);
    const X = crossGramian(model);
    const values = Float64Array.from(kernel().eigenvalues(X), modulus).sort().reverse();
    return {
      values,
      rank: numericalRank(values, NEGLIGIBLE_HANKEL),
      truncate: (order) =>
        project(
          model,
          invariantSubspaces(X, (all) => largest(all, order)),
        ),
      factors: () => ({ R: right(X), L: left(identity(X.rows)), cross: true }),
      dropped,
      intermediate: model,
    };
  },
};
