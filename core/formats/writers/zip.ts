import { Zip, ZipDeflate } from 'fflate';
import { InputError } from '../../errors.ts';

export type ZipEntry = readonly [name: string, chunks: Iterable<Uint8Array>];

/** fflate writes no Zip64. */
const LARGEST_ZIP = 2 ** 32 - 1;

/** Digits gain little from a harder search. */
const FAST = 1;

export function* zipChunks(entries: readonly ZipEntry[]): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  let total = 0;
  for (const [name, chunks] of entries) {
    const entry = new ZipDeflate(name, { level: FAST });
    zip.add(entry);
    for (const chunk of chunks) {
      if ((total += chunk.length) > LARGEST_ZIP)
        throw new InputError('The model is too large for a zip of 4 GiB.');
      entry.push(chunk);
      yield* ready.splice(0);
    }
    entry.push(new Uint8Array(0), true);
  }
  zip.end();
  yield* ready;
}
