import type { JobState } from '../../main/api.ts';

/** The queue: what is running, and what waits. */
class Jobs {
  all = $state.raw<readonly JobState[]>([]);

  ofRun(runId: number): JobState | undefined {
    return this.all.find((job) => job.runId === runId);
  }
}

export const jobs = new Jobs();
