import { Cancelled } from '../core/errors.ts';
import type { ComputeOptions } from '../native-worker/compute.ts';
import type { Compute } from '../native-worker/jobs.ts';
import type { JobState } from './api.ts';
import { Job, type JobLabel } from './job.ts';
import { Lane } from './lane.ts';
import { Updates } from './updates.ts';

const UPDATE_MILLISECONDS = 100;

/** The spare process is needed only while an overview is computed, and holds nothing worth keeping. */
const SPARE_IDLE_SECONDS = 30;

export interface JobRequest extends JobLabel {
  /** It may build a stand-in, whose factors are too dear to be made and held by two processes. */
  readonly heavy?: boolean;
}

/** `prompt` is work that the user is waiting for, such as an import, an edit or an export. */
export type Urgency = 'run' | 'overview' | 'prompt';

/**
 * The job list. Runs and overviews each have a compute process, so neither waits for the other. Prompt work shares
 * the overviews' process, and starts a spare one if that is busy.
 *
 * Heavy work keeps to the runs' process, where the factors are. An overview there gives way to each new run, and
 * afterwards goes on with the parts that it lacks. For a run of its own model it first finishes the stand-in, which
 * that run would otherwise begin again.
 */
export class Jobs {
  readonly updates: Updates;
  readonly #lanes: Readonly<Record<Urgency, Lane>>;
  readonly #jobs = new Map<Job, Urgency>();
  readonly #yielding = new Set<Job>();
  #count = 0;

  constructor(start: (options?: ComputeOptions) => Compute, publish: (jobs: JobState[]) => void) {
    this.updates = new Updates(UPDATE_MILLISECONDS, () => publish(this.list()));
    this.#lanes = {
      run: new Lane(start()),
      overview: new Lane(start()),
      prompt: new Lane(start({ idleSeconds: SPARE_IDLE_SECONDS })),
    };
  }

  list(urgency?: Urgency): JobState[] {
    return [...this.#jobs].filter(([, own]) => !urgency || own === urgency).map(([{ state }]) => state);
  }

  async start<T>(
    urgency: Urgency,
    { heavy = false, ...label }: JobRequest,
    work: (compute: Compute, job: Job) => Promise<T>,
  ): Promise<T> {
    const job = new Job(++this.#count, label, () => this.updates.request());
    const lane = this.#laneFor(urgency, heavy);
    if (urgency === 'run') for (const other of this.#yielding) other.giveWay(label.modelId);
    if (urgency === 'overview' && heavy) this.#yielding.add(job);
    if (heavy) this.#restBeside(lane);
    this.#jobs.set(job, urgency);
    this.updates.request();
    try {
      for (;;) {
        try {
          return await lane.take(job.control.signal, (compute) => work(compute, job));
        } catch (error) {
          if (!(error instanceof Cancelled && job.givingWay)) throw error;
          job.requeue();
        }
      }
    } finally {
      this.#yielding.delete(job);
      this.#jobs.delete(job);
      this.updates.request();
    }
  }

  cancel(which: (job: JobState) => boolean): void {
    for (const job of this.#jobs.keys()) if (which(job.state)) job.cancel();
  }

  /** Cancels the jobs of a project that has been closed. They leave the list now, since its ids mean nothing more. */
  abandonProject(): void {
    for (const job of [...this.#jobs.keys()].filter(({ state }) => state.modelId !== undefined)) {
      job.cancel();
      this.#jobs.delete(job);
    }
  }

  /** Resolves once every compute process has ended. */
  async close(): Promise<void> {
    await Promise.all(Object.values(this.#lanes).map(({ compute }) => compute.close()));
  }

  /** The process that has built a large model holds several times its size. */
  #restBeside(busy: Lane): void {
    const { overview, prompt } = this.#lanes;
    for (const lane of [overview, prompt]) if (lane !== busy && lane.idle) lane.compute.rest();
  }

  #laneFor(urgency: Urgency, heavy: boolean): Lane {
    const { run, overview } = this.#lanes;
    if (heavy && (urgency === 'overview' || run.idle)) return run;
    return urgency === 'prompt' && overview.idle ? overview : this.#lanes[urgency];
  }
}
