import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../core/errors.ts';
import { formatGibibytes, LIMITS } from '../../core/formats/limits.ts';
import type { ByteSource } from '../../core/formats/source.ts';
import { explainFileErrors } from './file-errors.ts';

/** A file on disk, under the name by which the user knows it. An unpacked file has a path of our choosing. */
export interface NamedFile {
  readonly name: string;
  readonly path: string;
}

/** Opens the file for as long as `use` runs. */
export function withSource<T>({ name, path }: NamedFile, use: (source: ByteSource) => T): T {
  return explainFileErrors(`read ${name}`, () => {
    const descriptor = openSync(path, 'r');
    try {
      const { size } = fstatSync(descriptor);
      if (size > LIMITS.fileBytes) {
        throw new InputError(
          `${name} is ${formatGibibytes(size)}, above the limit of ${formatGibibytes(LIMITS.fileBytes)} for one file.`,
        );
      }
      const read = (offset: number, length: number): Uint8Array => {
        const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
        if (readSync(descriptor, bytes, 0, bytes.length, offset) < bytes.length) {
          throw new InputError(`${name} changed while it was being read.`);
        }
        return bytes;
      };
      return use({ name, size, read });
    } finally {
      closeSync(descriptor);
    }
  });
}
