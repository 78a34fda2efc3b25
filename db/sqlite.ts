import Database from 'better-sqlite3';
import { sqliteBinding } from './sqlite-binding.ts';

/** Opens an SQLite file or the image of one, with a build of better-sqlite3 that suits this runtime. */
export function openDatabase(path: string | Buffer, options: Database.Options = {}): Database.Database {
  return new Database(path, { ...options, nativeBinding: sqliteBinding() });
}
