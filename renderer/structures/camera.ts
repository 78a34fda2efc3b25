// Nodes in space as points on a canvas, by parallel projection with z up.

export interface Camera {
  /** About z, and above the horizon, in radians. */
  readonly turn: number;
  readonly tilt: number;
  readonly zoom: number;
}

export const FIRST_CAMERA: Camera = { turn: -0.6, tilt: 0.45, zoom: 1 };

export function moved({ turn, tilt, zoom }: Camera, by: Partial<Camera>): Camera {
  const clamp = (value: number, least: number, most: number): number =>
    Math.min(most, Math.max(least, value));
  return {
    turn: turn + (by.turn ?? 0),
    tilt: clamp(tilt + (by.tilt ?? 0), -Math.PI / 2, Math.PI / 2),
    zoom: clamp(zoom * (by.zoom ?? 1), 0.5, 20),
  };
}

export interface Bounds {
  readonly centre: readonly number[];
  /** Half of the box's edges. */
  readonly reach: readonly number[];
  readonly radius: number;
}

export function boundsOf(positions: Float64Array): Bounds {
  const [low, high] = [Array<number>(3).fill(Infinity), Array<number>(3).fill(-Infinity)];
  positions.forEach((value, k) => {
    low[k % 3] = Math.min(low[k % 3], value);
    high[k % 3] = Math.max(high[k % 3], value);
  });
  const reach = low.map((value, axis) => (high[axis] - value) / 2);
  return { centre: low.map((value, axis) => value + reach[axis]), reach, radius: Math.hypot(...reach) || 1 };
}

/** The directions to the right, down and towards the viewer. */
export function axesOf({ turn, tilt }: Camera): number[][] {
  const [c, s, level, rise] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)];
  return [
    [c, -s, 0],
    [-s * rise, -c * rise, -level],
    [-s * level, -c * level, rise],
  ];
}

/** The share of the canvas that the structure fills at first, which leaves room for it to move. */
const FILL = 0.75;

export interface Frame {
  readonly camera: Camera;
  readonly bounds: Bounds;
  readonly width: number;
  readonly height: number;
}

/** For each node x and y in pixels, and its nearness from −1 to 1. It is displaced by `amount` times its `motion`. */
export function project(
  { camera, bounds, width, height }: Frame,
  positions: Float64Array,
  motion?: Float64Array,
  amount: number = 0,
): Float32Array {
  const extent = (axis: readonly number[]): number =>
    axis.reduce((sum, part, k) => sum + Math.abs(part) * bounds.reach[k], 0) || bounds.radius;
  // The scale is that of the first view, so that it does not pulse while the structure is turned.
  const [across, down] = axesOf(FIRST_CAMERA).map(extent);
  const scale = FILL * camera.zoom * Math.min(width / 2 / across, height / 2 / down);
  const axes = axesOf(camera);
  const [factors, offsets] = [
    [scale, scale, 1 / extent(axes[2])],
    [width / 2, height / 2, 0],
  ];
  const points = new Float32Array(positions.length);
  for (let at = 0; at < positions.length; at += 3) {
    for (let k = 0; k < 3; k++) {
      const value = positions[at + k] - bounds.centre[k] + (motion ? amount * motion[at + k] : 0);
      for (let axis = 0; axis < 3; axis++) points[at + axis] += axes[axis][k] * value;
    }
    for (let axis = 0; axis < 3; axis++)
      points[at + axis] = offsets[axis] + factors[axis] * points[at + axis];
  }
  return points;
}

/** In pixels: how far a click may miss, and how much a node's being in front counts for. */
const AIM = { reach: 14, front: 3 };

/** The index of the node that a click means, among those that may be picked. */
export function nodeAt(
  points: Float32Array,
  x: number,
  y: number,
  isFree: (index: number) => boolean,
): number | undefined {
  let [best, least]: [number | undefined, number] = [undefined, Infinity];
  for (let k = 0; 3 * k < points.length; k++) {
    const miss = Math.hypot(points[3 * k] - x, points[3 * k + 1] - y);
    const cost = miss - AIM.front * points[3 * k + 2];
    if (miss <= AIM.reach && cost < least && isFree(k)) [best, least] = [k, cost];
  }
  return best;
}
