// Matrices whose rows are known only by label, until the whole set has been read.
import { checkEntryCount } from '../limits.ts';
import type { Meaning } from './types.ts';

export interface LabelledMatrix {
  readonly name: string;
  readonly fileName: string;
  readonly program: 'Abaqus' | 'Nastran';
  readonly meaning?: Meaning;
  /** Whether labels are nodes with their directions, or else equation numbers. */
  readonly byNode: boolean;
  /** For a load or a sensor, the number of columns, which its column labels count from 0. */
  readonly loadCases?: number;
  /** Whether each entry stands for its mirror image too. Where the file does not say, it does in a single triangle. */
  readonly isHalf?: boolean;
  /** The row's label, the column's label and the value of each entry in turn. */
  readonly triples: Float64Array;
}

/** Labels sort by node, and then by direction. */
export const DIRECTIONS_PER_NODE = 1024;
export const GREATEST_NODE = 2 ** 31 - 1;

export const labelOf = (node: number, direction: number): number => node * DIRECTIONS_PER_NODE + direction;

export const nodeOfLabel = (label: number): number => Math.floor(label / DIRECTIONS_PER_NODE);

export class Triples {
  private data: Float64Array = new Float64Array(3 * 64);
  length: number = 0;

  push(row: number, column: number, value: number): void {
    if (this.length === this.data.length) {
      checkEntryCount('A matrix', this.length / 3 + 1);
      const larger = new Float64Array(2 * this.length);
      larger.set(this.data);
      this.data = larger;
    }
    this.data[this.length++] = row;
    this.data[this.length++] = column;
    this.data[this.length++] = value;
  }

  all(): Float64Array {
    return this.data.subarray(0, this.length);
  }
}
