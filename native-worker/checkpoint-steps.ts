// A checkpoint holds every step so far, and its state holds them again. They are sent and stored apart from it, each
// once, so that a checkpoint costs no more after thousands of steps than after one.
import type { Checkpoint, Step } from '../core/methods/method.ts';

type Steps = readonly Step[];

const isCheckpoint = (state: unknown): state is Checkpoint =>
  (state as Checkpoint | null)?.outcome instanceof Object;

/** Puts `to` wherever the checkpoint, or one that is its state, has `from`. */
function replaced<Saved extends Checkpoint>(checkpoint: Saved, from?: Steps, to?: Steps): Saved {
  const { outcome, state } = checkpoint;
  const convergence = outcome?.convergence;
  if (!convergence || convergence.steps !== from) return checkpoint;
  return {
    ...checkpoint,
    outcome: { ...outcome, convergence: { ...convergence, steps: to } },
    state: isCheckpoint(state) ? replaced(state, from, to) : state,
  };
}

export const stepsOf = ({ outcome }: Checkpoint): Steps => outcome?.convergence?.steps ?? [];

export const withoutSteps = <Saved extends Checkpoint>(checkpoint: Saved): Saved =>
  replaced(checkpoint, stepsOf(checkpoint), undefined);

/** Undoes `withoutSteps`. A checkpoint that has its steps keeps them. */
export const withSteps = <Saved extends Checkpoint>(checkpoint: Saved, steps: Steps): Saved =>
  replaced(checkpoint, undefined, steps);

/** How many steps two histories have in common, from the start. */
export function sharedSteps(before: Steps, after: Steps): number {
  const differing = before.findIndex((step, k) => step !== after[k]);
  return differing < 0 ? before.length : differing;
}
