import type { Project } from '../db/project.ts';
import type { Jobs } from '../native-worker/jobs.ts';

/** What it takes to write the basis of a run's result. */
export function basisOf(
  project: Project,
  runId: number,
): Omit<Jobs['exportBasis']['input'], 'path' | 'format'> {
  const { modelId, method, options } = project.runs.get(runId);
  const full = project.contentOf({ type: 'model', id: modelId });
  return { ...full, reduced: project.runs.load(runId), run: { method, options } };
}
