// A symmetric structure, from one real factorisation: block Lanczos in the inner product of K + σM, which never
// inverts M (Nour-Omid, Parlett, Ericsson and Jensen, 1987).
import type { Stability } from '../analysis/results.ts';
import { stability } from '../analysis/stability/stability.ts';
import { compensatedInner } from '../linalg/compensated.ts';
import { complex } from '../linalg/complex.ts';
import { complexAdd, complexMultiply, complexScale, mapParts } from '../linalg/complex-matrix.ts';
import { isPositiveDefinite } from '../linalg/definite.ts';
import { inner, multiply } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import {
  add,
  beside,
  column,
  columns,
  combine,
  dot,
  isZero,
  scale,
  scaleColumns,
  transpose,
  zeros,
} from '../linalg/matrix.ts';
import { seededRandom } from '../linalg/random.ts';
import { range } from '../linalg/spacing.ts';
import { combineAny, largestEntry, toDense } from '../linalg/sparse.ts';
import type { ComplexMatrix, Matrix } from '../linalg/types.ts';
import type { SecondOrder } from '../models/model.ts';
import { properPart } from '../models/proper-part.ts';
import { modelResponse } from '../models/response.ts';
import { hasSymmetry } from '../models/second-order.ts';
import { resonanceFactor } from '../models/structure/modal-response.ts';
import { rayleighOf } from '../models/structure/sparse-rayleigh.ts';
import { checkCancelled, progress } from '../progress.ts';
import { MOST_STATES, nextSize, strongDirections } from './approximation.ts';
import { balanced, BlockBasis, extended } from './block-basis.ts';
import {
  modalApproximation,
  type ModalForm,
  modalForm,
  type Projected,
  type Proportional,
} from './modal-form.ts';
import { withoutMultipliers } from './multipliers.ts';
import { rigidDamping } from './rigid-damping.ts';
import { isSemidefinite, symmetricHalf } from './semidefinite.ts';
import {
  factorStiffness,
  highestRatio,
  loadsMasslessCoordinate,
  masslessDeflections,
  STIFF,
  type Stiffness,
} from './stiffness.ts';
import type { Approximation, Route } from './types.ts';
import { MOST_WHOLE, wholeRoute } from './whole-route.ts';

/** A solution whose residual is this small in energy, against the loads', is as good as a direct one. */
const SOLVED = 1e-5;
/** From this size on, a mesh's complex factor costs more than all else together, in time and in memory. */
const DEAR = { coordinates: 20_000, solves: 10 };

/** No true mode has an ω² this many times that of any coordinate by itself, unless M is singular. */
const RUNAWAY = 1e3;

class StructureRoute implements Route {
  readonly name = 'structure';
  readonly isDear: boolean;
  readonly isUndamped: boolean;
  private readonly model: SecondOrder;
  private readonly stiffness: Stiffness;
  private readonly rayleigh?: Proportional;
  private readonly tidy: (damping: Matrix) => Matrix;
  private readonly springs: (X: Matrix) => Matrix;
  private readonly weigh: (X: Matrix) => Matrix;
  private readonly basis: BlockBasis;
  /** The inputs and outputs as loads, each of unit energy at rest. */
  private readonly loads: Matrix;
  private readonly inputEnergy: number;
  /** The loads of the next Lanczos step. */
  private pending: Matrix;
  /** Whether a part without mass is known, or needs no care since stiffness damping makes it a lag. */
  private knowsMassless: boolean;
  private mass: Matrix = zeros(0, 0);
  private damping: Matrix = zeros(0, 0);
  private modal?: { readonly size: number; readonly projected: Projected; readonly form: ModalForm };

  constructor(model: SecondOrder, found: Stiffness, rayleigh?: Proportional) {
    const { rigid, tidy } = rigidDamping(model.D, found.rigid);
    [this.model, this.stiffness, this.rayleigh, this.tidy] = [model, { ...found, rigid }, rayleigh, tidy];
    const { M, K, B, C, Cv } = model;
    const { shift, factor } = found;
    const isStiff = rigid.cancellation > STIFF;
    this.isDear = isStiff || (M.rows >= DEAR.coordinates && (factor.costInSolves ?? 0) >= DEAR.solves);
    const shifted = isStiff ? undefined : combineAny(1, K, shift, M);
    this.springs = (X) => (isStiff ? compensatedInner(K, X) : multiply(K, X));
    this.weigh = (X: Matrix): Matrix =>
      shifted ? multiply(shifted, X) : combine(1, this.springs(X), shift, multiply(M, X));
    this.basis = new BlockBasis(M.rows, MOST_STATES / 2, this.weigh, rigid);
    if (rigid.vectors.cols > 0) this.project(rigid.vectors);
    const given = balanced(
      this.stiffness.rigid,
      beside([B, ...[C, Cv].filter((X) => !isZero(X)).map(transpose)]),
    );
    const X = this.solve(given);
    const units = range(X.cols).map(
      (j) => 1 / (Math.sqrt(Math.abs(dot(column(X, j), column(given, j)))) || 1),
    );
    this.inputEnergy = dot(columns(X, 0, B.cols), columns(given, 0, B.cols));
    this.loads = scaleColumns(given, units);
    this.isUndamped = rayleigh?.alpha === 0 && rayleigh.beta === 0 && !rayleigh.ratio;
    this.knowsMassless = (rayleigh?.beta ?? 0) > 0;
    if (loadsMasslessCoordinate(model, this.loads)) this.addMassless();
    this.pending = this.project(this.basis.add(X, given));
  }

