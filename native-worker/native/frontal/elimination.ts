// The multifrontal method (Duff and Reid, 1983) with the pivots on the diagonal, in real or complex arithmetic.
// For a symmetric matrix it forms the lower triangles only, which is LDLᵀ.
import { checkCancelled } from '../../../core/progress.ts';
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
import type { Plan } from './plan.ts';

/** A symmetric update is computed in strips of this many columns, each from its diagonal down. */
const STRIP = 96;
/** A front with this many rows takes long enough for a look at whether the job has been cancelled. */
const LARGE_FRONT = 256;

/** Many fronts of a mesh have one pivot and a few rows, which loops finish before BLAS has been called. */
const LOOPED_ROWS = 16;

export const workspaceEntries = (plan: Plan): number => plan.updateEntries + plan.largestPanel;

/** Adds entries `from` up to `to` of the column at `source` to F[target + step·place], for their places. */
type Extend = (
  F: Float64Array,
  target: number,
  step: number,
  places: Int32Array,
  from: number,
  to: number,
  S: Float64Array,
  source: number,
) => void;

const extendReal: Extend = (F, target, step, places, from, to, S, source) => {
  for (let i = from; i < to; i++) F[target + step * places[i]] += S[source + i];
};

const extendComplex: Extend = (F, target, step, places, from, to, S, source) => {
  for (let i = from; i < to; i++) {
    const at = 2 * (target + step * places[i]);
    F[at] += S[2 * (source + i)];
    F[at + 1] += S[2 * (source + i) + 1];
  }
};

class Elimination implements Pivots {
  least: number = Infinity;
  greatest: number = 0;
  negative: number = 0;
  private readonly plan: Plan;
  private readonly blocks: Blocks;
  private readonly factors: Workspace;
  private readonly work: Workspace;
  private readonly values: Float64Array;
  private readonly diagonal: Float64Array;
  /** The place of each of its rows in the front at hand. */
  private readonly places: Int32Array;

  constructor(plan: Plan, blocks: Blocks, values: Float64Array, factors: Workspace, work: Workspace) {
    this.plan = plan;
    this.blocks = blocks;
    this.factors = factors;
    this.work = work;
    this.values = values;
    this.places = new Int32Array(plan.indices.pivotOf.length);
    this.diagonal = new Float64Array(plan.mostRows);
  }

