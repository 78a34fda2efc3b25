// Adds a child's update to its parent's front, a column at a time.
import type { Workspace } from '../memory.ts';
import { blocksOf } from './blocks.ts';
import type { Plan } from './plan.ts';

/** Rows that are neighbours in the parent too go through BLAS, from this many numbers on. */
const LONG_STRETCH = 48;

export class Extension {
  private readonly places: Int32Array;
  private readonly width: number;
  /** The stack that holds the child's update. */
  private work: Workspace;
  /** For each of the child's rows, counted from `first`: where its stretch of neighbours ends. */
  private readonly stretchEnd: Int32Array;
  private first: number = 0;
  private hasStretches: boolean = false;

  constructor(plan: Plan, width: number, work: Workspace) {
    this.places = plan.indices.inParent;
    this.width = width;
    this.work = work;
    this.stretchEnd = new Int32Array(plan.mostRows);
  }

  /** Turns to the child whose updated rows are these of the plan. */
  select(stack: Workspace, from: number, to: number): void {
    const { places, stretchEnd } = this;
    this.work = stack;
    this.first = from;
    this.hasStretches = this.width * (to - from) >= 2 * LONG_STRETCH;
    if (!this.hasStretches) return;
    for (let i = to - 1, end = to; i >= from; i--) {
      if (places[i + 1] !== places[i] + 1) end = i + 1;
      stretchEnd[i - from] = end;
    }
  }

  /** Adds entries `from` up to `to` of its column at `source` to those at target + step·place. */
  add(front: Workspace, target: number, step: number, from: number, to: number, source: number): void {
    if (!this.hasStretches || step !== 1) return this.addEach(front.data, target, step, from, to, source);
    const { places, stretchEnd, width, first, work } = this;
    let done = from;
    for (let i = from, end; i < to; i = end) {
      end = Math.min(to, stretchEnd[i - first]);
      if (width * (end - i) < LONG_STRETCH) continue;
      this.addEach(front.data, target, 1, done, i, source);
      const [x, y] = [work.at + 8 * width * (source + i), front.at + 8 * width * (target + places[i])];
      blocksOf(false).axpy(width * (end - i), 1, x, 1, y, 1);
      done = end;
    }
    this.addEach(front.data, target, 1, done, to, source);
  }

  private addEach(
    F: Float64Array,
    target: number,
    step: number,
    from: number,
    to: number,
    source: number,
  ): void {
    const { places } = this;
    const S = this.work.data;
    if (this.width === 1) for (let i = from; i < to; i++) F[target + step * places[i]] += S[source + i];
    else {
      for (let i = from; i < to; i++) {
        const at = 2 * (target + step * places[i]);
        F[at] += S[2 * (source + i)];
        F[at + 1] += S[2 * (source + i) + 1];
      }
    }
  }
}