  get isFull(): boolean {
    return this.basis.room === 0;
  }

  approximate(): Approximation {
    const { projected, form } = this.modes();
    return modalApproximation(form.model, projected);
  }

  grow(places: readonly number[]): boolean {
    const { basis } = this;
    const [before, wanted] = [basis.size, nextSize(basis.size)];
    const byLanczos = this.rayleigh ? wanted : (before + wanted) / 2;
    while (basis.size < byLanczos && this.pending.cols > 0) {
      checkCancelled();
      const loads = balanced(this.stiffness.rigid, this.pending);
      this.pending = this.project(basis.add(this.solve(loads), loads));
    }
    // Dampers load the structure where inertia does not, which the residual shows.
    for (let k = 0; !this.rayleigh && k < Math.max(places.length, 4) && (k < 2 || basis.size < wanted); k++) {
      checkCancelled();
      const residual = balanced(
        this.stiffness.rigid,
        this.residualAt(places[k % places.length], this.loads).residual,
      );
      const X = this.solve(residual);
      const { mix } = strongDirections(residual, X);
      this.project(basis.add(multiply(X, mix), multiply(residual, mix)));
    }
    if (!this.knowsMassless && largestEntry(this.modes().form.model.K) > RUNAWAY * highestRatio(this.model))
      this.addMassless();
    return basis.size > before;
  }

  /**
   * The projection's own solution, if the original matrices leave next to no residual of it. With modal damping that is
   * the residual of the term that resonates: see `modal-response.ts`.
   */
  solveCheaply(omega: number): ComplexMatrix | undefined {
    if (!this.isDear || (omega === 0 && this.stiffness.rigid.vectors.cols > 0)) return undefined;
    const { B, C, Cv } = this.model;
    const { X, residual } = this.residualAt(omega, B);
    const rest = balanced(this.stiffness.rigid, residual);
    if (!(dot(rest, this.solve(rest)) <= SOLVED ** 2 * this.inputEnergy)) return undefined;
    if (this.rayleigh?.ratio) return modelResponse(this.modes().form.model, [complex(0, omega)])[0];
    return complexAdd(complexMultiply(C, X), complexScale(complexMultiply(Cv, X), complex(0, omega)));
  }

  stability(latest: Approximation): Stability {
    const rigid = this.stiffness.rigid.vectors.cols;
    const { rayleigh } = this;
    const proof = 'M, D and K are symmetric and semidefinite, which proves that no motion grows';
    if (this.isUndamped) {
      return { stable: false, verdict: 'marginal', rigid, note: `${proof}. Without damping none decays.` };
    }
    const decays =
      rayleigh || stability(properPart(latest.model()).system).verdict === (rigid ? 'free' : 'stable');
    const which = rayleigh ? `With ${rayleigh.ratio ? 'modal' : 'Rayleigh'} damping every` : 'Every';
    const reach = rayleigh ? '' : ' that the inputs reach or the outputs see';
    if (!decays)
      return { stable: false, verdict: 'marginal', rigid, note: `${proof}. Some modes are undamped.` };
    if (rigid === 0)
      return { stable: true, verdict: 'stable', rigid, note: `${proof}. ${which} mode${reach} decays.` };
    const free = `It is free, with ${rigid} rigid-body ${rigid === 1 ? 'mode' : 'modes'}`;
    return { stable: false, verdict: 'free', rigid, note: `${free}. ${which} elastic mode${reach} decays.` };
  }

