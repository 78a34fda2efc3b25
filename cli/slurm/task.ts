// One run of a sweep, on a compute node.
import { Cancelled, InputError, messageOf } from '../../core/errors.ts';
import { findErrors } from '../../jobs/execute.ts';
import { type Context, EXIT, exitCodeOf } from '../command.ts';
import { handleOf } from '../loaded-model.ts';
import type { SweepFolder } from './folder.ts';

/** What the mathematics refuses would be refused again, so it does not fail the task. A crash or a kill does. */
async function unlessRefused<T>(work: Promise<T>): Promise<{ value?: T; refusal?: string }> {
  try {
    return { value: await work };
  } catch (error) {
    if (exitCodeOf(error) !== EXIT.badInput) throw error;
    return { refusal: messageOf(error) };
  }
}

/** The result file appears whole or not at all: a task that is stopped leaves none, and so counts as failed. */
export async function runTask(folder: SweepFolder, task: number, context: Context): Promise<void> {
  const { compute, follow, signal } = context;
  const { runs, wantsErrors } = folder.read('sweep');
  const request = runs[task - 1];
  if (!request) throw new InputError(`The sweep has tasks 1 to ${runs.length}.`);
  const { name, method, options } = request;
  const created = new Date().toISOString();
  const model = handleOf(folder.read('model').built);
  const reduction = await compute.run('reduce', { model, method, options }, follow(name));
  const errors = wantsErrors
    ? await unlessRefused(
        findErrors(compute, model, reduction, { curves: true, ...follow(`${name}, errors`) }),
      )
    : {};
  const analysis =
    wantsErrors && task === 1
      ? await unlessRefused(compute.run('analyze', { model }, follow('Analysing the model')))
      : {};
  if (signal.aborted) throw new Cancelled();
  folder.write(`task-${task}`, {
    run: { ...request, notes: '', created, reduction, assessment: errors.value },
    message: errors.refusal && `Its errors could not be found. ${errors.refusal}`,
    analysis: analysis.value,
  });
}
