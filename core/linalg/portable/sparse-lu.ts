// Left-looking sparse LU with threshold pivoting: Gilbert and Peierls (1988), pruned as by Eisenstat and Liu (1993).
import { singularError } from '../backend/guards.ts';
import { pivotRatio } from '../backend/packing.ts';
import type { Member, Pattern } from '../backend/pattern.ts';
import { divideEntry } from './lu.ts';

/** The off-diagonal entries of a triangular factor, by columns. `width` is 2 if they are complex, else 1. */
class Columns {
  readonly start: Int32Array;
  index: Int32Array;
  values: Float64Array;
  private count: number = 0;
  private readonly width: number;

  constructor(order: number, width: number) {
    this.start = new Int32Array(order + 1);
    this.index = new Int32Array(4 * order);
    this.values = new Float64Array(4 * order * width);
    this.width = width;
  }

  /** Appends x[from] to column j as the entry of this row, and clears it in x. */
  take(j: number, row: number, x: Float64Array, from: number): void {
    if (this.count === this.index.length) this.grow();
    const { width } = this;
    for (let part = 0; part < width; part++) {
      this.values[width * this.count + part] = x[width * from + part];
      x[width * from + part] = 0;
    }
    this.index[this.count] = row;
    this.start[j + 1] = ++this.count;
  }

  private grow(): void {
    const [index, values] = [new Int32Array(2 * this.index.length), new Float64Array(2 * this.values.length)];
    index.set(this.index);
    values.set(this.values);
    [this.index, this.values] = [index, values];
  }

  exchange(p: number, q: number): void {
    const { index, values, width } = this;
    [index[p], index[q]] = [index[q], index[p]];
    for (let part = 0; part < width; part++) {
      [values[width * p + part], values[width * q + part]] = [
        values[width * q + part],
        values[width * p + part],
      ];
    }
  }

  /** x −= x[at] · column j. */
  scatter(j: number, x: Float64Array, at: number): void {
    const { index, values } = this;
    const end = this.start[j + 1];
    if (this.width === 1) {
      for (let k = this.start[j], value = x[at]; k < end; k++) x[index[k]] -= values[k] * value;
      return;
    }
    for (let k = this.start[j], re = x[2 * at], im = x[2 * at + 1]; k < end; k++) {
      x[2 * index[k]] -= values[2 * k] * re - values[2 * k + 1] * im;
      x[2 * index[k] + 1] -= values[2 * k] * im + values[2 * k + 1] * re;
    }
  }

  /** x[j] −= (column j)ᵀ · x. */
  gather(j: number, x: Float64Array): void {
    const { index, values } = this;
    const end = this.start[j + 1];
    if (this.width === 1) {
      for (let k = this.start[j]; k < end; k++) x[j] -= values[k] * x[index[k]];
      return;
    }
    for (let k = this.start[j]; k < end; k++) {
      x[2 * j] -= values[2 * k] * x[2 * index[k]] - values[2 * k + 1] * x[2 * index[k] + 1];
      x[2 * j + 1] -= values[2 * k] * x[2 * index[k] + 1] + values[2 * k + 1] * x[2 * index[k]];
    }
  }
}

/** Finds the rows that a column of the factors fills, by depth-first search through L. */
class Reach {
  /** The step at which each row became a pivot, or −1. */
  readonly stepOf: Int32Array;
  private readonly L: Columns;
  /** Where a pruned column's search ends, or −1. */
  private readonly prunedEnd: Int32Array;
  private readonly seenAt: Int32Array;
  private readonly found: Int32Array;
  private readonly path: Int32Array;
  private readonly cursor: Int32Array;

  constructor(L: Columns, order: number) {
    const unset = (): Int32Array => new Int32Array(order).fill(-1);
    this.L = L;
    [this.stepOf, this.prunedEnd, this.seenAt] = [unset(), unset(), unset()];
    [this.found, this.path, this.cursor] = [unset(), unset(), unset()];
  }

  /** The rows reached from `roots` at this step, each before those that it updates. */
  from(roots: Int32Array, step: number): Int32Array {
    const { L, stepOf, prunedEnd, seenAt, found, path, cursor } = this;
    let [top, depth] = [found.length, -1];
    const enter = (row: number): void => {
      seenAt[row] = step;
      path[++depth] = row;
      cursor[depth] = stepOf[row] < 0 ? 0 : L.start[stepOf[row]];
    };
    for (const root of roots) {
      if (seenAt[root] !== step) enter(root);
      while (depth >= 0) {
        const j = stepOf[path[depth]];
        const end = j < 0 ? 0 : prunedEnd[j] < 0 ? L.start[j + 1] : prunedEnd[j];
        while (cursor[depth] < end && seenAt[L.index[cursor[depth]]] === step) cursor[depth]++;
        if (cursor[depth] < end) enter(L.index[cursor[depth]]);
        else found[--top] = path[depth--];
      }
    }
    return found.subarray(top);
  }

  /** If column j of L has the new pivot's row, its rows that are not yet pivots are reached through that. */
  prune(j: number, pivotRow: number): void {
    const { L, stepOf, prunedEnd } = this;
    if (prunedEnd[j] >= 0 || !L.index.subarray(L.start[j], L.start[j + 1]).includes(pivotRow)) return;
    prunedEnd[j] = L.start[j];
    for (let k = L.start[j]; k < L.start[j + 1]; k++)
      if (stepOf[L.index[k]] >= 0) L.exchange(k, prunedEnd[j]++);
  }
}

