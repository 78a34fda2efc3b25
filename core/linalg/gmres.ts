// Restarted GMRES (Saad and Schultz, 1986), preconditioned on the right so that it sees the true residual.
import { checkCancelled } from '../progress.ts';
import { complex, conjugate, minus, modulus, negated, over, plus, scaled, times } from './complex.ts';
import { complexNorm, complexScale, complexSubtract, mapParts } from './complex-matrix.ts';
import { copy, isZero, scale } from './matrix.ts';
import type { Complex, ComplexMatrix } from './types.ts';

/** A linear map of complex columns. It returns a fresh vector. */
export type Operator = (x: ComplexMatrix) => ComplexMatrix;

export interface LinearProblem {
  readonly apply: Operator;
  readonly precondition: Operator;
  /** Whether both operators are real. A real problem then takes a quarter of the work. */
  readonly real: boolean;
}

export interface GmresLimits {
  /** On ‖b − Kx‖ / ‖b‖, whatever the first guess. */
  readonly tolerance: number;
  readonly steps: number;
  readonly restart: number;
}

export interface GmresResult {
  readonly x: ComplexMatrix;
  /** ‖b − Kx‖ / ‖b‖, computed from x. */
  readonly residual: number;
  readonly steps: number;
}

/** vᴴw. */
export function innerProduct(v: ComplexMatrix, w: ComplexMatrix, real: boolean = false): Complex {
  const [vr, vi, wr, wi] = [v.re.data, v.im.data, w.re.data, w.im.data];
  let [re, im] = [0, 0];
  if (real) for (let k = 0; k < vr.length; k++) re += vr[k] * wr[k];
  else {
    for (let k = 0; k < vr.length; k++) {
      re += vr[k] * wr[k] + vi[k] * wi[k];
      im += vr[k] * wi[k] - vi[k] * wr[k];
    }
  }
  return complex(re, im);
}

/** w ← w + a·v. */
function addMultiple(w: ComplexMatrix, { re, im }: Complex, v: ComplexMatrix, real: boolean): void {
  const [vr, vi, wr, wi] = [v.re.data, v.im.data, w.re.data, w.im.data];
  if (real) for (let k = 0; k < vr.length; k++) wr[k] += re * vr[k];
  else {
    for (let k = 0; k < vr.length; k++) {
      wr[k] += re * vr[k] - im * vi[k];
      wi[k] += re * vi[k] + im * vr[k];
    }
  }
}

/** Applies the Givens rotation [c̄ s; −s c] to entries k and k + 1. */
function rotate(entries: Complex[], k: number, { c, s }: { c: Complex; s: number }): void {
  const [upper, lower] = [entries[k], entries[k + 1]];
  entries[k] = plus(times(conjugate(c), upper), scaled(lower, s));
  entries[k + 1] = minus(times(c, lower), scaled(upper, s));
}

/** The least-squares problem of a Hessenberg matrix that grows by a column at a time, for the right side (size, 0, …). */
export class HessenbergFit {
  private readonly target: Complex[];
  private readonly triangle: Complex[][] = [];
  private readonly rotations: { c: Complex; s: number }[] = [];

  constructor(size: number) {
    this.target = [complex(size)];
  }

  get residual(): number {
    return modulus(this.target.at(-1)!);
  }

  /** Takes the next column, whose last entry is real. False if it is of no use, and the fit must end. */
  add(entries: readonly Complex[]): boolean {
    const { target, triangle, rotations } = this;
    const [column, k] = [[...entries], triangle.length];
    rotations.forEach((rotation, j) => rotate(column, j, rotation));
    const size = Math.hypot(modulus(column[k]), column[k + 1].re);
    if (!(size > 0 && size < Infinity)) return false;
    rotations.push({ c: scaled(column[k], 1 / size), s: column[k + 1].re / size });
    target.push(complex(0));
    [column, target].forEach((each) => rotate(each, k, rotations[k]));
    triangle.push(column);
    return true;
  }

  /** Adds the best combination of the basis to `sum`. */
  addSolution(sum: ComplexMatrix, basis: readonly ComplexMatrix[], real: boolean): void {
    const [target, { triangle }] = [[...this.target], this];
    for (let k = triangle.length - 1; k >= 0; k--) {
      const weight = over(target[k], triangle[k][k]);
      for (let j = 0; j < k; j++) target[j] = minus(target[j], times(weight, triangle[k][j]));
      addMultiple(sum, weight, basis[k], real);
    }
  }
}

/** One step of Arnoldi: takes the basis out of w, in place, and returns the Hessenberg matrix's column. */
export function orthogonalize(w: ComplexMatrix, basis: readonly ComplexMatrix[], real: boolean): Complex[] {
  const shares = basis.map((v) => {
    const share = innerProduct(v, w, real);
    addMultiple(w, negated(share), v, real);
    return share;
  });
  return [...shares, complex(complexNorm(w))];
}

/** The correction from one Krylov space of at most `most` dimensions, which ends once the residual is below `goal`. */
function cycle(
  { apply, precondition, real }: LinearProblem,
  residual: ComplexMatrix,
  goal: number,
  most: number,
): { correction: ComplexMatrix; steps: number } {
  const basis: ComplexMatrix[] = [];
  let [w, length] = [residual, complexNorm(residual)];
  const fit = new HessenbergFit(length);
  for (let k = 0; k < most && fit.residual > goal; k++) {
    checkCancelled();
    basis.push(complexScale(w, complex(1 / length)));
    w = apply(precondition(basis[k]));
    const column = orthogonalize(w, basis, real);
    length = column[k + 1].re;
    if (!fit.add(column)) break;
  }
  const sum = mapParts(residual, (part) => scale(part, 0));
  fit.addSolution(sum, basis, real);
  return { correction: precondition(sum), steps: basis.length };
}

/** A cycle that leaves more than this share of the residual has stagnated, and so would the next. */
const STAGNANT = 0.999;

/** Solves Kx = b from a first guess. The caller compares the residual with the tolerance. */
export function gmres(
  problem: LinearProblem,
  b: ComplexMatrix,
  guess: ComplexMatrix,
  limits: GmresLimits,
): GmresResult {
  const real = problem.real && isZero(b.im) && isZero(guess.im);
  const size = complexNorm(b);
  if (size === 0) return { x: b, residual: 0, steps: 0 };
  const goal = limits.tolerance * size;
  let [x, residual, steps] = [guess, complexSubtract(b, problem.apply(guess)), 0];
  while (complexNorm(residual) > goal && steps < limits.steps) {
    const found = cycle({ ...problem, real }, residual, goal, Math.min(limits.restart, limits.steps - steps));
    const next = mapParts(x, copy);
    addMultiple(next, complex(1), found.correction, real);
    const rest = complexSubtract(b, problem.apply(next));
    const share = complexNorm(rest) / complexNorm(residual);
    steps += found.steps;
    if (share < 1) [x, residual] = [next, rest];
    if (!(share < STAGNANT)) break;
  }
  return { x, residual: complexNorm(residual) / size, steps };
}
