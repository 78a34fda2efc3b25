// Changes to the project's tree, which can all be undone.
import type { Context } from '../context.ts';
import type { Handlers } from '../gateway.ts';

type Names =
  'undo' | 'redo' | 'setLabels' | 'saveComparison' | 'rename' | 'setNotes' | 'duplicate' | 'remove';

export function itemHandlers({ workspace }: Context): Pick<Handlers, Names> {
  return {
    undo: () => workspace.project.history.undo(),
    redo: () => workspace.project.history.redo(),
    setLabels: ({ modelId, labels }) => workspace.project.models.setLabels(modelId, labels),
    saveComparison: (comparison) => workspace.project.comparisons.save(comparison),
    rename: ({ item, name }) => workspace.project.rename(item, name),
    setNotes: ({ item, notes }) => workspace.project.setNotes(item, notes),
    duplicate: (item) => workspace.project.duplicate(item),
    remove: (item) => workspace.project.remove(item),
  };
}
