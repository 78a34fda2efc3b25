// The multifrontal method (Duff and Reid, 1983) with the pivots on the diagonal, in real or complex arithmetic.
// For a symmetric matrix it forms the lower triangles only, which is LΣLᵀ.
import { checkCancelled } from '../../../core/progress.ts';
import type { Address } from '../libraries.ts';
import type { Workspace } from '../memory.ts';
import type { Pivots } from '../solver.ts';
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
import { factorBlock } from './dense-lu.ts';
import { SORTED_COLUMNS, SymmetricPanel } from './dense-symmetric.ts';
import { Extension } from './extension.ts';
import { frontsOf, type Plan, segmentsAt } from './plan.ts';

/** A front with this many rows takes long enough for a look at whether the job has been cancelled. */
const LARGE_FRONT = 256;

/** Many fronts of a mesh have one pivot and a few rows, which loops finish before BLAS has been called. */
const LOOPED_ROWS = 16;

/** Where a part's room for sorted columns starts. It follows the updates. */
const scratchEntry = (plan: Plan, part: number): number =>
  plan.stackStart.at(-1)! + (plan.isSymmetric ? part * SORTED_COLUMNS * plan.mostRows : 0);

export const workspaceEntries = (plan: Plan): number => scratchEntry(plan, 2);

class Elimination implements Pivots {
  least: number = Infinity;
  greatest: number = 0;
  negative: number = 0;
  private readonly plan: Plan;
  private readonly blocks: Blocks;
  private readonly segments: readonly Workspace[];
  /** The segment of the front at hand. */
  private factors: Workspace;
  private readonly scratch: number;
  private readonly extension: Extension;
  private readonly stacks: readonly Workspace[];
  /** The stack for its update. */
  private work: Workspace;
  private readonly values: Float64Array;
  private readonly diagonal: Float64Array;
  /** The place of each of its rows in the front at hand. */
  private readonly places: Int32Array;

  constructor(
    plan: Plan,
    part: number,
    blocks: Blocks,
    values: Float64Array,
    segments: readonly Workspace[],
    work: Address,
  ) {
    this.plan = plan;
    this.blocks = blocks;
    this.segments = segments;
    this.factors = segments[0];
    this.scratch = Number(work) + 8 * blocks.width * scratchEntry(plan, part % 2);
    this.stacks = segmentsAt(plan.stackStart, work, blocks.width);
    this.work = this.stacks[0];
    this.values = values;
    this.extension = new Extension(plan, blocks.width, this.work);
    this.places = new Int32Array(plan.indices.pivotOf.length);
    this.diagonal = new Float64Array(plan.mostRows);
  }

  eliminate(s: number): void {
    const { firstPivot, rowStart, panelStart, segmentOf, updateStart } = this.plan.indices;
    const k = firstPivot[s + 1] - firstPivot[s];
    const m = rowStart[s + 1] - rowStart[s];
    const panel = panelStart[s];
    if (m >= LARGE_FRONT) checkCancelled();
    this.factors = this.segments[segmentOf[s]];
    this.work = this.stacks[this.plan.indices.stackOf[s]];
    this.load(s, k, m);
    for (let j = 0; j < k; j++) this.diagonal[j] = this.sizeAt(panel + j * (m + 1));
    this.addChildren(s, k, m, false);
    const symmetric = this.plan.isSymmetric && new SymmetricPanel(this.blocks, this.factors, m, this.scratch);
    if (symmetric) symmetric.factor(panel, k);
    else factorBlock(this.blocks, this.factors, panel, k, m);
    this.judgePivots(panel, k, m);
    if (m === k) return;
    if (k === 1 && m <= LOOPED_ROWS && this.blocks.width === 1) this.updateByOnePivot(s, m - 1);
    else if (symmetric)
      symmetric.update(
        panel,
        k,
        m - k,
        this.blocks.zero,
        this.work.at + 8 * this.blocks.width * updateStart[s],
        m - k,
      );
    else this.update(s, k, m);
    this.addChildren(s, k, m, true);
  }

  /** Sets the front's part of the factors to the matrix's own entries. */
  private load(s: number, k: number, m: number): void {
    const { firstPivot, rowStart, rows, panelStart, permutation, pivotOf, colStart, rowIndex, mirror } =
      this.plan.indices;
    const { places } = this;
    const { width } = this.blocks;
    const first = firstPivot[s];
    const end = panelStart[s] + k * (this.plan.isSymmetric ? m : 2 * m - k);
    this.factors.data.fill(0, width * panelStart[s], width * end);
    for (let i = 0; i < m; i++) places[rows[rowStart[s] + i]] = i;
    for (let j = 0; j < k; j++) {
      const column = permutation[first + j];
      for (let e = colStart[column]; e < colStart[column + 1]; e++) {
        const row = pivotOf[rowIndex[e]];
        if (row < (this.plan.isSymmetric ? first + j : first)) continue;
        const i = places[row];
        this.put(panelStart[s] + i + j * m, e);
        if (i >= k && !this.plan.isSymmetric)
          this.put(panelStart[s] + m * k + i - k + j * (m - k), mirror[e]);
      }
    }
  }

