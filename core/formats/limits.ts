import { formatCount } from '../counts.ts';
import { InputError } from '../errors.ts';

const GIB = 2 ** 30;

/** What import accepts. Each is checked against a header's claim, before anything is allocated for it. */
export const LIMITS = {
  /** Rows or columns of one matrix. */
  dimension: 20_000_000,
  /** Stored entries of one matrix: 4 GiB of doubles. */
  entries: 2 ** 29,
  /** Variables in a file, and files in a set. */
  variables: 100_000,
  fileBytes: 8 * GIB,
  /** All that the archives of one import unpack to. */
  unpackedBytes: 16 * GIB,
  /** How many times its size an archive may unpack to, once that is more than `anyRatioBytes`. */
  packingRatio: 200,
  anyRatioBytes: 2 ** 27,
  /** Structs, cells, groups or folders inside one another. */
  nesting: 16,
  /** Layers of packing. A tar.gz has two, and an npz inside it makes three. */
  archiveNesting: 4,
  /** The states of a model that is made from transfer functions, or that gets an input or output for each. */
  realisedStates: 2000,
  lineLength: 2 ** 26,
  /** The cells of a workbook, counted on each sheet from A1 to the farthest. */
  cells: 10_000_000,
  /** JSON, workbooks, and text in MATLAB's syntax, which are parsed as a whole. */
  wholeTextBytes: 2 ** 28,
} as const;

export const formatGibibytes = (bytes: number): string => `${Number((bytes / GIB).toFixed(1))} GiB`;

/** `subject` starts the sentence, and names the file. */
export function checkSize(subject: string, rows: number, cols: number, entries: number = rows * cols): void {
  if (![rows, cols, entries].every((size) => Number.isInteger(size) && size >= 0)) {
    throw new InputError(`${subject} has an impossible size: ${rows} × ${cols}, with ${entries} entries.`);
  }
  const size = `${subject} is ${formatCount(rows)} × ${formatCount(cols)}`;
  if (Math.max(rows, cols) > LIMITS.dimension) {
    throw new InputError(`${size}, above the limit of ${formatCount(LIMITS.dimension)} rows or columns.`);
  }
  checkEntryCount(`${size}, and`, entries);
}

export function checkEntryCount(subject: string, entries: number): void {
  if (!(entries <= LIMITS.entries)) {
    throw new InputError(
      `${subject} has ${formatCount(entries)} stored entries, above the limit of ${formatCount(LIMITS.entries)}.`,
    );
  }
}

export function checkFileSize(name: string, bytes: number): void {
  if (bytes > LIMITS.fileBytes) {
    throw new InputError(
      `${name} is larger than the limit of ${formatGibibytes(LIMITS.fileBytes)} for one file.`,
    );
  }
}

export function checkVariableCount(subject: string, count: number, noun: string = 'variables'): void {
  if (count > LIMITS.variables) {
    throw new InputError(`${subject} holds more than the limit of ${formatCount(LIMITS.variables)} ${noun}.`);
  }
}

export function checkNesting(subject: string, depth: number, limit: number = LIMITS.nesting): void {
  if (depth > limit) throw new InputError(`${subject} is nested deeper than the limit of ${limit} levels.`);
}
