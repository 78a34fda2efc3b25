// The step that all these methods share, and the way there and back.
import { balance } from '../../../analysis/gramians/balancing.ts';
import type { Diagnostic } from '../../../analysis/results.ts';
import { InputError } from '../../../errors.ts';
import { subtract } from '../../../linalg/matrix.ts';
import type { Matrix } from '../../../linalg/types.ts';
import { denseModel, type ReducedModel } from '../../../models/algebra.ts';
import { inverseScales, rescaled, type Scales, wholeSystem } from '../../../models/interconnect.ts';
import { firstOrder } from '../../../models/kinds.ts';
import type { DenseSystem, Model, System } from '../../../models/model.ts';
import { settle } from '../../automatic/projections.ts';
import { NOTHING_TO_REDUCE } from '../../common/shifts/start.ts';
import { valuePlot } from '../../common/value-plot.ts';
import type { Outcome, RunContext } from '../../method.ts';

export interface Truncations {
  /** The square roots of the eigenvalues of PQ, descending. */
  readonly values: Float64Array;
  /** With fewer states if no more are above rounding. The others are dropped or, to match the DC gain, settled. */
  at(order: number, matchDc?: boolean): ReducedModel;
}

/** Square-root truncation on the Gramians P = R Rᵀ and Q = L Lᵀ. */
export function truncationsOf(system: DenseSystem, R: Matrix, L: Matrix): Truncations {
  const { values, rank, bases, truncate } = balance(system, { R, L, residual: 0 });
  if (rank === 0) throw new InputError(NOTHING_TO_REDUCE);
  return {
    values,
    at: (order, matchDc) =>
      matchDc ? settle(system, bases(Math.min(order, rank))) : truncate(Math.min(order, rank)),
  };
}

/** A compact form may have no state left. */
export function requireStates(system: ReducedModel): ReducedModel {
  if (system.A.rows === 0) throw new InputError(NOTHING_TO_REDUCE);
  return system;
}

export const unscaled = (system: DenseSystem, scales: Scales | undefined): ReducedModel =>
  denseModel(scales ? rescaled(system, inverseScales(scales)) : system);

export const rankWarnings = ({ A }: System, order: number): string[] =>
  A.rows < order
    ? [`In this measure the model's numerical rank is ${A.rows}, so the result has that order.`]
    : [];

/** The values beyond this many times the order say nothing of the choice. */
const SHOWN = 3;

export const valuesPlot = (title: string, values: ArrayLike<number>, order: number): Diagnostic =>
  valuePlot(
    { title, note: `The first ${order} are kept.` },
    { [title]: Array.from(values).slice(0, SHOWN * order + 10) },
  );

/** For a method to which D matters. Of a descriptor model that has been split off, and is added to the result again. */
export function onWholeSystem(
  model: Model,
  { polynomial }: RunContext,
  user: string,
  reduce: (system: System) => Outcome & { readonly model: ReducedModel },
): Outcome {
  const outcome = reduce(wholeSystem({ system: firstOrder(model), polynomial }, user));
  if (!polynomial) return outcome;
  return { ...outcome, model: denseModel({ ...outcome.model, D: subtract(outcome.model.D, polynomial[0]) }) };
}
