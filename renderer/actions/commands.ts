// The commands of the application's menu.
import type { Item, ModelRecord } from '../../db/records.ts';
import type { Command } from '../../main/api.ts';
import { designOnShow } from '../design/draft.svelte.ts';
import ProjectDialog from '../dialogs/ProjectDialog.svelte';
import { draftOnShow } from '../editors/editing.svelte.ts';
import { setupOf } from '../setup/setup.svelte.ts';
import { ritz } from '../state/bridge.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { layout } from '../state/layout.svelte.ts';
import { attempt, notices } from '../state/notices.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { selection } from '../state/selection.svelte.ts';
import { duplicate, exportModel, remove, startRenaming } from './items.ts';
import { browseExamples, composeModel, exportReport, importModel } from './models.ts';
import { copyCommand } from './runs.ts';

const hint = (text: string): void => notices.show('info', text);

const isTyping = (): boolean =>
  document.activeElement?.matches('textarea, input:not([type=checkbox], [type=radio])') ?? false;

const isDialogOpen = (): boolean => document.querySelector('dialog[open]') !== null;

function withItem(action: (item: Item) => unknown): unknown {
  return selection.item ? action(selection.item) : hint('Add or select a model first.');
}

const withModel = (action: (model: ModelRecord) => unknown): unknown =>
  withItem(() => action(selection.model!));

/** Undo and redo act on the nearest thing: the text being typed, then the editor on show, then the project. */
function travel(direction: 'undo' | 'redo'): void {
  const draft = document.activeElement?.closest('[role=tree]')
    ? undefined
    : (draftOnShow() ?? designOnShow());
  if (isTyping() || isDialogOpen()) document.execCommand(direction);
  else if (draft && (draft.history.canUndo || draft.history.canRedo || selection.composing))
    draft.history[direction]();
  else if (project.current?.[direction]) void attempt(ritz[direction]());
}

function run(model: ModelRecord): Promise<void> {
  layout.showSettings('reduce');
  return designOnShow()?.save(model) ?? setupOf(model).start(model);
}

const COMMANDS: Readonly<Record<Command, () => unknown>> = {
  import: () => importModel(),
  examples: browseExamples,
  'new-model': composeModel,
  run: () => withModel(run),
  compare: () => withModel(({ id }) => selection.select({ type: 'model', id }, 'compare')),
  'export-model': () =>
    withModel(({ id }) => exportModel(selection.run?.result ? selection.item! : { type: 'model', id })),
  'export-report': () => withModel((model) => exportReport(model, selection.comparison?.runIds)),
  'copy-command': () => (selection.run ? copyCommand(selection.run) : hint('Select a run first.')),
  'project-info': () => (project.current ? dialogs.open(ProjectDialog, {}) : hint('Open a project first.')),
  undo: () => travel('undo'),
  redo: () => travel('redo'),
  rename: () => withItem(startRenaming),
  duplicate: () => withItem(duplicate),
  delete: () => withItem(remove),
};

export function carryOut(command: Command): void {
  if (!isDialogOpen() || command === 'undo' || command === 'redo') COMMANDS[command]();
}

/** Takes Ctrl+Z, Ctrl+Shift+Z and Ctrl+Y alike on every platform. A text field keeps its own undo. */
export function undoShortcut(event: KeyboardEvent): void {
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || (key !== 'z' && key !== 'y') || isTyping()) return;
  event.preventDefault();
  travel(key === 'y' || event.shiftKey ? 'redo' : 'undo');
}
