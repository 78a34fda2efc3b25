// The count of sparse factorisations and solves, which measures a computation on any machine.
import { LARGE_ORDER } from '../core/linalg/backend/pattern.ts';

export interface Work {
  readonly factorisations: number;
  /** Solved columns. */
  readonly solves: number;
}

/** By the order of the matrices. */
export type WorkByOrder = Record<number, Work>;

const NONE: Work = { factorisations: 0, solves: 0 };

const sum = (a: Work, b: Work): Work => ({
  factorisations: a.factorisations + b.factorisations,
  solves: a.solves + b.solves,
});

export function addWork(tally: WorkByOrder, more: WorkByOrder): void {
  for (const order in more) tally[order] = sum(tally[order] ?? NONE, more[order]);
}

/** The work on a model of this order, or on a large part of it. That on reduced models is left out. */
export function workOnModel(tally: WorkByOrder, modelOrder: number): Work {
  const { factorisations, solves } = Object.entries(tally)
    .filter(([order]) => Number(order) >= Math.min(modelOrder / 2, LARGE_ORDER))
    .reduce((total, [, work]) => sum(total, work), NONE);
  return { factorisations, solves: Math.ceil(solves) };
}
