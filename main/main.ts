// The life of the app: one instance, one window, one project.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { app, dialog, session } from 'electron';
import { isProjectPath } from '../db/project-path.ts';
import { type Context, createContext } from './context.ts';
import { describeError } from './describe-error.ts';
import { type Handlers, openGateway } from './gateway.ts';
import { appHandlers } from './handlers/app.ts';
import { exportHandlers } from './handlers/exports.ts';
import { itemHandlers } from './handlers/items.ts';
import { modelHandlers } from './handlers/models.ts';
import { projectHandlers } from './handlers/projects.ts';
import { runHandlers } from './handlers/runs.ts';
import { installMenu } from './menu.ts';
import { APP_URL, confineSession, prepareSecurity } from './security.ts';

function projectAmong(args: readonly string[], folder: string): string | undefined {
  const path = args.slice(1).findLast((arg) => !arg.startsWith('-') && isProjectPath(arg));
  return path && resolve(folder, path);
}

function show({ window, workspace, messenger }: Context, path: string | undefined): void {
  if (window.isDestroyed()) return;
  if (path) messenger.inBackground(() => workspace.open(path));
  if (window.isMinimized()) window.restore();
  window.focus();
}

/** The project is closed first, and the app ends only once its compute processes have. */
function endTidily({ workspace, jobs }: Context): void {
  app.once('will-quit', (event) => {
    event.preventDefault();
    try {
      workspace.release();
    } finally {
      void jobs.close().finally(() => app.exit());
    }
  });
}

function start(): Context {
  confineSession(session.defaultSession);
  const context = createContext();
  const { window, settings, workspace, messenger } = context;
  const handlers: Handlers = {
    ...appHandlers(context),
    ...projectHandlers(context),
    ...itemHandlers(context),
    ...modelHandlers(context),
    ...runHandlers(context),
    ...exportHandlers(context),
  };
  openGateway(context, handlers);
  installMenu(context, handlers);
  workspace.on('moved', () => installMenu(context, handlers));
  endTidily(context);

  const { lastProject } = settings.values;
  const remembered = lastProject && existsSync(lastProject) ? lastProject : undefined;
  show(context, projectAmong(process.argv, process.cwd()) ?? remembered);
  messenger.inBackground(() => window.loadURL(APP_URL));
  return context;
}

if (process.env.RITZ_USER_DATA) app.setPath('userData', resolve(process.env.RITZ_USER_DATA));

if (app.requestSingleInstanceLock()) {
  prepareSecurity();
  const started = app.whenReady().then(start);
  started.catch((error: unknown) => {
    dialog.showErrorBox('Ritz could not start', describeError(error));
    app.exit(1);
  });
  app.on('second-instance', async (_, args, folder) => show(await started, projectAmong(args, folder)));
  app.on('open-file', async (event, path) => {
    event.preventDefault();
    show(await started, path);
  });
  app.on('window-all-closed', () => app.quit());
} else {
  app.quit();
}
