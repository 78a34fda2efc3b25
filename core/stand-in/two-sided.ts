// Any model, by two-sided block interpolation near the imaginary axis. Such a projection has unstable poles that
// the model has not. One is kept only if inverse iteration on the original confirms it; dropping the others is the
// best that a stable model can do, in H2, and counts as error.
import { offends, refinePole } from '../analysis/stability/spectrum.ts';
import { samplerOf } from '../analysis/response/transfer.ts';
import { InputError, NumericalError } from '../errors.ts';
import { complex, distance, modulus } from '../linalg/complex.ts';
import { complexNorm, mapParts, toComplex } from '../linalg/complex-matrix.ts';
import { inner, multiply, numericalRank, solve } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { beside, columns, combine, scale, scaleColumns, transpose, zeros } from '../linalg/matrix.ts';
import { seededRandom } from '../linalg/random.ts';
import { geometricSpace } from '../linalg/spacing.ts';
import type { Complex, ComplexMatrix, Matrix } from '../linalg/types.ts';
import { denseModel, massMatrix, type ReducedModel } from '../models/algebra.ts';
import { allPoles } from '../models/dense-form.ts';
import type { System } from '../models/model.ts';
import { type Pencil, pencilOf, type Resolvent } from '../models/pencil.ts';
import { separate } from '../models/separate.ts';
import { MOST_STATES, nextSize } from './approximation.ts';
import { BlockBasis, extended } from './block-basis.ts';
import type { Band } from '../analysis/stability/spectrum.ts';

/** One round's projection of a continuous system, without D. */
export interface Parts {
  readonly stable: ReducedModel;
  /** Poles that do not decay, and that the original has. */
  readonly kept?: ReducedModel;
  readonly dropped?: ReducedModel;
}

/** Shifts lie this share of their frequency right of the axis, so that none is on a pole. */
const OFFSET = 1e-3;
/** The first shifts lie this many decades apart. */
const FIRST_SPACING = 2;
/** A round takes at most this many factorisations. */
const MOST_SHIFTS = 4;
/** Each gives either side at least this many columns, since solves are cheaper than factors. */
const LEAST_COLUMNS = 8;
/** Singular values of the projected pencil below this share of the largest are rounding. */
const SINGULAR = 1e-14;
/** A pole that moves by less than this share between two rounds is worth confirming. */
const STEADY = 1e-4;
const MOST_CONFIRMATIONS = 16;

export class TwoSided {
  private readonly system: System;
  private readonly pencil: Pencil;
  private readonly middle: number;
  private readonly bases: readonly BlockBasis[];
  private small: Record<'E' | 'A', Matrix> = { E: zeros(0, 0), A: zeros(0, 0) };
  private suspects: readonly Complex[] = [];
  private readonly tried: { readonly pole: Complex; readonly isReal: boolean }[] = [];

  constructor(system: System, { low, high }: Band) {
    [this.system, this.pencil, this.middle] = [system, pencilOf(system), Math.sqrt(low * high)];
    this.bases = [0, 1].map(() => new BlockBasis(this.pencil.order, MOST_STATES, (X) => X));
    const count = 1 + Math.ceil(Math.log10(high / low) / FIRST_SPACING);
    this.interpolate(
      geometricSpace(low, high, count).map((omega) => complex(omega * Math.SQRT1_2, omega)),
      0,
    );
  }

  get isFull(): boolean {
    return this.bases.some(({ room }) => room === 0);
  }

  grow(places: readonly number[]): boolean {
    const before = this.bases[0].size + this.bases[1].size;
    const [chosen, size] = [places.slice(0, MOST_SHIFTS), Math.ceil(before / 2)];
    const growth = nextSize(size) - size;
    const count = Math.max(1, Math.min(chosen.length, Math.round(growth / this.widthOf(LEAST_COLUMNS))));
    const shifts = chosen.slice(0, count).map((omega) => complex(OFFSET * omega, omega));
    this.interpolate(shifts, Math.max(LEAST_COLUMNS, growth / count));
    return this.bases[0].size + this.bases[1].size > before;
  }

