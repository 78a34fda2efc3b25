import { app, dialog, Menu, type MenuItemConstructorOptions as Entry } from 'electron';
import type { Command } from './api.ts';
import type { Context } from './context.ts';
import type { Handlers } from './gateway.ts';
import { showManual } from './manual.ts';

const IS_MAC = process.platform === 'darwin';
const CLOSE = 'CmdOrCtrl+W';
const SEPARATOR: Entry = { type: 'separator' };

/** The makers of entries. An entry that needs a project is disabled while none is open. */
interface Entries {
  readonly hasProject: boolean;
  /** The window carries it out. */
  command(id: Command, label: string, accelerator?: string, enabled?: boolean): Entry;
  /** The main process carries it out. */
  action(label: string, accelerator: string | undefined, work: () => unknown, enabled?: boolean): Entry;
}

function fileMenu({ command, action, hasProject }: Entries, context: Context, handlers: Handlers): Entry[] {
  // A single ampersand would mark a menu's access key.
  const recent = context.recent
    .list()
    .map(({ name, path }) =>
      action(name.replaceAll('&', '&&'), undefined, () => handlers.openProject({ path })),
    );
  return [
    action('New Project…', 'CmdOrCtrl+Shift+N', () => handlers.newProject(undefined)),
    action('Open Project…', 'CmdOrCtrl+O', () => handlers.openProject({})),
    { label: 'Open Recent', enabled: recent.length > 0, submenu: recent },
    SEPARATOR,
    action('Save', 'CmdOrCtrl+S', () => save(context, handlers), hasProject),
    action('Save As…', 'CmdOrCtrl+Shift+S', () => handlers.saveProjectAs(undefined), hasProject),
    command('project-info', 'Project Details…', undefined, hasProject),
    action('Close Project', CLOSE, () => handlers.closeProject(undefined), hasProject || IS_MAC),
    SEPARATOR,
    command('export-model', 'Export Model…', 'CmdOrCtrl+E', hasProject),
    command('export-report', 'Export Report…', 'CmdOrCtrl+P', hasProject),
    ...(IS_MAC ? [] : [SEPARATOR, { role: 'quit' } as const]),
  ];
}

/** There is never anything to save, but the habit deserves an answer. */
function save({ workspace, messenger }: Context, handlers: Handlers): unknown {
  const state = workspace.state();
  if (state?.untitled || state?.readOnly) return handlers.saveProjectAs(undefined);
  return messenger.notify('info', 'Every change is saved as you make it.');
}

/** Undo and redo go to the window, which knows whether they are meant for a text field, a matrix or the project. */
const editMenu = ({ command, hasProject }: Entries): Entry[] => [
  command('undo', 'Undo', 'CmdOrCtrl+Z'),
  command('redo', 'Redo', 'CmdOrCtrl+Shift+Z'),
  SEPARATOR,
  { role: 'cut' },
  { role: 'copy' },
  { role: 'paste' },
  { role: 'selectAll' },
  SEPARATOR,
  command('rename', 'Rename…', 'F2', hasProject),
  command('duplicate', 'Duplicate', 'CmdOrCtrl+D', hasProject),
  command('delete', 'Delete', undefined, hasProject),
];

const modelMenu = ({ command, hasProject }: Entries): Entry[] => [
  command('import', 'Import…', 'CmdOrCtrl+I'),
  command('examples', 'Examples…', 'CmdOrCtrl+Shift+E'),
  command('new-model', 'New Model…', 'CmdOrCtrl+N'),
  SEPARATOR,
  command('run', 'Run', 'CmdOrCtrl+Enter', hasProject),
  command('compare', 'Compare Runs', 'CmdOrCtrl+K', hasProject),
  command('copy-command', 'Copy as Command', 'CmdOrCtrl+Shift+C', hasProject),
];

const viewMenu = (): Entry[] => [
  { role: 'zoomIn' },
  { role: 'zoomOut' },
  { role: 'resetZoom' },
  SEPARATOR,
  { role: 'togglefullscreen' },
  ...(app.isPackaged ? [] : [{ role: 'toggleDevTools' } as const]),
];

async function showAbout({ window }: Context, handlers: Handlers): Promise<void> {
  const { kernel, fallbackReason, libraries } = await handlers.kernel(undefined);
  const lines = [
    'A workbench for model order reduction.',
    '',
    `Kernel: ${kernel}`,
    fallbackReason,
    ...libraries,
  ];
  await dialog.showMessageBox(window, {
    title: 'About Ritz',
    message: `Ritz ${app.getVersion()}`,
    detail: lines.filter((line) => line !== undefined).join('\n'),
  });
}

export function installMenu(context: Context, handlers: Handlers): void {
  const { messenger, workspace } = context;
  const action: Entries['action'] = (label, accelerator, work, enabled = true) => ({
    label,
    accelerator,
    enabled,
    click: (_, focused, event) => {
      // On macOS all windows share this menu. A key that is pressed in the manual must not act on the project unseen.
      if (!focused || focused === context.window || !event.triggeredByAccelerator)
        messenger.inBackground(work);
      else if (accelerator === CLOSE) focused.close();
    },
  });
  const command: Entries['command'] = (id, label, accelerator, enabled) => ({
    id,
    ...action(label, accelerator, () => messenger.send('command', id), enabled),
  });
  const entries = { action, command, hasProject: workspace.current !== undefined };
  const template: Entry[] = [
    ...(IS_MAC ? [{ role: 'appMenu' } as const] : []),
    { label: '&File', submenu: fileMenu(entries, context, handlers) },
    { label: '&Edit', submenu: editMenu(entries) },
    { label: '&Model', submenu: modelMenu(entries) },
    { label: '&View', submenu: viewMenu() },
    ...(IS_MAC ? [{ role: 'windowMenu' } as const] : []),
    {
      label: '&Help',
      submenu: [
        action('Manual', 'F1', () => showManual(context.window)),
        SEPARATOR,
        action('About Ritz', undefined, () => showAbout(context, handlers)),
      ],
    },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
