import { existsSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../core/errors.ts';
import type { ModelLabels } from '../core/formats/types.ts';
import { contentHash } from '../native-worker/content-hash.ts';
import type { ModelHandle } from '../native-worker/jobs.ts';
import { Comparisons } from './comparisons.ts';
import { type Access, Connection } from './connection.ts';
import { Documents } from './documents.ts';
import { ProjectError } from './faults.ts';
import { createFile, openForReading, openForWriting } from './file.ts';
import { History } from './history.ts';
import { Models } from './models.ts';
import type { Item, ProjectInfo, RunRecord, Study } from './records.ts';
import { Runs } from './runs.ts';
import { blankDatabase, MIGRATIONS } from './schema.ts';
import { checkName } from './storage.ts';

const TABLES = { model: 'models', run: 'runs', comparison: 'comparisons' } as const;

function connect(path: string, access: Access): Connection {
  const open = access === 'read' ? openForReading : openForWriting;
  return new Connection(open(resolve(path), MIGRATIONS), resolve(path), access);
}

/** One `.ritz` file. Every change is committed before the call that makes it returns. */
export class Project {
  readonly models: Models;
  readonly runs: Runs;
  readonly comparisons: Comparisons;
  readonly history: History;
  readonly #connection: Connection;
  readonly #documents: Documents;
  #madeProvisionally = false;

  constructor(connection: Connection, borrowsModels: boolean = false) {
    this.#connection = connection;
    this.#documents = new Documents(connection, borrowsModels);
    this.history = new History(connection);
    const storage = { connection, documents: this.#documents, history: this.history };
    this.models = new Models(storage);
    this.runs = new Runs(storage);
    this.comparisons = new Comparisons(storage);
  }

  /** Refuses a path at which there is a file already. */
  static create(path: string): Project {
    createFile(resolve(path), MIGRATIONS);
    return Project.open(path);
  }

  /** Keeps other writers out until `close`, or until this process ends. */
  static open(path: string): Project {
    return Project.#checked(connect(path, 'write'));
  }

  /** For reading only, which also works while the project is open elsewhere. */
  static read(path: string): Project {
    return Project.#checked(connect(path, 'read'));
  }

  /**
   * For a command that may yet be refused. Until the first checkpoint or result, or `keep`, closing leaves the
   * file byte for byte as it was, or leaves none if there was none.
   */
  static openOrCreate(path: string): Project {
    const isNew = !existsSync(path);
    if (isNew) createFile(resolve(path), MIGRATIONS);
    const project = Project.#checked(connect(path, 'provisional'));
    project.#madeProvisionally = isNew;
    return project;
  }

  /** One that `borrowsModels` refers to its models and stores no copy of them. */
  static inMemory({ borrowsModels = false } = {}): Project {
    return new Project(new Connection({ db: blankDatabase(MIGRATIONS) }, ':memory:', 'write'), borrowsModels);
  }

  /** Reads every record once, so that bad ones are found before anything is written. */
  static #checked(connection: Connection): Project {
    const project = new Project(connection);
    try {
      project.info();
      for (const table of [project.models, project.runs, project.comparisons]) table.list();
      return project;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  get path(): string {
    return this.#connection.path;
  }

  get isOpen(): boolean {
    return this.#connection.isOpen;
  }

  get readOnly(): boolean {
    return this.#connection.access === 'read';
  }

  /** The listener is called often, and in the middle of operations: it should only schedule its work. */
  watch(listener: () => void): void {
    this.#connection.onChange = listener;
  }

  keep(): void {
    this.#connection.keep();
  }

  info(): ProjectInfo {
    const info = this.#connection.get<ProjectInfo>('SELECT title, author, notes FROM project');
    if (!info) throw new ProjectError(this.path, 'damaged');
    return info;
  }

  setInfo({ title, author, notes }: ProjectInfo): void {
    this.history.perform('Edit project details', () => [
      { table: 'project', id: 1, cells: { title, author, notes } },
    ]);
  }

  /** A model with these runs of it, or with all of them. */
  study(modelId: number, runIds?: readonly number[]): Study {
    return this.#connection.read(() => {
      const runs = runIds?.map((id) => this.runOf(modelId, id)) ?? this.runs.list(modelId);
      return {
        model: this.models.get(modelId),
        analysis: this.models.analysis(modelId),
        runs: runs.map((run) => ({ ...run, detail: this.runs.detail(run.id) })),
      };
    });
  }

  runOf(modelId: number, runId: number): RunRecord {
    const run = this.runs.get(runId);
    if (run.modelId !== modelId) throw new InputError(`"${run.name}" is a run of another model.`);
    return run;
  }

  nameOf({ type, id }: Item): string {
    return type === 'model' ? this.models.get(id).labels.name : this[TABLES[type]].get(id).name;
  }

  /** The model that a model or a run stands for, with its labels. */
  contentOf(item: Item): { model: ModelHandle; labels: ModelLabels } {
    const { type, id } = item;
    if (type === 'comparison') throw new InputError('A comparison has no matrices. Choose a model or a run.');
    if (type === 'model') return { model: this.models.handle(id), labels: this.models.get(id).labels };
    const { modelId, name, result } = this.runs.get(id);
    const { labels } = this.models.get(modelId);
    const reduced = this.runs.load(id);
    return {
      model: { hash: contentHash(reduced), load: () => reduced },
      // A loop leads from the plant's output back to it.
      labels: {
        ...labels,
        name: `${labels.name}, ${name}`,
        ...(result?.design && { inputs: labels.outputs }),
      },
    };
  }

  rename(item: Item, name: string): void {
    const { type, id } = item;
    this.history.perform(`Rename ${this.nameOf(item)}`, () =>
      type === 'model'
        ? this.models.renaming(id, name)
        : [{ table: TABLES[type], id, cells: { name: checkName(name) } }],
    );
  }

  setNotes(item: Item, notes: string): void {
    const edit = { table: TABLES[item.type], id: item.id, cells: { notes } };
    this.history.perform(`Edit the notes of ${this.nameOf(item)}`, () => [edit]);
  }

  /** Returns the copy's id. */
  duplicate({ type, id }: Item): number {
    return this[TABLES[type]].duplicate(id);
  }

  /** A model's runs and comparisons go with it. It can all be undone until the project is closed. */
  remove(item: Item): void {
    const edit = { table: TABLES[item.type], id: item.id, cells: { deleted: 1 } };
    this.history.perform(`Delete ${this.nameOf(item)}`, () => [edit]);
  }

  /** Goes on in a copy at `path`, with the same undo history and jobs. A file that is there is replaced. */
  async saveAs(path: string): Promise<void> {
    if (resolve(path) === this.path) return;
    checkNotInUse(path);
    await this.#connection.continueAt(resolve(path));
  }

  close(): void {
    if (!this.isOpen) return;
    const { access } = this.#connection;
    try {
      if (access === 'write') this.#purge();
    } catch (error) {
      // On a full disk, say, what was deleted simply stays hidden until the next time.
      if (!(error instanceof ProjectError)) throw error;
    } finally {
      this.#connection.close();
    }
    if (access === 'provisional' && this.#madeProvisionally) rmSync(this.path, { force: true });
  }

  #purge(): void {
    this.#connection.change(() => {
      for (const table of Object.values(TABLES)) this.#connection.run(`DELETE FROM ${table} WHERE deleted`);
      this.#documents.collectGarbage();
      this.#connection.shrink();
    });
  }
}

/** For a file that the user has agreed to replace: refuses one that is open elsewhere or read-only. */
export function checkNotInUse(path: string): void {
  try {
    connect(path, 'write').close();
  } catch (error) {
    if (!(error instanceof ProjectError) || ['locked', 'read-only'].includes(error.fault)) throw error;
  }
}
