// The factorisation G − Gr = G⊥·G̃ and its bounds: Panzer, Wolf and Lohmann (2013), (14) and Theorems 3 and 4.
import { hinfCeiling } from '../../../analysis/norms/hinf.ts';
import {
  type Constants,
  type DissipativeForm,
  type GramianGuess,
  h2Bound,
  hinfBound,
  type Norms,
  residualSize,
  roundingAllowance,
  whitened,
} from '../../../analysis/bounds/norm-bounds.ts';
import { inner, leastSquares, multiply, spectralNorm } from '../../../linalg/dense.ts';
import { block, columns, dot, identity, norm, subtract, transpose } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../../../models/algebra.ts';
import type { DenseSystem, System } from '../../../models/model.ts';
import { pencilOf } from '../../../models/pencil.ts';

/** Onto a basis with VᵀEV = I. */
export const galerkin = (system: System, V: Matrix): ReducedModel =>
  denseModel({
    A: inner(V, multiply(system.A, V)),
    B: inner(V, system.B),
    C: multiply(system.C, V),
    D: system.D,
  });

export interface FactoredError extends Norms {
  readonly order: number;
  /** G̃, of which k₃ is the H∞ norm. */
  readonly factor: DenseSystem;
  readonly k1: number;
  readonly k2: number;
  readonly k3: number;
}

/** Directions in which B⊥ is this much smaller than in its largest are rounding error, and are not fitted. */
const FIT_RANK = 1e-10;

/**
 * The bounds for the Galerkin model on the leading columns of V, as a function of their number. At order zero they
 * bound the model's own norms, without D. All work of the model's size is done once, before it returns.
 */
export function krylovBounds(
  form: DissipativeForm,
  V: Matrix,
  guess: GramianGuess,
  constants: Constants,
): (order: number) => FactoredError {
  const { system, factors, mu } = form;
  const pencil = pencilOf(system);
  const [whole, C] = [galerkin(system, V), transpose(system.C)];
  const k2 = residualSize(form, guess, constants);
  const k2WithoutGuess = spectralNorm(factors.E.whiten(C)) ** 2;
  const [SB, SEV, SAV, SC] = whitened(factors.S, [[system.B], [V, pencil.applyE], [V, pencil.applyA], [C]]);
  const [EB, EEV] = whitened(factors.E, [[system.B], [V, pencil.applyE]]);
  const [ZB, ZEV] = [inner(guess.Z, system.B), inner(guess.Z, pencil.applyE(V))];

  const allowance = roundingAllowance(form);

  return (order) => {
    const [A, B] = [block(whole.A, 0, 0, order, order), block(whole.B, 0, 0, order, whole.B.cols)];
    const beyond = (X: Matrix, EV: Matrix, small: Matrix): Matrix =>
      subtract(X, multiply(columns(EV, 0, order), small));
    const [inS, inE, inZ] = [beyond(SB, SEV, B), beyond(EB, EEV, B), beyond(ZB, ZEV, B)];
    const drift = beyond(columns(SAV, 0, order), SEV, A);
    const factor = { A, B, C: leastSquares(inS, drift, FIT_RANK), D: identity(B.cols) };
    const k1 = dot(inZ, multiply(guess.core, inZ));
    const k3 = order > 0 ? hinfCeiling(factor) : 1;
    const h2 = Math.min(h2Bound(mu, k1, k2, inE, constants), h2Bound(mu, 0, k2WithoutGuess, inE, constants));
    // What (13) does not fit drives the full model too, from reduced states that decay at least at the rate μ.
    const misfit = hinfBound(SC, subtract(drift, multiply(inS, factor.C)));
    return {
      order,
      factor,
      k1,
      k2,
      k3,
      h2: allowance.h2 + k3 * h2 + (misfit * norm(B)) / Math.sqrt(-2 * mu),
      hinf: allowance.hinf + k3 * hinfBound(SC, inS) + (misfit * spectralNorm(B)) / -mu,
    };
  };
}
