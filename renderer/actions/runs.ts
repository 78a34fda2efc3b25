import Play from '@lucide/svelte/icons/play';
import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
import Spline from '@lucide/svelte/icons/spline';
import Square from '@lucide/svelte/icons/square';
import type { LoopDesign } from '../../core/methods/design/loop.ts';
import type { RunRecord } from '../../db/records.ts';
import type { JobState } from '../../main/api.ts';
import { focusOnceShown } from '../controls/keys.ts';
import type { MenuItem } from '../controls/types.ts';
import { designOf, designOnShow } from '../design/draft.svelte.ts';
import { setupOf } from '../setup/setup.svelte.ts';
import { ritz } from '../state/bridge.ts';
import { catalogue } from '../state/catalogue.svelte.ts';
import { jobs } from '../state/jobs.svelte.ts';
import { layout } from '../state/layout.svelte.ts';
import { attempt, notices } from '../state/notices.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { selection } from '../state/selection.svelte.ts';

export const cancelJob = (job: JobState): Promise<unknown> => attempt(ritz.cancelJob({ jobId: job.id }));

/** Puts the run's settings in the form, where they can be changed before it is run again. */
export async function rerunWithChanges(run: RunRecord): Promise<void> {
  const [model, method] = [project.model(run.modelId)!, catalogue.method(run.method)];
  if (!method) return notices.show('warning', `This version of Ritz has no method “${run.method}”.`);
  setupOf(model).load(run, method);
  if (selection.composing || selection.model?.id !== model.id || designOnShow())
    selection.select({ type: 'run', id: run.id });
  layout.showSettings('reduce');
  await focusOnceShown('form[aria-label=Reduce] :is(input, select)');
}

function editDesign({ modelId }: RunRecord, { specification }: LoopDesign): void {
  designOf(project.model(modelId)!).load(specification);
  selection.select({ type: 'model', id: modelId }, 'design');
}

export async function copyCommand(run: RunRecord): Promise<void> {
  const line = await attempt(ritz.copyCommand({ runId: run.id }));
  if (line) notices.show('info', `Copied: ${line}`);
}

/** Stopping a run, and starting over with other settings. */
export function runControls(run: RunRecord): MenuItem[] {
  const [job, design] = [jobs.ofRun(run.id), run.result?.design];
  return [
    ...(job ? [{ label: 'Cancel run', icon: Square, action: () => cancelJob(job) }] : []),
    design
      ? { label: 'Edit design', icon: Spline, action: () => editDesign(run, design) }
      : { label: 'Rerun with changes', icon: RotateCcw, action: () => rerunWithChanges(run) },
  ];
}

function wayOn({ id, state, result, errors }: RunRecord): string | undefined {
  if (jobs.ofRun(id)) return undefined;
  if (state === 'interrupted') return 'Resume';
  if (state === 'cancelled') return 'Start again';
  return result && !errors ? 'Find the errors' : undefined;
}

/** Those, after the way to go on with a run that stopped short. */
export function nextSteps(run: RunRecord): MenuItem[] {
  const label = wayOn(run);
  const action = (): unknown => attempt(ritz.resumeRun({ runId: run.id }));
  return [...(label ? [{ label, icon: Play, action }] : []), ...runControls(run)];
}
