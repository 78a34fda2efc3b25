// Exact similarities that make eigenvalues easier to compute: Parlett and Reinsch (1969).
import { at, tabulate } from '../matrix.ts';
import { range } from '../spacing.ts';
import type { Matrix } from '../types.ts';

/**
 * Permutes rows and columns that are triangular already to the ends, so that their eigenvalues come out exactly.
 * Row i of A is row `position[i]` of M, and rows `from` up to `to` remain coupled.
 */
export function isolateEigenvalues(A: Matrix): { M: Matrix; position: Int32Array; from: number; to: number } {
  const active = new Set(range(A.rows));
  const peel = (entry: (i: number, j: number) => number): number[] => {
    const couplings = new Int32Array(A.rows);
    for (const i of active) for (const j of active) if (i !== j && entry(i, j) !== 0) couplings[i]++;
    const peeled = [...active].filter((i) => couplings[i] === 0).reverse();
    for (const j of peeled) {
      active.delete(j);
      for (const i of active) if (entry(i, j) !== 0 && --couplings[i] === 0) peeled.push(i);
    }
    return peeled;
  };
  const last = peel((i, j) => at(A, i, j));
  const first = peel((i, j) => at(A, j, i));
  const order = [...first, ...active, ...last.reverse()];
  const position = new Int32Array(A.rows);
  order.forEach((row, k) => (position[row] = k));
  const M = tabulate(A.rows, A.rows, (i, j) => at(A, order[i], order[j]));
  return { M, position, from: first.length, to: first.length + active.size };
}

/** A scaling must shrink its row and column by this much, which makes the iteration end. */
const WORTHWHILE = 0.95;

/** Overwrites M with D⁻¹·M·D, whose rows and columns `from` up to `to` have like norms. Returns D's diagonal. */
export function equalizeNorms(M: Matrix, from: number, to: number): Float64Array {
  const { rows: n, data } = M;
  const scales = new Float64Array(n).fill(1);
  for (let isSettled = false; !isSettled;) {
    isSettled = true;
    for (let k = from; k < to; k++) {
      let [down, across] = [0, 0];
      for (let i = from; i < to; i++) {
        down += Math.abs(data[i + k * n]);
        across += Math.abs(data[k + i * n]);
      }
      const factor = 2 ** Math.round((Math.log2(across) - Math.log2(down)) / 2);
      if (!(down * factor + across / factor < WORTHWHILE * (down + across))) continue;
      for (let i = 0; i < n; i++) {
        if (i === k) continue;
        data[i + k * n] *= factor;
        data[k + i * n] /= factor;
      }
      scales[k] *= factor;
      isSettled = false;
    }
  }
  return scales;
}
