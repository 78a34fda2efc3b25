// Copying a large array into the page would block it, so such an array goes ahead of its message, in pieces.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Piece, Placeholder } from './api.ts';

/** As many as are copied into the page in a few milliseconds. */
const PIECE_ENTRIES = 2 ** 17;

let arrays = 0;

/** Hands the large arrays of plain data to `send`, and returns the data with placeholders for them. */
export async function sendLargeArrays<Data>(data: Data, send: (piece: Piece) => void): Promise<Data> {
  const large = new Map<number, Piece['entries']>();
  function without(value: unknown): unknown {
    if ((value instanceof Float64Array || value instanceof Int32Array) && value.length > PIECE_ENTRIES) {
      large.set(++arrays, value);
      return { sentAhead: arrays } satisfies Placeholder;
    }
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
    if (Array.isArray(value)) return value.map(without);
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, without(part)]));
  }
  const rest = without(data) as Data;
  for (const [array, whole] of large) {
    for (let at = 0; at < whole.length; at += PIECE_ENTRIES) {
      // A view would take its whole buffer along.
      send({ array, length: whole.length, at, entries: whole.slice(at, at + PIECE_ENTRIES) });
      await nextTurn();
    }
  }
  return rest;
}
