// Real quasi-triangular matrices, as in `RealSchur`, cut into panels so that substitution is mostly matrix products.
import type { RealSchur } from './kernel.ts';
import { block, isZero, zeros } from './matrix.ts';
import type { Complex, Matrix } from './types.ts';

/** `values` are the eigenvalues in the order of T's diagonal. */
export interface Triangle {
  readonly T: Matrix;
  readonly values: readonly Complex[];
}

/** A system whose A is T. */
export interface QuasiTriangular extends Triangle {
  readonly B: Matrix;
  readonly C: Matrix;
}

export interface Panel {
  readonly from: number;
  readonly to: number;
  /** Its rows of T right of the diagonal block, unless they are zero. */
  readonly coupling?: Matrix;
}

/** Where the diagonal block that ends before `end` starts. */
export const blockStart = (values: readonly Complex[], end: number): number =>
  values[end - 1].im < 0 ? end - 2 : end - 1;

/** Panels of about `size` states, the last first. None splits a pair. */
export function panelsOf({ T, values }: Triangle, size: number): Panel[] {
  const panels: Panel[] = [];
  for (let to = T.rows; to > 0;) {
    const from = blockStart(values, Math.max(0, to - size) + 1);
    const coupling = block(T, from, to, to - from, T.rows - to);
    panels.push({ from, to, ...(!isZero(coupling) && { coupling }) });
    to = from;
  }
  return panels;
}

/** The Schur form of Aᵀ from that of A: Tᵀ is upper triangular again once the states are reversed. */
export function transposedSchur({ U, T, values }: RealSchur): RealSchur {
  const n = T.rows;
  const [V, S] = [zeros(n, n), zeros(n, n)];
  for (let j = 0; j < n; j++) {
    V.data.set(U.data.subarray((n - 1 - j) * n, (n - j) * n), j * n);
    for (let i = Math.min(j + 1, n - 1); i >= 0; i--) S.data[i + j * n] = T.data[n - 1 - j + (n - 1 - i) * n];
  }
  return { U: V, T: S, values: values.map(({ re, im }) => ({ re, im: 0 - im })).reverse() };
}
