// The smallest order that is good enough, for methods that can make a model of any order.
import { progress } from '../../progress.ts';

export interface Trial<Result> {
  readonly result: Result;
  /** Infinity for one that will not do at all. */
  readonly error: number;
}

const GROWTH = 1.4;
/** The search ends after this many larger orders in a row, none of which has lowered the error by this share. */
const [PATIENCE, WORTHWHILE] = [3, 0.05];
/** It does not end so while the error is above this share of the first order's. */
const BEGUN = 0.3;

/** Raises the order until the error is within the target, and then bisects. If it never is, the last that paid. */
export function smallestOrder<Result>(
  attempt: (order: number) => Trial<Result>,
  target: number,
  most: number,
): Trial<Result> {
  const tryOrder = (order: number): Trial<Result> => {
    progress(`Trying order ${order}`);
    return attempt(order);
  };
  const first = tryOrder(1);
  let [best, low, high, idle] = [first, 0, 1, 0];
  while (!(best.error <= target) && high < most && idle < PATIENCE) {
    [low, high] = [high, Math.min(most, Math.ceil(GROWTH * high))];
    const trial = tryOrder(high);
    const pays = trial.error <= target || trial.error < (1 - WORTHWHILE) * best.error;
    [best, idle] = pays ? [trial, 0] : [best, idle + Number(best.error < BEGUN * first.error)];
  }
  while (best.error <= target && high - low > 1) {
    const middle = (low + high) >> 1;
    const trial = tryOrder(middle);
    if (trial.error <= target) [best, high] = [trial, middle];
    else low = middle;
  }
  return best;
}
