import type { Assessment } from '../core/analysis/results.ts';
import { InputError } from '../core/errors.ts';
import type { Checkpoint, Reduction, Step } from '../core/methods/method.ts';
import type { Model } from '../core/models/model.ts';
import { sharedSteps, stepsOf, withoutSteps, withSteps } from '../native-worker/checkpoint-steps.ts';
import { decode, encode } from './codec.ts';
import type { Slot } from './documents.ts';
import { options as optionsShape } from './model-shapes.ts';
import { checked, MODEL } from './models.ts';
import type { RunDetail, RunRecord, RunState } from './records.ts';
import * as shapes from './result-shapes.ts';
import { freeName, gone, type Storage, VISIBLE } from './storage.ts';

type ActiveState = Extract<RunState, 'queued' | 'running'>;
type StoredState = Exclude<RunState, ActiveState>;

interface RunRow {
  readonly id: number;
  readonly model_id: number;
  readonly name: string;
  readonly notes: string;
  readonly style: number;
  readonly method: string;
  readonly options: string;
  readonly state: StoredState;
  readonly message: string | null;
  readonly result: string | null;
  readonly errors: string | null;
  readonly created: string;
}

export type NewRun = Pick<RunRecord, 'name' | 'method' | 'options'>;

/** All that there is of a finished run, for copying it. */
export interface WholeRun extends NewRun, Pick<RunRecord, 'notes' | 'created'> {
  readonly reduction: Reduction;
  readonly assessment?: Assessment;
}

const HISTORY = { name: 'history', shape: shapes.history };
const EVIDENCE = { name: 'assessment', shape: shapes.evidence };
const CHECKPOINT = { name: 'checkpoint', shape: shapes.checkpoint };

/** A checkpoint's steps are stored in pages of this many, and only the pages that have changed are written. */
const PAGE_STEPS = 100;

const stepPage = (page: number): Slot<readonly Step[]> => ({ name: `steps-${page}`, shape: shapes.steps });

/**
 * The runs of a project. A run is written as interrupted until it ends, and only this process knows that it is
 * queued or running. So the file tells the truth whenever the process dies, and opening it has nothing to repair.
 */
export class Runs {
  readonly #storage: Storage;
  readonly #active = new Map<number, ActiveState>();
  /** For each active run, the steps of the checkpoint that was stored last. */
  readonly #storedSteps = new Map<number, readonly Step[]>();

  constructor(storage: Storage) {
    this.#storage = storage;
  }

  list(modelId?: number): RunRecord[] {
    return modelId === undefined
      ? this.#select(VISIBLE)
      : this.#select(`${VISIBLE} AND model_id = ?`, modelId);
  }

  find(id: number): RunRecord | undefined {
    return this.#select(`${VISIBLE} AND id = ?`, id)[0];
  }

  get(id: number): RunRecord {
    return this.find(id) ?? gone('run');
  }

