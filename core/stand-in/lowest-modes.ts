// A symmetric structure's lowest modes by block Lanczos from random loads, with a count by Sylvester's law of inertia
// that shows whether any is missing (Grimes, Lewis and Simon, 1994).
import { InputError, unlessBreakdown } from '../errors.ts';
import { compensatedInner } from '../linalg/compensated.ts';
import { complex } from '../linalg/complex.ts';
import { multiply } from '../linalg/dense.ts';
import { type Factor, kernel } from '../linalg/kernel.ts';
import {
  beside,
  block,
  column,
  columns,
  combine,
  norm,
  pickColumns,
  scaleColumns,
  symmetricPart,
  zeros,
} from '../linalg/matrix.ts';
import { seededRandom } from '../linalg/random.ts';
import { range } from '../linalg/spacing.ts';
import { combineAny, isSparse } from '../linalg/sparse.ts';
import type { Matrix } from '../linalg/types.ts';
import { familyOf } from '../models/companion.ts';
import type { SecondOrder } from '../models/model.ts';
import { modeShapes } from '../models/structure/shapes.ts';
import { checkCancelled, progress } from '../progress.ts';
import { balanced, BlockBasis, extended } from './block-basis.ts';
import { factorStiffness, STIFF, type Stiffness } from './stiffness.ts';

/** So many elastic modes, or all those below a frequency in rad/s, or whichever are fewer. */
export interface ModeRequest {
  readonly count?: number;
  readonly below?: number;
}

export interface LowestModes {
  /** With φᵀMφ = 1, like the others. */
  readonly rigid: Matrix;
  /** ω² of each elastic mode, ascending. It is negative for one that buckles. */
  readonly squares: readonly number[];
  readonly shapes: Matrix;
  /** Whether it is proved that no other mode lies among or below them, and that none that was asked for is missing. */
  readonly complete: boolean;
  /** The ω² below which the modes were counted, and the count with the rigid ones. Absent where all were computed. */
  readonly proof?: { readonly square: number; readonly count: number };
}

/** Wider than the usual repeated mode. A more repeated one shows in the count, and brings further columns. */
const BLOCK = 4;
/** A residual of this share of 1/ω² leaves its square, over the relative gap, in the frequency. */
const CONVERGED = 1e-7;
/** The mode after the last only has to show where the gap is. */
const LOCATED = 1e-3;
/** Each 1/ω² is found to this share of the largest. One that is no larger belongs to a direction without mass. */
const NOISE = 1e-14;
/** Modes this near each other in ω² are counted together, since rounding could move a count between them. */
const CLUSTER = 1e-5;
/** The dense eigenvalue problem of a larger basis would take minutes. */
const MOST_COLUMNS = 2400;
/** Up to this order all modes are computed at once, and up to the second where Lanczos has no advantage or cannot work. */
const AT_ONCE = { always: 250, atNeed: 3000 };

/** A mass that is negative by this share of the largest 1/ω² is more than a short file's rounding. */
const NEGATIVE = 1e-4;

const NO_MODES =
  'The model has no real modes that Ritz can find: M or K is indefinite, or some motion has neither mass nor stiffness.';

class Lanczos {
  /** Of the Ritz pairs, the slowest first. */
  squares: number[] = [];
  /** Each one's residual, as a share of its 1/ω². */
  private residuals: number[] = [];
  private vectors: Matrix = zeros(0, 0);
  private readonly model: SecondOrder;
  private readonly stiffness: Stiffness;
  private factor?: Factor;
  private readonly basis: BlockBasis;
  private mass: Matrix = zeros(0, 0);
  private pending: Matrix;
  /** Set once random loads bring nothing new, so that the basis holds every mode. */
  isExhausted: boolean = false;

