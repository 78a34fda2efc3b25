import type { JobControl, JobEvent } from '../native-worker/jobs.ts';
import type { JobState } from './api.ts';
import { type Mark, secondsLeftInIteration, secondsLeftInStage } from './time-left.ts';

export type JobLabel = Pick<JobState, 'title' | 'modelId' | 'runId'>;

/** One entry of the job list: what it shows, and the means to cancel it. */
export class Job {
  state: JobState;
  readonly #onChange: () => void;
  #abort = new AbortController();
  #stageStart?: Mark;
  #iterating = false;

  constructor(id: number, label: JobLabel, onChange: () => void) {
    this.state = { id, ...label, running: false, steps: [] };
    this.#onChange = onChange;
  }

  get control(): Required<JobControl> {
    return { signal: this.#abort.signal, onEvent: (event) => this.#follow(event) };
  }

  cancel(): void {
    this.#abort.abort();
    this.#show({ stage: 'Cancelling', fraction: undefined, secondsLeft: undefined });
  }

  /** Begins another part of the job, which a cancel of the part before does not stop. */
  proceed(stage: string): void {
    this.#abort = new AbortController();
    this.#iterating = false;
    this.#show({ stage, fraction: undefined, secondsLeft: undefined });
  }

  #follow(event: JobEvent): void {
    if (event.type === 'started') this.#show({ running: true });
    else if (event.type === 'step') this.#step(event);
    else if (event.type === 'progress' && !this.#abort.signal.aborted) this.#progress(event);
  }

  #step({ step, checkpoint: { outcome } }: Extract<JobEvent, { type: 'step' }>): void {
    // A resumed run brings its earlier steps in its checkpoint.
    const before = this.#iterating
      ? this.state.steps
      : (outcome.convergence?.steps ?? []).filter(({ iteration }) => iteration < step.iteration);
    const steps = [...before, step];
    const maxSteps = Number(outcome.options.maxIter ?? Infinity);
    this.#iterating = true;
    this.#show({
      steps,
      secondsLeft: secondsLeftInIteration(steps, outcome.convergence?.tolerance ?? 0, maxSteps),
    });
  }

  #progress({ stage, fraction }: Extract<JobEvent, { type: 'progress' }>): void {
    const mark = fraction === undefined ? undefined : { seconds: performance.now() / 1000, fraction };
    const restarted = stage !== this.state.stage || (fraction ?? 0) < (this.state.fraction ?? 0);
    if (restarted || !this.#stageStart) this.#stageStart = mark;
    const inStage = mark && this.#stageStart && secondsLeftInStage(this.#stageStart, mark);
    this.#show({ stage, fraction, secondsLeft: this.#iterating ? this.state.secondsLeft : inStage });
  }

  #show(changes: Partial<JobState>): void {
    this.state = { ...this.state, ...changes };
    this.#onChange();
  }
}
