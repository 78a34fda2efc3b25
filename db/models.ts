import type { AnalysisPart, ModelAnalysis } from '../core/analysis/results.ts';
import { InputError } from '../core/errors.ts';
import type { ModelLabels, SignalLabel } from '../core/formats/types.ts';
import { matricesOf, summarize } from '../core/models/kinds.ts';
import type { Model, ModelSummary } from '../core/models/model.ts';
import { hasStandIn } from '../core/models/size.ts';
import { checkRoles } from '../core/models/validate.ts';
import type { ModelHandle } from '../native-worker/jobs.ts';
import { Analyses } from './analyses.ts';
import { decode, encode } from './codec.ts';
import type { Slot } from './documents.ts';
import { BadData, ProjectError } from './faults.ts';
import type { Edit } from './history.ts';
import * as shapes from './model-shapes.ts';
import type { ModelRecord, Origin } from './records.ts';
import { standInStore } from './stand-ins.ts';
import { checkName, freeName, gone, type Storage } from './storage.ts';

interface ModelRow {
  readonly id: number;
  readonly family_id: number;
  readonly revision: number;
  readonly name: string;
  readonly notes: string;
  readonly signals: string;
  readonly hash: string;
  readonly summary: string;
  readonly origin: string;
  readonly created: string;
}

export interface NewModel {
  readonly model: Model;
  readonly hash: string;
  readonly origin: Origin;
  /** Inputs and outputs that are left out, or are not as many as the model's, are named u1, y1 and so on. */
  readonly labels: Pick<ModelLabels, 'name'> & Partial<ModelLabels>;
  readonly notes?: string;
}

type Description = Omit<ModelRecord, 'id' | 'created' | 'labels'> & Pick<NewModel, 'labels'>;

export const MODEL: Slot<Model> = {
  name: 'model',
  shape: shapes.model,
};

/** A model that is to be computed with must have matrices that fit together. */
export function checked({ connection }: Storage, model: Model): Model {
  try {
    checkRoles(model.kind, matricesOf(model));
    return model;
  } catch (error) {
    throw new ProjectError(connection.path, 'damaged', error);
  }
}

function signalsFor(summary: ModelSummary, { inputs, outputs }: Partial<ModelLabels>): string {
  const fit = (
    given: readonly SignalLabel[] | undefined,
    length: number,
    letter: string,
  ): readonly SignalLabel[] =>
    given?.length === length
      ? given
      : Array.from({ length }, (_, k) => ({ name: letter + (k + 1), unit: '' }));
  return encode(shapes.signals, {
    inputs: fit(inputs, summary.inputs, 'u'),
    outputs: fit(outputs, summary.outputs, 'y'),
  });
}

function recordOf(row: ModelRow): ModelRecord {
  const { id, family_id: familyId, revision, name, notes, hash, created } = row;
  const { inputs, outputs } = decode(shapes.signals, row.signals);
  const summary = decode(shapes.summary, row.summary);
  if (inputs.length !== summary.inputs || outputs.length !== summary.outputs) {
    throw new BadData('a model has not one label for each input and output');
  }
  const origin = decode(shapes.origin, row.origin);
  return { id, familyId, revision, labels: { name, inputs, outputs }, notes, hash, summary, origin, created };
}

/** The models of a project, each with its revisions and its stored analysis. */
/** A version without stand-ins often failed on large models, and took a singular mass for an instability. */
const wasHard = ({ summary }: Pick<ModelRecord, 'summary'>): boolean =>
  hasStandIn(summary) || summary.kind === 'second-order';

export class Models {
  readonly #storage: Storage;
  readonly #analyses: Analyses;

  constructor(storage: Storage) {
    this.#storage = storage;
    this.#analyses = new Analyses(storage, wasHard);
  }

  list(): ModelRecord[] {
    return this.#select('ORDER BY family_id, revision');
  }

  get(id: number): ModelRecord {
    return this.#select('AND id = ?', id)[0] ?? gone('model');
  }

