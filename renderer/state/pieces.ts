// Large arrays come in pieces ahead of their message, since copying one whole into the page would block it.
import type { Piece, Placeholder } from '../../main/api.ts';

const arrays = new Map<number, Piece['entries']>();

export function receivePiece({ array, length, at, entries }: Piece): void {
  if (at === 0)
    arrays.set(array, entries instanceof Int32Array ? new Int32Array(length) : new Float64Array(length));
  arrays.get(array)?.set(entries, at);
}

function filled(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map(filled);
  if (!('sentAhead' in value))
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, filled(part)]));
  const { sentAhead } = value as Placeholder;
  const array = arrays.get(sentAhead);
  arrays.delete(sentAhead);
  return array;
}

/** A message with its large arrays back in their places. */
export const whole = <Data>(message: Data): Data => (arrays.size > 0 ? (filled(message) as Data) : message);
