// Motions that nothing in a model takes part in, such as an unused rotation or the twist of a beam without rotary inertia.
import { inner } from '../../linalg/dense.ts';
import { kernel } from '../../linalg/kernel.ts';
import {
  beside,
  column,
  combine,
  maxAbs,
  norm,
  pickColumns,
  scaleColumns,
  scaleRows,
  symmetricPart,
  transpose,
} from '../../linalg/matrix.ts';
import { range } from '../../linalg/spacing.ts';
import { combineAny, diagonalOf, toDense } from '../../linalg/sparse.ts';
import type { Matrix } from '../../linalg/types.ts';
import type { SecondOrder } from '../model.ts';
import { entryRounding, quadraticForms, uncancelledForms } from '../rigid-modes.ts';
import { medianSquare } from './shapes.ts';

/** An eigenvalue sums the rounding of a row's entries, of which a few dozen count. */
const ROW_WEIGHT = 30;
/** A null vector holds the slowest modes to about this share, even where the entries are exact. */
const LEAST_BLUR = 1e-8;

/** A row for each column, by elimination with the largest pivots. */
function pivotRows(N: Matrix): number[] {
  let rest = range(N.cols).map((j) => column(N, j));
  return range(N.cols).map(() => {
    const [first, ...others] = rest;
    const row = first.data.map(Math.abs).indexOf(maxAbs(first));
    rest = others.map((other) => combine(1, other, -other.data[row] / first.data[row], first));
    return row;
  });
}

/**
 * Coordinates to hold still, one for each motion without mass or stiffness, which changes no response. There are none
 * if a damper, an input or an output touches such a motion.
 */
export function idleCoordinates(model: SecondOrder): number[] {
  const { M, D, K, B, C, Cv } = model;
  const sum = toDense(combineAny(1, K, medianSquare(model), M));
  const weights = diagonalOf(sum)
    .map((entry) => Math.abs(entry) ** -0.5)
    .map((w) => (w < Infinity ? w : 1));
  const { values, vectors } = kernel().symmetricEigen(
    symmetricPart(scaleRows(scaleColumns(sum, weights), weights)),
  );
  const rounding = ROW_WEIGHT * Math.max(...[M, D, K].map(entryRounding));
  const N = pickColumns(
    vectors,
    range(M.rows).filter((j) => Math.abs(values[j]) <= rounding),
  );
  const blur = Math.max(LEAST_BLUR, rounding);
  const ports = scaleRows(beside([B, transpose(C), transpose(Cv)]), weights);
  const isTouched = range(ports.cols).some(
    (j) => norm(inner(N, column(ports, j))) > blur * norm(column(ports, j)),
  );
  const motions = scaleRows(N, weights);
  const largest = maxAbs({ data: diagonalOf(D).map((entry, i) => entry * weights[i] ** 2) });
  const sizes = uncancelledForms(D, motions);
  const isDamped = quadraticForms(D, motions).some(
    (loss, j) => Math.abs(loss) > rounding * sizes[j] + blur ** 2 * largest,
  );
  return isTouched || isDamped ? [] : pivotRows(N);
}
