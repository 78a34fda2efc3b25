// Threads that work ahead for a thread that stays synchronous, and that works with them instead of waiting.
import { Worker } from 'node:worker_threads';
import { checkCancelled } from '../../core/progress.ts';
import { TaskBoard } from './task-board.ts';

/** How long a wait lasts before it looks whether the job has been cancelled. */
const CANCEL_POLL_MS = 20;
/** How often an idle thread looks whether abandoned tasks have ended. */
const SWEEP_MS = 500;

export interface Ticket<Result> {
  /** Blocks until the result is there. If it throws, the ticket must still be abandoned. */
  wait(): Result;
  /** As `wait`, for a short task: it takes on no other meanwhile, and cannot be cancelled. */
  complete(): Result;
  /**
   * Gives the task up without waiting. `cleanUp` runs once no thread is at it, with any result that it had.
   * Before that, `onWithdrawn` runs if the task never began.
   */
  abandon(cleanUp: (result?: Result) => void, onWithdrawn?: () => void): void;
}

export interface PoolOptions<Request, Result> {
  readonly size: number;
  /** The file of a thread, which calls `serve` on a `TaskBoard` made from its `workerData`. */
  readonly script: string;
  /** Does on this thread what the script does on its own. */
  carryOut(request: Request): Result;
}

export class Pool<Request, Result> {
  private readonly options: PoolOptions<Request, Result>;
  private readonly board: TaskBoard<Request, Result> = new TaskBoard();
  private readonly abandoned: Map<number, (result?: Result) => void> = new Map();
  private started: number = 0;
  private sweeper?: NodeJS.Timeout;

  constructor(options: PoolOptions<Request, Result>) {
    this.options = options;
  }

  get servingThreads(): number {
    return this.board.servingThreads;
  }

  /** Those that no thread has begun. */
  get queuedTasks(): number {
    return this.board.queuedTasks;
  }

  /** Starts a thread ahead of the first task, since that takes as long as a small factorisation. */
  prepare(): void {
    if (this.started === 0 && this.options.size > 0) this.startThread();
  }

  /** Queues a task. Threads start as tasks come, up to the pool's size. */
  submit(request: Request): Ticket<Result> {
    this.sweep();
    if (this.started < this.options.size) this.startThread();
    let [slot, hasEnded] = [this.board.post(request), false];
    const resultOf = (isShort: boolean): Result => {
      while (slot !== undefined) {
        const isDone = this.board.isDone(slot);
        if (!isShort && !isDone) checkCancelled();
        if (this.board.withdraw(slot)) break;
        if (!isShort && !isDone && this.board.help(this.options.carryOut)) continue;
        const reply = this.board.collect(slot, CANCEL_POLL_MS);
        if (!reply) continue;
        [slot, hasEnded] = [undefined, true];
        if ('fault' in reply) throw new Error(`A thread of the solver pool failed: ${reply.fault}`);
        return reply.result;
      }
      [slot, hasEnded] = [undefined, true];
      return this.options.carryOut(request);
    };
    return {
      wait: () => resultOf(false),
      complete: () => resultOf(true),
      abandon: (cleanUp, onWithdrawn) => {
        if (slot !== undefined && !this.board.withdraw(slot)) this.abandoned.set(slot, cleanUp);
        else {
          if (!hasEnded) onWithdrawn?.();
          cleanUp();
        }
        this.sweep();
      },
    };
  }

  /** Cleans up after the abandoned tasks that have ended. */
  private sweep(): void {
    for (const [slot, cleanUp] of this.abandoned) {
      const reply = this.board.collect(slot, 0);
      if (!reply) continue;
      this.abandoned.delete(slot);
      cleanUp('result' in reply ? reply.result : undefined);
    }
    if (this.abandoned.size > 0)
      (this.sweeper ??= setTimeout(() => this.sweep(), SWEEP_MS).unref()).refresh();
  }

  private startThread(): void {
    this.started++;
    const worker = new Worker(this.options.script, { workerData: this.board.memory, execArgv: [] });
    worker.on('error', (error) =>
      process.emitWarning(`A thread of the solver pool failed: ${error.message}`),
    );
    worker.unref();
  }
}
