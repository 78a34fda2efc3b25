import { pathToFileURL } from 'node:url';
import Database from 'better-sqlite3';
import { sqliteBinding } from './sqlite-binding.ts';

/** Opens an SQLite file or the image of one, with a build of better-sqlite3 that suits this runtime. */
export function openDatabase(path: string | Buffer, options: Database.Options = {}): Database.Database {
  // The addon reads this as it loads. A project's path is absolute, and so is never taken for a URI.
  process.env.SQLITE_USE_URI = '1';
  return new Database(path, { ...options, nativeBinding: sqliteBinding() });
}

/**
 * The name under which SQLite opens a file without locking it, for a caller that holds the locks itself. With
 * `nolock=1` it would still see them, take them for another writer's, and leave a dead one's journal unapplied.
 */
export const unlockedName = (path: string): string => `${pathToFileURL(path).href}?vfs=unix-none`;
