// Solves with σI − T at many shifts, for a real quasi-triangular T. All shifts share each product with T.
import { checkCancelled } from '../progress.ts';
import { outer } from './dense.ts';
import { at, columns, combineInto, transpose, zeros } from './matrix.ts';
import { blockStart, type Panel, panelsOf, type QuasiTriangular, type Triangle } from './quasi-triangular.ts';
import type { Complex, ComplexMatrix, Matrix } from './types.ts';

/** Within a panel of this many states the substitution is done entry by entry, and between panels by products. */
const PANEL = 16;
/** The solutions of one batch hold about this many numbers, so that they stay in the cache. */
const BATCH_ENTRIES = 2 ** 17;

// The solutions are held transposed: a column for each state, and in it, for each shift and input in turn, the real
// and the imaginary part.

function solveSingle(X: Matrix, j: number, pole: number, shifts: readonly Complex[]): void {
  const x = X.data;
  const width = X.rows / shifts.length;
  for (let k = 0, i = j * X.rows; k < shifts.length; k++) {
    const re = shifts[k].re - pole;
    const im = shifts[k].im;
    const square = re * re + im * im;
    const wr = re / square;
    const wi = -im / square;
    for (const end = i + width; i < end; i += 2) {
      const real = x[i];
      x[i] = wr * real - wi * x[i + 1];
      x[i + 1] = wr * x[i + 1] + wi * real;
    }
  }
}

/** For the block [a b; c a] at j. Its determinant is taken as a product, which keeps its digits at a resonance. */
function solvePair(X: Matrix, j: number, T: Matrix, pole: Complex, shifts: readonly Complex[]): void {
  const x = X.data;
  const [b, c] = [at(T, j, j + 1), at(T, j + 1, j)];
  const [next, width] = [X.rows, X.rows / shifts.length];
  for (let k = 0, i = j * X.rows; k < shifts.length; k++) {
    const re = shifts[k].re - pole.re;
    const im = shifts[k].im;
    const dr = re * re - (im - pole.im) * (im + pole.im);
    const di = 2 * re * im;
    const square = dr * dr + di * di;
    const wr = dr / square;
    const wi = -di / square;
    for (const end = i + width; i < end; i += 2) {
      const ur = re * x[i] - im * x[i + 1] + b * x[i + next];
      const ui = re * x[i + 1] + im * x[i] + b * x[i + next + 1];
      const vr = re * x[i + next] - im * x[i + next + 1] + c * x[i];
      const vi = re * x[i + next + 1] + im * x[i + next] + c * x[i + 1];
      x[i] = wr * ur - wi * ui;
      x[i + 1] = wr * ui + wi * ur;
      x[i + next] = wr * vr - wi * vi;
      x[i + next + 1] = wr * vi + wi * vr;
    }
  }
}

function addColumn({ data, rows }: Matrix, target: number, source: number, factor: number): void {
  if (factor === 0) return;
  for (let i = target * rows, k = source * rows, end = i + rows; i < end; i++, k++)
    data[i] += factor * data[k];
}

/** Repeats the inputs for each shift. */
function fillWith({ data: x, rows }: Matrix, { data: b, rows: m, cols }: Matrix): void {
  for (let j = 0, i = 0; j < cols; j++) {
    while (i < (j + 1) * rows) {
      for (let c = j * m; c < (j + 1) * m; c++) {
        x[i++] = b[c];
        x[i++] = 0;
      }
    }
  }
}

function solvePanel(X: Matrix, { T, values }: Triangle, panel: Panel, shifts: readonly Complex[]): void {
  for (let end = panel.to; end > panel.from;) {
    const start = blockStart(values, end);
    if (start === end - 1) solveSingle(X, start, values[start].re, shifts);
    else solvePair(X, start, T, values[start], shifts);
    for (let j = start; j < end; j++)
      for (let i = panel.from; i < start; i++) addColumn(X, i, j, at(T, i, j));
    end = start;
  }
}

/** Overwrites right-hand sides, which are held as the solutions are, with (σI − T)⁻¹ times them. */
export type ShiftedSolver = (X: Matrix, shifts: readonly Complex[]) => void;

export function shiftedSolver(form: Triangle): ShiftedSolver {
  const panels = panelsOf(form, PANEL);
  return (X, shifts) => {
    for (const panel of panels) {
      if (panel.coupling) {
        const own = columns(X, panel.from, panel.to);
        combineInto(own, 1, own, 1, outer(columns(X, panel.to), panel.coupling));
      }
      solvePanel(X, form, panel, shifts);
    }
  };
}

/** The transposed (σI − T)⁻¹B for these shifts, from Bᵀ. `storage` is used if it is given. */
export function shiftedStates(
  solver: ShiftedSolver,
  inputs: Matrix,
  shifts: readonly Complex[],
  storage?: Float64Array,
): Matrix {
  const [rows, cols] = [2 * inputs.rows * shifts.length, inputs.cols];
  const X =
    storage && storage.length >= rows * cols
      ? { rows, cols, data: storage.subarray(0, rows * cols) }
      : zeros(rows, cols);
  fillWith(X, inputs);
  solver(X, shifts);
  return X;
}

function unpack(Y: Matrix, shift: number, inputs: number): ComplexMatrix {
  const [re, im] = [zeros(Y.cols, inputs), zeros(Y.cols, inputs)];
  for (let i = 0; i < Y.cols; i++) {
    for (let j = 0, k = 2 * shift * inputs + i * Y.rows; j < inputs; j++, k += 2) {
      re.data[i + j * Y.cols] = Y.data[k];
      im.data[i + j * Y.cols] = Y.data[k + 1];
    }
  }
  return { re, im };
}

const scratch = new Float64Array(BATCH_ENTRIES);

/** Prepares the form once, and returns C(σI − T)⁻¹B at any shifts. */
export function shiftedProducts(form: QuasiTriangular): (shifts: readonly Complex[]) => ComplexMatrix[] {
  const [solver, inputs] = [shiftedSolver(form), transpose(form.B)];
  const [n, m] = [form.B.rows, form.B.cols];
  const batch = Math.max(1, Math.floor(BATCH_ENTRIES / (2 * m * n || 1)));
  return (shifts) => {
    const products: ComplexMatrix[] = [];
    for (let first = 0; first < shifts.length; first += batch) {
      checkCancelled();
      const some = shifts.slice(first, first + batch);
      const Y = outer(shiftedStates(solver, inputs, some, scratch), form.C);
      some.forEach((_, k) => products.push(unpack(Y, k, m)));
    }
    return products;
  };
}
