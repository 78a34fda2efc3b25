// The bulky values of a project, such as models, curves and checkpoints: JSON, with typed arrays in shared chunks.
import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import * as z from 'zod';
import { allocate, arrayTypeOf, pack, type TypedArray } from '../native-worker/packing.ts';
import { decode, encode, encodeWithArrays } from './codec.ts';
import type { Connection } from './connection.ts';
import { BadData } from './faults.ts';

const CHUNK_BYTES = 2 ** 20;

/** As many as can be hashed and written in about a twentieth of a second. */
const CHUNKS_PER_TURN = 8;

/** A small file could otherwise ask for any amount of memory, by naming one chunk over and over. */
const MAX_DOCUMENT_BYTES = 16 * 2 ** 30;

const storedArray = z.object({
  type: z.enum(['Float64Array', 'Int32Array', 'Uint32Array', 'Uint8Array']),
  length: z.int().min(0),
  /** The SHA-256 of each piece of its little-endian bytes. */
  chunks: z.array(z.string()),
});

const sizeOf = ({ type, length }: z.output<typeof storedArray>): number =>
  length * allocate(type, 0).BYTES_PER_ELEMENT;

const storedArrays = z
  .array(storedArray.refine((array) => array.chunks.length === Math.ceil(sizeOf(array) / CHUNK_BYTES)))
  .refine(
    (arrays) => arrays.reduce((sum, array) => sum + sizeOf(array), 0) <= MAX_DOCUMENT_BYTES,
    'too large',
  );

const UNUSED = 'NOT EXISTS (SELECT 1 FROM document_chunks WHERE chunk_id = chunks.id)';

/** What belongs to a model's content is shared by every model with that hash. */
export type Owner = `model:${string}` | `run:${number}`;

/** A kind of document: its name under its owner, and its shape. */
export interface Slot<T> {
  readonly name: string;
  readonly shape: z.ZodType<T>;
}

const sha256 = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

const chunksOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer[] =>
  Array.from({ length: Math.ceil(byteLength / CHUNK_BYTES) }, (_, k) =>
    Buffer.from(buffer, byteOffset + k * CHUNK_BYTES, Math.min(CHUNK_BYTES, byteLength - k * CHUNK_BYTES)),
  );

export class Documents {
  readonly #connection: Connection;
  readonly #stagedHashes = new WeakMap<ArrayBufferView, string[]>();

  /** In a project that ends with its process: the models themselves, of which a copy would only take time and memory. */
  readonly #borrowed?: Map<string, unknown>;

  constructor(connection: Connection, borrowsModels: boolean = false) {
    this.#connection = connection;
    this.#borrowed = borrowsModels ? new Map() : undefined;
  }