  /** With proportional damping, every mode costs only one eigenproblem. Directions without mass would be lost in it. */
  successor(_: number, isSpent: boolean): Route | undefined {
    const [{ M }, { rigid }] = [this.model, this.stiffness];
    const suits = this.rayleigh && !this.isUndamped && 2 * M.rows <= MOST_WHOLE;
    if (!isSpent || !suits || isPositiveDefinite(M) !== true) return undefined;
    progress('Finding every mode');
    const basis = new BlockBasis(M.rows, M.rows, this.weigh, rigid);
    basis.add(columns(this.basis.matrix, rigid.vectors.cols));
    basis.add(seededRandom(0).matrix(M.rows, basis.room));
    if (basis.room > 0) return undefined;
    const projected = this.projectedOn(basis.matrix, inner(basis.matrix, multiply(M, basis.matrix)));
    const whole = modalApproximation(modalForm(projected).model, projected);
    return wholeRoute(whole, this.stability(whole));
  }

  release(): void {
    this.stiffness.factor.release();
  }

  private addMassless(): void {
    if (!this.knowsMassless) this.project(this.basis.add(masslessDeflections(this.model, this.loads)));
    this.knowsMassless = true;
  }

  private solve(loads: Matrix): Matrix {
    return this.stiffness.factor.solveReal(loads);
  }

  /** Takes the basis's newest columns into the small matrices, and returns their inertia. */
  private project(X: Matrix): Matrix {
    const [{ M, D }, V] = [this.model, this.basis.matrix];
    const inertia = multiply(M, X);
    this.mass = extended(this.mass, V, V, inertia);
    if (!this.rayleigh) {
      this.damping = extended(this.damping, V, V, multiply(D, X), hasSymmetry(D) ? undefined : inner(D, X));
    }
    return inertia;
  }

  private projectedOn(V: Matrix, mass: Matrix): Projected {
    const { B, C, Cv, D } = this.model;
    return {
      rigid: this.stiffness.rigid.vectors.cols,
      shift: this.stiffness.shift,
      M: mass,
      damping: this.rayleigh ?? { D: this.tidy(this.damping), isSymmetric: hasSymmetry(D) },
      B: inner(V, B),
      C: multiply(C, V),
      Cv: isZero(Cv) ? zeros(Cv.rows, V.cols) : multiply(Cv, V),
    };
  }

  private modes(): { projected: Projected; form: ModalForm } {
    if (this.modal?.size === this.basis.size) return this.modal;
    const projected = this.projectedOn(this.basis.matrix, this.mass);
    this.modal = { size: this.basis.size, projected, form: modalForm(projected) };
    return this.modal;
  }

  /** The projection's response to these loads, and the real and imaginary parts of what it leaves of them. */
  private residualAt(omega: number, loads: Matrix): { X: ComplexMatrix; residual: Matrix } {
    const [{ model: small, shapes }, V, { M, D }] = [this.modes().form, this.basis.matrix, this.model];
    const ratio = this.rayleigh?.ratio;
    const turn = resonanceFactor(ratio ?? 0);
    const [inertia, loss] = [turn.re * omega ** 2, ratio ? -turn.im * omega ** 2 : omega];
    const dynamic = {
      re: combine(1, toDense(small.K), -inertia, toDense(small.M)),
      im: scale(toDense(ratio ? small.M : small.D), loss),
    };
    const y = kernel()
      .complexLu(dynamic)
      .solve(inner(shapes, inner(V, loads)));
    const { re, im } = mapParts(y, (part) => multiply(shapes, part));
    const both = multiply(V, beside([re, im]));
    const count = loads.cols;
    const turned = beside([columns(both, count), scale(columns(both, 0, count), -1)]);
    const elastic = combine(inertia, multiply(M, both), -1, this.springs(both));
    const residual = add(
      combine(1, elastic, loss, multiply(ratio ? M : D, turned)),
      beside([loads, scale(loads, 0)]),
    );
    return { X: { re: columns(both, 0, count), im: columns(both, count) }, residual };
  }
}

/** Undefined unless M, K and the symmetric part of D are semidefinite. Gyroscopic terms in D do no harm. */
export function structureRoute(given: SecondOrder): Route | undefined {
  if (!hasSymmetry(given.M) || !hasSymmetry(given.K)) return undefined;
  const { model } = withoutMultipliers(given);
  const { M, D } = model;
  progress('Checking the mass and the damping');
  const rayleigh = given.dampingRatio ? { alpha: 0, beta: 0, ratio: given.dampingRatio } : rayleighOf(model);
  const damps = rayleigh
    ? rayleigh.alpha >= 0 && rayleigh.beta >= 0
    : isSemidefinite(hasSymmetry(D) ? D : symmetricHalf(D));
  const stiffness = damps && isSemidefinite(M) && factorStiffness(model);
  return stiffness ? new StructureRoute(model, stiffness, rayleigh) : undefined;
}