  eliminate(s: number): void {
    const { firstPivot, rowStart, panelStart } = this.plan.indices;
    const k = firstPivot[s + 1] - firstPivot[s];
    const m = rowStart[s + 1] - rowStart[s];
    const panel = panelStart[s];
    if (m >= LARGE_FRONT) checkCancelled();
    this.load(s, k, m);
    for (let j = 0; j < k; j++) this.diagonal[j] = this.sizeAt(panel + j * (m + 1));
    this.addChildren(s, k, m, false);
    if (this.plan.isSymmetric) this.mirror(panel, k, m);
    factorBlock(this.blocks, this.factors, panel, k, m);
    this.judgePivots(panel, k, m);
    if (m === k) return;
    if (k === 1 && m <= LOOPED_ROWS && this.blocks.width === 1) this.updateByOnePivot(s, m - 1);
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
    this.factors.data.fill(0, width * panelStart[s], width * panelStart[s + 1]);
    for (let i = 0; i < m; i++) places[rows[rowStart[s] + i]] = i;
    for (let j = 0; j < k; j++) {
      const column = permutation[first + j];
      for (let e = colStart[column]; e < colStart[column + 1]; e++) {
        const row = pivotOf[rowIndex[e]];
        if (row < first) continue;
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
      const ratio = this.sizeAt(panel + j * (m + 1)) / this.diagonal[j];
      this.least = Math.min(this.least, ratio);
      this.greatest = Math.max(this.greatest, ratio);
      if (this.factors.data[panel + j * (m + 1)] < 0) this.negative++;
    }
  }

  private mirror(panel: number, k: number, m: number): void {
    const { width } = this.blocks;
    const F = this.factors.data;
    for (let part = width * panel; part < width * (panel + 1); part++) {
      for (let j = 1; j < k; j++)
        for (let i = 0; i < j; i++) F[part + width * (i + j * m)] = F[part + width * (j + i * m)];
    }
  }

  /** The children's updates go first to the pivots' rows and columns, and afterwards to the front's own update. */
  private addChildren(s: number, k: number, m: number, toUpdate: boolean): void {
    const { firstPivot, rowStart, panelStart, updateStart, firstChild, nextSibling, inParent } =
      this.plan.indices;
    const { isSymmetric } = this.plan;
    const extend = this.blocks.width === 1 ? extendReal : extendComplex;
    const F = this.factors.data;
    const W = this.work.data;
    const r = m - k;
    for (let child = firstChild[s]; child >= 0; child = nextSibling[child]) {
      const from = rowStart[child] + firstPivot[child + 1] - firstPivot[child];
      const to = rowStart[child + 1];
      let split = from;
      while (split < to && inParent[split] < k) split++;
      for (let j = toUpdate ? split : from; j < (toUpdate || !isSymmetric ? to : split); j++) {
        const source = updateStart[child] + (j - from) * (to - from) - from;
        const place = inParent[j];
        if (toUpdate)
          extend(
            W,
            updateStart[s] + (place - k) * r - k,
            1,
            inParent,
            isSymmetric ? j : split,
            to,
            W,
            source,
          );
        else if (j < split)
          extend(F, panelStart[s] + place * m, 1, inParent, isSymmetric ? j : from, to, W, source);
        else extend(F, panelStart[s] + m * k + place - k, r, inParent, from, split, W, source);
      }
    }
  }

  private updateByOnePivot(s: number, r: number): void {
    const { panelStart, updateStart } = this.plan.indices;
    const F = this.factors.data;
    const W = this.work.data;
    const L = panelStart[s] + 1;
    const U = this.plan.isSymmetric ? L : L + r;
    const inverse = 1 / F[L - 1];
    for (let j = 0, at = updateStart[s]; j < r; j++) {
      const u = -F[U + j] * inverse;
      for (let i = 0; i < r; i++) W[at++] = F[L + i] * u;
    }
    for (let i = 0; i < r; i++) F[L + i] *= inverse;
  }

  /** Finishes the front's columns of L and rows of U, and sets its update to minus their product. */
  private update(s: number, k: number, m: number): void {
    const { width, one, minusOne, zero, trsm, gemm } = this.blocks;
    const { isSymmetric, updateEntries, indices } = this.plan;
    const r = m - k;
    const bytes = 8 * width;
    const pivots = this.factors.at + bytes * indices.panelStart[s];
    const L = pivots + bytes * k;
    const U = isSymmetric ? this.work.at + bytes * updateEntries : pivots + bytes * m * k;
    if (isSymmetric) this.blocks.copy(COLUMNS, PLAIN, r, k, one, L, m, U, r);
    trsm(COLUMNS, RIGHT, UPPER, PLAIN, GENERAL_DIAGONAL, r, k, one, pivots, m, L, m);
    trsm(COLUMNS, RIGHT, LOWER, TRANSPOSED, UNIT_DIAGONAL, r, k, one, pivots, m, U, r);
    const strip = isSymmetric ? STRIP : r;
    for (let j = 0; j < r; j += strip) {
      const corner = this.work.at + bytes * (indices.updateStart[s] + j * (r + 1));
      const cols = Math.min(strip, r - j);
      gemm(
        COLUMNS,
        PLAIN,
        TRANSPOSED,
        r - j,
        cols,
        k,
        minusOne,
        L + bytes * j,
        m,
        U + bytes * j,
        r,
        zero,
        corner,
        r,
      );
    }
  }
}

/** Writes the factors of the matrix that has these values on the plan's pattern. */
export function eliminate(
  plan: Plan,
  blocks: Blocks,
  values: Float64Array,
  factors: Workspace,
  work: Workspace,
): Pivots {
  const elimination = new Elimination(plan, blocks, values, factors, work);
  for (let s = 0; s < plan.indices.firstChild.length; s++) elimination.eliminate(s);
  return elimination;
}
