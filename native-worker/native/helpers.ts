// Shares one computation between this thread and its pool.
import type { Ticket } from './pool.ts';

interface Helpers {
  submit(task: unknown): Ticket<unknown>;
}

let helpers: Helpers | undefined;

/** The pool must know every task that `sideBySide` is given. Its own threads have no helpers. */
export function useHelpers(pool: Helpers | undefined): void {
  helpers = pool;
}

/** Does `own` here, and the task on another thread if one is free, or else here too. */
export function sideBySide<Task, Outcome>(
  own: () => Outcome,
  task: Task,
  carryOut: (task: Task) => Outcome,
): Outcome[] {
  const ticket = helpers?.submit(task);
  if (!ticket) return [own(), carryOut(task)];
  const outcomes: Outcome[] = [];
  try {
    outcomes.push(own());
  } finally {
    // Even after a cancel, since the other thread writes to memory that the caller is about to free.
    outcomes.push(ticket.complete() as Outcome);
  }
  return outcomes;
}
