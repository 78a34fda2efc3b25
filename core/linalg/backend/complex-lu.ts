import type { Factor, Kernel } from '../kernel.ts';
import { rightHandSide } from './guards.ts';
import { deinterleave, interleave, pivotRatio } from './packing.ts';

/** Overwrites `count` right-hand sides with their solutions. */
export type SolveInPlace = (X: Float64Array, count: number, transposed: boolean) => void;

/** A kernel's `complexLu`, given a routine that overwrites an interleaved matrix with its L and U. */
export function complexLuOn(
  factorInPlace: (n: number, data: Float64Array) => SolveInPlace,
): Kernel['complexLu'] {
  return (A) => {
    const n = A.re.cols;
    rightHandSide(A, n);
    const data = interleave(A.re.data, A.im.data);
    const solveInPlace = factorInPlace(n, data);
    const solve: Factor['solve'] = (B, transposed = false) => {
      const { re, im } = rightHandSide(B, n);
      const X = interleave(re.data, im?.data);
      solveInPlace(X, re.cols, transposed);
      return deinterleave(X, n, re.cols);
    };
    return {
      solve,
      solveReal: (B, transposed) => solve(B, transposed).re,
      pivotRatio: pivotRatio(n, (k) => Math.hypot(data[2 * k * (n + 1)], data[2 * k * (n + 1) + 1])),
      release() {},
    };
  };
}
