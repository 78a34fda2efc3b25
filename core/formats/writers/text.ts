// What the writers of text share.
import { at } from '../../linalg/matrix.ts';
import { isSparse, toDense } from '../../linalg/sparse.ts';
import type { AnyMatrix } from '../../linalg/types.ts';
import { CHUNK_BYTES, encodeText } from '../source.ts';
import type { SignalLabel } from '../types.ts';

export function* encodeLines(lines: Iterable<string>): Generator<Uint8Array> {
  let text = '';
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < CHUNK_BYTES) continue;
    yield encodeText(text);
    text = '';
  }
  yield encodeText(text);
}

/** Users' text without anything that a program could take for the end of a line. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]+/gu, ' ');

/** One label for each channel, named u1, u2, … or y1, y2, … where the user gave no name. */
export const labelsFor = (labels: readonly SignalLabel[], count: number, letter: 'u' | 'y'): SignalLabel[] =>
  Array.from({ length: count }, (_, k) => ({
    name: labels[k]?.name || `${letter}${k + 1}`,
    unit: labels[k]?.unit ?? '',
  }));

/** Each row's numbers, in the shortest digits that read back exactly. */
export function* joinedRows(matrix: AnyMatrix, separator: string): Generator<string> {
  const M = toDense(matrix);
  for (let i = 0; i < M.rows; i++)
    yield Array.from({ length: M.cols }, (_, j) => at(M, i, j)).join(separator);
}

/** The non-zero entries, 0-based and column by column. */
export function* entriesOf(M: AnyMatrix): Generator<[i: number, j: number, value: number]> {
  for (let j = 0; j < M.cols; j++) {
    if (isSparse(M)) {
      for (let k = M.colStart[j]; k < M.colStart[j + 1]; k++)
        if (M.values[k] !== 0) yield [M.rowIndex[k], j, M.values[k]];
    } else {
      for (let i = 0; i < M.rows; i++) if (at(M, i, j) !== 0) yield [i, j, at(M, i, j)];
    }
  }
}

/** Up to this order a sparse matrix is written in full, which is easier to use. Reduced models are smaller. */
const DENSE_UP_TO_ORDER = 500;

export const staysSparse = (M: AnyMatrix): boolean =>
  isSparse(M) && Math.max(M.rows, M.cols) > DENSE_UP_TO_ORDER;