/** P·R⁻¹·A·Q = L·U, where R scales each row to a largest entry of one. */
export class SparseFactors {
  readonly pivotRatio: number;
  /** Undefined unless the pivots are real and the diagonal ones. */
  readonly negativePivots?: number;
  private readonly width: number;
  private readonly L: Columns;
  private readonly U: Columns;
  private readonly pivots: Float64Array;
  private readonly rowSize: Float64Array;
  private readonly rowOrder: Int32Array;
  private readonly columnOrder: Int32Array;

  /** The diagonal is the pivot whenever it has `threshold` of the best candidate's size, which keeps fill low. */
  constructor(pattern: Pattern, { values, isComplex }: Member, columnOrder: Int32Array, threshold: number) {
    const { order: n, colStart, rowIndex } = pattern;
    const width = (this.width = isComplex ? 2 : 1);
    [this.L, this.U] = [new Columns(n, width), new Columns(n, width)];
    [this.pivots, this.rowSize] = [new Float64Array(width * n), new Float64Array(n)];
    [this.rowOrder, this.columnOrder] = [new Int32Array(n), columnOrder];
    rowIndex.forEach((i, k) => (this.rowSize[i] = Math.max(this.rowSize[i], this.size(values, k))));
    if (this.rowSize.includes(0)) throw singularError();

    const [reach, x] = [new Reach(this.L, n), new Float64Array(width * n)];
    columnOrder.forEach((j, step) => {
      for (let k = colStart[j]; k < colStart[j + 1]; k++) {
        this.move(values, k, x, rowIndex[k], this.rowSize[rowIndex[k]]);
      }
      this.eliminate(
        reach,
        reach.from(rowIndex.subarray(colStart[j], colStart[j + 1]), step),
        x,
        step,
        threshold,
      );
    });
    for (let k = 0; k < this.L.start[n]; k++) this.L.index[k] = reach.stepOf[this.L.index[k]];
    this.pivotRatio = pivotRatio(n, (k) => this.size(this.pivots, k));
    if (!isComplex && this.rowOrder.every((row, step) => row === columnOrder[step]))
      this.negativePivots = this.pivots.filter((pivot) => pivot < 0).length;
  }

  private size(x: Float64Array, k: number): number {
    return this.width === 1 ? Math.abs(x[k]) : Math.abs(x[2 * k]) + Math.abs(x[2 * k + 1]);
  }

  private move(source: Float64Array, from: number, target: Float64Array, to: number, divisor: number): void {
    const { width } = this;
    for (let part = 0; part < width; part++)
      target[width * to + part] = source[width * from + part] / divisor;
  }

  private divideByPivot(x: Float64Array, at: number, step: number): void {
    if (this.width === 1) x[at] /= this.pivots[step];
    else divideEntry(x, at, this.pivots, step);
  }

  /** Turns the column in x, which fills `rows`, into this step's columns of L and U. Leaves x zero. */
  private eliminate(reach: Reach, rows: Int32Array, x: Float64Array, step: number, threshold: number): void {
    const [{ L, U }, { stepOf }] = [this, reach];
    [L.start[step + 1], U.start[step + 1]] = [L.start[step], U.start[step]];
    for (const row of rows) {
      if (stepOf[row] < 0) continue;
      L.scatter(stepOf[row], x, row);
      U.take(step, stepOf[row], x, row);
    }
    let pivot = this.columnOrder[step];
    const best = rows.reduce((held, row) => (this.size(x, row) > this.size(x, held) ? row : held), pivot);
    if (!(this.size(x, best) > 0)) throw singularError();
    if (this.size(x, pivot) <= threshold * this.size(x, best)) pivot = best;
    this.move(x, pivot, this.pivots, step, 1);
    x.fill(0, this.width * pivot, this.width * (pivot + 1));
    [stepOf[pivot], this.rowOrder[step]] = [step, pivot];
    for (const row of rows) {
      if (stepOf[row] >= 0) continue;
      this.divideByPivot(x, row, step);
      L.take(step, row, x, row);
    }
    for (let k = U.start[step]; k < U.start[step + 1]; k++) reach.prune(U.index[k], pivot);
  }

  /** Writes A⁻¹·b to x. */
  solve(b: Float64Array, x: Float64Array): void {
    const [{ L, U, rowOrder, rowSize }, y] = [this, new Float64Array(b.length)];
    rowOrder.forEach((row, step) => this.move(b, row, y, step, rowSize[row]));
    for (let step = 0; step < rowOrder.length; step++) L.scatter(step, y, step);
    for (let step = rowOrder.length - 1; step >= 0; step--) {
      this.divideByPivot(y, step, step);
      U.scatter(step, y, step);
      this.move(y, step, x, this.columnOrder[step], 1);
    }
  }

  /** Writes A⁻ᵀ·b to x. */
  solveTransposed(b: Float64Array, x: Float64Array): void {
    const [{ L, U, rowOrder, rowSize }, y] = [this, new Float64Array(b.length)];
    this.columnOrder.forEach((j, step) => {
      this.move(b, j, y, step, 1);
      U.gather(step, y);
      this.divideByPivot(y, step, step);
    });
    for (let step = rowOrder.length - 1; step >= 0; step--) {
      L.gather(step, y);
      this.move(y, step, x, rowOrder[step], rowSize[rowOrder[step]]);
    }
  }
}
