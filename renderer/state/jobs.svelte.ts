import type { JobState } from '../../main/api.ts';
import { plural } from '../../views/format.ts';

/** The queue: what is running, and what waits. */
class Jobs {
  all = $state.raw<readonly JobState[]>([]);

  ofRun(runId: number): JobState | undefined {
    return this.all.find((job) => job.runId === runId);
  }
}

export const jobs = new Jobs();

/** What a running job is doing. */
export const activityOf = ({ stage = 'Starting', factorizations }: JobState): string =>
  factorizations ? `${stage} · ${plural(factorizations, 'factorisation')}` : stage;
