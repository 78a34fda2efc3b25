// Poles with the weight of their residues, and a shift-invert search for chosen ones in a large model.
import { NumericalError } from '../../errors.ts';
import { Basis } from '../../linalg/basis.ts';
import { complex, distance, modulus, plus, scaled } from '../../linalg/complex.ts';
import {
  complexColumn,
  complexMultiply,
  complexNorm,
  complexScale,
  complexSubtract,
  complexTranspose,
  mapParts,
} from '../../linalg/complex-matrix.ts';
import { inner } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import { column, columns, identity, maxAbs } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import type { Complex, ComplexMatrix, Matrix } from '../../linalg/types.ts';
import { project, type ReducedModel } from '../../models/algebra.ts';
import type { DenseSystem, System } from '../../models/model.ts';
import { type Pencil, pencilOf, type Resolvent } from '../../models/pencil.ts';
import { progress } from '../../progress.ts';
import { continuousPole } from '../stability/spectrum.ts';

export interface Mode {
  readonly pole: Complex;
  /** The pole's magnitude in rad/s. */
  readonly frequency: number;
  /** The peak gain of its own term, ‖residue‖ over the decay rate; Infinity if it does not decay. */
  readonly dominance: number;
  /** The H2 norm of its own term, which is infinite where the dominance is. */
  readonly strength: number;
  /** How far rounding may have scattered it from the other copies of a defective pole. */
  readonly scatter: number;
  readonly right: ComplexMatrix;
  readonly left: ComplexMatrix;
}

/** What the computations before the last may have done to A, as a share of it. */
const ROUNDED = 100 * Number.EPSILON;
/** The slow poles of a stiff model are computed apart from those that are this much faster. */
const TIME_SCALE = 1e6;
/** The first-order estimate of the scatter has no limit, but copies stay within this share of their decay rate. */
const WIDEST_SCATTER = 0.05;

/** Every mode of a small system, in the order of its eigenvalues. */
export function modesOf({ A, B, C, sampleTime }: DenseSystem): Mode[] {
  const { values, vectors } = kernel().eigen(A);
  const duals = complexTranspose(invertVectors(vectors));
  const size = maxAbs(A);
  return values.map((pole, k) => {
    const [right, left] = [complexColumn(vectors, k), complexColumn(duals, k)];
    const residue = complexNorm(complexMultiply(C, right)) * complexNorm(complexMultiply(B, left, true));
    const decay = sampleTime === undefined ? -pole.re : 1 - modulus(pole);
    const frequency = modulus(continuousPole(pole, sampleTime));
    const loss = decay * (sampleTime === undefined ? 2 : 1 + modulus(pole));
    const [dominance, strength] = [decay, Math.sqrt(loss)].map((rate) =>
      decay > 0 ? residue / rate : Infinity,
    );
    const change = ROUNDED * Math.min(size, TIME_SCALE * modulus(pole));
    const scatter = Math.min(
      change * complexNorm(right) * complexNorm(left),
      WIDEST_SCATTER * Math.abs(decay),
    );
    return { pole, frequency, dominance, strength, scatter, right, left };
  });
}

/** The eigenvectors of a defective pole coincide. Parting them by a rounding gives it the huge residues it has. */
export function invertVectors(vectors: ComplexMatrix): ComplexMatrix {
  const unit = identity(vectors.re.rows);
  try {
    return kernel().complexLu(vectors).solve(unit);
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
    const re = { ...unit, data: vectors.re.data.map((value, k) => value + Number.EPSILON * unit.data[k]) };
    return kernel().complexLu({ re, im: vectors.im }).solve(unit);
  }
}

/** A mode has converged once the residuals of both its eigenvectors are below this, relative to its size. */
const CONVERGED = 1e-8;
/** A shift is set this far from a pole, relatively: near enough to isolate it, and never exactly singular. */
const OFFSET = 1e-4;
const SOLVES_PER_SHIFT = 4;
const SHIFTS_PER_ROUND = 8;
const MOST_ROUNDS = 40;
/** The most numbers that the basis may hold, 2 GiB, and the largest projection that is still quick. */
const MOST_ENTRIES = 2 ** 28;
const MOST_COLUMNS = 1000;

