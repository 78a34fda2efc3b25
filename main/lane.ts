import type { Compute } from '../native-worker/jobs.ts';

/** A compute process that takes one piece of work at a time, even if that is several jobs, such as a run and its errors. */
export class Lane {
  readonly compute: Compute;
  #last: Promise<unknown> = Promise.resolve();
  #pending = 0;

  constructor(compute: Compute) {
    this.compute = compute;
  }

  get idle(): boolean {
    return this.#pending === 0;
  }

  /** Work that is cancelled while it waits is let through at once, so that it can record that and end. */
  async take<T>(signal: AbortSignal, work: (compute: Compute) => Promise<T>): Promise<T> {
    const before = this.#last;
    const cancelled = new Promise((resolve) => signal.addEventListener('abort', resolve, { once: true }));
    const done = Promise.race([before, cancelled]).then(() => work(this.compute));
    this.#last = Promise.allSettled([before, done]).then(() => undefined);
    this.#pending++;
    try {
      return await done;
    } finally {
      this.#pending--;
    }
  }
}
