import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError } from '../../core/errors.ts';
import { checkFileSize } from '../../core/formats/limits.ts';
import type { ByteSource } from '../../core/formats/source.ts';
import { explainFileErrors } from './file-errors.ts';

/** A file on disk, under the name by which the user knows it. An unpacked file has a path of our choosing. */
export interface NamedFile {
  readonly name: string;
  readonly path: string;
}

/** Opens the file for each read, which costs little beside a chunk, and leaves nothing to close. */
export function fileSource({ name, path }: NamedFile): ByteSource {
  const { size } = explainFileErrors(`read ${name}`, () => statSync(path));
  checkFileSize(name, size);
  const read = (offset: number, length: number): Uint8Array => {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
    const descriptor = openSync(path, 'r');
    try {
      if (readSync(descriptor, bytes, 0, bytes.length, offset) === bytes.length) return bytes;
      throw new InputError(`${name} changed while it was being read.`);
    } finally {
      closeSync(descriptor);
    }
  };
  return {
    name,
    size,
    read: (offset, length) => explainFileErrors(`read ${name}`, () => read(offset, length)),
  };
}
