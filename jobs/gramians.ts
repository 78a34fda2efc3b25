import type { Jobs } from '../native-worker/jobs.ts';
import type { Project } from '../db/project.ts';
import type { Item } from '../db/records.ts';

/** Whose Gramian factors an item stands for: a model's own, or those that a run's method finds for its full model. */
export function gramiansOf(
  project: Project,
  item: Item,
): Omit<Jobs['exportGramians']['input'], 'path' | 'format'> {
  if (item.type !== 'run') return project.contentOf(item);
  const { modelId, method, options } = project.runs.get(item.id);
  return { ...project.contentOf({ type: 'model', id: modelId }), run: { method, options } };
}
