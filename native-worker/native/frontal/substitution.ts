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
import {
  type Block,
  solveLower,
  solveLowerTransposed,
  solveUpper,
  solveUpperTransposed,
  updatePivots,
  updateRows,
} from './small-fronts.ts';

/** Up to these sizes, one real column is quicker in loops than through BLAS. */
const [LOOPED_PIVOTS, LOOPED_ENTRIES] = [16, 250];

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
  /** The block at hand. One object serves them all. */
  private readonly block: Block = { at: 0, lead: 0, rows: 0, cols: 0, own: 0 };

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
    for (let s = 0; s < fronts; s++) {
      this.forward(s, transposed && !isSymmetric);
      if (isSymmetric) this.divideByPivots(s);
    }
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
    const { block, count, run } = this;
    const { rows } = this.plan.indices;
    this.solvePivots(s, withU, withU);
    const first = this.selectPanel(s, withU);
    if (run === 1 && block.rows * block.cols <= LOOPED_ENTRIES)
      return updateRows(this.factors.data, this.work.data, block, rows, first);
    if (block.rows === 0) return;
    const { one, zero, gemv, gemm } = this.blocks;
    const { panel, own, front } = this.addresses();
    if (count === 1)
      gemv(COLUMNS, PLAIN, block.rows, block.cols, one, panel, block.lead, own, 1, zero, front, 1);
    else
      gemm(
        COLUMNS,
        PLAIN,
        TRANSPOSED,
        count,
        block.rows,
        block.cols,
        one,
        own,
        count,
        panel,
        block.lead,
        zero,
        front,
        count,
      );
    subtractRows(this.work.data, this.front, rows, first, first + block.rows, run);
  }

  /** With U, or with Lᵀ. */
  private backward(s: number, withL: boolean): void {
    const { block, count, run } = this;
    const { rows } = this.plan.indices;
    const first = this.selectPanel(s, !withL);
    if (run === 1 && block.rows * block.cols <= LOOPED_ENTRIES)
      updatePivots(this.factors.data, this.work.data, block, rows, first);
    else if (block.rows > 0) {
      const { one, minusOne, gemv, gemm } = this.blocks;
      const { panel, own, front } = this.addresses();
      gatherRows(this.work.data, this.front, rows, first, first + block.rows, run);
      if (count === 1)
        gemv(COLUMNS, TRANSPOSED, block.rows, block.cols, minusOne, panel, block.lead, front, 1, one, own, 1);
      else
        gemm(
          COLUMNS,
          PLAIN,
          PLAIN,
          count,
          block.cols,
          block.rows,
          minusOne,
          front,
          count,
          panel,
          block.lead,
          one,
          own,
          count,
        );
    }
    this.solvePivots(s, !withL, withL);
  }

  /** Makes `block` the front's block of pivots. */
  private selectPivots(s: number): void {
    const { firstPivot, rowStart, panelStart } = this.plan.indices;
    const { block } = this;
    block.at = panelStart[s];
    block.lead = rowStart[s + 1] - rowStart[s];
    block.own = firstPivot[s];
    block.rows = block.cols = firstPivot[s + 1] - firstPivot[s];
  }

  /** Makes `block` the rest of its columns of L, or of its rows of U. Returns where their indices start. */
  private selectPanel(s: number, ofU: boolean): number {
    this.selectPivots(s);
    const { block } = this;
    block.rows = block.lead - block.cols;
    block.at += ofU ? block.lead * block.cols : block.cols;
    if (ofU) block.lead = block.rows;
    return this.plan.indices.rowStart[s] + block.cols;
  }

  private addresses(): Record<'panel' | 'own' | 'front', number> {
    return {
      panel: this.factors.at + 8 * this.blocks.width * this.block.at,
      own: this.work.at + 8 * this.run * this.block.own,
      front: this.work.at + 8 * this.front,
    };
  }

  private solvePivots(s: number, isUpper: boolean, transposed: boolean): void {
    this.selectPivots(s);
    const { block, count } = this;
    if (block.cols === 1 && !isUpper) return;
    if (this.run === 1 && block.cols <= LOOPED_PIVOTS) {
      const loops = isUpper
        ? transposed
          ? solveUpperTransposed
          : solveUpper
        : transposed
          ? solveLowerTransposed
          : solveLower;
      return loops(this.factors.data, this.work.data, block);
    }
    const { one, trsv, trsm } = this.blocks;
    const { panel, own } = this.addresses();
    const triangle = isUpper ? UPPER : LOWER;
    const diagonal = isUpper ? GENERAL_DIAGONAL : UNIT_DIAGONAL;
    if (count === 1)
      trsv(
        COLUMNS,
        triangle,
        transposed ? TRANSPOSED : PLAIN,
        diagonal,
        block.cols,
        panel,
        block.lead,
        own,
        1,
      );
    else
      trsm(
        COLUMNS,
        RIGHT,
        triangle,
        transposed ? PLAIN : TRANSPOSED,
        diagonal,
        count,
        block.cols,
        one,
        panel,
        block.lead,
        own,
        count,
      );
  }

  private divideByPivots(s: number): void {
    this.selectPivots(s);
    const { block, run } = this;
    const F = this.factors.data;
    const Y = this.work.data;
    for (let j = 0; j < block.cols; j++) {
      const pivot = block.at + j * (block.lead + 1);
      const row = run * (block.own + j);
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