  load(id: number): Model {
    return checked(this.#storage, this.#storage.documents.get(`model:${this.get(id).hash}`, MODEL));
  }

  handle(id: number): ModelHandle {
    const record = this.get(id);
    const { hash, summary } = record;
    const { documents } = this.#storage;
    return {
      hash,
      load: async () => checked(this.#storage, await documents.getGradually(`model:${hash}`, MODEL)),
      ...(hasStandIn(summary) && { standIn: standInStore(this.#storage, record) }),
    };
  }

  /** Lets other work go on while a large model is written. `add` or `revise` of it is then quick. */
  stage(model: Model): Promise<void> {
    return this.#storage.documents.stage(model);
  }

  add(added: NewModel): ModelRecord {
    const labels = { ...added.labels, name: this.#freeName(checkName(added.labels.name)) };
    const family = { familyId: this.#nextFamily(), revision: 1, labels, notes: added.notes ?? '' };
    return this.get(this.#storage.connection.change(() => this.#insertWithContent(added, family)));
  }

  /** An edit: a new revision if the model has runs, and otherwise a model that takes its place. */
  revise(id: number, edited: NewModel): ModelRecord {
    const { connection, history } = this.#storage;
    const old = this.get(id);
    const label = `Edit ${old.labels.name}`;
    const renaming = this.renaming(id, edited.labels.name);
    if (edited.hash === old.hash) {
      const cells = {
        signals: signalsFor(old.summary, edited.labels),
        origin: encode(shapes.origin, edited.origin),
      };
      history.perform(label, () => [{ table: 'models', id, cells }, ...renaming]);
      return this.get(id);
    }
    const hasRuns = !!connection.get('SELECT 1 FROM runs WHERE model_id = ? AND NOT deleted', id);
    const latest = this.#select('AND family_id = ? ORDER BY revision DESC', old.familyId)[0];
    const revision = hasRuns ? latest.revision + 1 : old.revision;
    const family = { familyId: old.familyId, revision, labels: edited.labels, notes: old.notes };
    const replaced: Edit[] = hasRuns ? [] : [{ table: 'models', id, cells: { deleted: 1 } }];
    const insert = (): number => this.#insertWithContent(edited, family);
    return this.get(history.create(label, 'models', insert, [...renaming, ...replaced]));
  }

  /** The copy is a model of its own, without the runs. */
  duplicate(id: number): number {
    const original = this.get(id);
    const labels = { ...original.labels, name: this.#freeName(`${original.labels.name} copy`) };
    return this.#storage.history.create(`Duplicate ${original.labels.name}`, 'models', () =>
      this.#insert({ ...original, familyId: this.#nextFamily(), revision: 1, labels }),
    );
  }

  setLabels(id: number, labels: ModelLabels): void {
    const { summary, labels: old } = this.get(id);
    if (labels.inputs.length !== summary.inputs || labels.outputs.length !== summary.outputs) {
      throw new InputError('Give one label for each input and each output.');
    }
    this.#storage.history.perform(`Edit the labels of ${old.name}`, () => [
      { table: 'models', id, cells: { signals: signalsFor(summary, labels) } },
      ...this.renaming(id, labels.name),
    ]);
  }

  /** The edits that rename a model: its revisions share one name. */
  renaming(id: number, name: string): Edit[] {
    const cells = { name: checkName(name) };
    return this.#select('AND family_id = ?', this.get(id).familyId).map(({ id }) => ({
      table: 'models',
      id,
      cells,
    }));
  }

  analysis(id: number, parts?: readonly AnalysisPart[]): ModelAnalysis {
    return this.#analyses.of(this.get(id), parts);
  }

  /** Like `analysis`, but lets other work run while the curves of many ports are read. */
  analysisGradually(id: number): Promise<ModelAnalysis> {
    return this.#analyses.gradually(this.get(id));
  }

  /** Those of the parts that have neither a value nor a reason for having none. */
  missingAnalysis(id: number, parts?: readonly AnalysisPart[]): AnalysisPart[] {
    return this.#analyses.missing(this.get(id), parts);
  }

  saveAnalysis(hash: string, analysis: ModelAnalysis): void {
    // The model may have been deleted meanwhile, and undo may bring it back.
    const row = this.#storage.connection.get<ModelRow>('SELECT * FROM models WHERE hash = ?', hash);
    if (row) this.#analyses.add(recordOf(row), analysis);
  }

  #select(clause: string, ...cells: number[]): ModelRecord[] {
    const { connection } = this.#storage;
    const sql = `SELECT * FROM models WHERE NOT deleted ${clause}`;
    return connection.read(() => connection.all<ModelRow>(sql, ...cells).map(recordOf));
  }

  #freeName(name: string): string {
    return freeName(
      name,
      this.list().map(({ labels }) => labels.name),
    );
  }

  #nextFamily(): number {
    const sql = 'SELECT coalesce(max(family_id), 0) + 1 AS next FROM models';
    return this.#storage.connection.get<{ next: number }>(sql)!.next;
  }

  #insertWithContent(
    { model, hash, origin }: NewModel,
    family: Omit<Description, 'hash' | 'origin' | 'summary'>,
  ): number {
    const { documents } = this.#storage;
    if (!documents.has(`model:${hash}`, MODEL)) documents.put(`model:${hash}`, MODEL, model);
    return this.#insert({ ...family, hash, origin, summary: summarize(model) });
  }

  #insert({ familyId, revision, labels, notes, hash, summary, origin }: Description): number {
    return this.#storage.connection.insert('models', {
      family_id: familyId,
      revision,
      name: checkName(labels.name),
      notes,
      signals: signalsFor(summary, labels),
      hash,
      summary: encode(shapes.summary, summary),
      origin: encode(shapes.origin, origin),
      created: new Date().toISOString(),
    });
  }
}
