// What the sparse solvers have in common. Requests and outcomes are plain data, since they cross threads.
import type { Member } from '../../core/linalg/backend/pattern.ts';
import { MemoryShortage } from '../../core/errors.ts';
import type { SharedPlan } from './frontal/plan.ts';
import type { Address } from './libraries.ts';
import type { Span } from './memory.ts';

/** A member to factor. What it points to must stay alive until that has been done. */
export interface Values {
  readonly values: Address;
  readonly isComplex: boolean;
  readonly isSymmetric?: boolean;
  /** Factors with diagonal pivots, to overwrite or else free. */
  readonly recycled?: Address;
  /** Asks for the most stable pivots, whatever they cost in fill. */
  readonly isStrict?: boolean;
}

export interface SuiteSparseRequest extends Values {
  readonly solver: 'klu' | 'umfpack';
  readonly symbolic: Address;
  readonly colStart: Address;
  readonly rowIndex: Address;
  /** Whether to try the diagonal pivots first. */
  readonly onDiagonal?: boolean;
}

export interface FrontalRequest extends Values {
  readonly solver: 'frontal';
  readonly shared: SharedPlan;
}

/** The factors and both arrays must stay alive until it has been carried out. */
export interface FrontalSolve {
  readonly solver: 'substitution';
  readonly shared: SharedPlan;
  readonly numeric: Address;
  readonly isComplex: boolean;
  readonly B: Span;
  readonly X: Span;
  readonly transposed: boolean;
}

export type FactorRequest = SuiteSparseRequest | FrontalRequest;

export interface Numeric {
  readonly address: Address;
  readonly pivotRatio: number;
  /** Whether its pivots are the diagonal ones, so that another member can reuse its structure. */
  readonly isRecyclable: boolean;
  /** Whether no pivot has grown much. */
  readonly isTame?: boolean;
  /** Where the pivots are real and the diagonal ones: how many are negative. */
  readonly negativePivots?: number;
}

/** `pivots`: the diagonal ones will not do, so a solver that searches for others must take over. */
export type FactorOutcome = Numeric | 'singular' | 'memory' | 'pivots';

/** One pattern's symbolic analysis. */
export interface Solver {
  /** The predicted size of one factorisation. */
  factorBytes(isComplex: boolean): number;
  /** The predicted real operations of one real factorisation. */
  readonly flops: number;
  /** About how many solves of one column take as long as a factorisation. */
  readonly costInSolves: number;
  /** Whether it tries the diagonal pivots first, and so keeps them for every definite matrix. */
  readonly triesDiagonal: boolean;
  /** Whether one factorisation keeps two threads busy, and takes so long that reusing its memory gains nothing. */
  readonly isHeavy?: boolean;
  request(values: Values): FactorRequest;
  solve(numeric: Address, isComplex: boolean, B: Float64Array, X: Float64Array, transposed: boolean): void;
  /** The same solve for another thread, where two may use the factors at once. */
  solveRequest?(...solve: Parameters<Solver['solve']>): FrontalSolve;
  /** Another solver for these values, where this one's ordering would not survive their pivots. It is freed with this one. */
  forValues?(member: Member): Solver | undefined;
  /** Where this one cannot pivot, the solver that takes over. It is freed with this one. */
  withPivoting?(): Solver;
  freeNumeric(numeric: Address, isComplex: boolean): void;
  free(): void;
}

/** A solve, which streams the factors, passes about this many of their bytes in the time of one operation. */
export const BYTES_PER_OPERATION = 3;

/** The sizes of diagonal pivots, relative to the entries that they came from, so that scaling does not matter. */
export interface Pivots {
  readonly least: number;
  readonly greatest: number;
  /** How many are negative, if they are real. */
  readonly negative: number;
}

/** Diagonal pivots further apart than this may be small by chance, so that pivoting must decide. */
const TRUSTED_PIVOT_RATIO = 1e-10;
/** Those of a definite matrix do not grow at all, and those of a diagonally dominant one by less than 2. */
const TAME_GROWTH = 4;

/**
 * Factors with these diagonal pivots, if they can be trusted. In a symmetric matrix a pivot that is small by chance
 * makes a later one grow. If none has, the matrix itself is nearly singular, and pivoting would not help.
 */
export function judgePivots(address: Address, pivots: Pivots, values: Values): Numeric | undefined {
  const [pivotRatio, isTame] = [pivots.least / pivots.greatest, pivots.greatest <= TAME_GROWTH];
  if (!(pivotRatio >= TRUSTED_PIVOT_RATIO || (values.isSymmetric && isTame && pivotRatio > 0)))
    return undefined;
  const negativePivots = values.isComplex ? undefined : pivots.negative;
  return { address, pivotRatio, isRecyclable: true, isTame, negativePivots };
}

/** Not a `NumericalError`, which callers would explain as a singular matrix. */
export const memoryError = (): MemoryShortage =>
  new MemoryShortage('There is not enough memory to factor the matrices of this model.');
