import type { Step } from '../core/methods/method.ts';
import type { JobControl, JobEvent } from '../native-worker/jobs.ts';
import type { JobState } from './api.ts';
import { type Mark, secondsLeftInIteration, secondsLeftInStage } from './time-left.ts';

export type JobLabel = Pick<JobState, 'title' | 'modelId' | 'runId'>;

/** More than a live plot can tell apart would only make each update slower than the last. */
const SHOWN_STEPS = 400;

/** Every update copies each shift to the page, so only this many steps take theirs along. */
const STEPS_WITH_SHIFTS = 25;

/** Picks at most about `most` of a list, evenly, and its last. */
const evenly =
  (most: number) =>
  (_: unknown, k: number, all: readonly unknown[]): boolean =>
    k % Math.ceil(all.length / most) === 0 || k === all.length - 1;

/** One entry of the job list: what it shows, and the means to cancel it. */
export class Job {
  #state: Omit<JobState, 'steps'>;
  #steps: Step[] = [];
  readonly #onChange: () => void;
  #abort = new AbortController();
  #stageStart?: Mark;
  #iterating = false;
  #givingWay = false;
  #hasStandIn = false;
  #isAwaited = false;

  constructor(id: number, label: JobLabel, onChange: () => void) {
    this.#state = { id, ...label, running: false };
    this.#onChange = onChange;
  }

  get state(): JobState {
    const keepsShifts = evenly(STEPS_WITH_SHIFTS);
    const steps = this.#steps
      .filter(evenly(SHOWN_STEPS))
      .map((step, k, all) => (keepsShifts(step, k, all) ? step : { ...step, shifts: undefined }));
    return { ...this.#state, steps };
  }

  get control(): Required<JobControl> {
    return { signal: this.#abort.signal, onEvent: (event) => this.#follow(event) };
  }

  /** Whether it was last stopped only to let another job go first. */
  get givingWay(): boolean {
    return this.#givingWay;
  }

  cancel(): void {
    this.#givingWay = false;
    this.#stop('Cancelling');
  }

  /** To a run of the same model, only once there is a stand-in to leave it. */
  giveWay(toModelId?: number): void {
    this.#isAwaited = !this.#hasStandIn && toModelId !== undefined && toModelId === this.#state.modelId;
    if (this.#isAwaited || this.#abort.signal.aborted) return;
    this.#givingWay = true;
    this.#stop('Pausing');
  }

  /** Waits for another turn, after giving way. */
  requeue(): void {
    this.#givingWay = false;
    this.#show({ running: false, since: undefined });
    this.proceed();
  }

  /** Begins another part of the job, which a cancel of the part before does not stop. */
  proceed(stage?: string): void {
    this.#abort = new AbortController();
    this.#iterating = false;
    this.#show({ stage, fraction: undefined, factorizations: undefined, secondsLeft: undefined });
  }

  #stop(stage: string): void {
    this.#abort.abort();
    this.#show({ stage, fraction: undefined, secondsLeft: undefined });
  }

  #follow(event: JobEvent): void {
    if (event.type === 'started') this.#show({ running: true, since: this.#state.since ?? Date.now() });
    else if (event.type === 'factored') this.#show({ factorizations: event.count });
    else if (event.type === 'analysis' && !event.part.sparsity) this.#leaveStandIn();
    else if (event.type === 'step') this.#step(event);
    else if (event.type === 'progress' && !this.#abort.signal.aborted) this.#progress(event);
  }

  /** Every part of an overview after the sparsity comes once the stand-in is there, or has been refused. */
  #leaveStandIn(): void {
    this.#hasStandIn = true;
    if (this.#isAwaited) this.giveWay();
  }

  #step({ step, checkpoint: { outcome } }: Extract<JobEvent, { type: 'step' }>): void {
    // A resumed run brings its earlier steps in its checkpoint.
    if (!this.#iterating) {
      this.#steps = (outcome.convergence?.steps ?? []).filter(({ iteration }) => iteration < step.iteration);
    }
    this.#iterating = true;
    this.#steps.push(step);
    const maxSteps = Number(outcome.options.maxIter ?? Infinity);
    this.#show({
      secondsLeft: secondsLeftInIteration(this.#steps, outcome.convergence?.tolerance ?? 0, maxSteps),
    });
  }

  #progress({ stage, fraction }: Extract<JobEvent, { type: 'progress' }>): void {
    const mark = fraction === undefined ? undefined : { seconds: performance.now() / 1000, fraction };
    const restarted = stage !== this.#state.stage || (fraction ?? 0) < (this.#state.fraction ?? 0);
    if (restarted || !this.#stageStart) this.#stageStart = mark;
    const inStage = mark && this.#stageStart && secondsLeftInStage(this.#stageStart, mark);
    this.#show({ stage, fraction, secondsLeft: this.#iterating ? this.#state.secondsLeft : inStage });
  }

  #show(changes: Partial<JobState>): void {
    this.#state = { ...this.#state, ...changes };
    this.#onChange();
  }
}
