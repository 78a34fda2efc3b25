// C(σI − T)⁻¹B at many shifts, for a real quasi-triangular T. All shifts share each product with T and with C.
import { checkCancelled } from '../progress.ts';
import { outer } from './dense.ts';
import { at, block, columns, isZero, transpose, zeros } from './matrix.ts';
import type { Complex, ComplexMatrix, Matrix } from './types.ts';

/** T is as in `RealSchur`, and `values` are its eigenvalues in the order of its diagonal. */
export interface QuasiTriangular {
  readonly T: Matrix;
  readonly values: readonly Complex[];
  readonly B: Matrix;
  readonly C: Matrix;
}

/** Within a panel of this many states the substitution is done entry by entry, and between panels by products. */
const PANEL = 16;
/** The solutions of one batch hold about this many numbers, so that they stay in the cache. */
const BATCH_ENTRIES = 2 ** 17;

interface Panel {
  readonly from: number;
  readonly to: number;
  /** Its rows of T right of the diagonal block, unless they are zero. */
  readonly coupling?: Matrix;
}

/** The last first. None splits a pair. */
function panelsOf({ T, values }: QuasiTriangular): Panel[] {
  const panels: Panel[] = [];
  for (let to = T.rows; to > 0;) {
    const first = Math.max(0, to - PANEL);
    const from = values[first].im < 0 ? first - 1 : first;
    const coupling = block(T, from, to, to - from, T.rows - to);
    panels.push({ from, to, ...(!isZero(coupling) && { coupling }) });
    to = from;
  }
  return panels;
}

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

/** Starts a panel's columns of X as the inputs, plus what the later states feed in. */
function startPanel(X: Matrix, inputs: Matrix, { from, to, coupling }: Panel): void {
  const [x, b, m] = [X.data, inputs.data, inputs.rows];
  if (coupling) x.set(outer(columns(X, to), coupling).data, from * X.rows);
  else x.fill(0, from * X.rows, to * X.rows);
  for (let j = from, i = from * X.rows; j < to; j++) {
    while (i < (j + 1) * X.rows) for (let c = j * m; c < (j + 1) * m; c++, i += 2) x[i] += b[c];
  }
}

function solvePanel(
  X: Matrix,
  { T, values }: QuasiTriangular,
  panel: Panel,
  shifts: readonly Complex[],
): void {
  for (let end = panel.to; end > panel.from;) {
    const start = values[end - 1].im < 0 ? end - 2 : end - 1;
    if (start === end - 1) solveSingle(X, start, values[start].re, shifts);
    else solvePair(X, start, T, values[start], shifts);
    for (let j = start; j < end; j++)
      for (let i = panel.from; i < start; i++) addColumn(X, i, j, at(T, i, j));
    end = start;
  }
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

let scratch = new Float64Array(0);

/** Prepares the form once, and returns its products at any shifts. */
export function shiftedProducts(form: QuasiTriangular): (shifts: readonly Complex[]) => ComplexMatrix[] {
  const [panels, inputs] = [panelsOf(form), transpose(form.B)];
  const [n, m] = [form.B.rows, form.B.cols];
  const batch = Math.max(1, Math.floor(BATCH_ENTRIES / (2 * m * n || 1)));
  return (shifts) => {
    const products: ComplexMatrix[] = [];
    for (let first = 0; first < shifts.length; first += batch) {
      checkCancelled();
      const some = shifts.slice(first, first + batch);
      const rows = 2 * m * some.length;
      if (scratch.length < rows * n) scratch = new Float64Array(rows * n);
      const X = { rows, cols: n, data: scratch.subarray(0, rows * n) };
      for (const panel of panels) {
        startPanel(X, inputs, panel);
        solvePanel(X, form, panel, some);
      }
      const Y = outer(X, form.C);
      some.forEach((_, k) => products.push(unpack(Y, k, m)));
    }
    return products;
  };
}
