import { createHash, type Hash } from 'node:crypto';
import { bytesOf } from '../core/formats/source.ts';
import type { Model } from '../core/models/model.ts';
import { arrayTypeOf, type TypedArray } from './packing.ts';

const BLOCK_LENGTH = 1 << 16;

/** Adding zero turns −0 into 0: some file formats keep the sign of a zero and others do not. */
function absorbArray(hash: Hash, array: TypedArray): void {
  hash.update(`${arrayTypeOf(array)}(${array.length})`);
  for (let at = 0; at < array.length; at += BLOCK_LENGTH) {
    const block = array.slice(at, at + BLOCK_LENGTH);
    if (block instanceof Float64Array) for (let i = 0; i < block.length; i++) block[i] += 0;
    hash.update(bytesOf(block));
  }
}

function absorb(hash: Hash, value: unknown): void {
  if (ArrayBuffer.isView(value)) return absorbArray(hash, value as TypedArray);
  if (typeof value !== 'object' || value === null) return void hash.update(`${JSON.stringify(value)},`);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  hash.update('{');
  for (const [key, item] of entries.sort(([a], [b]) => (a < b ? -1 : 1))) {
    hash.update(`${key}:`);
    absorb(hash, item);
  }
  hash.update('}');
}

/** SHA-256 of a model's kind, matrices and sample time, in hex. Projects store it, so it must never change. */
export function contentHash(model: Model): string {
  const hash = createHash('sha256');
  absorb(hash, model);
  return hash.digest('hex');
}
