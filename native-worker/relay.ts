// The parent's half of reporting: it hands a job's reports on at a pace that a window and a project can follow.
import type { Checkpoint, Reduction, Step } from '../core/methods/method.ts';
import { withSteps } from './checkpoint-steps.ts';
import type { JobEvent } from './jobs.ts';
import type { Report } from './protocol.ts';

const EVENT_INTERVAL_MS = 100;

export class Relay {
  /** The latest, which stands in for the result of an iteration that is cut short. */
  checkpoint?: Checkpoint<Reduction>;
  private history: readonly Step[] = [];
  private steps: Step[] = [];
  private progress?: JobEvent;
  private pause?: NodeJS.Timeout;
  private readonly emit: (event: JobEvent) => void;

  constructor(emit: (event: JobEvent) => void) {
    this.emit = emit;
  }

  take(report: Report): void {
    if (report.type === 'analysis' || report.type === 'draft' || report.type === 'factored')
      this.emit(report);
    else if (report.type === 'progress') this.progress = report;
    else if (report.type === 'step') this.steps.push(report.step);
    else {
      this.history = this.history.slice(0, report.kept).concat(report.added);
      this.checkpoint = withSteps(report.checkpoint, this.history);
    }
    if (!this.pause) this.flushAndPause();
  }

  /** Hands on what is still waiting. */
  end(): void {
    clearTimeout(this.pause);
    this.flush();
  }

  private flushAndPause(): void {
    const waiting = this.progress !== undefined || this.steps.length > 0;
    this.pause = waiting ? setTimeout(() => this.flushAndPause(), EVENT_INTERVAL_MS) : undefined;
    this.flush();
  }

  /** Every step, each with the latest checkpoint, but only the latest progress. */
  private flush(): void {
    const { checkpoint, progress } = this;
    this.progress = undefined;
    if (checkpoint) for (const step of this.steps.splice(0)) this.emit({ type: 'step', step, checkpoint });
    if (progress) this.emit(progress);
  }
}
