import type { Frame } from '../../views/plots/layout.ts';
import type { Interval, Plot, Viewport } from '../../views/plots/plot.ts';
import { sweepsAcross } from '../../views/plots/readout.ts';
import { portion } from '../../views/plots/scales.ts';
import type { Box } from '../../views/plots/scene.ts';
import type { PlotLink } from './link.svelte.ts';

/** One step of zoom by key or button. */
export const ZOOM_STEP = 1.6;

/** A plot as it is on the screen. */
export interface Drawn {
  readonly plot: Plot;
  readonly frame: Frame;
}

/** A range holds only for the axis on which it was chosen: not for another unit, scale or channel. */
const axesOf = ({ title, x, y }: Plot): string => [title, x.label, y.label].join('\n');

/** The part of one plot that is in view. Along a sweep it is shared with the linked plots. */
export class Zoom {
  readonly #link: () => PlotLink;
  #own = $state.raw<Viewport & { axes?: string }>({});
  /** Set by the surface that draws the plot. */
  drawn = $state.raw<Drawn>();

  constructor(link: () => PlotLink) {
    this.#link = link;
  }

  viewport(plot: Plot): Viewport {
    const { x, y } = this.#own.axes === axesOf(plot) ? this.#own : ({} as Viewport);
    return { x: sweepsAcross(plot) ? this.#link().ranges[plot.x.label] : x, y };
  }

  get zoomed(): boolean {
    const { x, y } = this.drawn ? this.viewport(this.drawn.plot) : ({} as Viewport);
    return x !== undefined || y !== undefined;
  }

  #set(plot: Plot, { x, y }: Viewport): void {
    const link = this.#link();
    this.#own = { x, y, axes: axesOf(plot) };
    if (sweepsAcross(plot)) link.ranges = { ...link.ranges, [plot.x.label]: x };
  }

  reset(): void {
    if (this.drawn) this.#set(this.drawn.plot, {});
  }

  /** Shows what lies in this box of pixels. Over a sweep y keeps fitting the data, until it is asked not to. */
  show({ plot, frame }: Drawn, box: Box, fixY: boolean = false): void {
    const { left, top, right, bottom } = frame.box;
    const across = (pixel: number): number => (pixel - left) / (right - left);
    const up = (pixel: number): number => (bottom - pixel) / (bottom - top);
    const y: Interval = portion(plot.y, frame.domain.y, up(box.bottom), up(box.top));
    const fitsY = sweepsAcross(plot) && !fixY && !this.viewport(plot).y;
    this.#set(plot, {
      x: portion(plot.x, frame.domain.x, across(box.left), across(box.right)),
      y: fitsY ? undefined : y,
    });
  }

  /** Moves the data by these pixels from where they were in `from`. */
  pan(from: Drawn, dx: number, dy: number, fixY: boolean = false): void {
    const { left, top, right, bottom } = from.frame.box;
    this.show(from, { left: left - dx, top: top - dy, right: right - dx, bottom: bottom - dy }, fixY);
  }

  /** Magnifies about a point, or else about the middle. */
  magnify(factor: number, centre?: { x: number; y: number }): void {
    if (!this.drawn) return;
    const { left, top, right, bottom } = this.drawn.frame.box;
    const { x, y } = centre ?? { x: (left + right) / 2, y: (top + bottom) / 2 };
    const closer = (edge: number, to: number): number => to + (edge - to) / factor;
    this.show(this.drawn, {
      left: closer(left, x),
      top: closer(top, y),
      right: closer(right, x),
      bottom: closer(bottom, y),
    });
  }
}
