import { existsSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { summarize } from '../../core/models/kinds.ts';
import { checkedRuns } from '../../jobs/execute.ts';
import { plural } from '../../views/format.ts';
import type { Answer, Context } from '../command.ts';
import { modelJson } from '../commands/describe.ts';
import { loadModel } from '../model-argument.ts';
import { reading } from '../stored-model.ts';
import type { SweepPlan } from '../sweep.ts';
import { SweepFolder } from './folder.ts';
import type { Resources } from './resources.ts';
import { submitTasks } from './scheduler.ts';

function discard({ path }: SweepFolder): void {
  rmSync(path, { recursive: true });
  if (readdirSync(dirname(path)).length === 0) rmdirSync(dirname(path));
}

/** The model is read and every run is checked here, so that a mistake does not wait in the queue. */
export async function submitSweep(plan: SweepPlan, resources: Resources, context: Context): Promise<Answer> {
  const { projectPath, reportPath, requests, wantsErrors } = plan;
  if (!projectPath) throw new InputError('--slurm needs --project FILE.ritz, on the shared file system.');
  if (reportPath)
    throw new InputError('With --slurm there is nothing to report yet. Give --report to ritz collect.');
  if (existsSync(projectPath)) reading(projectPath, (project) => project.info());
  const model = await loadModel(plan.model, context);
  const runs = checkedRuns(summarize(model.built.model), requests);
  const sweep = { runs, wantsErrors, resources, jobs: {} };
  const folder = SweepFolder.create(projectPath);
  try {
    folder.write('model', model);
    folder.write('sweep', sweep);
    const job = submitTasks(
      folder,
      sweep,
      runs.map((_, i) => i + 1),
    );
    return {
      json: { model: modelJson(model), job, tasks: runs.length, folder: folder.path },
      lines: [
        `Submitted ${plural(runs.length, 'task')} as job ${job}. Their files are in ${folder.path}.`,
        `"ritz collect" merges the results into ${projectPath}.`,
      ],
    };
  } catch (error) {
    discard(folder);
    throw error;
  }
}
