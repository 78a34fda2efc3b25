// One step of a low-rank Gramian recursion: Chahlaoui and Van Dooren (2002), equation (8).
import { multiply, numericalRank } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { columns, maxAbs } from '../linalg/matrix.ts';
import type { Matrix } from '../linalg/types.ts';
import { InputError } from '../errors.ts';

/** How many of these descending singular values to keep. */
export type RankRule = (values: Float64Array) => number;

/** A factor's singular values below this share of the largest are rounding error. */
const NEGLIGIBLE = 1e-14;

export const allButRounding: RankRule = (values) => numericalRank(values, NEGLIGIBLE);

export interface Truncated {
  readonly factor: Matrix;
  /** The singular values that it keeps. */
  readonly values: Float64Array;
  /** The 2-norm of what was dropped. */
  readonly noise: number;
}

/** Squares of larger entries would overflow. */
const TOO_LARGE = 1e150;

export function checkBounded(M: Matrix): void {
  if (!(maxAbs(M) < TOO_LARGE))
    throw new InputError('The Gramians grow beyond all numbers: the model is unstable.');
}

/** The leading columns of UΣ, formed as MV so that rows of any scale keep their digits. */
export function truncateFactor(M: Matrix, keep: RankRule): Truncated {
  checkBounded(M);
  const { values, V } = kernel().svd(M);
  const rank = Math.min(keep(values), values.length);
  return {
    factor: multiply(M, columns(V, 0, rank)),
    values: values.slice(0, rank),
    noise: values[rank] ?? 0,
  };
}
