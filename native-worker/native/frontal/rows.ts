// Right-hand sides are worked on row by row, in the order of the pivots, so that a front gathers whole runs.
// A row has `run` numbers: one or two for each right-hand side.
import type { Workspace } from '../memory.ts';
import { blocksOf } from './blocks.ts';
import type { Plan } from './plan.ts';

/** Where the rows start into which a part gathers a front. They follow the pivots' and the second half's copies. */
export const frontRow = ({ indices, mostRows }: Plan, part: number): number =>
  indices.permutation.length + indices.sharedRows.length + (part % 2) * mostRows;

export const workspaceRows = (plan: Plan): number => frontRow(plan, 1) + plan.mostRows;

/** Columns are turned into rows this many at a time, which stay in the cache until they are full. */
const ROWS_AT_ONCE = 128;

/** Rows have room for `count` right-hand sides, which may be more than B has. */
export function enterRows(plan: Plan, B: Float64Array, Y: Float64Array, width: number, count: number): void {
  const { pivotOf } = plan.indices;
  const [order, run] = [pivotOf.length, width * count];
  if (B.length < run * order) Y.fill(0, 0, run * order);
  for (let first = 0; first < order; first += ROWS_AT_ONCE) {
    const end = Math.min(order, first + ROWS_AT_ONCE);
    for (let c = 0; c * order < B.length; c++) {
      const column = (c - (c % width)) * order + (c % width);
      for (let i = first; i < end; i++) Y[run * pivotOf[i] + c] = B[column + width * i];
    }
  }
  Y.fill(0, run * order, run * frontRow(plan, 0));
}

export function leaveRows(plan: Plan, Y: Float64Array, X: Float64Array, width: number, count: number): void {
  const { pivotOf } = plan.indices;
  const [order, run] = [pivotOf.length, width * count];
  for (let first = 0; first < order; first += ROWS_AT_ONCE) {
    const end = Math.min(order, first + ROWS_AT_ONCE);
    for (let c = 0; c * order < X.length; c++) {
      const column = (c - (c % width)) * order + (c % width);
      for (let i = first; i < end; i++) X[column + width * i] = Y[run * pivotOf[i] + c];
    }
  }
}

/** Adds the second half's copies to the trunk's rows. */
export function joinHalves({ indices }: Plan, Y: Float64Array, run: number): void {
  let from = run * indices.pivotOf.length;
  for (const row of indices.sharedRows) for (let c = 0; c < run; c++) Y[run * row + c] += Y[from++];
}

/** From this many numbers on, a call is quicker than a loop. */
const LONG_STRETCH = 96;

/** Subtracts the rows that start at number `front` from those that are listed. */
export function subtractRows(
  work: Workspace,
  front: number,
  rows: Int32Array,
  from: number,
  to: number,
  run: number,
): void {
  const Y = work.data;
  if (run === 1) for (let p = from; p < to; p++) Y[rows[p]] -= Y[front++];
  else {
    for (let p = from; p < to;) {
      const at = run * rows[p];
      let length = run;
      for (p++; p < to && rows[p] === rows[p - 1] + 1; p++) length += run;
      if (length < LONG_STRETCH) for (let c = 0; c < length; c++) Y[at + c] -= Y[front + c];
      else blocksOf(false).axpy(length, -1, work.at + 8 * front, 1, work.at + 8 * at, 1);
      front += length;
    }
  }
}

/** Copies the listed rows to those that start at number `front`. */
export function gatherRows(
  { data: Y }: Workspace,
  front: number,
  rows: Int32Array,
  from: number,
  to: number,
  run: number,
): void {
  if (run === 1) for (let p = from; p < to; p++) Y[front++] = Y[rows[p]];
  else {
    for (let p = from; p < to;) {
      const at = run * rows[p];
      let length = run;
      for (p++; p < to && rows[p] === rows[p - 1] + 1; p++) length += run;
      if (length < LONG_STRETCH / 2) for (let c = 0; c < length; c++) Y[front + c] = Y[at + c];
      else Y.copyWithin(front, at, at + length);
      front += length;
    }
  }
}
