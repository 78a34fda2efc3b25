import { InputError } from '../../core/errors.ts';

const CAUSES: Readonly<Partial<Record<string, string>>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is too large for this disk',
  EBUSY: 'another program is using it',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links form a loop',
  EIO: 'the disk reports an error',
};

/** A failure of the file system as a message that the user can act on. Other errors pass unchanged. */
function fileError(error: unknown, action: string): unknown {
  const cause = error instanceof Error && 'code' in error ? CAUSES[String(error.code)] : undefined;
  return cause ? new InputError(`Cannot ${action}: ${cause}.`, { cause: error }) : error;
}

export function explainFileErrors<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileError(error, action);
  }
}