  /** Undefined where this round's projection is singular. */
  parts(): Parts | undefined {
    try {
      return this.sorted(this.projection());
    } catch (error) {
      if (error instanceof NumericalError || error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** Whole blocks on the wider side. */
  private widthOf(least: number): number {
    const block = 2 * Math.max(this.system.B.cols, this.system.C.rows);
    return block * Math.max(1, Math.round(least / block));
  }

  private interpolate(shifts: readonly Complex[], least: number): void {
    const { pencil, system } = this;
    const before = this.bases.map(({ size }) => size);
    for (const resolvent of pencil.resolvents(shifts)) {
      const wanted = Math.max(...this.bases.map(({ size }) => size)) + this.widthOf(least);
      [system.B, transpose(system.C)].forEach((loads, side) => this.chain(resolvent, loads, side, wanted));
      this.evenUp(resolvent);
    }
    const [V, W] = this.bases.map(({ matrix }) => matrix);
    const [right, left] = [columns(V, before[0]), columns(W, before[1])];
    const mass = massMatrix(system);
    this.small = {
      E: extended(this.small.E, W, V, multiply(mass, right), inner(mass, left)),
      A: extended(this.small.A, W, V, multiply(system.A, right), inner(system.A, left)),
    };
  }

  /** Krylov steps at one shift, each from the last one's complex solution made orthogonal to those before it. */
  private chain(resolvent: Resolvent, loads: Matrix, side: number, wanted: number): void {
    const basis = this.bases[side];
    let next: ComplexMatrix = toComplex(loads);
    for (let size = -1; size < basis.size && basis.size < wanted;) {
      size = basis.size;
      const X = resolvent.solve(next, side === 1);
      const width = Math.min(X.re.cols, Math.ceil((wanted - size) / 2));
      const fresh = basis.add(beside([columns(X.re, 0, width), columns(X.im, 0, width)]));
      next = mapParts(toComplex(columns(fresh, Math.max(0, fresh.cols - loads.cols))), (part) =>
        multiply(massMatrix(this.system), part, side === 1),
      );
    }
  }

  /** Only bases of one size interpolate on both sides. Where one has fallen behind, any further direction will do. */
  private evenUp(resolvent: Resolvent): void {
    const [right, left] = this.bases;
    const side = Number(left.size < right.size);
    const missing = Math.abs(left.size - right.size);
    if (missing === 0) return;
    const loads = seededRandom(right.size).matrix(this.pencil.order, missing);
    this.bases[side].add(
      resolvent.solve(multiply(massMatrix(this.system), loads, side === 1), side === 1).re,
    );
  }

  private projection(): ReducedModel {
    const [[right, left], { E, A }, { B, C, D }] = [this.bases, this.small, this.system];
    const { U, values, V } = kernel().svd(combine(this.middle, E, -1, A));
    const rank = numericalRank(values, SINGULAR);
    const units = values.map((value) => 1 / Math.sqrt(value));
    const [Y, X] = [U, V].map((side) => scaleColumns(columns(side, 0, rank), units));
    const mass = inner(Y, multiply(E, X));
    return denseModel({
      A: solve(mass, inner(Y, multiply(A, X))),
      B: solve(mass, inner(Y, inner(left.matrix, B))),
      C: multiply(multiply(C, right.matrix), X),
      D: scale(D, 0),
    });
  }

  private sorted(model: ReducedModel): Parts {
    const poles = allPoles(model);
    const earlier = this.suspects;
    this.suspects = poles.filter(offends);
    if (this.suspects.length === 0) return { stable: model };
    const { chosen: stable, rest } = separate(
      model,
      poles.map((pole) => !offends(pole)),
    );
    const isOwn = allPoles(rest).map((pole) => this.confirms(complex(pole.re, Math.abs(pole.im)), earlier));
    if (isOwn.every(Boolean)) return { stable, kept: rest };
    if (!isOwn.some(Boolean)) return { stable, dropped: rest };
    const { chosen: kept, rest: dropped } = separate(rest, isOwn);
    return { stable, kept, dropped };
  }

  private confirms(pole: Complex, earlier: readonly Complex[]): boolean {
    const isNear = (other: Complex): boolean => distance(pole, other) <= STEADY * modulus(pole);
    const known = this.tried.find((trial) => isNear(trial.pole));
    if (known || !earlier.some(isNear) || this.tried.length === MOST_CONFIRMATIONS)
      return known?.isReal ?? false;
    const found = refinePole(this.pencil, pole, toComplex(seededRandom(0).matrix(this.pencil.order, 1)));
    const isReal = found !== undefined && isNear(found) && offends(found);
    this.tried.push({ pole, isReal });
    return isReal;
  }
}

/** The gain of what was dropped, at these frequencies. */
export const gainsOf = (dropped: System, omega: readonly number[]): number[] =>
  samplerOf(dropped).at(omega).map(complexNorm);
