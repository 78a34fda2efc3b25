import { randomBytes } from 'node:crypto';
import {
  accessSync,
  closeSync,
  constants,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { explainFileErrors } from './file-errors.ts';

/** Refuses a path that cannot be written, so that a long job need not run first. */
export function checkWritable(path: string): void {
  explainFileErrors(`write ${path}`, () => {
    accessSync(dirname(path), constants.W_OK);
    const existing = statSync(path, { throwIfNoEntry: false });
    if (!existing) return;
    // Renaming would replace a device or a write-protected file without asking.
    if (!existing.isFile()) {
      throw new InputError(
        `Cannot write ${path}: it is ${existing.isDirectory() ? 'a folder' : 'not a plain file'}.`,
      );
    }
    accessSync(path, constants.W_OK);
  });
}

/** Writes beside the target and then renames, so that `path` is at every moment the old file or the whole new one. */
export function writeAtomically(path: string, bytes: Uint8Array | Iterable<Uint8Array>): void {
  checkWritable(path);
  const draft = join(dirname(path), `.ritz-${randomBytes(6).toString('hex')}.tmp`);
  explainFileErrors(`write ${path}`, () => {
    const descriptor = openSync(draft, 'wx');
    try {
      try {
        for (const chunk of bytes instanceof Uint8Array ? [bytes] : bytes) writeFileSync(descriptor, chunk);
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
