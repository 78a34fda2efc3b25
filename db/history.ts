import type { Cell, Connection } from './connection.ts';

/** New values for some columns of one row. Deleting only sets a row's `deleted` column, so it is an edit too. */
export interface Edit {
  readonly table: 'project' | 'models' | 'runs' | 'comparisons';
  readonly id: number;
  readonly cells: Readonly<Record<string, Cell>>;
}

interface Entry {
  /** Such as "Delete IRKA 10". */
  readonly label: string;
  readonly edits: readonly Edit[];
}

/** Undo and redo, for as long as the project is open. */
export class History {
  readonly #connection: Connection;
  #undo: Entry[] = [];
  #redo: Entry[] = [];

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  get labels(): { undo?: string; redo?: string } {
    return { undo: this.#undo.at(-1)?.label, redo: this.#redo.at(-1)?.label };
  }

  /** Makes the edits that `prepare` returns, in one transaction with whatever it writes itself. */
  perform(label: string, prepare: () => readonly Edit[]): void {
    const edits = this.#connection.change(() => this.#apply(prepare()));
    if (edits.length === 0) return;
    this.#undo.push({ label, edits });
    this.#redo = [];
  }

  /** Adds a row so that it can be undone. Returns its id. */
  create(label: string, table: Edit['table'], insert: () => number, along: readonly Edit[] = []): number {
    let id = 0;
    this.perform(label, () => {
      id = insert();
      this.#connection.update(table, id, { deleted: 1 });
      return [{ table, id, cells: { deleted: 0 } }, ...along];
    });
    return id;
  }

  undo(): void {
    this.#move(this.#undo, this.#redo);
  }

  redo(): void {
    this.#move(this.#redo, this.#undo);
  }

  /** A model has been given new runs, which no undo or redo of an earlier step may now take away with it. */
  protectModel(id: number): void {
    const hides = (edit: Edit): boolean => edit.table === 'models' && edit.id === id && !!edit.cells.deleted;
    const sparing = ({ edits }: Entry): boolean => !edits.some(hides);
    this.#undo = this.#undo.filter(sparing);
    this.#redo = [];
  }

  #move(from: Entry[], to: Entry[]): void {
    const entry = from.at(-1);
    if (!entry) return;
    to.push({ label: entry.label, edits: this.#connection.change(() => this.#apply(entry.edits)) });
    from.pop();
  }

  /** Returns the edits that reverse those which changed something. */
  #apply(edits: readonly Edit[]): Edit[] {
    return edits.flatMap(({ table, id, cells }) => {
      const columns = Object.keys(cells);
      const sql = `SELECT ${columns.join(', ')} FROM ${table} WHERE id = ?`;
      const before = this.#connection.get<Record<string, Cell>>(sql, id);
      if (!before || columns.every((column) => before[column] === cells[column])) return [];
      this.#connection.update(table, id, cells);
      return [{ table, id, cells: before }];
    });
  }
}
