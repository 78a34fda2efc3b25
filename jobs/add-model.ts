// From a model that the compute process has built to a named model in a project.
import { basename, dirname, extname, resolve } from 'node:path';
import { exampleInfos } from '../core/examples/registry.ts';
import { ownLabels } from '../core/formats/labels.ts';
import { stemOf } from '../core/formats/sets.ts';
import type { ModelLabels } from '../core/formats/types.ts';
import type { ModelSource } from '../core/models/source.ts';
import type { BuiltModel } from '../native-worker/jobs.ts';
import type { Project } from '../db/project.ts';
import type { ModelRecord, Origin } from '../db/records.ts';

export interface Addition {
  /** A `ModelSource` is one too. */
  readonly source: Origin | ModelSource;
  readonly labels?: Partial<ModelLabels>;
  /** The model that this one is an edit of. */
  readonly replaces?: number;
  /** Take the project's model with the same content, if it has one, rather than add another. */
  readonly reuse?: boolean;
}

/** Without all the endings of known formats, as in rail.tar.gz, or else without its last. */
function bareName(fileName: string): string {
  const stem = stemOf(fileName);
  return stem === fileName ? basename(fileName, extname(fileName)) : stem;
}

/** rail.A.mtx and rail.B.mtx are "rail"; A.mtx and B.mtx take their folder's name. */
export function nameOfFiles(paths: readonly string[]): string {
  const [first, ...others] = paths.map((path) => basename(path));
  if (others.length === 0) return bareName(first);
  let common = first;
  while (!others.every((other) => other.startsWith(common))) common = common.slice(0, -1);
  return common.replace(/[\s._-]+$/, '') || basename(dirname(paths[0]));
}

function nameOf(origin: Origin): string | undefined {
  if (origin.type === 'example') return exampleInfos().find(({ id }) => id === origin.id)?.title;
  if (origin.type === 'files') return nameOfFiles(origin.paths).trim();
  return origin.type === 'transfer-function' || origin.type === 'zero-pole-gain'
    ? 'Transfer function'
    : undefined;
}

function originOf(source: Addition['source']): Origin {
  if (source.type === 'files') return { ...source, paths: source.paths.map((path) => resolve(path)) };
  return source.type === 'matrices' ? { type: 'matrices' } : source;
}

export async function addModel(
  project: Project,
  { model, hash, notes }: BuiltModel,
  { source, labels, replaces, reuse }: Addition,
): Promise<ModelRecord> {
  const twin = reuse ? project.models.list().findLast((record) => record.hash === hash) : undefined;
  if (twin) return twin;
  await project.models.stage(model);
  const origin = originOf(source);
  const old = replaces === undefined ? undefined : project.models.get(replaces).labels;
  // An edit of the matrices leaves the user's names alone.
  const own = old && origin.type === 'matrices' ? {} : ownLabels(model);
  const added = {
    model,
    hash,
    origin,
    notes: notes.join('\n'),
    labels: {
      name: labels?.name?.trim() || old?.name || nameOf(origin) || 'Model',
      inputs: labels?.inputs ?? own.inputs ?? old?.inputs,
      outputs: labels?.outputs ?? own.outputs ?? old?.outputs,
    },
  };
  return replaces === undefined ? project.models.add(added) : project.models.revise(replaces, added);
}
