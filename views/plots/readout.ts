// What lies under a cursor. Readings are samples, never values made up between them.
import { formatNumber } from '../format.ts';
import { contains } from './geometry.ts';
import type { Frame } from './layout.ts';
import { floorAt, type Plot, type Series } from './plot.ts';
import { indexBelow, nearestIndex } from './sampling.ts';

export interface Reading {
  readonly series: Series;
  readonly index: number;
  /** In pixels. */
  readonly left: number;
  readonly top: number;
}

export const sweepOf = (series: Series): ArrayLike<number> => series.parameter ?? series.x;

/** Whether x is what the plot's curves run along. */
export const sweepsAcross = (plot: Plot): boolean =>
  plot.sweep !== undefined && plot.series.every((series) => !series.parameter);

function readingOf(series: Series, index: number, frame: Frame): Reading {
  const shown = Math.max(series.y[index], floorAt(series, index));
  return { series, index, left: frame.x(series.x[index]), top: frame.y(shown) };
}

/** Each curve's sample at this value of the sweep, if the curve gets there. */
export function readingsAt(plot: Plot, frame: Frame, value: number): Reading[] {
  const curves = plot.series.filter((series) => series.line && !series.unlisted);
  return curves.flatMap((series) => {
    const along = sweepOf(series);
    if (!(value >= along[0] && value <= along[along.length - 1])) return [];
    const index = series.line === 'stairs' ? indexBelow(along, value) : nearestIndex(along, value);
    return [readingOf(series, index, frame)];
  });
}

/** The samples in view that a cursor can rest on: markers where the plot has any, else the points of its lines. */
export function pointsInView(plot: Plot, frame: Frame): Reading[] {
  const marked = plot.sweep ? [] : plot.series.filter((series) => series.marker);
  return (marked.length > 0 ? marked : plot.series)
    .flatMap((series) => Array.from(series.x, (_, index) => readingOf(series, index, frame)))
    .filter(({ left, top }) => contains(frame.box, left, top));
}

/** Of points in one place, the one that is drawn last. */
export function nearestReading(readings: readonly Reading[], left: number, top: number): Reading | undefined {
  let [best, least] = [undefined as Reading | undefined, Infinity];
  for (const reading of readings) {
    const distance = (reading.left - left) ** 2 + (reading.top - top) ** 2;
    if (distance <= least) [best, least] = [reading, distance];
  }
  return best;
}

export function formatReading({ series, index }: Reading): string {
  const [{ y, parameter, x }, floor] = [series, floorAt(series, index)];
  if (y[index] < floor) return `< ${formatNumber(floor, 3)}`;
  return parameter ? `${formatNumber(x[index])}, ${formatNumber(y[index])}` : formatNumber(y[index]);
}
