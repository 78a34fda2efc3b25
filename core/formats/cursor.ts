import { CHUNK_BYTES, concatenate, damaged } from './source.ts';

export type NumberArray =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

/** How numbers are stored, as the typed array that holds them. */
export interface Storage {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer): NumberArray;
}

export const asDoubles = (array: NumberArray): Float64Array =>
  array instanceof Float64Array
    ? array
    : array instanceof BigInt64Array || array instanceof BigUint64Array
      ? Float64Array.from({ length: array.length }, (_, k) => Number(array[k]))
      : new Float64Array(array);

/** What is no 32-bit integer becomes −1, so that it fails the range check instead of wrapping into range. */
export const asIndices = (array: NumberArray): Int32Array =>
  array instanceof Int32Array
    ? array
    : new Int32Array(asDoubles(array).map((index) => ((index | 0) === index ? index : -1)));

/** Reads binary data forwards, from a stream of chunks. */
export class Cursor {
  position: number = 0;
  private chunk: Uint8Array = new Uint8Array(0);
  private readonly chunks: Iterator<Uint8Array>;
  readonly name: string;
  readonly littleEndian: boolean;

  constructor(name: string, chunks: Iterator<Uint8Array>, littleEndian: boolean) {
    this.name = name;
    this.chunks = chunks;
    this.littleEndian = littleEndian;
  }

  /** A copy of the next bytes, in a buffer of its own. */
  take(length: number): Uint8Array {
    return concatenate(this.pieces(length));
  }

  skipTo(position: number): void {
    if (position < this.position) throw damaged(this.name, 'a part is longer than its header says');
    const pieces = this.pieces(position - this.position);
    while (!pieces.next().done);
  }

  /** Reads to the end, where a stream checks its checksum. */
  drain(): void {
    while (!this.chunks.next().done);
  }

  doubles(storage: Storage, count: number): Float64Array {
    return this.fill(new Float64Array(count), storage, asDoubles);
  }

  indices(storage: Storage, count: number): Int32Array {
    return this.fill(new Int32Array(count), storage, asIndices);
  }

  private fill<T extends Float64Array | Int32Array>(
    target: T,
    storage: Storage,
    convert: (block: NumberArray) => T,
  ): T {
    const width = storage.BYTES_PER_ELEMENT;
    for (let done = 0; done < target.length; done += CHUNK_BYTES / width) {
      const bytes = this.take(Math.min(CHUNK_BYTES, (target.length - done) * width));
      // Reversing the bytes swaps every number, and reversing the numbers restores their order.
      if (!this.littleEndian) bytes.reverse();
      const block = new storage(bytes.buffer as ArrayBuffer);
      target.set(convert(this.littleEndian ? block : block.reverse()), done);
    }
    return target;
  }

  private *pieces(length: number): Generator<Uint8Array> {
    const end = this.position + length;
    while (this.position < end) {
      if (this.chunk.length === 0) {
        const next = this.chunks.next();
        if (next.done) throw damaged(this.name, 'it ends before all that its header promises');
        this.chunk = next.value;
      }
      const piece = this.chunk.subarray(0, end - this.position);
      this.chunk = this.chunk.subarray(piece.length);
      this.position += piece.length;
      yield piece;
    }
  }
}
