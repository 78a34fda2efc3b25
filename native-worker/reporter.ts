// The job thread's half of reporting: it keeps the cost of reports small beside the work itself.
import type { ModelAnalysis } from '../core/analysis/results.ts';
import type { Checkpoint, Reduction, Step } from '../core/methods/method.ts';
import { sharedSteps, stepsOf, withoutSteps } from './checkpoint-steps.ts';
import type { Counter } from './counting-kernel.ts';
import type { Report } from './protocol.ts';
import { addWork, type WorkByOrder } from './work.ts';

/** Within one stage. Nobody can read faster. */
const PROGRESS_INTERVAL_MS = 50;

const FACTORED_INTERVAL_MS = 1000;

/** A checkpoint holds a model, so sending each of many quick steps would cost more than making them. */
const WORK_PER_CHECKPOINT_COST = 20;

/** A draft is found, sent and drawn anew, so drafts keep this far apart, and to a small share of the work. */
const DRAFT = { intervalMs: 500, workPerCost: 10 };

export interface Reporter extends Counter {
  progress(this: void, stage: string, fraction?: number): void;
  /** The job's sparse factorisations and solves so far. */
  readonly work: WorkByOrder;
  step(this: void, step: Step, checkpoint: Checkpoint<Reduction>): void;
  analysis(this: void, part: ModelAnalysis): void;
  /** Calls `make` only if a draft is due. The first is at once. */
  draft(make: () => ModelAnalysis | undefined): void;
  /** Sends a checkpoint that has been held back. */
  flush(): void;
}

export function reporter(send: (report: Report) => void): Reporter {
  let shown = { stage: '', at: 0 };
  let held: Checkpoint<Reduction> | undefined;
  let checkpointDue = 0;
  let draftDue = 0;
  let sentSteps: readonly Step[] = [];
  const work: WorkByOrder = {};
  const factors = { count: 0, shownAt: performance.now() };

  function flush(): void {
    if (!held) return;
    const start = performance.now();
    const steps = stepsOf(held);
    const kept = sharedSteps(sentSteps, steps);
    send({ type: 'checkpoint', checkpoint: withoutSteps(held), kept, added: steps.slice(kept) });
    sentSteps = [...steps];
    held = undefined;
    checkpointDue = start + WORK_PER_CHECKPOINT_COST * (performance.now() - start);
  }

  return {
    progress(stage, fraction) {
      const now = performance.now();
      if (now >= checkpointDue) flush();
      if (stage === shown.stage && now - shown.at < PROGRESS_INTERVAL_MS) return;
      shown = { stage, at: now };
      send({ type: 'progress', stage, fraction });
    },
    work,
    solved: (order, solves) => addWork(work, { [order]: { factorisations: 0, solves } }),
    factored(order) {
      addWork(work, { [order]: { factorisations: 1, solves: 0 } });
      factors.count++;
      if (performance.now() - factors.shownAt < FACTORED_INTERVAL_MS) return;
      factors.shownAt = performance.now();
      send({ type: 'factored', count: factors.count });
    },
    step(step, checkpoint) {
      held = checkpoint;
      if (performance.now() >= checkpointDue) flush();
      send({ type: 'step', step });
    },
    analysis: (part) => send({ type: 'analysis', part }),
    draft(make) {
      const start = performance.now();
      if (start < draftDue) return;
      const part = make();
      if (part) send({ type: 'draft', part });
      draftDue = start + Math.max(DRAFT.intervalMs, DRAFT.workPerCost * (performance.now() - start));
    },
    flush,
  };
}
