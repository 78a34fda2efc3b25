// Partial fractions with common poles, in real arithmetic. Complex values at K frequencies are a real matrix of 2K
// rows, each real part above its imaginary part, with one column for each entry of the response.
import { zeros } from '../../../linalg/matrix.ts';
import type { Complex, Matrix } from '../../../linalg/types.ts';

/** A pole above the real axis stands for its conjugate too. */
export type Poles = readonly Complex[];

export const widthOf = ({ im }: Complex): number => (im === 0 ? 1 : 2);

export const countOf = (poles: Poles): number => poles.reduce((count, pole) => count + widthOf(pole), 0);

/** The first column of each pole. */
export function offsetsOf(poles: Poles): number[] {
  let next = 0;
  return poles.map((pole) => (next += widthOf(pole)) - widthOf(pole));
}

/** Frequencies with a weight each. At Infinity only the constant is left. */
export interface Nodes {
  readonly omega: Float64Array;
  readonly weights: Float64Array;
}

export const unweighted = (omega: ArrayLike<number>): Nodes => ({
  omega: Float64Array.from(omega),
  weights: new Float64Array(omega.length).fill(1),
});

function fillPole(
  data: Float64Array,
  start: number,
  { omega, weights }: Nodes,
  { re: a, im: b }: Complex,
  squared: boolean,
): void {
  const rows = 2 * omega.length;
  for (let k = 0, at = start; k < omega.length; k++, at += 2) {
    if (omega[k] === Infinity) continue;
    const below = omega[k] - b;
    const above = omega[k] + b;
    const p = 1 / (a * a + below * below);
    const q = 1 / (a * a + above * above);
    let ur = -a * p;
    let ui = -below * p;
    let vr = -a * q;
    let vi = -above * q;
    if (squared) {
      const u = ur * ur - ui * ui;
      const v = vr * vr - vi * vi;
      ui *= 2 * ur;
      vi *= 2 * vr;
      ur = u;
      vr = v;
    }
    const w = weights[k];
    if (b === 0) {
      data[at] = w * ur;
      data[at + 1] = w * ui;
    } else {
      data[at] = w * (ur + vr);
      data[at + 1] = w * (ui + vi);
      data[at + rows] = w * (vi - ui);
      data[at + rows + 1] = w * (ur - vr);
    }
  }
}

function fractions(nodes: Nodes, poles: Poles, cols: number, squared: boolean): Matrix {
  const Φ = zeros(2 * nodes.omega.length, cols);
  offsetsOf(poles).forEach((j, k) => fillPole(Φ.data, j * Φ.rows, nodes, poles[k], squared));
  return Φ;
}

/** Φ: u = 1/(s − p) for a real pole, u + v and i(u − v) with v = 1/(s − p̄) for a pair, and last the constant. */
export function basisAt(nodes: Nodes, poles: Poles): Matrix {
  const n = countOf(poles);
  const Φ = fractions(nodes, poles, n + 1, false);
  for (let k = 0; k < nodes.weights.length; k++) Φ.data[2 * k + n * Φ.rows] = nodes.weights[k];
  return Φ;
}

/** Ψ: the same of u² and v², which are the derivatives by the poles, and without the constant. */
export const slopesAt = (nodes: Nodes, poles: Poles): Matrix => fractions(nodes, poles, countOf(poles), true);

/** A and g, for which the fractions of Φ are the entries of (sI − A)⁻¹g. */
export function poleMatrices(poles: Poles): { A: Matrix; g: Matrix } {
  const n = countOf(poles);
  const [A, g] = [zeros(n, n), zeros(n, 1)];
  offsetsOf(poles).forEach((j, k) => {
    const { re, im } = poles[k];
    A.data[j * (n + 1)] = re;
    g.data[j] = widthOf(poles[k]);
    if (im === 0) return;
    A.data.set([re, -im], j * (n + 1));
    A.data.set([im, re], j * (n + 1) + n);
  });
  return { A, g };
}

/** Writes diag(h)·Φ into `target`, for one complex column h. */
export function timesEntry(target: Matrix, h: Float64Array, { rows, cols, data }: Matrix): Matrix {
  const out = target.data;
  for (let j = 0, at = 0; j < cols; j++) {
    for (let i = 0; i < rows; i += 2, at += 2) {
      out[at] = h[i] * data[at] - h[i + 1] * data[at + 1];
      out[at + 1] = h[i] * data[at + 1] + h[i + 1] * data[at];
    }
  }
  return target;
}

/** The sum of squares over all entries, at each of the first `count` frequencies. */
export function squaresByNode({ rows, cols, data }: Matrix, count: number = rows / 2): Float64Array {
  const sums = new Float64Array(count);
  for (let j = 0; j < cols; j++) {
    for (let k = 0, at = j * rows; k < count; k++, at += 2)
      sums[k] += data[at] * data[at] + data[at + 1] * data[at + 1];
  }
  return sums;
}
