// Plain data in a file, written and read in pieces, since Node handles less than 2 GiB at once.
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { writeAtomically } from '../../native-worker/files/atomic.ts';
import { chunksOf, messageReader } from '../../native-worker/wire.ts';

/** Its number goes up when the contents of the files change. */
const SIGNATURE = Buffer.from('Ritz sweep 2\n');

const READ_BYTES = 4 << 20;

export const writeData = (path: string, contents: unknown): void =>
  writeAtomically(path, [SIGNATURE, ...chunksOf(contents)]);

/** The first format was V8's own. */
function readFormat1(path: string): unknown {
  const { format, contents } = deserialize(readFileSync(path));
  if (format !== 1) throw new Error('it was written by another version of Ritz');
  return contents;
}

export function readData(path: string): unknown {
  const descriptor = openSync(path, 'r');
  try {
    const buffer = Buffer.alloc(READ_BYTES);
    const next = (length: number): Buffer =>
      buffer.subarray(0, readSync(descriptor, buffer, 0, length, null));
    if (!next(SIGNATURE.length).equals(SIGNATURE)) return readFormat1(path);
    const found: unknown[] = [];
    const feed = messageReader((message) => found.push(message));
    while (found.length === 0) {
      const piece = next(READ_BYTES);
      if (piece.length === 0) throw new Error('it is cut short');
      feed(piece);
    }
    return found[0];
  } finally {
    closeSync(descriptor);
  }
}
