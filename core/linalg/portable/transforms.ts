// Reflections and rotations, applied in place.
import { maxAbs, norm } from '../matrix.ts';
import type { Matrix } from '../types.ts';

/** Below this, a length has lost digits to underflow. */
export const TINY = 1e-292;

/** I − tau·v·vᵀ, which maps the vector that it was made from to `head`·e₁. */
export interface Reflector {
  readonly v: Float64Array;
  readonly tau: number;
  readonly head: number;
}

function reflector(x: Float64Array): Reflector {
  const v = x.slice();
  const tail = norm({ rows: x.length - 1, cols: 1, data: v.subarray(1) });
  if (tail < TINY) return { v, tau: 0, head: x[0] };
  const head = (x[0] < 0 ? 1 : -1) * Math.hypot(x[0], tail);
  for (let i = 1; i < v.length; i++) v[i] /= x[0] - head;
  v[0] = 1;
  return { v, tau: (head - x[0]) / head, head };
}

/** Reflects the rows from `top` on, in columns `from` up to but not including `to`. */
export function reflectRows(
  { rows, data }: Matrix,
  { v, tau }: Reflector,
  top: number,
  from: number,
  to: number,
): void {
  if (tau === 0) return;
  for (let j = from; j < to; j++) {
    const start = top + j * rows;
    let sum = 0;
    for (let i = 0; i < v.length; i++) sum += v[i] * data[start + i];
    sum *= tau;
    for (let i = 0; i < v.length; i++) data[start + i] -= sum * v[i];
  }
}

/** Reflects the columns from `left` on, in every row. */
export function reflectColumns({ rows, data }: Matrix, { v, tau }: Reflector, left: number): void {
  if (tau === 0) return;
  const sums = new Float64Array(rows);
  for (let j = 0; j < v.length; j++) {
    for (let i = 0, start = (left + j) * rows; i < rows; i++) sums[i] += v[j] * data[start + i];
  }
  for (let j = 0; j < v.length; j++) {
    const weight = tau * v[j];
    for (let i = 0, start = (left + j) * rows; i < rows; i++) data[start + i] -= weight * sums[i];
  }
}

/** Zeros column j below row `top` by reflecting rows, and returns the reflection. */
export function eliminateBelow(M: Matrix, top: number, j: number): Reflector {
  const x = M.data.subarray(top + j * M.rows, (j + 1) * M.rows);
  const H = reflector(x);
  reflectRows(M, H, top, j + 1, M.cols);
  x.fill(0)[0] = H.head;
  return H;
}

/** (x, y) ↦ (c·x + s·y, c·y − s·x). */
export interface Rotation {
  readonly c: number;
  readonly s: number;
}

/** The rotation that zeros y. */
export function rotation(x: number, y: number): Rotation {
  if (y === 0) return { c: 1, s: 0 };
  const size = Math.max(Math.abs(x), Math.abs(y));
  const [a, b] = [x / size, y / size];
  const length = Math.sqrt(a * a + b * b);
  return { c: a / length, s: b / length };
}

function rotate(
  data: Float64Array,
  { c, s }: Rotation,
  p: number,
  q: number,
  step: number,
  count: number,
): void {
  if (s === 0 && c === 1) return;
  for (let k = 0; k < count; k++, p += step, q += step) {
    const x = data[p];
    const y = data[q];
    data[p] = c * x + s * y;
    data[q] = c * y - s * x;
  }
}

/** Rotates rows p and q, in columns `from` up to but not including `to`. */
export function rotateRows(M: Matrix, G: Rotation, p: number, q: number, from: number, to: number): void {
  rotate(M.data, G, p + from * M.rows, q + from * M.rows, M.rows, to - from);
}

/** Rotates columns p and q, in rows `from` up to but not including `to`. */
export function rotateColumns(M: Matrix, G: Rotation, p: number, q: number, from: number, to: number): void {
  rotate(M.data, G, from + p * M.rows, from + q * M.rows, 1, to - from);
}

/** Divides M by the power of two nearest its largest entry, which is exact, and returns that. */
export function normalize(M: Matrix): number {
  const size = 2 ** Math.floor(Math.min(1023, Math.log2(maxAbs(M) || 1)));
  for (let k = 0; k < M.data.length; k++) M.data[k] /= size;
  return size;
}

export function put(M: Matrix, i: number, j: number, value: number): void {
  M.data[i + j * M.rows] = value;
}
