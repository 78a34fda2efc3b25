// Paths in pixels. Curves are clipped and thinned here, so that painters get only what can be seen.
import type { Marker } from './plot.ts';
import type { Box } from './scene.ts';

/** How far, in pixels, a thinned curve may stray from its samples: too little to see, also in print. */
const THINNING_TOLERANCE = 0.15;

/** Thinning is quadratic at worst, so it works on this many points at a time. */
const THINNING_SPAN = 64;

const short = (value: number): number => Math.round(value * 100) / 100;

export const at = (x: number, y: number): string => `${short(x)} ${short(y)}`;

export const boxPath = ({ left, top, right, bottom }: Box): string =>
  `M${at(left, top)}H${short(right)}V${short(bottom)}H${short(left)}Z`;

/** With room for the rounding of a point that lies on the edge. */
export const contains = (box: Box, x: number, y: number): boolean =>
  x >= box.left - 0.01 && x <= box.right + 0.01 && y >= box.top - 0.01 && y <= box.bottom + 0.01;

export interface Polyline {
  readonly x: number[];
  readonly y: number[];
}

/** The fractions of a segment at which it enters and leaves a box: Liang and Barsky (1984). */
function crossing(box: Box, x: number, y: number, dx: number, dy: number): [number, number] | undefined {
  const along = (start: number, step: number, low: number, high: number): number[] => {
    if (step === 0) return start < low || start > high ? [1, 0] : [0, 1];
    const ends = [(low - start) / step, (high - start) / step];
    return step > 0 ? ends : ends.reverse();
  };
  const [enterX, leaveX] = along(x, dx, box.left, box.right);
  const [enterY, leaveY] = along(y, dy, box.top, box.bottom);
  const [enter, leave] = [Math.max(0, enterX, enterY), Math.min(1, leaveX, leaveY)];
  return enter < leave ? [enter, leave] : undefined;
}

/** The pieces of a curve that lie in a box. A point that is not finite ends a piece. */
function clip({ x, y }: Polyline, box: Box): Polyline[] {
  const pieces: Polyline[] = [];
  let open: Polyline | undefined;
  for (let k = 1; k < x.length; k++) {
    if (open && contains(box, x[k], y[k])) {
      open.x.push(x[k]);
      open.y.push(y[k]);
      continue;
    }
    const [dx, dy] = [x[k] - x[k - 1], y[k] - y[k - 1]];
    const part = Number.isFinite(dx + dy) ? crossing(box, x[k - 1], y[k - 1], dx, dy) : undefined;
    if (part) {
      if (!open) pieces.push((open = { x: [x[k - 1] + part[0] * dx], y: [y[k - 1] + part[0] * dy] }));
      open.x.push(x[k - 1] + part[1] * dx);
      open.y.push(y[k - 1] + part[1] * dy);
    }
    if (part?.[1] !== 1) open = undefined;
  }
  return pieces;
}

/** The point between two others that lies furthest from the segment that joins them, if beyond the tolerance. */
function furthest({ x, y }: Polyline, first: number, last: number): number | undefined {
  const dx = x[last] - x[first];
  const dy = y[last] - y[first];
  const length = dx * dx + dy * dy || 1;
  let worst = THINNING_TOLERANCE ** 2;
  let found: number | undefined;
  for (let k = first + 1; k < last; k++) {
    const px = x[k] - x[first];
    const py = y[k] - y[first];
    const t = Math.min(1, Math.max(0, (px * dx + py * dy) / length));
    const distance = (px - t * dx) ** 2 + (py - t * dy) ** 2;
    if (distance > worst) {
      worst = distance;
      found = k;
    }
  }
  return found;
}

/** The indices of the points to keep, by Douglas and Peucker (1973): no peak is lost, however narrow. */
export function thin(line: Polyline): number[] {
  const kept = [0];
  const split = (first: number, last: number): void => {
    const middle = furthest(line, first, last);
    if (middle === undefined) return void kept.push(last);
    split(first, middle);
    split(middle, last);
  };
  const end = line.x.length - 1;
  for (let first = 0; first < end; first += THINNING_SPAN) split(first, Math.min(end, first + THINNING_SPAN));
  return kept;
}

/** Each value is held until the next sample. */
export function stairs({ x, y }: Polyline): Polyline {
  const held: Polyline = { x: [], y: [] };
  x.forEach((left, k) => {
    held.x.push(left, x[k + 1] ?? left);
    held.y.push(y[k], y[k]);
  });
  return held;
}

export function curvePath(line: Polyline, box: Box): string {
  const piecePath = (piece: Polyline): string =>
    `M${thin(piece)
      .map((k) => at(piece.x[k], piece.y[k]))
      .join('L')}`;
  return clip(line, box).map(piecePath).join('');
}

/** The points with a gap on both sides, which a line alone would not show. */
export function isolated({ x, y }: Polyline): Polyline {
  const isThere = (k: number): boolean => Number.isFinite(x[k] + y[k]);
  const isAlone = (_: number, k: number): boolean => !isThere(k - 1) && !isThere(k + 1);
  return { x: x.filter(isAlone), y: y.filter(isAlone) };
}

/** The points in a box, one for each pixel that holds any. */
export function visiblePoints({ x, y }: Polyline, box: Box): [number, number][] {
  const byPixel = new Map<number, [number, number]>();
  x.forEach((px, k) => {
    if (contains(box, px, y[k])) byPixel.set(Math.round(px) * 2 ** 15 + Math.round(y[k]), [px, y[k]]);
  });
  return [...byPixel.values()];
}

export function markerPath(marker: Marker, x: number, y: number, radius: number): string {
  const to = (dx: number, dy: number): string => at(x + dx * radius, y + dy * radius);
  switch (marker) {
    case 'circle':
    case 'ring': {
      const arc = `A${radius} ${radius} 0 0 0 `;
      return `M${to(-1, 0)}${arc}${to(1, 0)}${arc}${to(-1, 0)}Z`;
    }
    case 'square':
      return `M${to(-0.9, -0.9)}L${to(0.9, -0.9)}L${to(0.9, 0.9)}L${to(-0.9, 0.9)}Z`;
    case 'triangle':
      return `M${to(0, -1.3)}L${to(1.2, 0.8)}L${to(-1.2, 0.8)}Z`;
    case 'wedge':
      return `M${to(0, 1.3)}L${to(1.2, -0.8)}L${to(-1.2, -0.8)}Z`;
    case 'diamond':
      return `M${to(0, -1.3)}L${to(1.3, 0)}L${to(0, 1.3)}L${to(-1.3, 0)}Z`;
    case 'cross':
      return `M${to(-0.85, -0.85)}L${to(0.85, 0.85)}M${to(-0.85, 0.85)}L${to(0.85, -0.85)}`;
    case 'plus':
      return `M${to(-1.1, 0)}L${to(1.1, 0)}M${to(0, -1.1)}L${to(0, 1.1)}`;
  }
}
