// Passivity that a model's matrices prove: with E ⪰ 0, the energy xᵀEx/2 grows by no more than the power yᵀu if
// the symmetric part of [−A −B; C D] is semidefinite. Circuits of positive elements have that form.
import { isPositiveDefinite } from '../../linalg/definite.ts';
import { at, combine, transpose, zeros } from '../../linalg/matrix.ts';
import {
  combineAny,
  diagonalOf,
  forEachEntry,
  isSparse,
  isSymmetric,
  sparseDiagonal,
  sparseFromBlocks,
  toDense,
  transposeAny,
} from '../../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../../linalg/types.ts';
import { massMatrix } from '../../models/algebra.ts';
import type { System } from '../../models/model.ts';

/** What assembly or a change of states leaves of an entry that should cancel, as a share of it. */
const ROUNDING = 1e-13;

/**
 * The symmetric part of sign·X, with its diagonal raised by what rounding can take from it. `units` are the states'
 * scales. Entries that cancel exactly, as a circuit's incidences do, have no rounding.
 */
function withLeeway(X: AnyMatrix, sign: 1 | -1, units: Float64Array): AnyMatrix {
  const half = combineAny(sign / 2, X, sign / 2, transposeAny(X));
  const [leeway, isUsed] = [new Float64Array(X.rows), new Uint8Array(X.rows)];
  forEachEntry(half, (i) => void (isUsed[i] = 1));
  forEachEntry(X, (i, j, value) => {
    if (isUsed[i] && isUsed[j])
      leeway[i] +=
        ROUNDING * Math.abs(value) * (units[i] && units[j] ? units[i] / units[j] : Number(i === j));
  });
  // An empty row must not spoil the test, nor let a coupling to it pass.
  return combineAny(1, half, 1, sparseDiagonal(leeway.map((value) => value || Math.sqrt(Number.MIN_VALUE))));
}

/** (Cᵀ − B)/2, with zeros for the ports at which the two agree but for rounding. */
function portCoupling({ B, C }: System, units: Float64Array): Matrix {
  const [gap, coupling] = [combine(0.5, transpose(C), -0.5, B), zeros(B.rows, B.cols)];
  for (let j = 0; j < B.cols; j++) {
    let [size, off] = [0, 0];
    for (let i = 0; i < B.rows; i++) {
      if (units[i] > 0) size = Math.max(size, Math.abs(at(B, i, j)) / units[i]);
      if (at(gap, i, j) !== 0) off = Math.max(off, Math.abs(at(gap, i, j)) / units[i]);
    }
    if (off > ROUNDING * size) coupling.data.set(gap.data.subarray(j * B.rows, (j + 1) * B.rows), j * B.rows);
  }
  return coupling;
}

/** E may be singular. False says only that this proof does not apply. */
export function isPassiveByStructure(system: System): boolean {
  const { A, D, sampleTime } = system;
  const [E, n, m] = [massMatrix(system), A.rows, D.rows];
  const units = diagonalOf(E).map(Math.sqrt);
  if (sampleTime !== undefined || m !== D.cols || units.some(Number.isNaN) || !isSymmetric(E)) return false;
  const loss = withLeeway(A, -1, units);
  if (diagonalOf(loss).some((value) => value < 0)) return false;
  const coupling = portCoupling(system, units);
  const stored = system.E ? n : 0;
  // All in one matrix, which takes at most one factorisation.
  const whole = sparseFromBlocks(n + m + stored, n + m + stored, [
    [loss, 0, 0],
    [coupling, 0, n],
    [transpose(coupling), n, 0],
    [withLeeway(D, 1, diagonalOf(D).map(Math.sqrt)), n, n],
    [system.E ? withLeeway(E, 1, units) : zeros(0, 0), n + m, n + m],
  ]);
  return isPositiveDefinite(isSparse(A) ? whole : toDense(whole)) === true;
}