  /** The reduced model. */
  load(id: number): Model {
    this.#resultOf(id);
    return checked(this.#storage, this.#storage.documents.get(`run:${id}`, MODEL));
  }

  reduction(id: number): Reduction {
    return {
      ...this.#resultOf(id),
      ...this.#storage.documents.get(`run:${id}`, HISTORY),
      model: this.load(id),
    };
  }

  detail(id: number): RunDetail {
    return this.#detailWith(id, this.#storage.documents.find(`run:${id}`, EVIDENCE));
  }

  /** Like `detail`, but lets other work run while the curves of many ports are read. */
  async detailGradually(id: number): Promise<RunDetail> {
    const { documents } = this.#storage;
    const isJudged = documents.has(`run:${id}`, EVIDENCE);
    return this.#detailWith(id, isJudged ? await documents.getGradually(`run:${id}`, EVIDENCE) : undefined);
  }

  checkpoint(id: number): Checkpoint | undefined {
    const { connection, documents } = this.#storage;
    return connection.read(() => {
      const checkpoint = documents.find(`run:${id}`, CHECKPOINT);
      const steps: Step[] = [];
      for (let page = 0; documents.has(`run:${id}`, stepPage(page)); page++) {
        steps.push(...documents.get(`run:${id}`, stepPage(page)));
      }
      return checkpoint && withSteps(checkpoint, steps);
    });
  }

  whole(id: number): WholeRun {
    const { errors, ...run } = this.get(id);
    const assessment = errors && { ...errors, ...this.#storage.documents.get(`run:${id}`, EVIDENCE) };
    return { ...run, reduction: this.reduction(id), assessment };
  }

  /** Adds runs that are queued, and returns their ids. */
  queue(modelId: number, runs: readonly NewRun[]): number[] {
    const ids = this.#storage.connection.change(() => runs.map((run) => this.#insert(modelId, run)));
    for (const id of ids) this.activate(id, 'queued');
    return ids;
  }

  /** Adds runs that have finished elsewhere. */
  adopt(modelId: number, runs: readonly WholeRun[]): void {
    this.#storage.connection.change(() => runs.forEach((run) => this.#insertWhole(modelId, run)));
    if (runs.length > 0) this.#storage.history.protectModel(modelId);
  }

  duplicate(id: number): number {
    const { name, modelId } = this.get(id);
    const copy = { ...this.whole(id), name: `${name} copy` };
    return this.#storage.history.create(`Duplicate ${name}`, 'runs', () => this.#insertWhole(modelId, copy));
  }

  activate(id: number, state: ActiveState): void {
    const { modelId } = this.get(id);
    if (!this.#active.has(id)) this.#storage.history.protectModel(modelId);
    this.#active.set(id, state);
    this.#storage.connection.onChange?.();
  }

  saveCheckpoint(id: number, checkpoint: Checkpoint): void {
    const { connection, documents } = this.#storage;
    const steps = stepsOf(checkpoint);
    let page = Math.floor(sharedSteps(this.#storedSteps.get(id) ?? [], steps) / PAGE_STEPS);
    connection.change(() => {
      documents.put(`run:${id}`, CHECKPOINT, withoutSteps(checkpoint));
      for (; page * PAGE_STEPS < steps.length; page++) {
        documents.put(`run:${id}`, stepPage(page), steps.slice(page * PAGE_STEPS, (page + 1) * PAGE_STEPS));
      }
      this.#removePages(id, page);
    });
    connection.keep();
    this.#storedSteps.set(id, steps);
  }

  finish(id: number, { model, convergence, diagnostics, ...result }: Reduction): void {
    const { connection, documents } = this.#storage;
    this.#deactivate(id);
    connection.change(() => {
      documents.put(`run:${id}`, MODEL, model);
      documents.put(`run:${id}`, HISTORY, { convergence, diagnostics });
      documents.remove(`run:${id}`, CHECKPOINT);
      this.#removePages(id, 0);
      connection.update('runs', id, {
        ...(result.winner && { name: this.#nameWith(id, result.winner.label, result.order) }),
        state: 'finished',
        message: null,
        result: encode(shapes.result, result),
      });
    });
    connection.keep();
  }

  /** Writes the curves of many ports ahead, so that `saveAssessment` will not hold up the thread. */
  stageAssessment({ curves }: Assessment): Promise<void> {
    return this.#storage.documents.stage({ curves });
  }

  saveAssessment(id: number, { curves, circuitCurves, diagnostics, ...errors }: Assessment): void {
    const { connection, documents } = this.#storage;
    connection.change(() => {
      documents.put(`run:${id}`, EVIDENCE, { curves, circuitCurves, diagnostics });
      connection.update('runs', id, { errors: encode(shapes.errors, errors), message: null });
    });
  }

  /** Records how a run's job ended, where that was without a result. Its checkpoint stays. */
  end(id: number, state: StoredState, message?: string): void {
    this.#deactivate(id);
    this.#storage.connection.update('runs', id, { state, message: message ?? null });
  }

  /** Removes a run that was refused, as if it had never been asked for. */
  discard(id: number): void {
    this.#deactivate(id);
    this.#storage.connection.run('DELETE FROM runs WHERE id = ?', id);
  }

  #detailWith(
    id: number,
    evidence?: Pick<Assessment, 'curves' | 'circuitCurves' | 'diagnostics'>,
  ): RunDetail {
    const history = this.#storage.documents.find(`run:${id}`, HISTORY);
    return {
      ...history,
      ...evidence,
      diagnostics: [...(history?.diagnostics ?? []), ...(evidence?.diagnostics ?? [])],
    };
  }

  /** A search is named after what it has found, without the method's variant, unless the user has named it. */
  #nameWith(id: number, winner: string, order: number): string {
    const { connection } = this.#storage;
    const { name, model_id: modelId } =
      connection.get<RunRow>('SELECT * FROM runs WHERE id = ?', id) ?? gone('run');
    if (!/^Automatic( \d+)?( \(\d+\))?$/.test(name)) return name;
    const taken = this.list(modelId).map((run) => run.name);
    return freeName(`Automatic: ${winner.split(',')[0]} ${order}`, taken);
  }

  #deactivate(id: number): void {
    this.#active.delete(id);
    this.#storedSteps.delete(id);
  }

  #removePages(id: number, first: number): void {
    const { documents } = this.#storage;
    for (let page = first; documents.has(`run:${id}`, stepPage(page)); page++) {
      documents.remove(`run:${id}`, stepPage(page));
    }
  }

  #resultOf(id: number): NonNullable<RunRecord['result']> {
    const { name, result } = this.get(id);
    if (!result) throw new InputError(`"${name}" has no result yet.`);
    return result;
  }

  #select(condition: string, ...cells: number[]): RunRecord[] {
    const { connection } = this.#storage;
    const sql = `SELECT * FROM runs WHERE ${condition} ORDER BY id`;
    return connection.read(() => connection.all<RunRow>(sql, ...cells).map((row) => this.#recordOf(row)));
  }

  #recordOf(row: RunRow): RunRecord {
    const { id, model_id: modelId, name, notes, style, method, message, result, errors, created } = row;
    const active = this.#active.get(id);
    return {
      ...{ id, modelId, name, notes, style, method, created },
      options: decode(optionsShape, row.options),
      state: active ?? row.state,
      ...(message !== null && !active && { message }),
      ...(result !== null && { result: decode(shapes.result, result) }),
      ...(errors !== null && { errors: decode(shapes.errors, errors) }),
    };
  }

  #insert(modelId: number, run: NewRun & Partial<WholeRun>): number {
    const { connection } = this.#storage;
    // A deleted run keeps its style, since undo may bring it back.
    const sql = 'SELECT name, style, deleted FROM runs WHERE model_id = ?';
    const others = connection.all<{ name: string; style: number; deleted: number }>(sql, modelId);
    const styles = new Set(others.map(({ style }) => style));
    let style = 0;
    while (styles.has(style)) style++;
    return connection.insert('runs', {
      model_id: modelId,
      name: freeName(
        run.name,
        others.filter(({ deleted }) => !deleted).map(({ name }) => name),
      ),
      notes: run.notes ?? '',
      style,
      method: run.method,
      options: encode(optionsShape, run.options),
      state: 'interrupted',
      created: run.created ?? new Date().toISOString(),
    });
  }

  #insertWhole(modelId: number, run: WholeRun): number {
    const id = this.#insert(modelId, run);
    this.finish(id, run.reduction);
    if (run.assessment) this.saveAssessment(id, run.assessment);
    return id;
  }
}
