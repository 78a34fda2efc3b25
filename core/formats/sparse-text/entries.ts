import { InputError } from '../../errors.ts';
import { assemble, forEachEntry, fromTriplets, transposeSparse } from '../../linalg/sparse.ts';
import type { SparseMatrix } from '../../linalg/types.ts';
import { checkEntryCount } from '../limits.ts';

/** What an entry's mirror image is multiplied by: 1 if symmetric, −1 if skew, and 0 if it has none. */
export type Mirror = 1 | -1 | 0;

/** The 0-based entries of a sparse matrix, as a file lists them. */
export class Entries {
  private I: Int32Array;
  private J: Int32Array;
  private V: Float64Array;
  private count: number = 0;
  private above: boolean = false;
  private below: boolean = false;

  /** It grows beyond `capacity` if need be. */
  constructor(capacity: number) {
    this.I = new Int32Array(capacity);
    this.J = new Int32Array(capacity);
    this.V = new Float64Array(capacity);
  }

  put(i: number, j: number, value: number): void {
    if (this.count === this.V.length) this.grow();
    this.I[this.count] = i;
    this.J[this.count] = j;
    this.V[this.count++] = value;
    this.above ||= i < j;
    this.below ||= i > j;
  }

  /** Entries that are listed twice are added, as in finite-element assembly. */
  matrix(subject: string, rows: number, cols: number, mirror: Mirror = 0): SparseMatrix {
    const stored = fromTriplets(rows, cols, this.I, this.J, this.V.subarray(0, this.count));
    if (mirror === 0) return stored;
    if (this.above && this.below) checkNoTwins(subject, stored);
    return assemble(rows, cols, (put) =>
      forEachEntry(stored, (i, j, value) => {
        put(i, j, value);
        if (i !== j) put(j, i, mirror * value);
      }),
    );
  }

  private grow(): void {
    checkEntryCount('A matrix', this.count + 1);
    const larger = new Entries(Math.ceil(1.5 * this.count) + 16);
    for (const key of ['I', 'J', 'V'] as const) larger[key].set(this[key]);
    [this.I, this.J, this.V] = [larger.I, larger.J, larger.V];
  }
}

/** Mirroring an entry whose twin is listed too would double both. */
function checkNoTwins(subject: string, stored: SparseMatrix): void {
  const { colStart, rowIndex } = transposeSparse(stored);
  let k = 0;
  forEachEntry(stored, (i, j) => {
    k = Math.max(k, colStart[j]);
    while (k < colStart[j + 1] && rowIndex[k] < i) k++;
    if (i !== j && k < colStart[j + 1] && rowIndex[k] === i) {
      throw new InputError(
        `${subject} says that it holds one triangle, but lists both (${i + 1}, ${j + 1}) and (${j + 1}, ${i + 1}). ` +
          'Mark it as general, or keep one triangle.',
      );
    }
  });
}
