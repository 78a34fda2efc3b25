// What a result is judged against: a small model for norms and curves, and solves with the original matrices.
import type { Target } from '../analysis/results.ts';
import { frequencyPoint } from '../analysis/response/transfer.ts';
import { complexNorm } from '../linalg/complex-matrix.ts';
import type { ComplexMatrix } from '../linalg/types.ts';
import { memoize } from '../memo.ts';
import { summarize } from '../models/kinds.ts';
import type { Model } from '../models/model.ts';
import { ShiftOnPole } from '../models/pencil.ts';
import { modelResponse } from '../models/response.ts';
import { checkCancelled } from '../progress.ts';
import { differenceAt } from '../stand-in/gap.ts';
import { firstLook, forErrors } from '../stand-in/needs.ts';
import { smallModelOf, solvesOf, standInFor } from '../stand-in/stand-in.ts';
import type { Need, Solved, StandIn, Watch } from '../stand-in/types.ts';
import { comparable } from './comparable.ts';
import { partsError } from './norm-errors.ts';
import { partsOf } from './parts.ts';
import { refinedResponse } from './rounding.ts';

export interface Reference {
  /** Small: the model itself, or its stand-in. Norms and curves are computed on it. */
  readonly model: Model;
  /** Its absolute distance from the original, of the stable or elastic part; zeros for the model itself. */
  readonly distance: { readonly h2: number; readonly hinf: number };
  /** The same at one frequency, where that is known to be less. */
  distanceAt?(this: void, omega: number): number;
  /**
   * Solves on the original matrices. `wanted` comes most important first. For a large model it may return only
   * some of them, and others that it has stored. Points on a pole are left out.
   */
  solve(wanted: readonly number[]): Solved[];
  /** The same, right to their last digits. Only a small model has these. */
  readonly refined?: Reference['solve'];
}

/** Solves with a model's own matrices, and remembers each. Points on a pole are left out. */
export const solverOf = memoize((model: Model): Reference['solve'] => {
  const known = new Map<number, ComplexMatrix | undefined>();
  const timing = summarize(model);
  function solve(omega: readonly number[]): void {
    if (omega.length === 0) return;
    const points = omega.map((w) => frequencyPoint(timing, w));
    try {
      modelResponse(model, points).forEach((G, k) => known.set(omega[k], G));
    } catch (error) {
      if (!(error instanceof ShiftOnPole)) throw error;
      if (omega.length === 1) known.set(omega[0], undefined);
      else omega.forEach((w) => solve([w]));
    }
  }
  return (wanted) => {
    const distinct = [...new Set(wanted)];
    solve(distinct.filter((omega) => !known.has(omega)));
    return distinct.flatMap((omega) => {
      const G = known.get(omega);
      return G ? [{ omega, G }] : [];
    });
  };
});

/** As `solverOf`, with each solve refined. */
export const refinedSolverOf = memoize((model: Model): Reference['solve'] => {
  const known = new Map<number, ComplexMatrix | undefined>();
  return (wanted) =>
    [...new Set(wanted)].flatMap((omega) => {
      checkCancelled();
      if (!known.has(omega)) known.set(omega, refinedResponse(model, omega));
      const G = known.get(omega);
      return G && Number.isFinite(complexNorm(G)) ? [{ omega, G }] : [];
    });
});

/** As near as this result's errors need, or as the response needs where they are infinite. */
function needFor(standIn: StandIn, reduced: Model, target?: Target): Need {
  const { full, reduced: own, unbounded } = comparable(smallModelOf(standIn), reduced);
  const parts = unbounded ? undefined : partsOf(full.system, own.system);
  const [h2, hinf] = (['h2', 'hinf'] as const).map((norm) => parts && partsError(parts, norm, 0).relative);
  const within = target?.band && { band: target.band, share: target.value };
  return forErrors({ h2, hinf: Math.min(hinf ?? 1, 1) }, within);
}

/** A large model is judged on its stand-in, refined until it lies well within this result's errors. */
export const referenceFor = (model: Model, reduced: Model, target?: Target): Reference =>
  referenceAtHand(model, { tighten: (draft) => needFor(draft, reduced, target) });

/** On the stand-in as it is, for what cannot wait until that is refined. */
export function referenceAtHand(model: Model, watch?: Watch): Reference {
  const standIn = standInFor(model, firstLook(), watch);
  if (!standIn) {
    const solve: Reference['solve'] = (wanted) => solverOf(model)(wanted);
    return { model, distance: { h2: 0, hinf: 0 }, solve, refined: refinedSolverOf(model) };
  }
  return {
    model: smallModelOf(standIn),
    distance: standIn.distance,
    distanceAt: (omega) => differenceAt(standIn.gap, omega),
    solve: (wanted) => [...solvesOf(model, wanted)],
  };
}
