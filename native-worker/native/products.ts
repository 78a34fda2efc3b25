// Sparse times dense, by CHOLMOD, which is two to three times as fast as loops that check their bounds.
import { zeros } from '../../core/linalg/matrix.ts';
import { sparseTimes as inLoops } from '../../core/linalg/sparse-times.ts';
import type { Matrix, SparseMatrix } from '../../core/linalg/types.ts';
import { cholmodCommon, denseHeader, realHeader } from './cholmod.ts';
import { sideBySide } from './helpers.ts';
import { bind, hasSymbol, koffi } from './libraries.ts';
import { memoryError } from './solver.ts';

const multiply = bind('cholmod', 'cholmod_sdmult', 'i:pippppp');
const [ONE, ZERO] = [Float64Array.of(1, 0), Float64Array.of(0, 0)];

/** In multiplications: fewer do not repay the call, and the waking of a second thread. */
const SMALLEST = { native: 2e4, shared: 2e6 };
/** CHOLMOD takes this many columns through the matrix together. */
const COLUMNS_AT_ONCE = 4;

/** The headers of the three matrices, whose arrays must stay alive until it has been carried out. */
export interface ProductTask {
  readonly solver: 'product';
  readonly headers: readonly BigUint64Array[];
  readonly transposed: boolean;
}

export function carryOutProduct({ headers: [S, X, Y], transposed }: ProductTask): 'solved' | 'memory' {
  return multiply(S, Number(transposed), ONE, ZERO, X, Y, cholmodCommon()) ? 'solved' : 'memory';
}

/** CHOLMOD can be built without its module of products. */
let isAvailable: boolean | undefined;

/** Headers hold only addresses, which keep nothing alive. */
const operands: object[] = [];

export function sparseTimes(S: SparseMatrix, X: Matrix, transposed: boolean = false): Matrix {
  const work = S.colStart[S.cols] * X.cols;
  if (work < SMALLEST.native || !(isAvailable ??= hasSymbol('cholmod', 'cholmod_sdmult')))
    return inLoops(S, X, transposed);
  const Y = zeros(transposed ? S.cols : S.rows, X.cols);
  const task = (from: number, to: number): ProductTask => ({
    solver: 'product',
    transposed,
    headers: [
      realHeader(S),
      ...[X, Y].map(({ rows, data }) =>
        denseHeader(rows, to - from, koffi().address(data) + BigInt(8 * rows * from)),
      ),
    ],
  });
  const unit = X.cols >= 2 * COLUMNS_AT_ONCE ? COLUMNS_AT_ONCE : 1;
  const half = work < SMALLEST.shared ? 0 : unit * Math.floor(X.cols / (2 * unit));
  operands.push(S, X);
  try {
    const rest = (): ReturnType<typeof carryOutProduct> => carryOutProduct(task(half, X.cols));
    const outcomes = half === 0 ? [rest()] : sideBySide(rest, task(0, half), carryOutProduct);
    if (outcomes.includes('memory')) throw memoryError();
    return Y;
  } finally {
    operands.length = 0;
  }
}
