import { Cancelled } from './errors.ts';

/** Whoever runs a job: it hears of progress, and says when to stop. */
export interface Monitor {
  /** Called often; throttling is the monitor's concern. `fraction` is of this stage, where it is known. */
  progress(stage: string, fraction?: number): void;
  isCancelled(): boolean;
}

// A thread runs one job at a time, so the monitor is ambient and cached analyses need no extra argument.
let current: Monitor | undefined;

export function withMonitor<T>(monitor: Monitor | undefined, compute: () => T): T {
  const outer = current;
  current = monitor;
  try {
    return compute();
  } finally {
    current = outer;
  }
}

/** For a job that waits on files: the monitor stays until it has settled, so no other job may run meanwhile. */
export async function withMonitorAsync<T>(monitor: Monitor, compute: () => T | Promise<T>): Promise<T> {
  const outer = current;
  current = monitor;
  try {
    return await compute();
  } finally {
    current = outer;
  }
}

/** Runs a part of a job under one name, and cancels that part alone once `isOver`. */
export function asSubtask<T>(stage: string, isOver: () => boolean, compute: () => T): T {
  const outer = current;
  const isCancelled = (): boolean => isOver() || (outer?.isCancelled() ?? false);
  return withMonitor({ progress: (_, fraction) => outer?.progress(stage, fraction), isCancelled }, compute);
}

/** Throws `Cancelled` if the job has been cancelled. Cheap enough for any loop around a solve. */
export function checkCancelled(): void {
  if (current?.isCancelled()) throw new Cancelled();
}

/** Reports progress, and is a point at which the job can be cancelled. */
export function progress(stage: string, fraction?: number): void {
  checkCancelled();
  current?.progress(stage, fraction);
}
