// Merges the results of a project's sweeps into it, and finds out what became of the other tasks.
import { InputError, messageOf } from '../../core/errors.ts';
import { addModel } from '../../jobs/execute.ts';
import { identity } from '../../db/import-runs.ts';
import { Project } from '../../db/project.ts';
import type { RunRecord } from '../../db/records.ts';
import { writeReport } from '../outputs.ts';
import { SweepFolder, type TaskResult } from './folder.ts';
import type { Resources } from './resources.ts';
import { hasEnded, submitTasks, taskStates } from './scheduler.ts';

export interface Task {
  readonly folder: string;
  readonly task: number;
  readonly name: string;
  readonly job?: string;
  /** `unknown` has no result, and Slurm could not be asked. */
  readonly state: 'done' | 'waiting' | 'failed' | 'resubmitted' | 'unknown';
  readonly reason?: string;
  readonly record?: RunRecord;
  /** Whether this call added its run to the project. */
  readonly added?: boolean;
}

export interface Collection {
  readonly projectPath: string;
  readonly reportPath?: string;
  /** Submit the failed tasks again, with these changes to what they ask for. */
  readonly resubmit?: Resources;
}

/** Slurm's states, or why it could not be asked. */
type Queue = Map<string, string> | string;

function askSlurm(cluster?: string): Queue {
  try {
    return taskStates(cluster);
  } catch (error) {
    return messageOf(error);
  }
}

function withoutResult(queue: Queue, key: string, lastWords?: string): Pick<Task, 'state' | 'reason'> {
  if (typeof queue === 'string') return { state: 'unknown', reason: queue };
  const state = queue.get(key);
  if (state && !hasEnded(state)) return { state: 'waiting', reason: state };
  return { state: 'failed', reason: [state, lastWords].filter(Boolean).join(': ') || 'It left no result.' };
}

/** A task that Slurm calls completed has written its result, though a network file system may not show it yet. */
function withoutFile(queue: Queue, key: string, lastWords?: string): Pick<Task, 'state' | 'reason'> {
  if (typeof queue !== 'string' && queue.get(key) === 'COMPLETED')
    return { state: 'waiting', reason: 'COMPLETED, but its result has not reached this machine yet' };
  return withoutResult(queue, key, lastWords);
}

function merge(
  project: Project,
  modelId: number,
  { run, message, analysis }: TaskResult,
): Pick<Task, 'record' | 'added'> {
  const key = identity({ ...run, result: run.reduction });
  const find = (): RunRecord | undefined =>
    project.runs.list(modelId).find((other) => identity(other) === key);
  const known = find();
  if (known) return { record: known, added: false };
  project.keep();
  if (analysis) project.models.saveAnalysis(project.models.get(modelId).hash, analysis);
  project.runs.adopt(modelId, [run]);
  if (message) project.runs.end(find()!.id, 'finished', message);
  return { record: find(), added: true };
}

async function collectSweep(
  project: Project,
  folder: SweepFolder,
  queues: Map<string | undefined, Queue>,
): Promise<Task[]> {
  const { runs, jobs, clusters } = folder.read('sweep');
  const model = folder.read('model');
  const { id: modelId } = await addModel(project, model.built, { ...model, reuse: true });
  return runs.map(({ name }, i): Task => {
    const task = i + 1;
    const common = { folder: folder.path, task, name, job: jobs[task] };
    const cluster = clusters?.[task];
    // Asked before the file is looked for, or a task that ends in between would seem to have failed.
    const queue = queues.get(cluster) ?? askSlurm(cluster);
    queues.set(cluster, queue);
    if (!folder.has(`task-${task}`))
      return { ...common, ...withoutFile(queue, `${common.job}_${task}`, folder.lastWords(task)) };
    let result: TaskResult;
    try {
      result = folder.read(`task-${task}`);
    } catch (error) {
      return { ...common, ...withoutResult(queue, `${common.job}_${task}`, messageOf(error)) };
    }
    return { ...common, state: 'done', ...merge(project, modelId, result) };
  });
}

function resubmitFailed(folder: SweepFolder, tasks: Task[], changes: Resources): Task[] {
  const failed = tasks.filter(({ state }) => state === 'failed').map(({ task }) => task);
  if (failed.length === 0) return tasks;
  const sweep = folder.read('sweep');
  const job = submitTasks(folder, { ...sweep, resources: { ...sweep.resources, ...changes } }, failed);
  return tasks.map((task) => (task.state === 'failed' ? { ...task, state: 'resubmitted', job } : task));
}

function reportOn(project: Project, tasks: readonly Task[], path: string): Promise<void> {
  const records = tasks.flatMap(({ record }) => record ?? []);
  if (records.length === 0) throw new InputError('No task has a result yet, so there is nothing to report.');
  const runsOf = (id: number): number[] =>
    records.filter(({ modelId }) => modelId === id).map((run) => run.id);
  const studies = [...new Set(records.map(({ modelId }) => modelId))].map((id) =>
    project.study(id, runsOf(id)),
  );
  return writeReport(path, { info: project.info(), studies });
}

export async function collectSweeps({ projectPath, reportPath, resubmit }: Collection): Promise<Task[]> {
  const folders = SweepFolder.all(projectPath);
  if (folders.length === 0)
    throw new InputError(`${projectPath} has no sweep to collect. "ritz compare --slurm" submits one.`);
  // While the project is open no other collect can run, and submit the same tasks.
  const project = Project.openOrCreate(projectPath);
  try {
    const queues = new Map<string | undefined, Queue>();
    const tasks: Task[] = [];
    for (const folder of folders) {
      const found = await collectSweep(project, folder, queues);
      const unasked = [...queues.values()].find((queue) => typeof queue === 'string');
      if (resubmit && unasked) throw new InputError(unasked);
      tasks.push(...(resubmit ? resubmitFailed(folder, found, resubmit) : found));
    }
    if (reportPath) await reportOn(project, tasks, reportPath);
    return tasks;
  } finally {
    project.close();
  }
}
