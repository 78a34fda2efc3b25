import Database from 'better-sqlite3';
import { sqliteBinding } from './sqlite-binding.ts';

/** Opens an SQLite file, with a build of better-sqlite3 that suits this runtime. */
export function openDatabase(path: string, options: Database.Options = {}): Database.Database {
  return new Database(path, { ...options, nativeBinding: sqliteBinding() });
}
