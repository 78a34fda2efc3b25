import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Matrices } from '../core/models/model.ts';
import type { MatrixPiece } from './api.ts';

/** As many as are copied into the page in a few milliseconds. */
const PIECE_ENTRIES = 2 ** 17;

/** Hands the large arrays to `send` piece by piece, and returns the matrices without them. */
export async function sendLargeArrays(
  matrices: Matrices,
  send: (piece: MatrixPiece) => void,
): Promise<Matrices> {
  const rest = [];
  for (const [role, matrix] of Object.entries(matrices)) {
    const fields: Record<string, unknown> = { ...matrix };
    for (const [field, array] of Object.entries(fields)) {
      if (!(array instanceof Float64Array || array instanceof Int32Array) || array.length <= PIECE_ENTRIES)
        continue;
      delete fields[field];
      for (let at = 0; at < array.length; at += PIECE_ENTRIES) {
        // A view would take its whole buffer along.
        send({ role, field, length: array.length, at, entries: array.slice(at, at + PIECE_ENTRIES) });
        await nextTurn();
      }
    }
    if (matrix) rest.push([role, fields]);
  }
  return Object.fromEntries(rest);
}