  constructor(model: SecondOrder, stiffness: Stiffness, wanted: number) {
    const { M, K } = model;
    const { shift, rigid } = stiffness;
    [this.model, this.stiffness, this.factor, this.pending] = [
      model,
      stiffness,
      stiffness.factor,
      zeros(M.rows, 0),
    ];
    const shifted = rigid.cancellation > STIFF ? undefined : combineAny(1, K, shift, M);
    const weigh = (X: Matrix): Matrix =>
      shifted ? multiply(shifted, X) : combine(1, compensatedInner(K, X), shift, multiply(M, X));
    const room = Math.min(MOST_COLUMNS, rigid.vectors.cols + 6 * wanted + 60 * BLOCK);
    this.basis = new BlockBasis(M.rows, room, weigh, rigid);
  }

  /** How many of the slowest modes have converged. */
  get converged(): number {
    return [...this.residuals, Infinity].findIndex((residual) => residual > CONVERGED);
  }

  /** How many modes must converge for `count` of them and a gap after them. Undefined until that gap shows. */
  endOfCluster(count: number): number | undefined {
    const end = this.squares.findIndex(
      (square, j) => j >= count && square > this.squares[j - 1] * (1 + CLUSTER),
    );
    return end > 0 && this.converged >= end && this.residuals[end] <= LOCATED ? end : undefined;
  }

  widen(): void {
    const { M } = this.model;
    this.pending = beside([this.pending, multiply(M, seededRandom(this.basis.size).matrix(M.rows, BLOCK))]);
  }

  /** False if the basis is full, or holds every mode, before `isDone` holds. */
  growUntil(isDone: () => boolean, wanted: number): boolean {
    const { basis, stiffness } = this;
    const first = stiffness.rigid.vectors.cols;
    for (let checked = 0; !isDone();) {
      checkCancelled();
      progress('Finding modes', Math.min(1, this.converged / wanted));
      const isFresh = this.pending.cols === 0;
      if (isFresh) this.widen();
      const size = basis.size - first;
      if (this.isExhausted || (basis.room < this.pending.cols && basis.size + basis.room < this.model.M.rows))
        return false;
      this.factor ??= familyOf(this.model).factor([complex(stiffness.shift), complex(0), complex(1)]);
      const loads = balanced(stiffness.rigid, this.pending);
      const X = basis.add(this.factor.solveReal(loads), loads);
      const V = columns(basis.matrix, first);
      this.pending = multiply(this.model.M, X);
      this.mass = extended(this.mass, V, V, this.pending);
      this.isExhausted = isFresh && X.cols === 0;
      if (size > 0 && (X.cols === 0 || size >= Math.max(wanted, 1.05 * checked)))
        this.extract((checked = size));
    }
    return true;
  }

  shapes(count: number): Matrix {
    const first = this.stiffness.rigid.vectors.cols;
    return multiply(
      columns(this.basis.matrix, first, first + this.vectors.rows),
      columns(this.vectors, 0, count),
    );
  }

  release(): void {
    this.factor?.release();
    this.factor = undefined;
  }

  /** The Ritz pairs of the first columns, whose residuals are their couplings with the later ones. */
  private extract(size: number): void {
    const { values, vectors } = kernel().symmetricEigen(symmetricPart(block(this.mass, 0, 0, size, size)));
    if (values[0] < -NEGATIVE * values[size - 1]) throw new InputError(NO_MODES);
    const floor = NOISE * values[size - 1];
    const order = range(size)
      .filter((j) => values[j] > floor)
      .reverse();
    const couplings = multiply(block(this.mass, size, 0, this.mass.rows - size, size), vectors);
    this.squares = order.map((j) => 1 / values[j] - this.stiffness.shift);
    this.residuals = order.map((j) => Math.max(0, norm(column(couplings, j)) - floor) / values[j]);
    this.vectors = scaleColumns(
      pickColumns(vectors, order),
      order.map((j) => values[j] ** -0.5),
    );
  }
}

/** The number of modes with an ω² below this one. Undefined where the factors do not show it. */
function countBelow(model: SecondOrder, square: number): number | undefined {
  progress('Counting the modes');
  return unlessBreakdown(() => {
    const factor = familyOf(model).factor([complex(-square), complex(0), complex(1)]);
    const { negativePivots } = factor;
    factor.release();
    return negativePivots;
  });
}

