// What can go wrong with a project file, in words that say what to do about it.
import { InputError, messageOf } from '../core/errors.ts';

const ADVICE = {
  missing: 'does not exist.',
  'no-folder': 'cannot be made, because its folder does not exist.',
  exists: 'already exists. Choose another name.',
  foreign: 'is not a Ritz project.',
  newer: 'was saved by a newer version of Ritz. Update Ritz to open it.',
  tampered: 'holds tables, views or triggers that Ritz did not make, so it was not opened.',
  damaged: 'is damaged, and was left as it is. Restore it from a copy.',
  locked: 'is open in another window or command. Close it there first.',
  'read-only': 'cannot be changed, because the file or its folder is read-only. Save a copy somewhere else.',
  full: 'cannot be saved, because the disk is full. What was saved before is whole. Free some space and try again.',
  disk: 'could not be read or written: the disk may be full, failing or disconnected.',
  moved: 'was moved or deleted while it was open. Save it under a new name.',
  closed: 'has been closed.',
} as const;

export type Fault = keyof typeof ADVICE;

/** A fault of the project file rather than of a model or an option. */
export class ProjectError extends InputError {
  readonly fault: Fault;

  constructor(path: string, fault: Fault, cause?: unknown) {
    const detail = fault === 'damaged' && cause ? ` (${messageOf(cause)})` : '';
    super(`"${path}" ${ADVICE[fault]}${detail}`, { cause });
    this.fault = fault;
  }
}

/** Stored bytes that are not what Ritz wrote. */
export class BadData extends Error {
  readonly code = 'BAD_DATA';
}

const FAULTS_BY_CODE: readonly (readonly [RegExp, Fault])[] = [
  [/^(SQLITE_FULL|ENOSPC|EDQUOT|EFBIG)/, 'full'],
  [/^SQLITE_READONLY_DBMOVED/, 'moved'],
  [/^(SQLITE_READONLY|SQLITE_CANTOPEN|SQLITE_PERM|EACCES|EPERM|EROFS)/, 'read-only'],
  [/^(SQLITE_BUSY|EBUSY)/, 'locked'],
  [/^SQLITE_NOTADB/, 'foreign'],
  [/^(SQLITE_CORRUPT|BAD_DATA)/, 'damaged'],
  [/^(SQLITE_IOERR|EIO)/, 'disk'],
  [/^EEXIST/, 'exists'],
  [/^(ENOENT|ENOTDIR)/, 'no-folder'],
];

/** The `ProjectError` that an error of SQLite or the file system stands for. Any other error is returned as it is. */
export function explainFault(path: string, error: unknown): unknown {
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  const known = FAULTS_BY_CODE.find(([pattern]) => pattern.test(code));
  return known ? new ProjectError(path, known[1], error) : error;
}
