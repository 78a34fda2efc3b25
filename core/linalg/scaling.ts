import { copy } from './matrix.ts';
import type { Matrix } from './types.ts';

/** A rescaling must shrink a row and its column by this factor to be worth another sweep. */
const WORTHWHILE = 0.9;

/**
 * diag(s)⁻¹·A·diag(s) with rows and columns of like size (Parlett and Reinsch, 1969). The scales are powers of
 * two, so nothing is rounded. Counting the diagonal keeps nearly triangular matrices from being overscaled.
 */
export function equilibrate(matrix: Matrix): { A: Matrix; scales: Float64Array } {
  const A = copy(matrix);
  const { rows: n, data } = A;
  const scales = new Float64Array(n).fill(1);
  for (let changed = true; changed;) {
    changed = false;
    for (let i = 0; i < n; i++) {
      let [row, col] = [0, 0];
      for (let k = 0; k < n; k++) {
        row += Math.abs(data[i + k * n]);
        col += Math.abs(data[k + i * n]);
      }
      const diagonal = Math.abs(data[i * (n + 1)]);
      if (row === diagonal || col === diagonal) continue;
      const factor = 2 ** Math.round((Math.log2(row) - Math.log2(col)) / 2);
      if (!(col * factor + row / factor < WORTHWHILE * (col + row))) continue;
      for (let k = 0; k < n; k++) {
        data[i + k * n] /= factor;
        data[k + i * n] *= factor;
      }
      scales[i] *= factor;
      changed = true;
    }
  }
  return { A, scales };
}
