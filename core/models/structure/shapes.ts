// Every mode Kφ = ω²Mφ of a small symmetric structure, without inverting M.
import { compensatedInner } from '../../linalg/compensated.ts';
import { inner, inverse, multiply } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  beside,
  column,
  columns,
  dot,
  identity,
  pickColumns,
  scaleColumns,
  scaleRows,
  symmetricPart,
  transpose,
} from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { combineAny, diagonalOf, isDiagonal, toDense } from '../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import type { SecondOrder } from '../model.ts';
import { quadraticForms, rigidModes } from '../rigid-modes.ts';

type Undamped = Pick<SecondOrder, 'M' | 'K'>;

export interface Shapes {
  /** The modes, with φᵀMφ = 1, and after them the directions without mass, with φᵀKφ = 1. */
  readonly shapes: Matrix;
  /** Each mode's ω², ascending: exactly zero for a rigid-body mode, and negative for one that buckles. */
  readonly squares: readonly number[];
}

/** The median ω² of a coordinate by itself: the top of the spectrum, apart from penalty springs and massless joints. */
export function medianSquare({ M, K }: Undamped): number {
  const masses = diagonalOf(M);
  const squares = diagonalOf(K)
    .map((entry, i) => Math.abs(entry / masses[i]))
    .filter((square) => square > 0 && square < Infinity);
  return squares.sort()[squares.length >> 1] ?? 1;
}

/** Directions that M and K leave uncoupled, with the mass and the stiffness of each. */
interface Directions {
  readonly vectors: Matrix;
  readonly masses: ArrayLike<number>;
  readonly energies: ArrayLike<number>;
}

function normalized({ vectors, masses, energies }: Directions): Shapes | undefined {
  const all = range(vectors.cols);
  if (all.some((j) => masses[j] < 0 || (masses[j] === 0 && !(energies[j] > 0)))) return undefined;
  const square = (j: number): number => energies[j] / masses[j];
  const modes = all.filter((j) => masses[j] > 0).sort((a, b) => square(a) - square(b));
  const order = [...modes, ...all.filter((j) => masses[j] === 0)];
  const weights = order.map((j) => (masses[j] || energies[j]) ** -0.5);
  return { shapes: scaleColumns(pickColumns(vectors, order), weights), squares: modes.map(square) };
}

/** The first τ in K + τM, as a share of the typical ω²: above what rounding does to a file of six digits. */
const FIRST_SHIFT = 1e-4;
const SHIFT_GROWTH = 100;
const SHIFT_TRIES = 10;

/** W with Wᵀ(K + τM)W = I. */
function whitening({ M, K }: Undamped, shift: number): Matrix | undefined {
  const shifted = toDense(combineAny(1, K, shift, M));
  const weights = diagonalOf(shifted).map((entry) => entry ** -0.5);
  if (!weights.every(Number.isFinite)) return undefined;
  const L = kernel().cholesky(symmetricPart(scaleRows(scaleColumns(shifted, weights), weights)));
  return L && scaleRows(transpose(inverse(L)), weights);
}

/** The columns of V, recombined so that they are uncoupled in the matrix whose product with V is `images`. */
function uncoupled(V: Matrix, images: Matrix): { vectors: Matrix; values: Float64Array } {
  const { values, vectors } = kernel().symmetricEigen(symmetricPart(inner(V, images)));
  return { vectors: multiply(V, vectors), values };
}

/**
 * The eigenvalues μ = 1/(ω² + τ) of M against K + τM blur ω² where it is far above or far below τ. Modes with μτ below
 * the first number, and those with it within the second of 1, are solved for again among themselves.
 */
const [FAST, SLOW] = [1e-6, 1e-3];
/** What is left of an exact zero after those two passes, in μτ and in ω²/τ. */
const RESIDUE = 1e-22;

function slowDirections({ M, K }: Undamped, found: Matrix, shift: number): Directions {
  const V = scaleColumns(
    found,
    quadraticForms(M, found).map((mass) => mass ** -0.5),
  );
  const { vectors } = uncoupled(V, compensatedInner(K, V));
  const images = compensatedInner(K, vectors);
  const energies = range(V.cols).map((j) => dot(column(vectors, j), column(images, j)));
  return {
    vectors,
    masses: quadraticForms(M, vectors),
    energies: energies.map((energy) => (Math.abs(energy) > RESIDUE * shift ? energy : 0)),
  };
}

const zeroedWhere = (values: readonly number[], X: AnyMatrix, vectors: Matrix): number[] =>
  rigidModes(X, vectors).map((isZero, j) => (isZero ? 0 : values[j]));

function directions(model: Undamped, W: Matrix, shift: number): Directions {
  const { M, K } = model;
  const { vectors: all, values } = uncoupled(W, multiply(M, W));
  const where = (holds: (share: number) => boolean): number[] =>
    range(values.length).filter((j) => holds(values[j] * shift));
  const isSlow = (share: number): boolean => Math.abs(share - 1) < SLOW;
  const blurred = columns(all, 0, where((share) => share < FAST).length);
  const fast = uncoupled(blurred, multiply(M, blurred)).vectors;
  const others = beside([
    fast,
    pickColumns(
      all,
      where((share) => share >= FAST && !isSlow(share)),
    ),
  ]);
  const slow = slowDirections(model, pickColumns(all, where(isSlow)), shift);
  const vectors = beside([others, slow.vectors]);
  const masses = quadraticForms(M, others).map((mass) => (Math.abs(mass) * shift > RESIDUE ? mass : 0));
  return {
    vectors,
    masses: zeroedWhere([...masses, ...Array.from(slow.masses)], M, vectors),
    energies: zeroedWhere([...quadraticForms(K, others), ...Array.from(slow.energies)], K, vectors),
  };
}

/** For symmetric M and K. Undefined if some direction has a negative mass, or neither mass nor a positive stiffness. */
export function modeShapes(model: Undamped, typical: number = medianSquare(model)): Shapes | undefined {
  const { M, K } = model;
  if (isDiagonal(M) && isDiagonal(K)) {
    return normalized({ vectors: identity(M.rows), masses: diagonalOf(M), energies: diagonalOf(K) });
  }
  for (let k = 0; k < SHIFT_TRIES; k++) {
    const shift = FIRST_SHIFT * SHIFT_GROWTH ** k * typical;
    const W = whitening(model, shift);
    if (W) return normalized(directions(model, W, shift));
  }
  return undefined;
}
