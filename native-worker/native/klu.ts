// KLU: the faster solver while the factors stay sparse, above all when it can reuse their structure.
import type { Pattern } from '../../core/linalg/backend/pattern.ts';
import { PIVOT_THRESHOLD } from '../../core/linalg/backend/refinement.ts';
import { bind, koffi, type Address } from './libraries.ts';
import { memoryError, pointerTo, type FactorOutcome, type FactorRequest, type Solver } from './solver.ts';

const defaults = bind('klu', 'klu_defaults', 'i:p');
const analyze = bind<Address | null>('klu', 'klu_analyze', 'p:ippp');
const freeSymbolic = bind('klu', 'klu_free_symbolic', 'i:pp');
const solveRealTransposed = bind('klu', 'klu_tsolve', 'i:ppiipp');
const solveComplexTransposed = bind('klu', 'klu_z_tsolve', 'i:ppiipip');
const [REAL, COMPLEX] = ['klu', 'klu_z'].map((prefix) => ({
  factor: bind<Address | null>('klu', `${prefix}_factor`, 'p:ppppp'),
  refactor: bind('klu', `${prefix}_refactor`, 'i:pppppp'),
  rcond: bind('klu', `${prefix}_rcond`, 'i:ppp'),
  solve: bind('klu', `${prefix}_solve`, 'i:ppiipp'),
  free: bind('klu', `${prefix}_free_numeric`, 'i:pp'),
}));

// This thread's klu_common, with room to spare, and the positions of its fields as doubles or as ints.
const common = new Float64Array(32);
const commonInts = new Int32Array(common.buffer);
const [TOLERANCE, RCOND, STATUS_INT] = [0, 14, 19];
const SINGULAR = 1;
/** The offsets in klu_symbolic of the predicted operations, and of the entries in L and in U. */
const [FLOPS_OFFSET, LOWER_OFFSET, UPPER_OFFSET] = [8, 16, 24];

/** Diagonal pivots further apart than this may be small by chance, so that pivoting must decide. */
const TRUSTED_PIVOT_RATIO = 1e-10;

/**
 * A fresh factorisation with a threshold of zero does the same arithmetic as a refactorisation, so the outcome
 * does not depend on whether there were factors to recycle.
 */
export function kluFactor(request: FactorRequest): FactorOutcome {
  const { colStart, rowIndex, values, symbolic, pivoting, recycled } = request;
  const routines = request.isComplex ? COMPLEX : REAL;
  const isRecyclable = pivoting === 'diagonal';
  defaults(common);
  common[TOLERANCE] = isRecyclable ? 0 : PIVOT_THRESHOLD[pivoting];
  if (recycled) routines.refactor(colStart, rowIndex, values, symbolic, recycled, common);
  const address = recycled ?? routines.factor(colStart, rowIndex, values, symbolic, common);
  const status = commonInts[STATUS_INT];
  if (address && status === 0) {
    routines.rcond(symbolic, address, common);
    const pivotRatio = common[RCOND];
    if (!isRecyclable || pivotRatio >= TRUSTED_PIVOT_RATIO) return { address, pivotRatio, isRecyclable };
  }
  if (address) routines.free(pointerTo(address), common);
  if (isRecyclable) return kluFactor({ ...request, pivoting: 'loose', recycled: undefined });
  return status === SINGULAR ? 'singular' : 'memory';
}

/** KLU's permutations, scales and workspace, for each row. */
const BYTES_PER_ROW = { real: 72, complex: 112 };

export interface KluSolver extends Solver {
  /** The predicted entries of L and U. */
  readonly entries: number;
}

export function kluSolver(
  { order, colStart, rowIndex }: Pattern,
  pivoting: FactorRequest['pivoting'],
): KluSolver {
  defaults(common);
  const symbolic = analyze(order, colStart, rowIndex, common);
  if (!symbolic) throw memoryError();
  const field = (offset: number): number => koffi().decode(symbolic, offset, 'double') as number;
  const entries = field(LOWER_OFFSET) + field(UPPER_OFFSET);
  return {
    entries,
    flops: field(FLOPS_OFFSET),
    factorBytes: (isComplex) =>
      isComplex ? 20 * entries + BYTES_PER_ROW.complex * order : 12 * entries + BYTES_PER_ROW.real * order,
    request: (isComplex) => ({
      solver: 'klu',
      symbolic,
      colStart: koffi().address(colStart),
      rowIndex: koffi().address(rowIndex),
      isComplex,
      pivoting,
    }),
    solve(numeric, isComplex, B, X, transposed) {
      const count = B.length / (isComplex ? 2 * order : order);
      X.set(B);
      if (!transposed) (isComplex ? COMPLEX : REAL).solve(symbolic, numeric, order, count, X, common);
      else if (isComplex) solveComplexTransposed(symbolic, numeric, order, count, X, 0, common);
      else solveRealTransposed(symbolic, numeric, order, count, X, common);
    },
    freeNumeric: (numeric, isComplex) => void (isComplex ? COMPLEX : REAL).free(pointerTo(numeric), common),
    free: () => void freeSymbolic(pointerTo(symbolic), common),
  };
}
