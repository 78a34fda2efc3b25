// The steps of low-rank ADI on one Lyapunov equation, in real arithmetic (Benner, Kürschner and Saak, 2013).
import { modulus } from '../linalg/complex.ts';
import { columns, combineInto, norm, place, zeros } from '../linalg/matrix.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import type { Pencil, Resolvent } from '../models/pencil.ts';

/** One block for a real shift, and two for a conjugate pair. */
const widthOfStep = (shift: Complex, F: Matrix): number => (shift.im === 0 ? 1 : 2) * F.cols;

/** Writes to Z the new columns of the step whose solve with F gave X, and returns the next F. */
function step(
  pencil: Pencil,
  shift: Complex,
  F: Matrix,
  X: ComplexMatrix,
  transposed: boolean,
  Z: Matrix,
): Matrix {
  const gain = Math.sqrt((shift.im === 0 ? 2 : 4) * shift.re);
  const first = columns(Z, 0, F.cols);
  if (shift.im === 0) combineInto(first, gain, X.re, 0, X.re);
  else {
    combineInto(first, gain, X.re, (gain * shift.re) / shift.im, X.im);
    combineInto(columns(Z, F.cols), (gain * modulus(shift)) / shift.im, X.im, 0, X.im);
  }
  const image = pencil.applyE(first, transposed);
  return combineInto(image === first ? zeros(F.rows, F.cols) : image, 1, F, -gain, image);
}

export interface AdiStep {
  /** The factor's new columns. */
  readonly columns: Matrix;
  /** F, such that the Lyapunov residual is F Fᵀ. */
  readonly residual: Matrix;
}

/** One step for A P Eᵀ + E P Aᵀ + F Fᵀ = 0, with a shift in the right half-plane. */
export function adiStep(pencil: Pencil, resolvent: Resolvent, F: Matrix): AdiStep {
  const Z = zeros(F.rows, widthOfStep(resolvent.shift, F));
  return { columns: Z, residual: step(pencil, resolvent.shift, F, resolvent.solve(F), false, Z) };
}

/** New shifts come from at least this many of the newest columns. */
const WINDOW = 24;
/** Room is reserved for this many steps, within this many numbers. It takes no memory until it is written. */
const [RESERVED_STEPS, MOST_RESERVED] = [512, 2 ** 27];

/** One Lyapunov equation's factor and residual. The factor grows in place, so that it is never held twice. */
export class Side {
  readonly transposed: boolean;
  residual: Matrix;
  /** The residual's size, as a share of what it was at first. */
  remaining: number;
  private readonly initial: number;
  private store: Matrix;
  /** The factor's width after no step, one step, and so on. */
  private readonly widths: number[] = [0];

  constructor(start: Matrix, transposed: boolean) {
    this.residual = start;
    this.transposed = transposed;
    this.initial = norm(start) || 1;
    this.remaining = norm(start) / this.initial;
    this.store = zeros(start.rows, 0);
  }

  get width(): number {
    return this.widths.at(-1)!;
  }

  /** The columns of each step. */
  get blocks(): Matrix[] {
    return this.widths.slice(1).map((end, k) => columns(this.store, this.widths[k], end));
  }

  advance(pencil: Pencil, shift: Complex, solution: ComplexMatrix): void {
    const Z = this.room(widthOfStep(shift, this.residual));
    this.residual = step(pencil, shift, this.residual, solution, this.transposed, Z);
    this.remaining = norm(this.residual) / this.initial;
    this.widths.push(this.width + Z.cols);
  }

  factor(steps: number): Matrix {
    return columns(this.store, 0, this.widths[steps]);
  }

  /** The newest columns and the residual. It is valid until the next step. */
  get space(): Matrix {
    const { rows, cols } = this.residual;
    place(this.room(cols), this.residual, 0, 0);
    const end = this.width + cols;
    return columns(this.store, end - Math.min(end, rows, cols + Math.max(WINDOW, 3 * cols)), end);
  }

  /** The columns after the factor's last. */
  private room(count: number): Matrix {
    const { width, residual } = this;
    if (width + count > this.store.cols) {
      const reserved = Math.min(RESERVED_STEPS * residual.cols, Math.floor(MOST_RESERVED / residual.rows));
      const larger = zeros(residual.rows, Math.max(reserved, 2 * width, width + count));
      place(larger, columns(this.store, 0, width), 0, 0);
      this.store = larger;
    }
    return columns(this.store, width, width + count);
  }
}
