// The ranges of axes, and the maps from data to pixels.
import { scaleLinear, scaleLog, scaleSymlog, type ScaleContinuousNumeric } from 'd3-scale';
import { floorAt, type Interval, type Plot, type PlotAxis, type Series, type Viewport } from './plot.ts';
import type { Box } from './scene.ts';

export type Scale = ScaleContinuousNumeric<number, number>;

/** Where data land in a scene. */
export interface Frame {
  readonly box: Box;
  readonly x: Scale;
  readonly y: Scale;
  readonly domain: Required<Viewport>;
}

/** The share of an axis that is left free at each end. */
const MARGIN = 0.05;

/** Values closer than this, relative to their size, differ by rounding alone and do not span an axis. */
const NARROWEST = 1e-11;

/** Beyond this, or below its reciprocal, arithmetic on coordinates would overflow or underflow. */
const LARGEST = 1e140;

export function scaleOf(axis: PlotAxis, domain: Interval, range: Interval = [0, 1]): Scale {
  if (axis.scale === 'symlog') return scaleSymlog(domain, range).constant(axis.threshold ?? 1);
  return axis.scale === 'log' ? scaleLog(domain, range) : scaleLinear(domain, range);
}

const fitsAxis = (axis: PlotAxis, value: number): boolean =>
  value < LARGEST && value > (axis.scale === 'log' ? 1 / LARGEST : -LARGEST);

const isWide = ([low, high]: Interval): boolean =>
  high - low > NARROWEST * Math.max(Math.abs(low), Math.abs(high), 1 / LARGEST);

/** The interval between two fractions of a domain, which zooms and pans on any scale. It stays drawable. */
export function portion(axis: PlotAxis, domain: Interval, from: number, to: number): Interval {
  const scale = scaleOf(axis, domain);
  const part: Interval = [scale.invert(from), scale.invert(to)];
  return isWide(part) && part.every((end) => fitsAxis(axis, end)) ? part : domain;
}

/** Calls `take` with each value that an axis should show. */
type Values = (take: (value: number) => void) => void;

function fit(axis: PlotAxis, values: Values): Interval {
  if (axis.fixed) return axis.fixed;
  let [low, high] = [Infinity, -Infinity];
  const take = (value: number): void => {
    if (!fitsAxis(axis, value) || Math.abs(value) > (axis.limit ?? Infinity)) return;
    if (value < low) low = value;
    if (value > high) high = value;
  };
  values(take);
  axis.include?.forEach(take);
  if (axis.depth && low < high)
    low = Math.max(low, axis.scale === 'log' ? high / axis.depth : high - axis.depth);
  if (low > high) return axis.scale === 'log' ? [0.1, 10] : [0, 1];
  if (isWide([low, high])) return axis.tight ? [low, high] : portion(axis, [low, high], -MARGIN, 1 + MARGIN);
  if (axis.scale === 'log') return [low / 3, high * 3];
  const size = Math.abs(low) > 1 / LARGEST ? Math.abs(low) : 2;
  const reach = axis.ticks === 'integers' ? Math.max(1, size / 100) : size / 2;
  return [low - reach, high + reach];
}

function fitted({ series }: Plot): readonly Series[] {
  const wanted = series.filter((one) => !one.unfitted);
  return wanted.length > 0 ? wanted : series;
}

export const fitX = (plot: Plot): Interval =>
  fit(plot.x, (take) => {
    for (const { x } of fitted(plot)) for (let k = 0; k < x.length; k++) take(x[k]);
  });

/** Fits what lies over this range of x, with the neighbours that a line runs on to. */
export const fitY = (plot: Plot, [left, right]: Interval): Interval =>
  fit(plot.y, (take) => {
    for (const series of fitted(plot)) {
      const { x, y, line, parameter } = series;
      const reach = line && !parameter ? 1 : 0;
      for (let k = 0; k < x.length; k++) {
        const inside = x[k] >= left && x[k] <= right;
        const beside = x[k] < left ? x[k + reach] > left : k >= reach && x[k - reach] < right;
        // A floor that varies can fall away with what it hides, and would take the range along.
        const isHidden = series.floors && y[k] < series.floors[k];
        if (!isHidden && (inside || (reach > 0 && beside))) take(Math.max(y[k], floorAt(series, k)));
      }
    }
  });

/** Widens one of two linear domains, until a unit has the same length on both. */
export function equalize(x: Interval, y: Interval, width: number, height: number): [Interval, Interval] {
  const unitsPerPixel = Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height);
  const around = ([low, high]: Interval, pixels: number): Interval => [
    (low + high - unitsPerPixel * pixels) / 2,
    (low + high + unitsPerPixel * pixels) / 2,
  ];
  return [around(x, width), around(y, height)];
}
