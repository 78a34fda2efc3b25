// The modes Kφ = ω²Mφ of a symmetric second-order model: all of a small one, or chosen ones by shift-invert iteration.
import { InputError } from '../../errors.ts';
import { Basis } from '../../linalg/basis.ts';
import { complex } from '../../linalg/complex.ts';
import { multiply } from '../../linalg/dense.ts';
import { matrixFamily } from '../../linalg/family.ts';
import { column, columns, combine, dot, norm } from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { diagonalOf, sparseDiagonal } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import { memoize } from '../../memo.ts';
import type { SecondOrder } from '../../models/model.ts';
import { shiftedFactors } from '../../models/pencil.ts';
import { quadraticForms } from '../../models/rigid-modes.ts';
import { projectCoordinates } from '../../models/second-order.ts';
import { medianSquare, modeShapes } from '../../models/structure/shapes.ts';
import { checkCancelled, progress } from '../../progress.ts';

export interface UndampedMode {
  /** ω², which is exactly zero for a rigid-body mode, and negative for one that buckles. */
  readonly square: number;
  /** In rad/s. */
  readonly frequency: number;
  /** φᵀDφ. */
  readonly damping: number;
  /** The peak gain of its own term; Infinity unless it is held by a spring and loses energy or keeps it. */
  readonly dominance: number;
  /** The H2 norm of its own term, which is infinite where the dominance is. */
  readonly strength: number;
  /** With φᵀMφ = 1. */
  readonly shape: Matrix;
}

export const typicalSquare = memoize((model: SecondOrder): number => medianSquare(model));

/** A τ for which K + τM is safely invertible even with rigid-body modes, and which lies below most elastic ones. */
export const clearance = (model: SecondOrder): number => 1e4 * Number.EPSILON * typicalSquare(model);

const stiffnesses = memoize(({ K }: SecondOrder) => sparseDiagonal(diagonalOf(K).map(Math.abs)));

/** Rounding the entries of K moves φᵀKφ by up to this share of Σ Kᵢᵢφᵢ². */
const RIGID = 4 * Number.EPSILON;

/** Whether the energy φᵀKφ of a shape is zero but for rounding. */
export const isRigid = (model: SecondOrder, shape: Matrix, energy: number): boolean =>
  Math.abs(energy) <= RIGID * dot(shape, multiply(stiffnesses(model), shape));

export const NO_MODES =
  'M is not positive definite, and springs do not hold its directions without mass, so the model has no undamped modes to keep.';

/** Undamped modes are ranked as if they had this damping ratio. */
const NOMINAL_DAMPING = 1e-8;

/** Slowest first: every mode of a small model, or of the projection onto V, with shapes in that basis. */
export function undampedModes(model: SecondOrder, V?: Matrix): UndampedMode[] {
  const small = V ? projectCoordinates(model, { V }) : model;
  const { D, B, C, Cv } = small;
  const found = modeShapes(small, typicalSquare(model));
  if (!found) throw new InputError(NO_MODES);
  const shapes = columns(found.shapes, 0, found.squares.length);
  const dampings = quadraticForms(D, shapes);
  return found.squares.map((energy, j) => {
    const [shape, damping] = [column(shapes, j), dampings[j]];
    const rigid = V && Math.abs(energy) < clearance(model) && isRigid(model, multiply(V, shape), energy);
    const square = rigid ? 0 : energy;
    const frequency = Math.sqrt(Math.abs(square));
    const seen = Math.hypot(norm(multiply(C, shape)), frequency * norm(multiply(Cv, shape)));
    const nominal = 2 * NOMINAL_DAMPING * frequency;
    const peak = (seen * norm(multiply(B, shape, true))) / (frequency * Math.max(damping, nominal));
    const dominance = square > 0 && damping > -nominal ? peak : Infinity;
    const strength = dominance * Math.sqrt(Math.max(damping, nominal) / 2 || 1);
    return { square, frequency, damping, shape, dominance, strength };
  });
}

const familyOf = memoize(({ M, K }: SecondOrder) => matrixFamily([M, K]));

/** Lends solves with K − λM at each λ to `use`. */
export function withDynamicStiffness(
  model: SecondOrder,
  squares: readonly number[],
  use: (solve: (F: Matrix) => Matrix, k: number) => void,
): void {
  let k = 0;
  const shifts = squares.map((square) => complex(square));
  for (const [, factor] of shiftedFactors(familyOf(model), shifts, ({ re }) => [complex(-re), complex(1)])) {
    use((F) => factor.solve(F).re, k++);
  }
}

export interface UndampedSearch {
  /** The values of ω² at which to begin, with this many solves at each. */
  readonly squares: readonly number[];
  readonly solves: number;
  /** The loads that those solves start from. */
  readonly start: Matrix;
  /** The modes of a projection that must converge. */
  wanted(modes: readonly UndampedMode[]): UndampedMode[];
}

/** A residual of this share leaves its square in the frequency. */
const CONVERGED = 1e-7;
/** What rounding leaves in Kφ, as a share of ‖diag(K)·φ‖. */
const NOISE = 1e3 * Number.EPSILON;
/** A shift is set this far from a Ritz value, relatively: near enough to isolate it, and never exactly singular. */
const OFFSET = 1e-4;
const SOLVES_PER_SHIFT = 4;
const SHIFTS_PER_ROUND = 8;
const MOST_ROUNDS = 40;
/** The most numbers that the basis may hold, 1 GiB, and the largest projection that is still quick. */
const MOST_ENTRIES = 2 ** 27;
const MOST_COLUMNS = 1200;

/** Rational Lanczos, with new shifts at the Ritz values that have not converged. The shapes are in `basis`. */
export function searchUndampedModes(
  model: SecondOrder,
  { squares, solves, start, wanted }: UndampedSearch,
): { basis: Matrix; modes: UndampedMode[]; converged: boolean } {
  const { M, K } = model;
  const capacity = Math.min(MOST_COLUMNS, M.rows, Math.floor(MOST_ENTRIES / M.rows));
  const basis = new Basis(M.rows, capacity, (x) => multiply(M, x));
  let targets = squares.map((square) => ({ square, load: start, steps: solves }));
  for (let round = 1; ; round++) {
    withDynamicStiffness(
      model,
      targets.map(({ square }) => square),
      (solve, k) => {
        for (let { load, steps } = targets[k]; steps > 0 && load.cols > 0; steps--) {
          const [before, X] = [basis.matrix.cols, solve(load)];
          range(X.cols).forEach((j) => basis.add(column(X, j)));
          load = multiply(M, columns(basis.matrix, before));
          checkCancelled();
        }
      },
    );
    const V = basis.matrix;
    const modes = undampedModes(model, V);
    const watched = wanted(modes);
    const open = watched.flatMap(({ square, shape }) => {
      const x = multiply(V, shape);
      const load = multiply(M, x);
      const allowed =
        CONVERGED * Math.abs(square) * norm(load) + NOISE * norm(multiply(stiffnesses(model), x));
      if (norm(combine(1, multiply(K, x), -square, load)) <= allowed) return [];
      return [{ square: square * (1 + OFFSET) || -clearance(model), load, steps: SOLVES_PER_SHIFT }];
    });
    progress('Finding modes', 1 - open.length / Math.max(1, watched.length));
    if (open.length === 0 || round === MOST_ROUNDS || V.cols === capacity) {
      return { basis: V, modes, converged: open.length === 0 };
    }
    targets = open.filter((_, k) => k % Math.ceil(open.length / SHIFTS_PER_ROUND) === 0);
  }
}
