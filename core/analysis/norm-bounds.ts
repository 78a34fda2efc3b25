// Bounds on the norms of C(sE − A)⁻¹F for a strictly dissipative model: Panzer, Wolf and Lohmann (2013), Theorems 1, 2.
import type { Cholesky } from '../linalg/definite.ts';
import { inner, multiply, outer, spectralNorm, triangularFactor } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { add, column, columns, dot, norm, place, transpose, zeros } from '../linalg/matrix.ts';
import { range } from '../linalg/spacing.ts';
import type { Matrix } from '../linalg/types.ts';
import { pencilOf } from '../models/pencil.ts';
import { progress } from '../progress.ts';
import type { DissipativeForm } from './dissipativity.ts';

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
