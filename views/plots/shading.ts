// The shaded parts of a plot: what its curves do not resolve, and a range such as a valid band.
import { at, boxPath } from './geometry.ts';
import { areaShape, type Theme } from './ink.ts';
import type { Plot, Series } from './plot.ts';
import type { Frame } from './scales.ts';
import { type Box, FONT_SIZE, type Shape } from './scene.ts';

type Context = Frame & { readonly theme: Theme };

const within = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** The part of the plot that lies above a series' floor, if that is the same everywhere. */
export function resolvedBox({ floor, floors }: Series, { box, y }: Frame): Box {
  return floor === undefined || floors ? box : { ...box, bottom: within(y(floor), box.top, box.bottom) };
}

/** With gaps where it lies below a floor that varies. A stretch ends on the floor, so that a notch still shows. */
export function resolvedPart({ x, y, floors }: Series): Pick<Series, 'x' | 'y'> {
  if (!floors) return { x, y };
  const isClear = (k: number): boolean => y[k] >= floors[k];
  return {
    x,
    y: Array.from(y, (value, k) => (isClear(k) ? value : isClear(k - 1) || isClear(k + 1) ? floors[k] : NaN)),
  };
}

/** The upper edge of what a series does not resolve, in pixels. */
function floorLine(series: Series, frame: Frame): [number, number][] {
  const { box, x, y } = frame;
  const { floors } = series;
  if (!floors) return [box.left, box.right].map((left) => [left, resolvedBox(series, frame).bottom]);
  const points = Array.from(series.x, (along, k): [number, number] => [
    x(along),
    within(y(floors[k]), box.top, box.bottom),
  ]);
  return points.filter(([left, top]) => left >= box.left && left <= box.right && Number.isFinite(top));
}

/** In pixels. */
const LABEL_WIDTH = 64;

/** Shades what lies below the lowest floor. */
export function floorShapes({ series }: Plot, context: Context): Shape[] {
  const { box, theme } = context;
  const depth = (line: [number, number][]): number =>
    line.reduce((sum, [, top]) => sum + box.bottom - top, 0) / line.length;
  const [line] = series
    .filter(({ floor, floors }) => floor !== undefined || floors)
    .map((one) => floorLine(one, context))
    .filter((points) => points.length > 1)
    .sort((a, b) => depth(a) - depth(b));
  if (!line || depth(line) === 0) return [];
  const path = `M${at(line[0][0], box.bottom)}L${line.map((point) => at(...point)).join('L')}V${box.bottom}Z`;
  const highest = Math.min(...line.map(([, top]) => top));
  const [start] = line.find(([, top]) => box.bottom - top >= (box.bottom - highest) / 2)!;
  const place = { x: Math.min(start + 5, box.right - LABEL_WIDTH), y: box.bottom - 2.5 };
  return [
    { type: 'path', path, fill: theme.frame, opacity: 0.3 },
    { type: 'text', text: 'not resolved', ...place, anchor: 'start', fill: theme.muted, size: FONT_SIZE - 2 },
  ];
}

export function rangeShapes({ shaded }: Plot, { box, x, domain, theme }: Context): Shape[] {
  if (!shaded) return [];
  const [left, right] = shaded.range.map((end) => x(within(end, ...domain.x)));
  return right > left ? [areaShape(shaded, boxPath({ ...box, left, right }), theme)] : [];
}
