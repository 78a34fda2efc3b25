import type { ComparisonRecord, ModelRecord, RunRecord } from '../../db/records.ts';
import type { Item, ProjectState } from '../../main/api.ts';

const withId = <T extends { id: number }>(records: readonly T[], id: number): T | undefined =>
  records.find((record) => record.id === id);

/** Keeps the objects of unchanged records, and of an unchanged list, so that nothing drawn from them is redone. */
function reuse<T extends { id: number }>(old: readonly T[], fresh: readonly T[]): readonly T[] {
  const records = fresh.map((record) => {
    const before = withId(old, record.id);
    return before && JSON.stringify(before) === JSON.stringify(record) ? before : record;
  });
  return records.length === old.length && records.every((record, k) => record === old[k]) ? old : records;
}

/** The open project, as the main process last told it. It is changed by requests, never here. */
class OpenProject {
  current = $state.raw<Omit<ProjectState, 'models' | 'runs' | 'comparisons'> | null>(null);
  models = $state.raw<readonly ModelRecord[]>([]);
  runs = $state.raw<readonly RunRecord[]>([]);
  comparisons = $state.raw<readonly ComparisonRecord[]>([]);
  /** How many projects have been opened so far. An id has its meaning only within one of them. */
  openings = $state(0);

  receive(state: ProjectState | null): void {
    this.current = state;
    this.models = reuse(this.models, state?.models ?? []);
    this.runs = reuse(this.runs, state?.runs ?? []);
    this.comparisons = reuse(this.comparisons, state?.comparisons ?? []);
  }

  model(id: number): ModelRecord | undefined {
    return withId(this.models, id);
  }

  run(id: number): RunRecord | undefined {
    return withId(this.runs, id);
  }

  comparison(id: number): ComparisonRecord | undefined {
    return withId(this.comparisons, id);
  }

  /** The revisions of a model's family, newest first. */
  revisionsOf({ familyId }: ModelRecord): ModelRecord[] {
    return this.models.filter((model) => model.familyId === familyId).sort((a, b) => b.revision - a.revision);
  }

  nameOf({ type, id }: Item): string {
    return (type === 'model' ? this.model(id)?.labels.name : this[type](id)?.name) ?? '';
  }

  runsOf(modelId: number): RunRecord[] {
    return this.runs.filter((run) => run.modelId === modelId);
  }
}

export const project = new OpenProject();