export interface ModeSearch {
  /** One of each conjugate pair. The search starts from solves here. */
  readonly shifts: readonly Complex[];
  /** What those solves start from, on the right and on the left. */
  readonly start: { readonly right: Matrix; readonly left: Matrix };
  /** The modes of a projection that must converge. */
  wanted(modes: readonly Mode[]): Mode[];
  /** The size below which a pole counts as zero. */
  readonly floor: number;
}

export interface FoundModes {
  readonly basis: Matrix;
  /** The Galerkin projection onto the basis, whose wanted modes are the model's own. */
  readonly projection: ReducedModel;
  readonly converged: boolean;
}

function addSolves(
  basis: Basis,
  pencil: Pencil,
  resolvent: Resolvent,
  start: Matrix,
  transposed: boolean,
): void {
  let block = start;
  for (let k = 0; k < SOLVES_PER_SHIFT && block.cols > 0; k++) {
    const before = basis.matrix.cols;
    const { re, im } = resolvent.solve(block, transposed);
    for (const j of range(re.cols)) [re, im].forEach((part) => basis.add(column(part, j)));
    const newest = basis.matrix.cols;
    block = pencil.applyE(columns(basis.matrix, Math.max(before, newest - start.cols)), transposed);
  }
}

/** ‖Ax − λEx‖ against ‖λEx‖, less what rounding in Ax alone would leave. */
function residual(
  pencil: Pencil,
  pole: Complex,
  x: ComplexMatrix,
  floor: number,
  transposed: boolean,
): number {
  const Ex = mapParts(x, (part) => pencil.applyE(part, transposed));
  const gap = complexSubtract(
    mapParts(x, (part) => pencil.applyA(part, transposed)),
    complexScale(Ex, pole),
  );
  return complexNorm(gap) / (Math.max(modulus(pole), floor / CONVERGED) * complexNorm(Ex));
}

/**
 * Rational Arnoldi with shifts at the Ritz values that have not converged (Ruhe, 1994), on one real basis for the
 * right and the left eigenvectors.
 */
export function searchModes(system: System, { shifts, start, wanted, floor }: ModeSearch): FoundModes {
  const pencil = pencilOf(system);
  const capacity = Math.min(MOST_COLUMNS, pencil.order, Math.floor(MOST_ENTRIES / pencil.order));
  const basis = new Basis(pencil.order, capacity);
  let targets = shifts.map((shift) => ({ shift, ...start }));
  for (let round = 1; ; round++) {
    let k = 0;
    for (const resolvent of pencil.resolvents(targets.map(({ shift }) => shift))) {
      addSolves(basis, pencil, resolvent, targets[k].right, false);
      addSolves(basis, pencil, resolvent, targets[k++].left, true);
    }
    const V = basis.matrix;
    const projection = project(system, { V });
    const mass = kernel().lu(inner(V, pencil.applyE(V)));
    const modes = wanted(modesOf(projection)).filter(({ pole }) => pole.im >= 0);
    const open = modes
      .map(({ pole, right, left }) => ({
        pole,
        x: complexMultiply(V, right),
        y: complexMultiply(
          V,
          mapParts(left, (part) => mass.solve(part, true)),
        ),
      }))
      .filter(
        ({ pole, x, y }) =>
          Math.max(residual(pencil, pole, x, floor, false), residual(pencil, pole, y, floor, true)) >
          CONVERGED,
      );
    progress('Finding modes', 1 - open.length / Math.max(1, modes.length));
    if (open.length === 0 || round === MOST_ROUNDS || V.cols === capacity) {
      return { basis: V, projection, converged: open.length === 0 };
    }
    const apart = open.filter(({ pole }, i) =>
      open.slice(0, i).every((other) => distance(other.pole, pole) > OFFSET * modulus(pole)),
    );
    targets = apart.slice(0, SHIFTS_PER_ROUND).map(({ pole, x, y }) => ({
      shift: plus(scaled(pole, 1 + OFFSET), complex(floor / OFFSET)),
      right: pencil.applyE(x.re),
      left: pencil.applyE(y.re, true),
    }));
  }
}