/** At the first of these places that gives a count. */
function proofAt(model: SecondOrder, squares: readonly number[]): LowestModes['proof'] {
  for (const square of squares) {
    const count = countBelow(model, square);
    if (count !== undefined) return { square, count };
  }
  return undefined;
}

function byLanczos(
  model: SecondOrder,
  stiffness: Stiffness,
  request: ModeRequest,
  known: LowestModes['proof'],
): LowestModes {
  const { count = Infinity, below = Infinity } = request;
  const rigid = stiffness.rigid.vectors;
  let proof = known && known.count - rigid.cols <= count ? known : undefined;
  const wanted = proof ? Math.max(0, proof.count - rigid.cols) : count;
  const lanczos = new Lanczos(model, stiffness, Math.min(wanted, MOST_COLUMNS));
  const foundBelow = (limit: number): number =>
    lanczos.squares.slice(0, lanczos.converged).filter((square) => square < limit).length;
  try {
    const isPast = (): boolean => lanczos.squares[lanczos.converged - 1] > below ** 2;
    if (proof) lanczos.growUntil(() => lanczos.converged >= wanted, wanted);
    else if (count === Infinity) lanczos.growUntil(isPast, 1);
    else if (lanczos.growUntil(() => lanczos.endOfCluster(count) !== undefined, count)) {
      const end = lanczos.endOfCluster(count)!;
      const [low, high] = lanczos.squares.slice(end - 1);
      // One factor at a time, since each may take most of the memory.
      lanczos.release();
      proof = proofAt(
        model,
        [0.5, 0.3, 0.7].map((share) => low + share * (high - low)),
      );
    }
    const { square: limit = 0, count: total = 0 } = proof ?? {};
    const elastic = Math.max(0, total - rigid.cols);
    if (foundBelow(limit) < elastic) {
      range(Math.ceil((elastic - foundBelow(limit)) / BLOCK)).forEach(() => lanczos.widen());
      lanczos.growUntil(() => foundBelow(limit) >= elastic, elastic);
    }
    const kept = Math.min(count, foundBelow(below ** 2));
    const complete = proof ? foundBelow(limit) === elastic : lanczos.isExhausted;
    return { rigid, squares: lanczos.squares.slice(0, kept), shapes: lanczos.shapes(kept), complete, proof };
  } finally {
    lanczos.release();
  }
}

function atOnce(
  model: SecondOrder,
  { count = Infinity, below = Infinity }: ModeRequest,
): LowestModes | undefined {
  const found = modeShapes(model);
  if (!found) return undefined;
  const { squares, shapes } = found;
  const where = (holds: (square: number) => boolean): number[] =>
    range(squares.length).filter((j) => holds(squares[j]));
  const kept = where((square) => square !== 0 && square < below ** 2).slice(0, count);
  return {
    rigid: pickColumns(
      shapes,
      where((square) => square === 0),
    ),
    squares: kept.map((j) => squares[j]),
    shapes: pickColumns(shapes, kept),
    complete: true,
  };
}

/** For symmetric M and K. */
export function lowestModes(model: SecondOrder, request: ModeRequest): LowestModes {
  const { M, K } = model;
  const isFull = M.rows <= AT_ONCE.always || ![M, K, model.D].every(isSparse);
  const isAffordable = isFull || M.rows <= AT_ONCE.atNeed;
  const known = isFull || request.below === undefined ? undefined : proofAt(model, [request.below ** 2]);
  const isMany = Math.min(request.count ?? Infinity, known?.count ?? Infinity) > M.rows / 6;
  const stiffness = isFull || (isAffordable && isMany) ? undefined : factorStiffness(model);
  const found = stiffness && byLanczos(model, stiffness, request, known);
  const best = (!found?.complete && isAffordable && atOnce(model, request)) || found;
  if (!best) throw new InputError(NO_MODES);
  return best;
}
