// Solves with multifrontal factors. They are only read, so several threads can solve at once.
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
import { frontsOf, type Plan } from './plan.ts';
import { frontRow, gatherRows, subtractRows } from './rows.ts';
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

/** The sweeps through one part of the tree. */
export class Substitution {
  private readonly plan: Plan;
  private readonly blocks: Blocks;
  private readonly fronts: Int32Array;
  private readonly segments: readonly Workspace[];
  /** The segment of the front at hand. */
  private factors: Workspace;
  private readonly work: Workspace;
  private readonly count: number;
  /** The numbers in a row of the right-hand sides, and where the front's rows start in the workspace. */
  private readonly run: number;
  private readonly front: number;
  /** The block at hand. One object serves them all. */
  private readonly block: Block = { at: 0, lead: 0, rows: 0, cols: 0, own: 0 };

  constructor(
    plan: Plan,
    part: number,
    blocks: Blocks,
    segments: readonly Workspace[],
    work: Workspace,
    count: number,
  ) {
    this.plan = plan;
    this.blocks = blocks;
    this.fronts = frontsOf(plan, part);
    this.segments = segments;
    this.factors = segments[0];
    this.work = work;
    this.count = count;
    this.run = blocks.width * count;
    this.front = this.run * frontRow(plan, part);
  }

  forward(transposed: boolean): void {
    const { fronts, plan } = this;
    for (let k = 0; k < fronts.length; k++) {
      this.forwardThrough(fronts[k], transposed && !plan.isSymmetric);
      if (plan.isSymmetric && this.blocks.width === 1) this.applySigns(fronts[k]);
    }
  }

  backward(transposed: boolean): void {
    const { fronts, plan } = this;
    for (let k = fronts.length - 1; k >= 0; k--)
      this.backwardThrough(fronts[k], transposed || plan.isSymmetric);
  }

  /** With L, or with Uᵀ. */
  private forwardThrough(s: number, withU: boolean): void {
    const { block, count, run } = this;
    const rows = this.plan.indices.ownRows;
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
    subtractRows(this.work, this.front, rows, first, first + block.rows, run);
  }

  /** With U, or with Lᵀ. */
  private backwardThrough(s: number, withL: boolean): void {
    const { block, count, run } = this;
    const { rows } = this.plan.indices;
    const first = this.selectPanel(s, !withL);
    if (run === 1 && block.rows * block.cols <= LOOPED_ENTRIES)
      updatePivots(this.factors.data, this.work.data, block, rows, first);
    else if (block.rows > 0) {
      const { one, minusOne, gemv, gemm } = this.blocks;
      const { panel, own, front } = this.addresses();
      gatherRows(this.work, this.front, rows, first, first + block.rows, run);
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
    const { firstPivot, rowStart, panelStart, segmentOf } = this.plan.indices;
    const { block } = this;
    this.factors = this.segments[segmentOf[s]];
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
    const isUnit = !isUpper && !this.plan.isSymmetric;
    if (block.cols === 1 && isUnit) return;
    if (this.run === 1 && block.cols <= LOOPED_PIVOTS) {
      const loops = isUpper
        ? transposed
          ? solveUpperTransposed
          : solveUpper
        : transposed
          ? solveLowerTransposed
          : solveLower;
      return loops(this.factors.data, this.work.data, block, isUnit);
    }
    const { one, trsv, trsm } = this.blocks;
    const { panel, own } = this.addresses();
    const triangle = isUpper ? UPPER : LOWER;
    const diagonal = isUnit ? UNIT_DIAGONAL : GENERAL_DIAGONAL;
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

  /** Multiplies by Σ, whose signs are those of L's diagonal. */
  private applySigns(s: number): void {
    this.selectPivots(s);
    const { block, run } = this;
    const Y = this.work.data;
    for (let j = 0; j < block.cols; j++) {
      if (this.factors.data[block.at + j * (block.lead + 1)] > 0) continue;
      for (let at = run * (block.own + j), end = at + run; at < end; at++) Y[at] = -Y[at];
    }
  }
}
