// Hammarling's (1982) square-root solver for T P + P Tᵀ + B Bᵀ = 0, written as a sequence of real deflations.
import { multiply } from './dense.ts';
import { at, columns, copy, place, zeros } from './matrix.ts';
import { blockStart, type Panel, panelsOf, type Triangle } from './quasi-triangular.ts';
import type { Matrix } from './types.ts';

/**
 * A stable system of one or two states, with S + Sᵀ + N Nᵀ = 0. A sequence of them defines an orthonormal basis
 * of H2 functions.
 */
export interface Deflation {
  /** By rows. */
  readonly S: readonly number[];
  /** A row for each state. */
  readonly N: readonly (readonly number[])[];
}

/** A row that has shrunk this far is below its own rounding error, and would add nothing to the factor. */
const SPENT_ROW = 1e-18;
const UNDERFLOW = 1e-140;
const PANEL = 24;

/** The solution in progress. Z's rows above the panel in hand are still zero. */
interface Work extends Triangle {
  readonly B: Matrix;
  readonly Z: Matrix;
}

/** Overwrites r, at z[i], with the x of T x + s x + r = 0, for T's diagonal block of this size at j. */
function solveColumn(z: Float64Array, i: number, T: Matrix, j: number, size: number, s: number): void {
  const a = at(T, j, j) + s;
  if (size === 1) return void (z[i] /= -a);
  const [b, c, d] = [at(T, j, j + 1), at(T, j + 1, j), at(T, j + 1, j + 1) + s];
  solveTwo(z, i, i + 1, a, b, c, d, z[i], z[i + 1]);
}

/** Writes −[a b; c d]⁻¹·[u; v] to z[i] and z[k]. */
function solveTwo(
  z: Float64Array,
  i: number,
  k: number,
  a: number,
  b: number,
  c: number,
  d: number,
  u: number,
  v: number,
): void {
  const determinant = a * d - b * c;
  z[i] = (b * v - d * u) / determinant;
  z[k] = (c * u - a * v) / determinant;
}

/** The same for T X + X Sᵀ + R = 0, with R's two columns at z[i] and z[i + n]. */
function solveColumns(
  z: Float64Array,
  i: number,
  T: Matrix,
  j: number,
  size: number,
  S: readonly number[],
): void {
  const k = i + T.rows;
  const a = at(T, j, j);
  if (size === 1) return solveTwo(z, i, k, a + S[0], S[1], S[2], a + S[3], z[i], z[k]);
  const b = at(T, j, j + 1);
  const c = at(T, j + 1, j);
  const d = at(T, j + 1, j + 1);
  // By Cayley and Hamilton, (μT + νI)·X = −T R − R·adj(Sᵀ).
  const mu = a + d + S[0] + S[3];
  const nu = S[0] * S[3] - S[1] * S[2] - (a * d - b * c);
  const u0 = (a + S[3]) * z[i] + b * z[i + 1] - S[1] * z[k];
  const v0 = (d + S[3]) * z[i + 1] + c * z[i] - S[1] * z[k + 1];
  const u1 = (a + S[0]) * z[k] + b * z[k + 1] - S[2] * z[i];
  const v1 = (d + S[0]) * z[k + 1] + c * z[k] - S[2] * z[i + 1];
  solveTwo(z, i, i + 1, mu * a + nu, mu * b, mu * c, mu * d + nu, u0, v0);
  solveTwo(z, k, k + 1, mu * a + nu, mu * b, mu * c, mu * d + nu, u1, v1);
}

/** Adds a multiple of `count` entries of x to as many of y. */
function addTo(y: Float64Array, i: number, factor: number, x: Float64Array, k: number, count: number): void {
  for (const end = i + count; i < end; i++, k++) y[i] += factor * x[k];
}

/** Passes the rows `start` to `end` of Z's column on to the rows from `from` above them. */
function feedUp({ T, Z }: Work, col: number, from: number, start: number, end: number): void {
  const n = T.rows;
  for (let j = start; j < end; j++)
    addTo(Z.data, from + col * n, Z.data[j + col * n], T.data, from + j * n, start - from);
}

/** Completes these rows of the step's columns, which hold what the later rows feed in, and takes their share out of B. */
function deflate(work: Work, { S, N }: Deflation, col: number, from: number, to: number): void {
  const { T, values, B, Z } = work;
  const n = T.rows;
  for (let q = 0; q < N.length; q++) {
    for (let c = 0; c < B.cols; c++)
      addTo(Z.data, from + (col + q) * n, N[q][c], B.data, from + c * n, to - from);
  }
  for (let end = to; end > from;) {
    const start = blockStart(values, end);
    if (N.length === 1) solveColumn(Z.data, start + col * n, T, start, end - start, S[0]);
    else solveColumns(Z.data, start + col * n, T, start, end - start, S);
    for (let q = 0; q < N.length; q++) feedUp(work, col + q, from, start, end);
    end = start;
  }
  for (let q = 0; q < N.length; q++) {
    for (let c = 0; c < B.cols; c++)
      addTo(B.data, from + c * n, -N[q][c], Z.data, from + (col + q) * n, to - from);
  }
}

const widthOf = (steps: readonly Deflation[]): number => steps.reduce((sum, { N }) => sum + N.length, 0);

