import { InputError } from '../core/errors.ts';
import type { ModelLabels } from '../core/formats/types.ts';
import { relativeDegree } from '../core/methods/design/loop.ts';
import type { Compute, ModelHandle } from '../native-worker/jobs.ts';
import type { Project } from '../db/project.ts';

/** A saved design's controller as a model, which leads from the plant's output back to its input. */
export async function controllerOf(
  project: Project,
  compute: Compute,
  runId: number,
): Promise<{ model: ModelHandle; labels: ModelLabels }> {
  const { name, modelId, result } = project.runs.get(runId);
  const controller = result?.design?.controller;
  if (!controller || relativeDegree(controller) < 0) {
    const reasons = result?.warnings.filter((warning) => /no controller|improper/.test(warning)) ?? [];
    throw new InputError([`"${name}" has no controller that can be exported.`, ...reasons].join(' '));
  }
  const { model, hash } = await compute.run('build', { source: { type: 'zero-pole-gain', ...controller } });
  const plant = project.models.get(modelId).labels;
  return {
    model: { hash, load: () => model },
    labels: { name: `${plant.name}, controller`, inputs: plant.outputs, outputs: plant.inputs },
  };
}
