// The functions of index.d.ts. As in the command line, the work is done in a compute process.
import { resolve } from 'node:path';
import { verdictOf } from '../../core/analysis/results.ts';
import { Cancelled, InputError, messageOf } from '../../core/errors.ts';
import { exportFormatOf } from '../../core/formats/export-formats.ts';
import { ownLabels } from '../../core/formats/labels.ts';
import { summarize } from '../../core/models/kinds.ts';
import { findErrors } from '../../jobs/execute.ts';
import { startCompute } from '../../native-worker/compute.ts';
import { contentHash } from '../../native-worker/content-hash.ts';
import type { BuiltModel, ModelHandle } from '../../native-worker/jobs.ts';
import { warningsOn } from '../../views/standing.ts';
import { Arguments } from '../arguments.ts';
import { handleOf } from '../loaded-model.ts';
import { flagOfSetting } from '../messages.ts';
import { loadModel, MODEL_FLAGS, modelArgument } from '../model-argument.ts';
import { arraysWrittenBy, withArraysAsFile } from './arrays.ts';
import type * as Api from './index.js';

export { InputError };

const warn = (text: string): void => process.emitWarning(text, 'RitzWarning');

const compute = startCompute({ onNotice: warn });

const contents = new WeakMap<Api.Model, BuiltModel>();

function published(built: BuiltModel, name: string): Api.Model {
  const { kind, order, inputs, outputs, sampleTime } = summarize(built.model);
  const model = Object.freeze({ name, kind, order, inputs, outputs, sampleTime, notes: built.notes });
  contents.set(model, built);
  return model;
}

function handle(model: Api.Model): ModelHandle {
  const built = contents.get(model);
  if (!built) throw new InputError('This is not a model. Pass what load gave, or the model of a reduction.');
  return handleOf(built);
}

function flagValues(value: unknown, isRepeated: boolean): string[] {
  const isRecord = typeof value === 'object' && value !== null && !(Symbol.iterator in value);
  const items = isRecord ? Object.entries(value).map((entry) => entry.join('=')) : [String(value)];
  return isRepeated ? items : [items.join()];
}

/** The options go through the command line's reader, so that both accept and refuse the same. */
function modelFlags(options: object): string[] {
  return Object.entries(options).flatMap(([key, value]) => {
    if (value === undefined) return [];
    const flag = flagOfSetting(key);
    if (MODEL_FLAGS.some(({ name }) => flag === `--${name}`))
      return flagValues(value, key === 'param').flatMap((text) => (text === '' ? [] : [`${flag}=${text}`]));
    warn(`load has no option ${key}, so it is not used.`);
    return [];
  });
}

export const load: typeof Api.load = async (source, options = {}) => {
  if (typeof source !== 'string' && !Array.isArray(source))
    return withArraysAsFile(source as Api.Arrays, (path) => load(path, options));
  const { signal = new AbortController().signal, ...choices } = options;
  const args = new Arguments([...modelFlags(choices), '--', ...([source].flat() as string[])], MODEL_FLAGS);
  const context = { compute, signal, say: () => undefined, follow: () => ({ signal }) };
  const { built, labels } = await loadModel(modelArgument(args), context);
  return published(built, labels.name);
};

export const analyze: typeof Api.analyze = async (model, { signal } = {}) => {
  const input = { model: handle(model), parts: ['stability', 'h2', 'hankel', 'hinf'] } as const;
  const { stability, h2, hinf, hankel, unavailable = {} } = await compute.run('analyze', input, { signal });
  const verdict = stability ? verdictOf(stability) : 'undecided';
  return { stable: stability?.stable ?? null, verdict, h2, hinf, hankel, unavailable };
};

/** A weight or a plant may be a model that `load` gave. */
async function withModelsGiven(options: object, signal?: AbortSignal): Promise<Record<string, unknown>> {
  const entries = Object.entries(options).map(async ([key, value]) => [
    key,
    contents.has(value)
      ? await compute.run('asOption', { model: handle(value), name: value.name }, { signal })
      : value,
  ]);
  return Object.fromEntries(await Promise.all(entries));
}

export const reduce: typeof Api.reduce = async (
  full,
  method,
  options = {},
  { signal, errors = true } = {},
) => {
  const model = handle(full);
  const run = await compute.run(
    'reduce',
    { model, method, options: await withModelsGiven(options, signal) },
    { signal },
  );
  const { status, stable, iterations, warnings, notes } = run;
  const reduced = { model: run.model, hash: contentHash(run.model), notes: [] };
  const name = `${full.name}, ${method} ${run.order}`;
  const result = {
    model: published(reduced, name),
    status,
    stable,
    verdict: verdictOf(run),
    iterations,
    error: {},
    warnings,
    notes,
  };
  if (!errors) return result;
  try {
    const found = await findErrors(compute, model, run, { curves: false, signal });
    const { h2, hinf, validBand, worstChannel } = found;
    return {
      ...result,
      error: { h2, hinf, validBand, worstChannel },
      warnings: warningsOn({ result: run, errors: found }),
      notes: [...notes, ...found.notes],
    };
  } catch (error) {
    const cause = error instanceof Cancelled ? 'cancelled.' : messageOf(error);
    return { ...result, warnings: [...warnings, `The errors were not found: ${cause}`] };
  }
};

export const save: typeof Api.save = async (
  model,
  path,
  { form = 'first-order', step, precision, pade } = {},
) => {
  const content = handle(model);
  if (form !== 'first-order' && form !== 'structured')
    throw new InputError(`The form must be first-order or structured, not "${form}".`);
  const labels = { name: model.name, inputs: [], outputs: [], ...ownLabels(contents.get(model)!.model) };
  const warnings = await compute.run('export', {
    model: content,
    path: resolve(path),
    labels,
    form,
    format: exportFormatOf(path),
    step,
    precision,
    pade,
  });
  for (const warning of warnings) process.emitWarning(warning, 'RitzWarning');
};

export const matrices: typeof Api.matrices = (model, options) =>
  arraysWrittenBy((path) => save(model, path, options));
