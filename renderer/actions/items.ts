// What can be done to a model, a run or a comparison, from its menu or from the keyboard.
import Box from '@lucide/svelte/icons/box';
import Copy from '@lucide/svelte/icons/copy';
import Download from '@lucide/svelte/icons/download';
import FileText from '@lucide/svelte/icons/file-text';
import NotebookPen from '@lucide/svelte/icons/notebook-pen';
import Pencil from '@lucide/svelte/icons/pencil';
import Terminal from '@lucide/svelte/icons/terminal';
import Trash2 from '@lucide/svelte/icons/trash-2';
import type { ComparisonRecord, Item, ModelRecord, RunRecord } from '../../db/records.ts';
import { focusOnceShown } from '../controls/keys.ts';
import type { MenuItem } from '../controls/types.ts';
import ExportDialog from '../dialogs/ExportDialog.svelte';
import { ritz } from '../state/bridge.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { layout } from '../state/layout.svelte.ts';
import { attempt, notices } from '../state/notices.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { selection } from '../state/selection.svelte.ts';
import { promoteRun } from './add-model.ts';
import { exportReport, modelTools } from './models.ts';
import { copyCommand, nextSteps } from './runs.ts';

export function startRenaming(item: Item): void {
  selection.select(item);
  layout.renaming = item;
}

export async function duplicate(item: Item): Promise<void> {
  const id = await attempt(ritz.duplicate(item));
  if (id !== undefined) selection.select({ type: item.type, id });
}

export async function remove(item: Item): Promise<void> {
  const name = project.nameOf(item);
  if (!(await attempt(ritz.remove(item).then(() => true)))) return;
  const deletion = project.current?.undo;
  // A later change may have taken the deletion's place, and must not be undone instead.
  const run = (): unknown =>
    project.current?.undo === deletion
      ? attempt(ritz.undo())
      : notices.show('info', 'Other changes have followed. Use Edit ▸ Undo.');
  notices.show('info', `Deleted ${name}.`, { label: 'Undo', run });
}

export const exportModel = (item: Item): void => dialogs.open(ExportDialog, { item });

async function showNotes(item: Item): Promise<void> {
  selection.select(item);
  layout.showSettings('details');
  await focusOnceShown('aside textarea');
}

const modelMenu = (model: ModelRecord): MenuItem[] => [
  ...modelTools(model),
  {
    label: 'Export model…',
    icon: Download,
    separated: true,
    action: () => exportModel({ type: 'model', id: model.id }),
  },
  { label: 'Export report…', icon: FileText, action: () => exportReport(model) },
];

const runMenu = (run: RunRecord): MenuItem[] => [
  ...nextSteps(run),
  { label: 'Copy as command', icon: Terminal, action: () => copyCommand(run) },
  {
    label: run.result?.design ? 'Export loop or controller…' : 'Export reduced model…',
    icon: Download,
    disabled: !run.result,
    separated: true,
    action: () => exportModel({ type: 'run', id: run.id }),
  },
  { label: 'Add as a model', icon: Box, disabled: !run.result, action: () => attempt(promoteRun(run.id)) },
];

const comparisonMenu = ({ modelId, runIds }: ComparisonRecord): MenuItem[] => [
  { label: 'Export report…', icon: FileText, action: () => exportReport(project.model(modelId)!, runIds) },
];

function ownMenu({ type, id }: Item): MenuItem[] {
  if (type === 'model') return modelMenu(project.model(id)!);
  return type === 'run' ? runMenu(project.run(id)!) : comparisonMenu(project.comparison(id)!);
}

export const menuOf = (item: Item): MenuItem[] => [
  ...ownMenu(item),
  { label: 'Rename', icon: Pencil, shortcut: 'F2', separated: true, action: () => startRenaming(item) },
  { label: 'Notes', icon: NotebookPen, action: () => showNotes(item) },
  { label: 'Duplicate', icon: Copy, action: () => duplicate(item) },
  { label: 'Delete', icon: Trash2, shortcut: 'Del', danger: true, action: () => remove(item) },
];
