// The active-set method of Lawson and Hanson for non-negative least squares, on the normal equations.
import type { Matrix } from './types.ts';

/** A variable enters only if this share of its column lies outside the span of those in use, in squares. */
const INDEPENDENT = 1e-13;

/** The Cholesky factor of G's rows and columns in use, which grows and shrinks by one at a time. */
class GrowingFactor {
  readonly used: number[] = [];
  private readonly rows: Float64Array[] = [];
  private readonly G: Matrix;

  constructor(G: Matrix) {
    this.G = G;
  }

  private forward(right: (index: number) => number, room: number): Float64Array {
    const y = new Float64Array(room);
    this.rows.forEach((row, i) => {
      let sum = right(this.used[i]);
      for (let k = 0; k < i; k++) sum -= row[k] * y[k];
      y[i] = sum / row[i];
    });
    return y;
  }

  add(j: number): boolean {
    const { rows: n, data } = this.G;
    const size = this.used.length;
    const row = this.forward((i) => data[i + j * n], size + 1);
    let rest = data[j + j * n];
    for (let k = 0; k < size; k++) rest -= row[k] * row[k];
    if (!(rest > INDEPENDENT * data[j + j * n])) return false;
    row[size] = Math.sqrt(rest);
    this.rows.push(row);
    this.used.push(j);
    return true;
  }

  /** Rotations take the rows below back to a triangle. */
  remove(position: number): void {
    const { rows } = this;
    rows.splice(position, 1);
    this.used.splice(position, 1);
    for (let k = position; k < rows.length; k++) {
      const length = Math.hypot(rows[k][k], rows[k][k + 1]);
      const [c, s] = [rows[k][k] / length, rows[k][k + 1] / length];
      for (let i = k; i < rows.length; i++) {
        const row = rows[i];
        const x = row[k];
        row[k] = c * x + s * row[k + 1];
        row[k + 1] = c * row[k + 1] - s * x;
      }
    }
  }

  solve(b: Float64Array): Float64Array {
    const x = this.forward((i) => b[i], this.used.length);
    for (let i = x.length - 1; i >= 0; i--) {
      const row = this.rows[i];
      const value = (x[i] /= row[i]);
      for (let k = 0; k < i; k++) x[k] -= row[k] * value;
    }
    return x;
  }
}

/** Moves x to the minimum over the variables in use, and drops those that reach zero on the way. */
function descend(factor: GrowingFactor, b: Float64Array, x: Float64Array): void {
  for (;;) {
    const z = factor.solve(b);
    let [share, blocking] = [Infinity, -1];
    factor.used.forEach((j, k) => {
      const reach = z[k] > 0 ? Infinity : x[j] / (x[j] - z[k] || 1);
      if (reach < share) [share, blocking] = [reach, k];
    });
    factor.used.forEach((j, k) => (x[j] += Math.min(1, share) * (z[k] - x[j])));
    if (blocking < 0) return;
    x[factor.used[blocking]] = 0;
    factor.remove(blocking);
  }
}

/**
 * The x ≥ 0 that minimises ½xᵀGx − bᵀx for a semidefinite G, from a start that is not negative. It ends once no entry
 * of b − Gx exceeds `tolerance`, but for variables that the others all but span.
 */
export function nonnegativeMinimum(
  G: Matrix,
  b: Float64Array,
  start: ArrayLike<number>,
  tolerance: number,
): Float64Array {
  const n = b.length;
  const factor = new GrowingFactor(G);
  const x = Float64Array.from(start, (value, j) => (value > 0 && factor.add(j) ? value : 0));
  const barred = new Uint8Array(n);
  descend(factor, b, x);
  for (let step = 0; step < 3 * n; step++) {
    let [best, entering] = [0, -1];
    for (let j = 0; j < n; j++) {
      if (x[j] > 0 || barred[j]) continue;
      let slope = b[j];
      for (const i of factor.used) slope -= G.data[i + j * n] * x[i];
      const gain = slope > tolerance ? (slope * slope) / G.data[j + j * n] : 0;
      if (gain > best) [best, entering] = [gain, j];
    }
    if (entering < 0) break;
    if (factor.add(entering)) descend(factor, b, x);
    if (x[entering] === 0) barred[entering] = 1;
  }
  return x;
}
