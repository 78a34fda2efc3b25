import { Unzlib } from 'fflate';
import { type ByteSource, chunksOf, damaged, viewOf } from '../source.ts';

/** Deflate cannot pack tighter than this, so a header that claims more is wrong. */
export const GREATEST_RATIO = 1032;

/** Small enough that no piece unpacks to more than 17 MB. */
const PIECE_BYTES = 2 ** 14;

const ADLER_MODULUS = 65521;

/** The sums stay small integers for this many bytes. */
const ADLER_RUN = 2048;

/** RFC 1950, section 8.2. */
function adler32(checksum: number, bytes: Uint8Array): number {
  let [low, high] = [checksum & 0xffff, checksum >>> 16];
  for (let k = 0; k < bytes.length;) {
    for (const end = Math.min(k + ADLER_RUN, bytes.length); k < end; k++) {
      low += bytes[k];
      high += low;
    }
    low %= ADLER_MODULUS;
    high %= ADLER_MODULUS;
  }
  return high * 0x10000 + low;
}

/** Unpacks a zlib stream piece by piece. fflate ignores the checksum, so it is checked here, at the end. */
export function* inflate(source: ByteSource, start: number, end: number): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const stream = new Unzlib((bytes) => ready.push(bytes));
  let [checksum, left] = [1, end - start];
  for (const chunk of chunksOf(source, start, end)) {
    for (let offset = 0; offset < chunk.length; offset += PIECE_BYTES) {
      const piece = chunk.subarray(offset, offset + PIECE_BYTES);
      left -= piece.length;
      try {
        stream.push(piece, left === 0);
      } catch {
        throw damaged(source.name, 'its compressed data cannot be unpacked');
      }
      for (const bytes of ready.splice(0)) {
        checksum = adler32(checksum, bytes);
        yield bytes;
      }
    }
  }
  if (viewOf(source.read(end - 4, 4)).getUint32(0) !== checksum) {
    throw damaged(source.name, 'its compressed data fail their checksum');
  }
}
