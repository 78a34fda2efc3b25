import { rmSync, writeFileSync } from 'node:fs';
import type { Database, Statement } from 'better-sqlite3';
import { explainFault, ProjectError } from './faults.ts';
import { moveIntoPlace, type OpenFile, openForWriting } from './file.ts';
import { MIGRATIONS } from './schema.ts';
import type { WriterLock } from './writer-lock.ts';

export type Cell = string | number | Uint8Array | null;

/** `provisional` is `write`, but commits nothing until `keep` is called. */
export type Access = 'read' | 'write' | 'provisional';

/**
 * Statements and transactions on one project file, with SQLite's errors put into words.
 *
 * A writer holds SQLite's reserved lock, which keeps other writers out, lets readers in, needs no lock file and dies
 * with the process. Where there is no `WriterLock`, it does so by beginning a transaction as soon as one has ended.
 */
export class Connection {
  path: string;
  access: Access;
  /** Called after each change. */
  onChange?: () => void;
  #db: Database;
  #lock?: WriterLock;
  #statements = new Map<string, Statement<Cell[]>>();
  #depth = 0;
  #copying = false;
  /** The fault that undid a provisional connection's earlier changes, on which all later ones would build. */
  #fatal?: unknown;

  constructor({ db, lock }: OpenFile, path: string, access: Access) {
    this.#db = db;
    this.#lock = lock;
    this.path = path;
    this.access = access;
    try {
      this.#guard(() => {
        // Pages that spilled into the file would keep readers out until the commit, which may be hours away.
        if (access === 'provisional') db.pragma('cache_spill = OFF');
        this.#begin();
      });
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get isOpen(): boolean {
    return this.#db.open;
  }

  get<Row>(sql: string, ...cells: Cell[]): Row | undefined {
    return this.#guard(() => this.#prepare(sql).get(...cells) as Row | undefined);
  }

  all<Row>(sql: string, ...cells: Cell[]): Row[] {
    return this.#guard(() => this.#prepare(sql).all(...cells) as Row[]);
  }

  run(sql: string, ...cells: Cell[]): void {
    this.change(() => this.#prepare(sql).run(...cells));
  }

  /** Returns the new row's id. */
  insert(table: string, row: Readonly<Record<string, Cell>>): number {
    const columns = Object.keys(row);
    const sql = `INSERT INTO ${table} (${columns.join(', ')}) VALUES (${columns.map(() => '?').join(', ')})`;
    return this.change(() => Number(this.#prepare(sql).run(...Object.values(row)).lastInsertRowid));
  }

  update(table: string, id: number, row: Readonly<Record<string, Cell>>): void {
    const assignments = Object.keys(row).map((column) => `${column} = ?`);
    this.run(`UPDATE ${table} SET ${assignments.join(', ')} WHERE id = ?`, ...Object.values(row), id);
  }

  /** Runs several reads on one state of the file, and reports bad stored data as damage. */
  read<T>(read: () => T): T {
    return this.#guard(this.access === 'read' ? () => this.#db.transaction(read)() : read);
  }

  /** Makes all of a change or none of it. A change inside another is part of that one. */
  change<T>(write: () => T): T {
    if (this.#depth > 0) return write();
    if (this.access === 'read') throw new ProjectError(this.path, 'read-only');
    const provisional = this.access === 'provisional';
    const result = this.#guard(() => {
      this.#depth++;
      try {
        if (!provisional) return this.#exclusively(() => this.#writeAfresh(write));
        this.#begin();
        return this.#db.transaction(write)();
      } catch (error) {
        if (provisional && !this.#db.inTransaction) this.#fatal = explainFault(this.path, error);
        throw error;
      } finally {
        this.#depth--;
        this.#relock();
      }
    });
    this.onChange?.();
    return result;
  }

  /** Commits what a provisional connection has held back, and every change from now on. */
  keep(): void {
    if (this.access !== 'provisional') return;
    try {
      this.#guard(() => this.#exclusively(() => this.#commit()));
    } catch (error) {
      this.#fatal = error;
      throw error;
    }
    this.access = 'write';
    this.#db.pragma('cache_spill = ON');
    this.#relock();
  }

  /** Gives the pages that deletions have freed back to the file system. */
  shrink(): void {
    this.change(() => {
      if (this.#db.pragma('freelist_count', { simple: true })) this.#db.exec('PRAGMA incremental_vacuum');
    });
  }

  /** Copies the project piece by piece, with the changes made meanwhile, and goes on in the copy. */
  async continueAt(path: string): Promise<void> {
    const partial = `${path}.${process.pid}.partial`;
    try {
      writeFileSync(partial, '');
      // SQLite copies only between transactions.
      this.#copying = true;
      if (this.access === 'provisional') this.keep();
      if (this.#db.inTransaction) this.#db.exec('ROLLBACK');
      await this.#db.backup(partial);
      moveIntoPlace(partial, path);
      const copy = openForWriting(path, MIGRATIONS);
      this.close();
      this.#statements.clear();
      this.#db = copy.db;
      this.#lock = copy.lock;
      this.path = path;
      this.access = 'write';
    } catch (error) {
      rmSync(partial, { force: true });
      throw explainFault(path, error);
    } finally {
      this.#copying = false;
      this.#relock();
    }
    this.onChange?.();
  }

  /** What has not been committed is rolled back. */
  close(): void {
    this.#db.close();
    this.#lock?.release();
  }

  #exclusively<T>(write: () => T): T {
    return this.#lock ? this.#lock.exclusively(write) : write();
  }

  /** Only as a transaction begins does SQLite compare its cached pages with the file, so no change joins an old one. */
  #writeAfresh<T>(write: () => T): T {
    this.#db.exec(`${this.#db.inTransaction ? 'ROLLBACK; ' : ''}BEGIN IMMEDIATE`);
    try {
      const written = write();
      this.#db.exec('COMMIT');
      return written;
    } finally {
      if (this.#db.inTransaction) this.#db.exec('ROLLBACK');
    }
  }

  /** Opens the transaction that holds a provisional connection's changes, or stands in for a `WriterLock`. */
  #begin(): void {
    const wanted = this.access === 'provisional' || (this.access === 'write' && !this.#lock);
    if (wanted && !this.#copying && !this.#db.inTransaction) this.#db.exec('BEGIN IMMEDIATE');
  }

  #relock(): void {
    try {
      this.#begin();
    } catch {
      // The change itself stands or falls as it did. The next one asks for the lock again, and reports this.
    }
  }

  #commit(): void {
    try {
      if (this.#db.inTransaction) this.#db.exec('COMMIT');
    } finally {
      if (this.#db.inTransaction) this.#db.exec('ROLLBACK');
    }
  }

  #prepare(sql: string): Statement<Cell[]> {
    const statement = this.#statements.get(sql) ?? this.#db.prepare<Cell[]>(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  #guard<T>(work: () => T): T {
    if (!this.#db.open) throw new ProjectError(this.path, 'closed');
    if (this.#fatal) throw this.#fatal;
    try {
      return work();
    } catch (error) {
      throw explainFault(this.path, error);
    }
  }
}
