import { InputError } from '../errors.ts';
import { progress } from '../progress.ts';

/** A file, wherever its bytes are kept. Readers take it piece by piece, so that it need not fit in memory. */
export interface ByteSource {
  /** For messages. */
  readonly name: string;
  readonly size: number;
  /** Fewer bytes than asked for only at the end. */
  read(offset: number, length: number): Uint8Array;
}

export const CHUNK_BYTES = 2 ** 18;

export const bytesSource = (name: string, bytes: Uint8Array): ByteSource => ({
  name,
  size: bytes.length,
  read: (offset, length) => bytes.subarray(offset, offset + length),
});

/** The bytes from `start` up to `end`. Taking each chunk reports progress. */
export function* chunksOf(
  source: ByteSource,
  start: number = 0,
  end: number = source.size,
): Generator<Uint8Array> {
  for (let offset = start; offset < end; offset += CHUNK_BYTES) {
    progress(`Reading ${source.name}`, offset / source.size);
    yield source.read(offset, Math.min(CHUNK_BYTES, end - offset));
  }
}

export const damaged = (name: string, detail: string): InputError =>
  new InputError(`${name} is damaged or incomplete: ${detail}.`);

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export const encodeText = (text: string): Uint8Array => new TextEncoder().encode(text);

/** One character for each byte: for signatures and headers. */
export const latin1 = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');

export function concatenate(chunks: Iterable<Uint8Array>): Uint8Array {
  const parts = [...chunks];
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
