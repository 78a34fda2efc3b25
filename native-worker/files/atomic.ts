import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { InputError, messageOf } from '../../core/errors.ts';
import { explainFileErrors } from './file-errors.ts';

const IS_WINDOWS = process.platform === 'win32';

/** libuv's UV_FS_O_EXLOCK: on Windows, the file is opened only if no one else has it open. */
const UNSHARED = 0x10000000;

/** Node writes less than 2 GiB at a time. */
const LONGEST_WRITE = 2 ** 30;

/** On Windows a virus scanner or an indexer holds each new file for a moment. */
const RENAME_PAUSES_MS = IS_WINDOWS ? [10, 30, 100, 300, 1000] : [];

const draftBeside = (path: string): string =>
  join(dirname(path), `.ritz-${randomBytes(6).toString('hex')}.tmp`);

/** Renaming would replace a device or a write-protected file without asking. Returns whether there is a file. */
function checkReplaceable(path: string): boolean {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) {
    throw new InputError(
      `Cannot write ${path}: it is ${existing.isDirectory() ? 'a folder' : 'not a plain file'}.`,
    );
  }
  if (existing) fs.accessSync(path, fs.constants.W_OK);
  return existing !== undefined;
}

/** Windows replaces no file that is open. */
function checkNotOpen(path: string): void {
  if (IS_WINDOWS) fs.closeSync(fs.openSync(path, fs.constants.O_RDWR | UNSHARED));
}

/** Refuses a path that cannot be written, so that a long job need not run first. */
export function checkWritable(path: string): void {
  explainFileErrors(`write ${path}`, () => {
    // Only trying tells: `access` ignores Windows' permissions.
    const draft = draftBeside(path);
    fs.writeFileSync(draft, '', { flag: 'wx' });
    fs.rmSync(draft);
    if (checkReplaceable(path)) checkNotOpen(path);
  });
}

/** A rename that outlasts a brief hold on either file. */
export function renamePatiently(from: string, to: string): void {
  for (const pause of RENAME_PAUSES_MS) {
    try {
      return fs.renameSync(from, to);
    } catch {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  fs.renameSync(from, to);
}

function writeDraft(draft: string, chunks: Iterable<Uint8Array>): void {
  const descriptor = fs.openSync(draft, 'wx');
  try {
    for (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += LONGEST_WRITE)
        fs.writeFileSync(descriptor, chunk.subarray(at, at + LONGEST_WRITE));
    }
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** The target may have been opened since it was checked. Hours of work must not be lost to that. */
function replaceOrKeep(draft: string, path: string): void {
  try {
    explainFileErrors(`write ${path}`, () => {
      try {
        renamePatiently(draft, path);
      } catch (error) {
        // Windows calls it a matter of permission. This names the real cause.
        if (fs.existsSync(path)) checkNotOpen(path);
        throw error;
      }
    });
  } catch (cause) {
    if (!fs.existsSync(path)) throw cause;
    const { dir, name, ext } = parse(path);
    let spare = path;
    for (let copy = 2; fs.existsSync(spare); copy++) spare = join(dir, `${name}-${copy}${ext}`);
    fs.renameSync(draft, spare);
    throw new InputError(`${messageOf(cause)} It was written to ${spare} instead.`, { cause });
  }
}

/** Writes beside the target and then renames, so that `path` is at every moment the old file or the whole new one. */
export function writeAtomically(path: string, bytes: Uint8Array | Iterable<Uint8Array>): void {
  const draft = draftBeside(path);
  explainFileErrors(`write ${path}`, () => {
    checkReplaceable(path);
    try {
      writeDraft(draft, bytes instanceof Uint8Array ? [bytes] : bytes);
      replaceOrKeep(draft, path);
    } finally {
      if (fs.existsSync(draft)) fs.rmSync(draft);
    }
  });
}
