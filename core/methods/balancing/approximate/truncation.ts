// The reduced model that one pair of subspaces yields, if it yields any.
import { stability } from '../../../analysis/stability/stability.ts';
import { unlessBreakdown } from '../../../errors.ts';
import type { ReducedModel } from '../../../models/algebra.ts';
import type { System } from '../../../models/model.ts';
import type { ApproximateOptions } from './options.ts';
import type { Spaces } from './spaces.ts';
import type { Stage, Variant } from './stages.ts';

/** Low-rank factors do not resolve Hankel values far below this share of the largest. */
const RESOLVED = 1e-10;

export interface Truncation {
  readonly stage: Stage;
  /** As asked for, or as the Hankel values suggest. The model's own is lower where they run out. */
  readonly order: number;
  readonly model: ReducedModel;
  readonly stable: boolean;
}

type Request = Pick<ApproximateOptions, 'order' | 'cutoff' | 'gap' | 'intermediate'>;

/** The least order whose dropped values are small, and well apart from the kept ones. */
function automaticOrder({ values, rank }: Stage, { cutoff, gap }: Request): number {
  const found = values.findIndex(
    (value, k) => k > 0 && k < rank && value <= cutoff * values[0] && values[k - 1] >= gap * value,
  );
  return found < 0 ? rank : found;
}

function truncateStage(stage: Stage, order: number): Truncation {
  const { values, rank } = stage;
  // States at the level of rounding can come out unstable; then they are left out.
  for (let kept = Math.min(order, rank); ; kept--) {
    const model = stage.truncate(kept);
    const stable = stability(model).stable === true;
    if (stable || values[kept - 1] > RESOLVED * values[0]) return { stage, order, model, stable };
  }
}

/** Undefined where the papers say "not solvable", and the stable part of the projection is no remedy. */
export function truncationOf(
  system: System,
  variant: Variant,
  spaces: Spaces,
  request: Request,
): Truncation | undefined {
  return unlessBreakdown(() => {
    const stage = variant.stage(system, spaces);
    const order = request.order ?? automaticOrder(stage, request);
    const spoilt = stage.dropped > 0 && (request.intermediate === 'refuse' || stage.values.length < order);
    return spoilt || stage.rank === 0 ? undefined : truncateStage(stage, order);
  });
}
