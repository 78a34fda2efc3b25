// Families of nested projections, one model for each order, that the search tries beside the registry's methods.
import { balance } from '../../analysis/gramians/balancing.ts';
import { energyForm } from '../../analysis/passivity/energy-form.ts';
import type { Gramians } from '../../analysis/gramians/gramians.ts';
import { isPositiveDefinite } from '../../linalg/definite.ts';
import { inner, multiply, numericalRank } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  add,
  columns,
  combine,
  identity,
  maxAbs,
  scale,
  subtract,
  symmetricPart,
} from '../../linalg/matrix.ts';
import { isSymmetric, toDense } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import { denseModel, project, type ReducedModel } from '../../models/algebra.ts';
import type { Model, System } from '../../models/model.ts';
import { pencilOf } from '../../models/pencil.ts';
import { denseSystem, energyBases, scaledEnergyForm } from '../../models/port-hamiltonian/algebra.ts';
import { properPart } from '../../models/proper-part.ts';
import { schurOf } from '../../models/size.ts';
import { isDiscrete } from '../../models/state-space.ts';

/** The first states by some measure, with WᵀEV = I. There may be fewer than were asked for. */
export type Bases = (order: number) => { V: Matrix; W: Matrix };

export function balancedBases(system: System, gramians: Gramians): Bases {
  const { bases, rank } = balance(system, gramians);
  return (order) => bases(Math.min(order, rank));
}

/** The split of a stiff descriptor model leaves A + Aᵀ this far from semidefinite. Results are checked in any case. */
const GAIN_BY_ROUNDING = 1e-10;

/** A small model in states that store the energy xᵀx/2 and can only lose it, if its matrices show such states. */
export const inUnitEnergy = memoize((model: Model): System | undefined => {
  const { system } = properPart(model);
  if (!schurOf(system)) return undefined;
  if (model.kind !== 'state-space') {
    const own = energyForm(model);
    return own && denseSystem(scaledEnergyForm(own));
  }
  const { A, E } = system;
  if (isDiscrete(system) || (E && !(isSymmetric(E) && isPositiveDefinite(E)))) return undefined;
  const unit = E ? project(system, { V: energyBases(E, identity(A.rows)).V }) : system;
  const dynamics = toDense(unit.A);
  return isPositiveDefinite(scale(symmetricPart(dynamics), -1), GAIN_BY_ROUNDING * maxAbs(dynamics))
    ? unit
    : undefined;
});

/** A Gramian's factor says nothing of directions below this share of its first. */
const NEGLIGIBLE_DIRECTION = 1e-14;

/**
 * The dominant directions of a Gramian R Rᵀ, on both sides. In states of unit energy such a congruence keeps
 * stability and passivity at every order, whatever D is.
 */
export function energyDirections(R: Matrix): Bases {
  const { values, U } = kernel().svd(R);
  const rank = numericalRank(values, NEGLIGIBLE_DIRECTION);
  return (order) => {
    const V = columns(U, 0, Math.min(order, rank));
    return { V, W: V };
  };
}

/** Solves for the steady state: with −A, or with E − A in discrete time. */
const restOf = memoize((system: System) => {
  const E = system.E ? toDense(system.E) : identity(system.A.rows);
  const factor = kernel().lu(combine(Number(isDiscrete(system)), E, -1, toDense(system.A)));
  return { factor, driven: factor.solve(system.B) };
});

/**
 * Singular perturbation onto these bases: the other states are taken to have settled, which keeps the DC gain and
 * changes D. It is the truncation of G(1/s), so it needs no basis of the other states, and keeps passivity as that does.
 */
export function settle(system: System, { V, W }: ReturnType<Bases>): ReducedModel {
  const { C, D, sampleTime } = system;
  const [{ factor, driven }, { applyE }] = [restOf(system), pencilOf(system)];
  const [slow, left] = [factor.solve(applyE(V)), applyE(W, true)];
  const rates = kernel().lu(inner(left, slow)).solve(identity(V.cols));
  const [steady, outputs] = [inner(left, driven), multiply(multiply(C, slow), rates)];
  return denseModel({
    A: combine(Number(isDiscrete(system)), identity(V.cols), -1, rates),
    B: multiply(rates, steady),
    C: outputs,
    D: add(D, subtract(multiply(C, driven), multiply(outputs, steady))),
    sampleTime,
  });
}
