import { InputError } from '../core/errors.ts';
import { Project } from './project.ts';
import type { RunRecord } from './records.ts';

/** A copy of a run has the same method, start and duration, whatever it has been renamed to. */
export const identity = ({
  method,
  created,
  result,
}: Pick<RunRecord, 'method' | 'created' | 'result'>): string => `${method} ${created} ${result?.seconds}`;

/** Brings in the finished runs that another project has of the same model, but none twice. Returns how many. */
export function importRuns(project: Project, modelId: number, path: string): number {
  const { hash, labels } = project.models.get(modelId);
  const other = Project.read(path);
  try {
    const twins = other.models.list().filter((model) => model.hash === hash);
    if (twins.length === 0) {
      throw new InputError(`"${path}" has no model with the same matrices as "${labels.name}".`);
    }
    const known = new Set(project.runs.list(modelId).map(identity));
    const fresh = twins
      .flatMap(({ id }) => other.runs.list(id))
      .filter((run) => run.result && !known.has(identity(run)))
      .map(({ id }) => other.runs.whole(id));
    project.runs.adopt(modelId, fresh);
    return fresh.length;
  } finally {
    other.close();
  }
}
