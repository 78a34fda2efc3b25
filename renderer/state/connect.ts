import type { ProjectState } from '../../main/api.ts';
import { ritz } from './bridge.ts';
import { catalogue } from './catalogue.svelte.ts';
import { dialogs } from './dialogs.svelte.ts';
import { jobs } from './jobs.svelte.ts';
import { attempt, notices } from './notices.svelte.ts';
import { project } from './project.svelte.ts';
import { forgetResults, receiveAnalysis } from './results.ts';
import { selection } from './selection.svelte.ts';
import { receivePiece, whole } from './pieces.ts';

function receiveProject(state: ProjectState | null): void {
  // Save As changes the path, but keeps every record: the user should stay where they are.
  const [path, { models, runs }] = [project.current?.path, project];
  project.receive(state);
  if (state?.path === path || (models.length > 0 && models === project.models && runs === project.runs))
    return;
  // A dialog belongs to the project that is gone. With none before, it is the one that has just added a model.
  if (path !== undefined) dialogs.close();
  notices.all = notices.all.filter((notice) => !notice.action);
  project.openings++;
  forgetResults();
  selection.reset();
}

/** Fills the state from the main process, and keeps it current. */
export async function connect(): Promise<void> {
  ritz.on('project', receiveProject);
  ritz.on('recent', (recent) => (catalogue.recent = recent));
  ritz.on('jobs', (all) => (jobs.all = all));
  ritz.on('notice', ({ level, text }) => notices.show(level, text));
  ritz.on('piece', receivePiece);
  ritz.on('analysis', ({ modelId, analysis, stopped }) => {
    const [model, parts] = [project.model(modelId), whole(analysis)];
    if (model) receiveAnalysis(model, parts, stopped);
  });

  const { version, methods, examples, recent, ...startup } = await ritz.startup();
  Object.assign(catalogue, { version, methods, examples, recent });
  receiveProject(startup.project);
  jobs.all = startup.jobs;
  void attempt(ritz.kernel()).then((kernel) => (catalogue.kernel = kernel));
}
