// A large model in states of like size, so that nothing that is decided about it depends on the user's units.
import { scaleColumns, scaleRows } from '../linalg/matrix.ts';
import {
  combineAny,
  forEachEntry,
  largestEntry,
  sparseIdentity,
  toSparse,
  transposeSparse,
} from '../linalg/sparse.ts';
import { connectedParts, evenOut, mapEntries } from '../linalg/sparse-algebra.ts';
import type { AnyMatrix, Matrix, SparseMatrix } from '../linalg/types.ts';
import type { System } from '../models/model.ts';
import { stateSpace } from '../models/state-space.ts';

/** Enough to even out neighbours. A slow drift along a mesh takes far more, but does no harm. */
const SWEEPS = 40;
/** A model whose scales all lie within this factor of one is left as it is. */
const EVEN = 16;

const powerOfTwo = (value: number): number => 2 ** Math.round(Math.log2(value));

const scaled = (X: AnyMatrix, rows: Float64Array, cols: Float64Array): SparseMatrix =>
  mapEntries(toSparse(X), (i, j, value) => value * rows[i] * cols[j]);

const magnitudes = (X: AnyMatrix): SparseMatrix =>
  mapEntries(toSparse(X), (_i, _j, value) => Math.abs(value));

/** Osborne's (1960) iteration: the s for which diag(s)⁻¹·A·diag(s) has rows and columns of like size. */
function similarity(A: SparseMatrix): Float64Array {
  const T = transposeSparse(A);
  const scales = new Float64Array(A.rows).fill(1);
  for (let sweep = 0, moved = true; sweep < SWEEPS && moved; sweep++) {
    moved = false;
    for (let i = 0; i < A.rows; i++) {
      let [col, row] = [0, 0];
      for (let k = A.colStart[i]; k < A.colStart[i + 1]; k++)
        if (A.rowIndex[k] !== i) col += Math.abs(A.values[k]) / scales[A.rowIndex[k]];
      for (let k = T.colStart[i]; k < T.colStart[i + 1]; k++)
        if (T.rowIndex[k] !== i) row += Math.abs(T.values[k]) * scales[T.rowIndex[k]];
      if (!(col > 0 && row > 0)) continue;
      const next = Math.sqrt(row / col);
      moved ||= Math.abs(next / scales[i] - 1) > 0.1;
      scales[i] = next;
    }
  }
  return scales;
}

/** Parts that are not coupled, such as the modes of a modal form, are each scaled so that B and C are of like size. */
function evenParts(A: SparseMatrix, scales: Float64Array, B: Matrix, C: Matrix): void {
  const [driven, seen] = [new Float64Array(A.rows), new Float64Array(A.rows)];
  forEachEntry(B, (i, _, value) => (driven[i] += Math.abs(value) / scales[i]));
  forEachEntry(C, (_, j, value) => (seen[j] += Math.abs(value) * scales[j]));
  const parts = connectedParts(toSparse(combineAny(1, A, 1, sparseIdentity(A.rows))));
  for (const { rows } of parts.length > 1 ? parts : []) {
    const [input, output] = [driven, seen].map((sizes) => rows.reduce((sum, i) => sum + sizes[i], 0));
    if (input > 0 && output > 0) for (const i of rows) scales[i] *= Math.sqrt(input / output);
  }
}

/** The same transfer function. Scales are powers of two, so nothing is rounded. */
export function withEvenStates(system: System): System {
  const { A, B, C, D, E, sampleTime } = system;
  const ones = new Float64Array(A.rows).fill(1);
  const first = E ? evenOut(toSparse(E)) : { rows: ones, cols: ones };
  const [drift, mass] = [A, E].map((X) => X && magnitudes(scaled(X, first.rows, first.cols)));
  const scales = similarity(
    mass ? toSparse(combineAny(1, drift!, largestEntry(drift!) * 1e-3, mass)) : drift!,
  );
  evenParts(drift!, scales, scaleRows(B, first.rows), scaleColumns(C, first.cols));
  const rows = scales.map((scale, i) => (E ? powerOfTwo(first.rows[i]) : 1) / powerOfTwo(scale));
  const cols = scales.map((scale, i) => (E ? powerOfTwo(first.cols[i]) : 1) * powerOfTwo(scale));
  const isEven = (sizes: Float64Array): boolean =>
    sizes.every((size) => size <= EVEN * sizes[0] && size * EVEN >= sizes[0]);
  if (isEven(rows) && isEven(cols)) return system;
  return stateSpace({
    A: scaled(A, rows, cols),
    B: scaleRows(B, rows),
    C: scaleColumns(C, cols),
    D,
    E: E && scaled(E, rows, cols),
    sampleTime,
  });
}
