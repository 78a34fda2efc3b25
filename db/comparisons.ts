import { InputError } from '../core/errors.ts';
import { decode, encode } from './codec.ts';
import { count, list, options } from './model-shapes.ts';
import type { ComparisonRecord } from './records.ts';
import { checkName, freeName, gone, type Storage, VISIBLE } from './storage.ts';

interface ComparisonRow {
  readonly id: number;
  readonly model_id: number;
  readonly name: string;
  readonly notes: string;
  readonly run_ids: string;
  readonly view: string;
}

const ids = list(count);

export class Comparisons {
  readonly #storage: Storage;

  constructor(storage: Storage) {
    this.#storage = storage;
  }

  /** A deleted run is left out of its comparisons, and is in them again if that is undone. */
  list(): ComparisonRecord[] {
    const { connection } = this.#storage;
    const sql = `SELECT * FROM comparisons WHERE ${VISIBLE} ORDER BY id`;
    return connection.read(() =>
      connection.all<ComparisonRow>(sql).map(({ id, model_id: modelId, name, notes, run_ids, view }) => {
        const present = this.#runsOf(modelId);
        const runIds = decode(ids, run_ids).filter((runId) => present.has(runId));
        return { id, modelId, name, notes, runIds, view: decode(options, view) };
      }),
    );
  }

  get(id: number): ComparisonRecord {
    return this.list().find((comparison) => comparison.id === id) ?? gone('comparison');
  }

  /** Adds a comparison, or changes the one with this id. Returns its id. */
  save(comparison: Omit<ComparisonRecord, 'id'> & { readonly id?: number }, label?: string): number {
    const { connection, history } = this.#storage;
    const { id, name, notes, runIds, view } = comparison;
    const { modelId } = id === undefined ? comparison : this.get(id);
    const present = this.#runsOf(modelId);
    if (!runIds.every((runId) => present.has(runId))) {
      throw new InputError('A comparison can hold only runs of its own model.');
    }
    const cells = { name: checkName(name), notes, run_ids: encode(ids, runIds), view: encode(options, view) };
    if (id === undefined) {
      const insert = (): number => connection.insert('comparisons', { ...cells, model_id: modelId });
      return history.create(label ?? `Save ${cells.name}`, 'comparisons', insert);
    }
    history.perform(`Change ${cells.name}`, () => [{ table: 'comparisons', id, cells }]);
    return id;
  }

  duplicate(id: number): number {
    const original = this.get(id);
    const name = freeName(
      `${original.name} copy`,
      this.list().map(({ name }) => name),
    );
    return this.save({ ...original, id: undefined, name }, `Duplicate ${original.name}`);
  }

  #runsOf(modelId: number): Set<number> {
    const sql = `SELECT id FROM runs WHERE ${VISIBLE} AND model_id = ?`;
    return new Set(this.#storage.connection.all<{ id: number }>(sql, modelId).map(({ id }) => id));
  }
}
