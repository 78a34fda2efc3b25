// KLU: the faster solver while the factors stay sparse, above all when it can reuse their structure.
import type { Pattern } from '../../core/linalg/backend/pattern.ts';
import { PIVOT_THRESHOLD } from '../../core/linalg/backend/refinement.ts';
import { type Address, bind, koffi, pointerTo } from './libraries.ts';
import { copyOfReals } from './memory.ts';
import {
  BYTES_PER_OPERATION,
  judgePivots,
  memoryError,
  type FactorOutcome,
  type Pivots,
  type Solver,
  type SuiteSparseRequest,
} from './solver.ts';

const defaults = bind('klu', 'klu_defaults', 'i:p');
const analyze = bind<Address | null>('klu', 'klu_analyze', 'p:ippp');
const freeSymbolic = bind('klu', 'klu_free_symbolic', 'i:pp');
const solveRealTransposed = bind('klu', 'klu_tsolve', 'i:ppiipp');
const solveComplexTransposed = bind('klu', 'klu_z_tsolve', 'i:ppiipip');
const [REAL, COMPLEX] = ['klu', 'klu_z'].map((prefix) => ({
  factor: bind<Address | null>('klu', `${prefix}_factor`, 'p:ppppp'),
  refactor: bind('klu', `${prefix}_refactor`, 'i:pppppp'),
  solve: bind('klu', `${prefix}_solve`, 'i:ppiipp'),
  free: bind('klu', `${prefix}_free_numeric`, 'i:pp'),
}));

// This thread's klu_common, with room to spare, and the positions of its fields as doubles or as ints.
const common = new Float64Array(32);
const commonInts = new Int32Array(common.buffer);
const [TOLERANCE, BLOCKS_INT, STATUS_INT] = [0, 10, 19];
const SINGULAR = 1;
/** The offsets in klu_symbolic of the predicted operations, and of the entries in L and in U. */
const [FLOPS_OFFSET, LOWER_OFFSET, UPPER_OFFSET] = [8, 16, 24];

/** The offsets of the order in klu_numeric, and of the pointer to the diagonal of U. */
const [ORDER_OFFSET, PIVOTS_OFFSET] = [0, 88];

/** KLU has scaled each row to a largest entry of 1. */
function pivotsOf(numeric: Address, isComplex: boolean): Pivots {
  const width = isComplex ? 2 : 1;
  const length = width * (koffi().decode(numeric, ORDER_OFFSET, 'int') as number);
  const address = koffi().decode(numeric, PIVOTS_OFFSET, 'void *') as Address;
  const U = copyOfReals({ address, length });
  let [least, greatest, negative] = [Infinity, 0, 0];
  for (let k = 0; k < length; k += width) {
    const size = isComplex ? Math.sqrt(U[k] * U[k] + U[k + 1] * U[k + 1]) : Math.abs(U[k]);
    least = Math.min(least, size);
    greatest = Math.max(greatest, size);
    if (U[k] < 0) negative++;
  }
  return { least, greatest, negative };
}

/**
 * A fresh factorisation with a threshold of zero does the same arithmetic as a refactorisation, so the outcome
 * does not depend on whether there were factors to recycle.
 */
export function kluFactor(request: SuiteSparseRequest): FactorOutcome {
  const { colStart, rowIndex, values, symbolic, isComplex, isStrict, recycled } = request;
  const routines = isComplex ? COMPLEX : REAL;
  const onDiagonal = request.onDiagonal && !isStrict;
  defaults(common);
  common[TOLERANCE] = onDiagonal ? 0 : PIVOT_THRESHOLD[isStrict ? 'strict' : 'loose'];
  if (recycled) routines.refactor(colStart, rowIndex, values, symbolic, recycled, common);
  const address = recycled ?? routines.factor(colStart, rowIndex, values, symbolic, common);
  const status = commonInts[STATUS_INT];
  if (address && status === 0) {
    const pivots = pivotsOf(address, isComplex);
    if (!onDiagonal) return { address, pivotRatio: pivots.least / pivots.greatest, isRecyclable: false };
    const numeric = judgePivots(address, pivots, request);
    if (numeric) return numeric;
  }
  if (address) routines.free(pointerTo(address), common);
  if (onDiagonal) return kluFactor({ ...request, onDiagonal: false, recycled: undefined });
  return status === SINGULAR ? 'singular' : 'memory';
}

/** KLU's permutations, scales and workspace, for each row. */
const BYTES_PER_ROW = { real: 72, complex: 112 };

export interface KluSolver extends Solver {
  /** The predicted entries of L and U. */
  readonly entries: number;
}

/** With `keepsDiagonal` there is no search for triangular blocks, which would choose a diagonal of its own. */
export function kluSolver(
  { order, colStart, rowIndex }: Pattern,
  onDiagonal: boolean,
  keepsDiagonal: boolean = false,
): KluSolver {
  defaults(common);
  if (keepsDiagonal) commonInts[BLOCKS_INT] = 0;
  const symbolic = analyze(order, colStart, rowIndex, common);
  if (!symbolic) throw memoryError();
  const field = (offset: number): number => koffi().decode(symbolic, offset, 'double') as number;
  const entries = field(LOWER_OFFSET) + field(UPPER_OFFSET);
  const flops = field(FLOPS_OFFSET);
  const factorBytes = (isComplex: boolean): number =>
    isComplex ? 20 * entries + BYTES_PER_ROW.complex * order : 12 * entries + BYTES_PER_ROW.real * order;
  return {
    entries,
    triesDiagonal: onDiagonal,
    flops,
    costInSolves: (BYTES_PER_OPERATION * flops) / factorBytes(false),
    factorBytes,
    request: (values) => ({
      ...values,
      solver: 'klu',
      symbolic,
      colStart: koffi().address(colStart),
      rowIndex: koffi().address(rowIndex),
      onDiagonal,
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
