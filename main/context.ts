// The parts of the main process, and how they hear of each other.
import { join } from 'node:path';
import { app, type BrowserWindow } from 'electron';
import { startCompute } from '../native-worker/compute.ts';
import type { JobState, ProjectState } from './api.ts';
import { Jobs } from './jobs.ts';
import { Messenger } from './messenger.ts';
import { projectName, Recent } from './recent.ts';
import { Settings } from './settings.ts';
import { UserPaths } from './user-paths.ts';
import { createWindow } from './window.ts';
import { Workspace } from './workspace.ts';

export interface Context {
  readonly window: BrowserWindow;
  readonly settings: Settings;
  readonly messenger: Messenger;
  readonly recent: Recent;
  readonly paths: UserPaths;
  readonly workspace: Workspace;
  readonly jobs: Jobs;
}

const titleOf = (state: ProjectState | null): string =>
  state ? `${projectName(state.path)}${state.readOnly ? ' (read-only)' : ''} – Ritz` : 'Ritz';

/** Whether the job's model or run has been deleted. */
const isOrphan = ({ modelId, runId }: JobState, state: ProjectState | null): boolean =>
  (modelId !== undefined && !state?.models.some(({ id }) => id === modelId)) ||
  (runId !== undefined && !state?.runs.some(({ id }) => id === runId));

function startJobs(messenger: Messenger): Jobs {
  // Every compute process says the same of the kernel.
  const announced = new Set<string>();
  const onNotice = (text: string): void => {
    if (!announced.has(text)) messenger.notify('warning', text);
    announced.add(text);
  };
  return new Jobs(
    (options) => startCompute({ ...options, onNotice, background: true }),
    (jobs) => messenger.send('jobs', jobs),
  );
}

export function createContext(): Context {
  const settings = new Settings(join(app.getPath('userData'), 'settings.json'));
  const recent = new Recent(settings, join(app.getPath('userData'), 'untitled'));
  const window = createWindow(settings);
  const messenger = new Messenger(window);
  const workspace = new Workspace(recent);
  const jobs = startJobs(messenger);

  workspace.on('state', (state) => {
    messenger.send('project', state);
    jobs.cancel((job) => isOrphan(job, state));
    if (!window.isDestroyed()) window.setTitle(titleOf(state));
  });
  workspace.on('moved', () => messenger.send('recent', recent.list()));
  workspace.on('closed', () => jobs.abandonProject());
  workspace.on('warning', (text) => messenger.notify('warning', text));
  return {
    window,
    settings,
    messenger,
    recent,
    workspace,
    jobs,
    paths: new UserPaths(window, settings, recent),
  };
}
