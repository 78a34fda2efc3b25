// Solves with multifrontal factors. They are only read, so several threads can solve at once.
// The right-hand sides are worked on row by row, as a matrix of count × order, so that a front gathers short runs.
import type { Workspace } from '../memory.ts';
import {
  type Blocks,
  COLUMNS,
  GENERAL_DIAGONAL,
  LOWER,
  PLAIN,
  RIGHT,
  TRANSPOSED,
  UNIT_DIAGONAL,
  UPPER,
} from './blocks.ts';
import { divideComplex } from './dense-lu.ts';
import type { Plan } from './plan.ts';

/** For each right-hand side: its own entries, and those of one front. */
export const workspaceRows = (plan: Plan): number => plan.indices.permutation.length + plan.mostRows;

export class Substitution {
  private readonly plan: Plan;
  private readonly blocks: Blocks;
  private readonly factors: Workspace;
  private readonly work: Workspace;
  private readonly count: number;
  /** The numbers in a row of the right-hand sides, and where the front's rows start in the workspace. */
  private readonly run: number;
  private readonly front: number;

  constructor(plan: Plan, blocks: Blocks, factors: Workspace, work: Workspace, count: number) {
    this.plan = plan;
    this.blocks = blocks;
    this.factors = factors;
    this.work = work;
    this.count = count;
    this.run = blocks.width * count;
    this.front = this.run * plan.indices.permutation.length;
  }

  solve(B: Float64Array, X: Float64Array, transposed: boolean): void {
    const { isSymmetric, indices } = this.plan;
    const fronts = indices.firstChild.length;
    this.enter(B);
    for (let s = 0; s < fronts; s++) this.forward(s, transposed && !isSymmetric);
    for (let s = fronts - 1; s >= 0; s--) this.backward(s, transposed || isSymmetric);
    this.leave(X);
  }

  private enter(B: Float64Array): void {
    const [{ permutation }, { width }, { run }, Y] = [this.plan.indices, this.blocks, this, this.work.data];
    for (let part = 0; part < run; part++) {
      const column = (part - (part % width)) * permutation.length + (part % width);
      for (let p = 0; p < permutation.length; p++) Y[run * p + part] = B[column + width * permutation[p]];
    }
  }

  private leave(X: Float64Array): void {
    const [{ permutation }, { width }, { run }, Y] = [this.plan.indices, this.blocks, this, this.work.data];
    for (let part = 0; part < run; part++) {
      const column = (part - (part % width)) * permutation.length + (part % width);
      for (let p = 0; p < permutation.length; p++) X[column + width * permutation[p]] = Y[run * p + part];
    }
  }

  /** With L, or with Uᵀ. */
  private forward(s: number, withU: boolean): void {
    const { firstPivot, rowStart, panelStart, rows } = this.plan.indices;
    const { width, one, zero, gemv, gemm } = this.blocks;
    const { count, run } = this;
    const k = firstPivot[s + 1] - firstPivot[s];
    const m = rowStart[s + 1] - rowStart[s];
    const pivots = this.factors.at + 8 * width * panelStart[s];
    const own = this.work.at + 8 * run * firstPivot[s];
    this.solveBlock(withU, withU, k, pivots, m, own);
    if (m > k) {
      const panel = pivots + 8 * width * (withU ? m * k : k);
      const lead = withU ? m - k : m;
      const front = this.work.at + 8 * this.front;
      if (count === 1) gemv(COLUMNS, PLAIN, m - k, k, one, panel, lead, own, 1, zero, front, 1);
      else
        gemm(COLUMNS, PLAIN, TRANSPOSED, count, m - k, k, one, own, count, panel, lead, zero, front, count);
      subtractRows(this.work.data, this.front, rows, rowStart[s] + k, rowStart[s + 1], run);
    }
    if (this.plan.isSymmetric) this.divideByPivots(s, k, m);
  }

  /** With U, or with Lᵀ. */
  private backward(s: number, withL: boolean): void {
    const { firstPivot, rowStart, panelStart, rows } = this.plan.indices;
    const { width, one, minusOne, gemv, gemm } = this.blocks;
    const { count, run } = this;
    const k = firstPivot[s + 1] - firstPivot[s];
    const m = rowStart[s + 1] - rowStart[s];
    const pivots = this.factors.at + 8 * width * panelStart[s];
    const own = this.work.at + 8 * run * firstPivot[s];
    if (m > k) {
      const panel = pivots + 8 * width * (withL ? k : m * k);
      const lead = withL ? m : m - k;
      const front = this.work.at + 8 * this.front;
      gatherRows(this.work.data, this.front, rows, rowStart[s] + k, rowStart[s + 1], run);
      if (count === 1) gemv(COLUMNS, TRANSPOSED, m - k, k, minusOne, panel, lead, front, 1, one, own, 1);
      else gemm(COLUMNS, PLAIN, PLAIN, count, k, m - k, minusOne, front, count, panel, lead, one, own, count);
    }
    this.solveBlock(!withL, withL, k, pivots, m, own);
  }

  private solveBlock(
    isUpper: boolean,
    transposed: boolean,
    k: number,
    pivots: number,
    lead: number,
    own: number,
  ): void {
    if (k === 1 && !isUpper) return;
    const { one, trsv, trsm } = this.blocks;
    const { count } = this;
    const triangle = isUpper ? UPPER : LOWER;
    const diagonal = isUpper ? GENERAL_DIAGONAL : UNIT_DIAGONAL;
    if (count === 1)
      trsv(COLUMNS, triangle, transposed ? TRANSPOSED : PLAIN, diagonal, k, pivots, lead, own, 1);
    else
      trsm(
        COLUMNS,
        RIGHT,
        triangle,
        transposed ? PLAIN : TRANSPOSED,
        diagonal,
        count,
        k,
        one,
        pivots,
        lead,
        own,
        count,
      );
  }

  private divideByPivots(s: number, k: number, m: number): void {
    const { firstPivot, panelStart } = this.plan.indices;
    const { run } = this;
    const F = this.factors.data;
    const Y = this.work.data;
    for (let j = 0; j < k; j++) {
      const pivot = panelStart[s] + j * (m + 1);
      const row = run * (firstPivot[s] + j);
      if (this.blocks.width === 2) divideComplex(Y, row, this.count, F[2 * pivot], F[2 * pivot + 1]);
      else for (let c = 0, inverse = 1 / F[pivot]; c < run; c++) Y[row + c] *= inverse;
    }
  }
}

function subtractRows(
  Y: Float64Array,
  front: number,
  rows: Int32Array,
  from: number,
  to: number,
  run: number,
): void {
  if (run === 1) for (let p = from; p < to; p++) Y[rows[p]] -= Y[front++];
  else
    for (let p = from; p < to; p++)
      for (let at = run * rows[p], end = at + run; at < end; at++) Y[at] -= Y[front++];
}

function gatherRows(
  Y: Float64Array,
  front: number,
  rows: Int32Array,
  from: number,
  to: number,
  run: number,
): void {
  if (run === 1) for (let p = from; p < to; p++) Y[front++] = Y[rows[p]];
  else
    for (let p = from; p < to; p++)
      for (let at = run * rows[p], end = at + run; at < end; at++) Y[front++] = Y[at];
}
