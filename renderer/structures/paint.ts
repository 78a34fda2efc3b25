// Draws projected nodes on a canvas, in the colours of the window.
import { axesOf, type Frame } from './camera.ts';

export interface Mark {
  /** Of the node, in the mesh. */
  readonly index: number;
  readonly role: 'load' | 'sensor' | 'cursor';
  readonly label: string;
}

export interface Picture {
  readonly points: Float32Array;
  /** Each node's weight from 0 to 1, which colours it. Without them a node is darker the nearer it is. */
  readonly weights?: Float32Array;
  readonly isHeld?: (index: number) => boolean;
  readonly marks: readonly Mark[];
}

const LEVELS = 8;
const TRIAD = { inset: 30, length: 18 };

/** Each role has its own shape, so that colour is not all that tells them apart. */
function outline(context: CanvasRenderingContext2D, role: Mark['role'], x: number, y: number): void {
  context.beginPath();
  if (role === 'load') {
    for (const [dx, dy] of [
      [0, 0],
      [-6, -13],
      [6, -13],
    ])
      context.lineTo(x + dx, y + dy);
    context.fill();
  } else if (role === 'sensor') context.strokeRect(x - 5, y - 5, 10, 10);
  else {
    context.arc(x, y, 8, 0, 2 * Math.PI);
    context.stroke();
  }
}

export function paint(
  canvas: HTMLCanvasElement,
  frame: Frame,
  { points, weights, isHeld, marks }: Picture,
): void {
  const { width, height, camera } = frame;
  const [context, style] = [canvas.getContext('2d')!, getComputedStyle(canvas)];
  const colour = (name: string): string => style.getPropertyValue(`--${name}`);
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  context.scale(devicePixelRatio, devicePixelRatio);
  const count = points.length / 3;
  const size = Math.min(5, Math.max(1.5, (110 * camera.zoom) / Math.sqrt(count)));
  const levelOf = (k: number): number =>
    Math.max(
      0,
      Math.min(LEVELS - 1, Math.floor(LEVELS * (weights ? weights[k] : (points[3 * k + 2] + 1) / 2))),
    );
  for (let level = 0; level < LEVELS; level++) {
    context.globalAlpha = 0.3 + (0.7 * level) / (LEVELS - 1);
    for (const held of isHeld ? [true, false] : [false]) {
      context.fillStyle = colour(held || (weights && level === 0) ? 'muted' : 'accent');
      for (let k = 0; k < count; k++) {
        if (levelOf(k) === level && (isHeld?.(k) ?? false) === held)
          context.fillRect(points[3 * k] - size / 2, points[3 * k + 1] - size / 2, size, size);
      }
    }
  }
  Object.assign(context, { globalAlpha: 1, font: `11px ${style.fontFamily}`, lineWidth: 1 });
  context.fillStyle = context.strokeStyle = colour('muted');
  const [right, down] = axesOf(camera);
  ['x', 'y', 'z'].forEach((name, axis) => {
    const tip = (length: number): [number, number] => [
      TRIAD.inset + length * right[axis],
      height - TRIAD.inset + length * down[axis],
    ];
    context.beginPath();
    for (const length of [0, TRIAD.length]) context.lineTo(...tip(length));
    context.stroke();
    const [x, y] = tip(TRIAD.length + 7);
    context.fillText(name, x - 3, y + 4);
  });
  context.lineWidth = 2;
  for (const { index, role, label } of marks) {
    const [x, y] = points.subarray(3 * index);
    context.fillStyle = context.strokeStyle = colour(
      { load: 'danger', sensor: 'good', cursor: 'text' }[role],
    );
    outline(context, role, x, y);
    const place = [
      Math.min(x + 10, width - context.measureText(label).width - 4),
      y + (role === 'load' ? -16 : 18),
    ] as const;
    context.strokeStyle = colour('surface');
    context.strokeText(label, ...place);
    context.fillText(label, ...place);
  }
}