  has(owner: Owner, { name }: Pick<Slot<unknown>, 'name'>): boolean {
    if (this.#borrowed?.has(`${owner} ${name}`)) return true;
    return !!this.#connection.get('SELECT 1 FROM documents WHERE owner = ? AND name = ?', owner, name);
  }

  find<T>(owner: Owner, slot: Slot<T>): T | undefined {
    return this.#connection.read(() => (this.has(owner, slot) ? this.get(owner, slot) : undefined));
  }

  get<T>(owner: Owner, slot: Slot<T>): T {
    const reading = this.#reading(owner, slot);
    return this.#connection.read(() => {
      for (;;) {
        const { done, value } = reading.next();
        if (done) return value;
      }
    });
  }

  /** Like `get`, but lets other work run between chunks. */
  async getGradually<T>(owner: Owner, slot: Slot<T>): Promise<T> {
    const reading = this.#reading(owner, slot);
    for (;;) {
      const { done, value } = this.#connection.read(() => reading.next());
      if (done) return value;
      await setImmediate();
    }
  }

  put<T>(owner: Owner, { name, shape }: Slot<T>, value: T): void {
    if (this.#borrowed && owner.startsWith('model:') && name === 'model')
      return void this.#borrowed.set(`${owner} ${name}`, value);
    this.#connection.change(() => {
      const released = this.#detach(owner, name);
      const used = new Set<number>();
      const { text, arrays } = encodeWithArrays(shape, value);
      const stored = arrays.map((array) => {
        const pieces = chunksOf(array);
        const chunks = this.#stagedHashes.get(array) ?? pieces.map(sha256);
        chunks.forEach((hash, k) => used.add(this.#storeChunk(hash, pieces[k])));
        return { type: arrayTypeOf(array), length: array.length, chunks };
      });
      const id = this.#connection.insert('documents', {
        owner,
        name,
        json: text,
        arrays: encode(storedArrays, stored),
      });
      for (const chunk of used)
        this.#connection.insert('document_chunks', { document_id: id, chunk_id: chunk });
      this.#dropIfUnused(released);
    });
  }

  remove(owner: Owner, { name }: Pick<Slot<unknown>, 'name'>): void {
    this.#connection.change(() => this.#dropIfUnused(this.#detach(owner, name)));
  }

  /** Writes a value's large arrays a few chunks at a time, so that a `put` of it will not hold up the thread. */
  async stage(value: unknown): Promise<void> {
    if (this.#borrowed) return;
    for (const array of pack(value).arrays.filter(({ byteLength }) => byteLength > CHUNK_BYTES)) {
      const pieces = chunksOf(array);
      const hashes: string[] = [];
      while (pieces.length > 0) {
        this.#connection.change(() => {
          for (const piece of pieces.splice(0, CHUNKS_PER_TURN)) {
            hashes.push(sha256(piece));
            this.#storeChunk(hashes.at(-1)!, piece);
          }
        });
        await setImmediate();
      }
      this.#stagedHashes.set(array, hashes);
    }
  }

  /** Drops the documents whose owner is gone, and then the chunks that no document uses. */
  collectGarbage(): void {
    this.#connection.change(() => {
      this.#connection.run(
        `DELETE FROM documents
         WHERE owner NOT IN (SELECT 'model:' || hash FROM models UNION SELECT 'run:' || id FROM runs)`,
      );
      this.#connection.run(`DELETE FROM chunks WHERE ${UNUSED}`);
    });
  }

  /** Deletes a document, and returns the chunks that it used. */
  #detach(owner: Owner, name: string): { id: number }[] {
    const chunks = this.#connection.all<{ id: number }>(
      'SELECT chunk_id AS id FROM document_chunks JOIN documents d ON d.id = document_id WHERE owner = ? AND name = ?',
      owner,
      name,
    );
    this.#connection.run('DELETE FROM documents WHERE owner = ? AND name = ?', owner, name);
    return chunks;
  }

  #dropIfUnused(chunks: readonly { id: number }[]): void {
    for (const { id } of chunks) this.#connection.run(`DELETE FROM chunks WHERE id = ? AND ${UNUSED}`, id);
  }

  #storeChunk(hash: string, bytes: Uint8Array): number {
    const known = this.#connection.get<{ id: number }>('SELECT id FROM chunks WHERE hash = ?', hash);
    return known?.id ?? this.#connection.insert('chunks', { hash, bytes });
  }

  /** Pauses after each chunk. */
  *#reading<T>(owner: Owner, { name, shape }: Slot<T>): Generator<void, T> {
    if (this.#borrowed?.has(`${owner} ${name}`)) return this.#borrowed.get(`${owner} ${name}`) as T;
    const sql = 'SELECT json, arrays FROM documents WHERE owner = ? AND name = ?';
    const row = this.#connection.get<{ json: string; arrays: string }>(sql, owner, name);
    if (!row) throw new BadData(`a ${name} is missing`);
    const arrays: TypedArray[] = [];
    for (const { type, length, chunks } of decode(storedArrays, row.arrays)) {
      const array = allocate(type, length);
      for (const [k, piece] of chunksOf(array).entries()) yield this.#readChunk(chunks[k], piece);
      arrays.push(array);
    }
    return decode(shape, row.json, arrays);
  }

  #readChunk(hash: string, target: Uint8Array): void {
    const row = this.#connection.get<{ bytes: Buffer }>('SELECT bytes FROM chunks WHERE hash = ?', hash);
    if (row?.bytes.length !== target.length || sha256(row.bytes) !== hash) {
      throw new BadData('an array does not match its checksum');
    }
    target.set(row.bytes);
  }
}
