// Bounds on the norms of C(sE − A)⁻¹F for a strictly dissipative model: Panzer, Wolf and Lohmann (2013), Theorems 1, 2.
import { type Cholesky, largestEigenvalue } from '../../linalg/definite.ts';
import { inner, multiply, outer, spectralNorm, triangularFactor } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { add, at, column, columns, dot, norm, place, transpose, zeros } from '../../linalg/matrix.ts';
import { seededRandom } from '../../linalg/random.ts';
import { range } from '../../linalg/spacing.ts';
import { diagonalOf, forEachEntry, sparseDiagonal } from '../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import type { System } from '../../models/model.ts';
import { pencilOf } from '../../models/pencil.ts';
import { progress } from '../../progress.ts';

export interface DissipativeForm {
  /** The realisation. It has the states of `source`, whose equations it combines. */
  readonly system: System;
  /** The model's first-order form, in which to solve. */
  readonly source: System;
  /** The factors of E and of S = −(A + Aᵀ). */
  readonly factors: Readonly<Record<'E' | 'S', Cholesky>>;
  /** μ < 0, never below the truth: without input, the square root of the energy xᵀEx decays at least like e^{μt}. */
  readonly mu: number;
  /** Of a second-order model: the α of the realisation, and the α* below which it must lie. */
  readonly alpha?: { readonly value: number; readonly limit: number };
}

export type Norms = Readonly<Record<'h2' | 'hinf', number>>;

/** A tall matrix, with a map that is applied to it a column at a time to save memory. */
type Mapped = readonly [X: Matrix, map?: (x: Matrix) => Matrix];

/** Short matrices whose columns have the same inner products as the blocks have in the inverse of the factored matrix. */
export function whitened(factor: Cholesky, blocks: readonly Mapped[]): Matrix[] {
  const starts = blocks.reduce((ends, [X]) => [...ends, ends.at(-1)! + X.cols], [0]);
  const all = zeros(blocks[0][0].rows, starts.at(-1)!);
  blocks.forEach(([X, map], k) => {
    for (const j of range(X.cols)) {
      progress('Bounding the error', (starts[k] + j) / all.cols);
      place(all, factor.whiten(map ? map(column(X, j)) : column(X, j)), 0, starts[k] + j);
    }
  });
  const R = triangularFactor(all);
  return blocks.map((_, k) => columns(R, starts[k], starts[k + 1]));
}

/** Q̂ = Z·core·Zᵀ, which stands in for the observability Gramian. */
export interface GramianGuess {
  readonly Z: Matrix;
  readonly core: Matrix;
}

/** The paper's constants, or sharper ones that hold by the same proof. */
export type Constants = 'sharp' | 'paper';

/** k₂: the largest eigenvalue, against E, of the residual AᵀQ̂E + EQ̂A + CᵀC. */
export function residualSize(form: DissipativeForm, { Z, core }: GramianGuess, constants: Constants): number {
  const pencil = pencilOf(form.system);
  const [AZ, EZ, C] = whitened(form.factors.E, [
    [Z, (z) => pencil.applyA(z, true)],
    [Z, (z) => pencil.applyE(z)],
    [transpose(form.system.C)],
  ]);
  const half = outer(multiply(AZ, core), EZ);
  const { values } = kernel().symmetricEigen(add(add(half, transpose(half)), outer(C, C)));
  const rounding = Number.EPSILON * (2 * norm(half) + dot(C, C));
  return rounding + Math.max(0, values.at(-1)!, constants === 'paper' ? -values[0] : 0);
}

/** Theorem 1, from k₁ = tr(FᵀQ̂F), k₂, and F whitened by E. */
export function h2Bound(mu: number, k1: number, k2: number, F: Matrix, constants: Constants): number {
  const energy = constants === 'paper' ? F.cols * spectralNorm(F) ** 2 : dot(F, F);
  return Math.sqrt(Math.max(0, k1) + (k2 * energy) / (-2 * mu));
}

/** Theorem 2, from Cᵀ and F whitened by S. */
export const hinfBound = (C: Matrix, F: Matrix): number =>
  spectralNorm(inner(C, F)) + spectralNorm(C) * spectralNorm(F);

/** Both bounds, with Q̂ = 0. */
export function normBounds({ system, factors, mu }: DissipativeForm, F: Matrix): Norms {
  const C = transpose(system.C);
  return {
    h2: h2Bound(mu, 0, spectralNorm(factors.E.whiten(C)) ** 2, factors.E.whiten(F), 'sharp'),
    hinf: hinfBound(factors.S.whiten(C), factors.S.whiten(F)),
  };
}

/** Even a well-conditioned model loses about this share in the products and sums that follow. */
const LEAST_ROUNDING = 1e-13;
const SOFTEST_STEPS = 6;
const PROBES = 6;

/**
 * A diagonal W with 2|y|ᵀ|A||x| ≤ xᵀWx + yᵀWy. That holds for any positive sizes of the states, and is sharp for the
 * sizes that they have in vectors of unit S-norm, which a few random ones show.
 */
function roundingWeights(A: AnyMatrix, S: Cholesky): AnyMatrix {
  const probes = S.whitenTransposed(seededRandom(0).matrix(A.rows, PROBES));
  const sizes = diagonalOf(A).map((entry, i) =>
    Math.sqrt(range(PROBES).reduce((sum, k) => sum + at(probes, i, k) ** 2, -PROBES / (2 * entry))),
  );
  const weights = new Float64Array(A.rows);
  forEachEntry(A, (i, j, value) => {
    weights[i] += (Math.abs(value) * sizes[j]) / (2 * sizes[i]);
    weights[j] += (Math.abs(value) * sizes[i]) / (2 * sizes[j]);
  });
  return sparseDiagonal(weights);
}

/**
 * How far rounding each entry of A once can move the transfer function, as assembling σE − A does. That is about 10⁻³
 * of the peak in a finely meshed beam. With ‖S^-½·δA·S^-½‖ = η, it follows from ‖(sE − A)⁻¹F‖_S ≤ 2‖F‖_S⁻¹ and from the
 * energy balance ∫xᵀSx dt = tr(BᵀE⁻¹B). Infinite where rounding could undo dissipativity itself.
 */
export const roundingAllowance = memoize(({ system, factors }: DissipativeForm): Norms => {
  const { A, B, C } = system;
  const weights = roundingWeights(A, factors.S);
  const softest = largestEigenvalue(
    A.rows,
    (x) => factors.S.whiten(multiply(weights, factors.S.whitenTransposed(x))),
    SOFTEST_STEPS,
  );
  const eta = LEAST_ROUNDING + (Number.EPSILON / 2) * (softest.value + softest.shortfall);
  if (!(2 * eta < 1)) return { h2: Infinity, hinf: Infinity };
  const gain = (2 * eta * spectralNorm(factors.S.whiten(transpose(C)))) / (1 - 2 * eta);
  return { h2: gain * norm(factors.E.whiten(B)), hinf: 2 * gain * spectralNorm(factors.S.whiten(B)) };
});
