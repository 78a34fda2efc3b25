import type { Matrices } from '../../core/models/model.ts';
import type { Item, MatrixPiece } from '../../main/api.ts';
import { ritz } from './bridge.ts';

let streams = 0;

/** Large arrays come in pieces, since copying one whole into the page would block it. */
export async function fetchMatrices(item: Item): Promise<Matrices> {
  const stream = ++streams;
  const large: Record<string, Record<string, MatrixPiece['entries']>> = {};
  const stopListening = ritz.on('matrixPiece', ({ role, field, length, at, entries, ...piece }) => {
    if (piece.stream !== stream) return;
    const arrays = (large[role] ??= {});
    arrays[field] ??= entries instanceof Int32Array ? new Int32Array(length) : new Float64Array(length);
    arrays[field].set(entries, at);
  });
  try {
    const rest = Object.entries(await ritz.matrices({ ...item, stream }));
    return Object.fromEntries(rest.map(([role, matrix]) => [role, { ...matrix!, ...large[role] }]));
  } finally {
    stopListening();
  }
}
