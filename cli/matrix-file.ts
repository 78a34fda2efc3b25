// An option's matrix, from a file in any format that Ritz reads.
import { existsSync } from 'node:fs';
import { InputError } from '../core/errors.ts';
import { toRows } from '../core/linalg/matrix.ts';
import { toDense } from '../core/linalg/sparse.ts';
import { fileContents } from '../native-worker/files/import.ts';

/** Options are stored as text with each run, and this many numbers take 40 MB of it. */
const MOST_NUMBERS = 2e6;

/** `text` is FILE, or FILE:VARIABLE for a file that holds several matrices. */
export async function matrixFromFile(flag: string, text: string): Promise<number[][]> {
  const [, path = text, name] = (!existsSync(text) && /^(.+):([^:/\\]+)$/.exec(text)) || [];
  const { items } = await fileContents([path]);
  const found = items.filter((item) => name === undefined || item.name === name);
  if (found.length !== 1) {
    const names = items.map((item) => item.name).join(', ') || 'no matrix';
    throw new InputError(`${flag}: ${path} holds ${names}. Choose one as ${path}:VARIABLE.`);
  }
  const [item] = found;
  if ('reason' in item) throw new InputError(`${flag}: ${item.reason}`);
  const { rows, cols } = item.matrix;
  if (rows * cols > MOST_NUMBERS)
    throw new InputError(`${flag}: ${item.name} is ${rows} × ${cols}, too large for an option.`);
  return toRows(toDense(item.matrix));
}
