// A dissipative model, from a few real factorisations: rational Krylov on one basis, which keeps stability and
// passivity. Each step solves with the residual at a frequency where the approximations still differ.
import type { Stability } from '../analysis/results.ts';
import { stability } from '../analysis/stability/stability.ts';
import { modulus } from '../linalg/complex.ts';
import { inner, multiply } from '../linalg/dense.ts';
import { isStableByDominance } from '../linalg/dominance.ts';
import { kernel } from '../linalg/kernel.ts';
import {
  beside,
  block,
  blockDiagonal,
  columns,
  combine,
  combineInto,
  dot,
  identity,
  place,
  scale,
  scaleRows,
  stacked,
  transpose,
  zeros,
} from '../linalg/matrix.ts';
import { diagonalOf } from '../linalg/sparse.ts';
import type { AnyMatrix, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { lyapunovForm, type ReducedModel } from '../models/algebra.ts';
import { firstOrder } from '../models/kinds.ts';
import type { Model, System } from '../models/model.ts';
import { fromUnitEnergy } from '../models/port-hamiltonian/algebra.ts';
import { hasSymmetry } from '../models/second-order.ts';
import { checkCancelled, progress } from '../progress.ts';
import { approximationOf, evenColumns, MOST_STATES, nextSize, strongDirections } from './approximation.ts';
import { balanced, BlockBasis, cleared, extended, type Fixed } from './block-basis.ts';
import { likeOriginal, warped } from './continuous-view.ts';
import { type DissipativeForm, dissipativeFormOf, portRate, restingModes } from './dissipative-form.ts';
import { REACH, type Shifted, ShiftedFactors } from './shifted-factors.ts';
import type { Approximation, Route } from './types.ts';
import { inUnitEnergy } from './unit-energy.ts';

/** Poles with less damping than this are slow to come out of real shifts, once there are more than a few. */
const RESONANT = { damping: 0.1, poles: 24 };
/** A residual this small against the loads is rounding. */
const SPENT = 1e-13;

interface Side {
  readonly loads: Matrix;
  readonly transposed: boolean;
  /** Where there are two sides: this one's Krylov space, in the terms of the basis that they share. */
  readonly own?: BlockBasis;
}

export interface DissipativeSubject {
  readonly system: System;
  /** The energy matrix of a port-Hamiltonian model, whose stand-in is then of that kind. */
  readonly Q?: AnyMatrix;
  /** Whether the outputs are at the inputs. One side alone then keeps a descriptor model passive. */
  readonly isCollocated: boolean;
}

class DissipativeRoute implements Route {
  readonly name = 'dissipative';
  private readonly subject: DissipativeSubject;
  private readonly form: DissipativeForm;
  private readonly factors: ShiftedFactors;
  private readonly resting: Fixed;
  private readonly basis: BlockBasis;
  private readonly sides: readonly Side[];
  /** The geometric mean of the slowest and the fastest rate. */
  private readonly middle: number;
  private readonly weights: Float64Array;
  private readonly inverseWeights: Float64Array;
  private readonly isDefinite: boolean;
  private readonly atRest?: ComplexMatrix;
  private small: Record<'E' | 'A', Matrix> = { E: zeros(0, 0), A: zeros(0, 0) };

  constructor(subject: DissipativeSubject, form: DissipativeForm) {
    [this.subject, this.form] = [subject, form];
    const { E, A, B, C } = form;
    this.factors = new ShiftedFactors(E, A);
    progress('Factoring the model');
    const { factor, shift } = this.factors.atRest();
    const isDominant = isStableByDominance(form.growth);
    const none = zeros(A.rows, 0);
    this.resting = isDominant ? { vectors: none, measure: none } : restingModes(form, factor, shift);
    this.isDefinite = isDominant || (shift === 0 && factor.isDefinite === true);
    const given: Side[] =
      subject.isCollocated && (subject.Q || B === subject.system.B)
        ? [{ loads: B, transposed: false }]
        : hasSymmetry(A)
          ? [{ loads: beside([B, transpose(C)]), transposed: false }]
          : [
              { loads: B, transposed: false },
              { loads: transpose(C), transposed: true },
            ];
    const solutions = given.map(({ loads, transposed }) =>
      factor.solveReal(balanced(this.resting, loads), transposed),
    );
    if (shift === 0 && this.resting.vectors.cols === 0 && subject.system.sampleTime === undefined) {
      const re = combine(1, multiply(C, columns(solutions[0], 0, B.cols)), 1, subject.system.D);
      this.atRest = { re, im: scale(re, 0) };
    }
    const moved = multiply(E, cleared(this.resting, solutions[0]));
    const next = cleared(this.resting, factor.solveReal(balanced(this.resting, moved)));
    const slowest = Math.sqrt(dot(solutions[0], moved) / dot(next, multiply(E, next))) || portRate(form) || 1;
    const fastest = Math.max(portRate(form), slowest);
    this.middle = Math.sqrt(slowest * fastest);
    const [masses, losses] = [diagonalOf(E), diagonalOf(A)];
    const weights = masses.map((mass, i) => this.middle * mass - losses[i]);
    const typical = weights.reduce((sum, weight) => sum + weight, 0) / weights.length;
    weights.forEach((weight, i) => (weights[i] = weight || typical));
    this.weights = weights;
    this.inverseWeights = weights.map((weight) => 1 / weight);
    const roots = this.inverseWeights.map(Math.sqrt);
    this.sides = given.map((side) => ({
      ...side,
      own: given.length > 1 ? new BlockBasis(MOST_STATES, MOST_STATES, (X) => X) : undefined,
      loads: evenColumns(balanced(this.resting, side.loads), scaleRows(side.loads, roots)),
    }));
    this.basis = new BlockBasis(A.rows, MOST_STATES, (X) => scaleRows(X, weights), this.resting);
    this.project(this.resting.vectors);
    this.sides.forEach((side, k) => this.take(side, solutions[k]));
    this.factors.keep(factor, slowest);
    // A fast mode can hold most of the H2 norm and still leave no trace at rest.
    this.improve(fastest / REACH.real, this.factors.find(fastest / REACH.real, false, true)!, 0);
  }

  get isFull(): boolean {
    return this.basis.room === 0;
  }

  approximate(): Approximation {
    const [V, count] = [this.basis.matrix, this.resting.vectors.cols];
    const [B, C, moving] = [inner(V, this.form.B), multiply(this.form.C, V), V.cols - count];
    const [E, A] = [this.small.E, this.small.A].map((X) => block(X, count, count, moving, moving));
    const ports = { B: block(B, count, 0, moving, B.cols), C: columns(C, count) };
    const part = inUnitEnergy({ E, A, ...ports }, this.middle, hasSymmetry(this.form.A));
    const { system, Q } = this.subject;
    const measured = likeOriginal(system, { ...part, D: system.D });
    const whole = (): ReducedModel =>
      likeOriginal(system, {
        A: blockDiagonal([zeros(count, count), part.A]),
        B: stacked([block(B, 0, 0, count, B.cols), part.B]),
        C: beside([columns(C, 0, count), part.C]),
        D: system.D,
      });
    const plain = count > 0 ? whole() : measured;
    const model: Model = Q ? fromUnitEnergy(plain) : plain;
    return approximationOf(count > 0 ? measured : firstOrder(model), plain.A.rows, () => model);
  }

  grow(places: readonly number[], latest: Approximation): boolean {
    const { basis, subject } = this;
    const [before, wanted] = [basis.size, nextSize(basis.size)];
    const resonant = latest.poles.filter((pole) => Math.abs(pole.re) < RESONANT.damping * modulus(pole));
    const rings = (omega: number): boolean =>
      subject.system.sampleTime === undefined &&
      resonant.length > RESONANT.poles &&
      resonant.some((pole) => Math.abs(pole.im - omega) < REACH.imaginary * omega);
    const visited = new Set<Shifted>();
    for (let size = -1; size < basis.size && basis.size < wanted;) {
      size = basis.size;
      places.forEach((place, rank) => {
        const omega = warped(subject.system, place);
        const shifted = this.factors.find(omega, rings(omega), rank === 0);
        if (!shifted || (basis.size >= wanted && visited.has(shifted))) return;
        visited.add(shifted);
        this.improve(omega, shifted, (wanted - before) / 4);
      });
    }
    return basis.size > before;
  }

  solveCheaply(omega: number): ComplexMatrix | undefined {
    return omega === 0 ? this.atRest : undefined;
  }

  stability(latest: Approximation): Stability {
    const proof = 'Its energy cannot grow, since E and −(A + Aᵀ) are semidefinite';
    const count = this.resting.vectors.cols;
    if (count > 0) {
      const where = this.subject.system.sampleTime === undefined ? 0 : 1;
      const poles = count === 1 ? 'A pole lies' : `${count} poles lie`;
      return { stable: false, verdict: 'marginal', note: `${proof}. ${poles} at ${where}.` };
    }
    if (this.isDefinite) {
      const note = 'Its matrices are definite, which proves that every mode decays.';
      return { stable: true, verdict: 'stable', note };
    }
    const { stable, note } = stability(firstOrder(latest.model()));
    return stable
      ? { stable, verdict: 'stable', note: `${proof}. Every mode that the ports reach decays.` }
      : { stable: false, verdict: 'marginal', note: `${proof}. ${note}` };
  }

  release(): void {
    this.factors.release();
  }

  /** Takes the basis's newest columns into the small matrices. */
  private project(X: Matrix): void {
    const [{ E, A }, V] = [this.form, this.basis.matrix];
    if (X.cols === 0) return;
    this.small = {
      E: extended(this.small.E, V, V, multiply(E, X)),
      A: extended(this.small.A, V, V, multiply(A, X), hasSymmetry(A) ? undefined : inner(A, X)),
    };
  }

  /** Adds a side's solutions to the basis, and returns what is new in them to that side, in the basis's terms. */
  private take({ own }: Side, X: Matrix): Matrix {
    const before = this.basis.size;
    this.project(this.basis.add(X));
    const { size, matrix } = this.basis;
    if (!own) return columns(identity(size), before);
    const padded = zeros(own.matrix.rows, X.cols);
    place(padded, inner(matrix, scaleRows(cleared(this.resting, X), this.weights)), 0, 0);
    const fresh = own.add(padded);
    return block(fresh, 0, 0, size, fresh.cols);
  }

  /** The real and imaginary parts of what a side's own projection leaves of its loads at this frequency. */
  private residualAt(omega: number, { loads, transposed, own }: Side): Matrix {
    const [{ E, A }, V, count] = [this.form, this.basis.matrix, loads.cols];
    const S = own && block(own.matrix, 0, 0, V.cols, own.size);
    const [mass, drift] = [this.small.E, this.small.A].map((X) => (S ? inner(S, multiply(X, S)) : X));
    // A little to the right of the axis, where even an undamped projection has a response.
    const dynamic = kernel().complexLu({
      re: combine(1e-9 * omega, mass, -1, drift),
      im: scale(mass, omega),
    });
    const { re, im } = dynamic.solve(S ? inner(S, inner(V, loads)) : inner(V, loads), transposed);
    const X = multiply(V, S ? multiply(S, beside([re, im])) : beside([re, im]));
    const [residual, stored] = [multiply(A, X, transposed), multiply(E, X)];
    const [real, imaginary] = [columns(residual, 0, count), columns(residual, count)];
    combineInto(real, 1, combineInto(real, 1, real, 1, loads), omega, columns(stored, count));
    combineInto(imaginary, 1, imaginary, -omega, columns(stored, 0, count));
    return balanced(this.resting, residual);
  }

  /** One step with each side's residual, and further Krylov steps until they have added `least` columns. */
  private improve(omega: number, { centre, factor }: Shifted, least: number): void {
    const { basis } = this;
    for (const side of this.sides) {
      const residual = this.residualAt(omega, side);
      const { mix, length } = strongDirections(residual, scaleRows(residual, this.inverseWeights));
      const wanted = basis.size + least / this.sides.length;
      for (let loads = multiply(residual, mix), size = -1; length > SPENT && size < basis.size;) {
        checkCancelled();
        size = basis.size;
        const X = factor.solve(balanced(this.resting, loads), side.transposed);
        const fresh = this.take(side, centre.im === 0 ? X.re : beside([X.re, X.im]));
        if (basis.size >= wanted || fresh.cols === 0) break;
        const next = columns(fresh, Math.max(0, fresh.cols - loads.cols));
        loads = multiply(this.form.E, multiply(basis.matrix, next));
      }
    }
  }
}

/** Undefined unless the model's equations can be weighted so that E ⪰ 0 and A + Aᵀ ⪯ 0. */
export function dissipativeRoute(subject: DissipativeSubject): Route | undefined {
  progress('Checking the signs of the matrices');
  const form = dissipativeFormOf(lyapunovForm(subject.system), subject.Q);
  return form && new DissipativeRoute(subject, form);
}
