import Play from '@lucide/svelte/icons/play';
import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
import Square from '@lucide/svelte/icons/square';
import type { RunRecord } from '../../db/records.ts';
import type { JobState } from '../../main/api.ts';
import type { MenuItem } from '../controls/types.ts';
import { setupOf } from '../setup/setup.svelte.ts';
import { ritz } from '../state/bridge.ts';
import { catalogue } from '../state/catalogue.svelte.ts';
import { jobs } from '../state/jobs.svelte.ts';
import { layout } from '../state/layout.svelte.ts';
import { attempt, notices } from '../state/notices.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { selection } from '../state/selection.svelte.ts';

export const cancelJob = (job: JobState): Promise<unknown> => attempt(ritz.cancelJob({ jobId: job.id }));

export const resumeRun = (run: RunRecord): Promise<unknown> => attempt(ritz.resumeRun({ runId: run.id }));

/** Puts the run's settings in the form, where they can be changed before it is run again. */
export function rerunWithChanges(run: RunRecord): void {
  const [model, method] = [project.model(run.modelId)!, catalogue.method(run.method)];
  if (!method) return notices.show('warning', `This version of Ritz has no method “${run.method}”.`);
  setupOf(model).load(run, method);
  if (selection.composing || selection.model?.id !== model.id) selection.select({ type: 'run', id: run.id });
  layout.showSettings('reduce');
}

export async function copyCommand(run: RunRecord): Promise<void> {
  const line = await attempt(ritz.copyCommand({ runId: run.id }));
  if (line) notices.show('info', `Copied: ${line}`);
}

/** What can be done about the state that a run is in. */
export function nextSteps(run: RunRecord): MenuItem[] {
  const job = jobs.ofRun(run.id);
  const rerun = { label: 'Rerun with changes', icon: RotateCcw, action: (): void => rerunWithChanges(run) };
  if (job) return [{ label: 'Cancel run', icon: Square, action: () => cancelJob(job) }, rerun];
  const resume = { icon: Play, action: (): unknown => resumeRun(run) };
  if (run.state === 'interrupted') return [{ label: 'Resume', ...resume }, rerun];
  if (run.state === 'cancelled') return [{ label: 'Start again', ...resume }, rerun];
  return run.result && !run.errors ? [{ label: 'Compute errors', ...resume }, rerun] : [rerun];
}