function deflatePanel(work: Work, steps: readonly Deflation[], { from, to, coupling }: Panel): void {
  const { Z } = work;
  if (coupling) {
    const rows = zeros(to - from, Z.rows);
    place(rows, coupling, 0, to);
    place(Z, multiply(rows, columns(Z, 0, widthOf(steps))), from, 0);
  }
  let col = 0;
  for (const step of steps) {
    deflate(work, step, col, from, to);
    col += step.N.length;
  }
}

/** Takes T and B through another system's deflations: Z's columns for each, and what is then left of B. */
export function deflateAlong(
  { T, values }: Triangle,
  input: Matrix,
  steps: readonly Deflation[],
): { Z: Matrix; rest: Matrix } {
  const work = { T, values, B: copy(input), Z: zeros(T.rows, widthOf(steps)) };
  for (const panel of panelsOf(work, PANEL)) deflatePanel(work, steps, panel);
  return { Z: work.Z, rest: work.B };
}

function rowOf({ rows, data }: Matrix, i: number): number[] {
  const row: number[] = [];
  for (let k = i; k < data.length; k += rows) row.push(data[k]);
  return row;
}

function dotOf(x: readonly number[], y: readonly number[]): number {
  let sum = 0;
  for (let k = 0; k < x.length; k++) sum += x[k] * y[k];
  return sum;
}

function lengthOf(x: readonly number[]): number {
  const square = dotOf(x, x);
  return square < Infinity ? Math.sqrt(square) : Math.hypot(...x);
}

/** A diagonal block's own deflation, and its block of the factor by rows. */
interface Pivot extends Deflation {
  readonly factor: readonly (readonly number[])[];
}

function realPivot(pole: number, row: readonly number[]): Pivot {
  const [gain, size] = [Math.sqrt(-2 * pole), lengthOf(row)];
  return { S: [pole], N: [row.map((x) => (gain * x) / size)], factor: [[size / gain]] };
}

/**
 * With τ = −tr T and ρ² = det T, a pair's Gramian is W Wᵀ for W = [B, (T + τI)B/ρ]/√(2τ). The factors of
 * W = L Qᵀ give the deflation, to rounding however near W is to rank one.
 */
function pairPivot(T: Matrix, j: number, [x, y]: readonly number[][]): Pivot {
  const [a, b, c, d] = [at(T, j, j), at(T, j, j + 1), at(T, j + 1, j), at(T, j + 1, j + 1)];
  const [tau, rho, m] = [-(a + d), Math.sqrt(a * d - b * c), x.length];
  const first = [...x, ...x.map((v, k) => (b * y[k] - d * v) / rho)];
  let second = [...y, ...y.map((v, k) => (c * x[k] - a * v) / rho)];
  const size = lengthOf(first);
  const p = first.map((v) => v / size);
  let along = 0;
  for (let pass = 0; pass < 2; pass++) {
    const share = dotOf(p, second);
    second = second.map((v, k) => v - share * p[k]);
    along += share;
  }
  const across = lengthOf(second);
  const isRankOne = across <= Number.EPSILON * Math.abs(along);
  const q = isRankOne ? p.map((_, k) => (k < m ? -p[k + m] : p[k - m])) : second.map((v) => v / across);
  const [p1, q1, gain] = [p.slice(0, m), q.slice(0, m), Math.sqrt(2 * tau)];
  const [mixed, skew] = [-tau * dotOf(p1, q1), rho * (dotOf(p.slice(m), q1) - dotOf(p1, q.slice(m)))];
  return {
    S: [-tau * dotOf(p1, p1), mixed + skew, mixed - skew, -tau * dotOf(q1, q1)],
    N: [p1, q1].map((row) => row.map((v) => gain * v)),
    factor: [
      [size / gain, 0],
      [along / gain, across / gain],
    ],
  };
}

/** Z with P = Z Zᵀ for a stable T, and the deflations that gave its columns. */
export function hammarling({ T, values }: Triangle, input: Matrix): { Z: Matrix; steps: Deflation[] } {
  const n = T.rows;
  const work = { T, values, B: copy(input), Z: zeros(n, n) };
  const steps: Deflation[] = [];
  let col = 0;
  for (const panel of panelsOf(work, PANEL)) {
    deflatePanel(work, steps, panel);
    for (let end = panel.to, start; end > panel.from; end = start) {
      start = blockStart(values, end);
      const states = end - start === 1 ? [start] : [start, start + 1];
      const rows = states.map((i) => rowOf(work.B, i));
      const isSpent = (i: number, k: number): boolean =>
        lengthOf(rows[k]) <= Math.max(SPENT_ROW * lengthOf(rowOf(input, i)), UNDERFLOW);
      if (states.every(isSpent)) continue;
      const { S, N, factor } =
        rows.length === 1 ? realPivot(at(T, start, start), rows[0]) : pairPivot(T, start, rows);
      for (let q = 0; q < N.length; q++) {
        for (let k = 0; k < N.length; k++) work.Z.data[start + k + (col + q) * n] = factor[k][q];
        feedUp(work, col + q, panel.from, start, end);
      }
      steps.push({ S, N });
      deflate(work, steps.at(-1)!, col, panel.from, start);
      col += N.length;
    }
  }
  return { Z: columns(work.Z, 0, col), steps };
}