  private put(target: number, entry: number): void {
    const { width } = this.blocks;
    this.factors.data[width * target] = this.values[width * entry];
    if (width === 2) this.factors.data[2 * target + 1] = this.values[2 * entry + 1];
  }

  private sizeAt(entry: number): number {
    const F = this.factors.data;
    return this.blocks.width === 1 ? Math.abs(F[entry]) : Math.abs(F[2 * entry]) + Math.abs(F[2 * entry + 1]);
  }

  private judgePivots(panel: number, k: number, m: number): void {
    for (let j = 0; j < k; j++) {
      const size = this.sizeAt(panel + j * (m + 1));
      const ratio = (this.plan.isSymmetric ? size * size : size) / this.diagonal[j];
      this.least = Math.min(this.least, ratio);
      this.greatest = Math.max(this.greatest, ratio);
      if (this.factors.data[panel + j * (m + 1)] < 0) this.negative++;
    }
  }

  /** The children's updates go first to the pivots' rows and columns, and afterwards to the front's own update. */
  private addChildren(s: number, k: number, m: number, toUpdate: boolean): void {
    const { firstPivot, rowStart, panelStart, updateStart, firstChild, nextSibling, inParent } =
      this.plan.indices;
    const { isSymmetric } = this.plan;
    const { extension, factors, work } = this;
    const r = m - k;
    for (let child = firstChild[s]; child >= 0; child = nextSibling[child]) {
      const from = rowStart[child] + firstPivot[child + 1] - firstPivot[child];
      const to = rowStart[child + 1];
      extension.select(this.stacks[this.plan.indices.stackOf[child]], from, to);
      let split = from;
      while (split < to && inParent[split] < k) split++;
      for (let j = toUpdate ? split : from; j < (toUpdate || !isSymmetric ? to : split); j++) {
        const source = updateStart[child] + (j - from) * (to - from) - from;
        const place = inParent[j];
        if (toUpdate)
          extension.add(work, updateStart[s] + (place - k) * r - k, 1, isSymmetric ? j : split, to, source);
        else if (j < split)
          extension.add(factors, panelStart[s] + place * m, 1, isSymmetric ? j : from, to, source);
        else extension.add(factors, panelStart[s] + m * k + place - k, r, from, split, source);
      }
    }
  }

  private updateByOnePivot(s: number, r: number): void {
    const { panelStart, updateStart } = this.plan.indices;
    const F = this.factors.data;
    const W = this.work.data;
    const L = panelStart[s] + 1;
    const { isSymmetric } = this.plan;
    const pivot = F[L - 1];
    const inverse = 1 / (isSymmetric ? Math.abs(pivot) : pivot);
    for (let i = 0; i < r; i++) F[L + i] *= inverse;
    const U = isSymmetric ? L : L + r;
    const sign = isSymmetric && pivot < 0 ? 1 : -1;
    for (let j = 0, at = updateStart[s]; j < r; j++) {
      const u = sign * F[U + j];
      for (let i = 0; i < r; i++) W[at++] = F[L + i] * u;
    }
  }

  /** Finishes an unsymmetric front's columns of L and rows of U, and sets its update to minus their product. */
  private update(s: number, k: number, m: number): void {
    const { width, one, minusOne, zero, trsm, gemm } = this.blocks;
    const { panelStart, updateStart } = this.plan.indices;
    const r = m - k;
    const bytes = 8 * width;
    const pivots = this.factors.at + bytes * panelStart[s];
    const L = pivots + bytes * k;
    const U = pivots + bytes * m * k;
    const target = this.work.at + bytes * updateStart[s];
    trsm(COLUMNS, RIGHT, UPPER, PLAIN, GENERAL_DIAGONAL, r, k, one, pivots, m, L, m);
    trsm(COLUMNS, RIGHT, LOWER, TRANSPOSED, UNIT_DIAGONAL, r, k, one, pivots, m, U, r);
    gemm(COLUMNS, PLAIN, TRANSPOSED, r, r, k, minusOne, L, m, U, r, zero, target, r);
  }
}

/** Writes one part of the factors of the matrix that has these values on the plan's pattern. */
export function eliminate(
  plan: Plan,
  part: number,
  blocks: Blocks,
  values: Float64Array,
  segments: readonly Workspace[],
  work: Address,
): Pivots {
  const elimination = new Elimination(plan, part, blocks, values, segments, work);
  for (const s of frontsOf(plan, part)) elimination.eliminate(s);
  const { least, greatest, negative } = elimination;
  return { least, greatest, negative };
}
