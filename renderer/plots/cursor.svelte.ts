import { contains } from '../../views/plots/geometry.ts';
import {
  nearestReading,
  pointsInView,
  readingsAt,
  sweepOf,
  sweepsAcross,
  type Reading,
} from '../../views/plots/readout.ts';
import type { PlotLink } from './link.svelte.ts';
import type { Drawn } from './zoom.svelte.ts';

/** A point further than this from the pointer, in pixels, is not read out. */
const REACH = 40;

/** How many presses of an arrow key cross a plot. */
const KEY_STEPS = 60;

/** The cursor of one plot, moved by the pointer or by keys, or following that of a linked plot. */
export class Cursor {
  readonly #drawn: () => Drawn | undefined;
  readonly #link: () => PlotLink;
  readonly #points = $derived.by(() => {
    const drawn = this.#drawn();
    return drawn
      ? pointsInView(drawn.plot, drawn.frame).sort((a, b) => a.left - b.left || b.top - a.top)
      : [];
  });
  /** Where the user has it on this plot. */
  #place = $state.raw<{ x: number; y: number }>();

  constructor(drawn: () => Drawn | undefined, link: () => PlotLink) {
    this.#drawn = drawn;
    this.#link = link;
  }

  get active(): boolean {
    return this.#place !== undefined;
  }

  /** Where along its sweep the plot is read. */
  get value(): number | undefined {
    const { cursor } = this.#link();
    return cursor && cursor.sweep === this.#drawn()?.plot.sweep ? cursor.value : undefined;
  }

  /** Nearest first. A plot that only follows shows the full model and the run that is pointed at. */
  readonly readings = $derived.by((): Reading[] => {
    const [drawn, place, value] = [this.#drawn(), this.#place, this.value];
    if (!drawn) return [];
    if (value === undefined) return place ? [this.#pointNear(place.x, place.y) ?? []].flat() : [];
    const all = readingsAt(drawn.plot, drawn.frame, value);
    const { runId } = this.#link().cursor ?? {};
    if (!place) return all.filter(({ series }) => series.style === 'full' || series.runId === runId);
    const away = ({ left, top }: Reading): number =>
      Math.hypot(sweepsAcross(drawn.plot) ? 0 : left - place.x, top - place.y) || 0;
    return all.sort((a, b) => away(a) - away(b));
  });

  #pointNear(x: number, y: number): Reading | undefined {
    const point = nearestReading(this.#points, x, y);
    return point && Math.hypot(point.left - x, point.top - y) <= REACH ? point : undefined;
  }

  moveTo(x: number, y: number): void {
    const drawn = this.#drawn();
    if (!drawn || !contains(drawn.frame.box, x, y)) return this.leave();
    const { plot, frame } = drawn;
    const link = this.#link();
    this.#place = { x, y };
    const point = plot.sweep && !sweepsAcross(plot) ? this.#pointNear(x, y) : undefined;
    const value = sweepsAcross(plot)
      ? frame.x.invert(x)
      : point?.series.parameter && sweepOf(point.series)[point.index];
    link.cursor = plot.sweep && value !== undefined ? { sweep: plot.sweep, value } : undefined;
    const runId = this.readings.find(({ series }) => series.runId !== undefined)?.series.runId;
    if (link.cursor) link.cursor = { ...link.cursor, runId };
  }

  /** One step to the left or right: along a sweep by a fixed share of the width, and else to the next point. */
  step(direction: number): void {
    const drawn = this.#drawn();
    if (!drawn) return;
    const { left, top, right, bottom } = drawn.frame.box;
    const { x, y } = this.#place ?? { x: (left + right) / 2, y: (top + bottom) / 2 };
    if (sweepsAcross(drawn.plot)) {
      return this.moveTo(Math.min(right, Math.max(left, x + (direction * (right - left)) / KEY_STEPS)), y);
    }
    const points = direction > 0 ? this.#points : this.#points.toReversed();
    const ahead = (point: Reading): boolean =>
      (direction * (point.left - x) || direction * (y - point.top)) > 0;
    const next = points.find(ahead) ?? points.at(-1);
    if (next) this.moveTo(next.left, next.top);
  }

  /** Up or down to the next curve. */
  climb(direction: number): void {
    const place = this.#place;
    if (!place) return this.step(1);
    const next = this.readings.find(({ top }) => direction * (place.y - top) > 0.01);
    if (next) this.#place = { x: place.x, y: next.top };
  }

  leave(): void {
    if (this.#place) this.#link().cursor = undefined;
    this.#place = undefined;
  }
}
