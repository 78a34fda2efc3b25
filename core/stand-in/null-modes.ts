// The rigid-body modes of a large structure, and their kin: the floating nets of a circuit, an insulated body's heat.
import { inner, multiply, orthonormalize } from '../linalg/dense.ts';
import { kernel } from '../linalg/kernel.ts';
import { column, pickColumns, scaleColumns, scaleRows, symmetricPart } from '../linalg/matrix.ts';
import { seededRandom } from '../linalg/random.ts';
import { range } from '../linalg/spacing.ts';
import { diagonalOf } from '../linalg/sparse.ts';
import type { AnyMatrix, Matrix } from '../linalg/types.ts';
import { quadraticForms, rigidModes, uncancelledForms, entryRounding } from '../models/rigid-modes.ts';
import { progress } from '../progress.ts';
import type { Fixed } from './block-basis.ts';

/** A solid's six motions, and two more that show where they end. */
const FIRST_BLOCK = 8;
const MOST_MODES = 256;
const SWEEPS = 3;
/** Directions whose share of the mass is below this have been lost to rounding beside the null modes. */
const LOST = 1e-12;

/** A coordinate with no stiffness at all has no rounding to be measured by. Its value is below this share of σ. */
const UNHELD = 1e-6;

export interface NullModes extends Fixed {
  /** The least Rayleigh quotient among the other directions that were tried: negative if K is indefinite. */
  readonly least: number;
  /** By this factor the terms of φᵀKφ cancel in the slowest of those directions. */
  readonly cancellation: number;
}

/** Mass-orthonormal Ritz vectors of (K, M) in the span of X, the slowest first. */
function ritzVectors(K: AnyMatrix, M: AnyMatrix, X: Matrix): { shapes: Matrix; values: number[] } {
  const mass = kernel().symmetricEigen(symmetricPart(inner(X, multiply(M, X))));
  const kept = range(X.cols).filter((j) => mass.values[j] > LOST * mass.values.at(-1)!);
  const units = kept.map((j) => 1 / Math.sqrt(mass.values[j]));
  const Q = multiply(X, scaleColumns(pickColumns(mass.vectors, kept), units));
  const shapes = multiply(Q, kernel().symmetricEigen(symmetricPart(inner(Q, multiply(K, Q)))).vectors);
  return { shapes, values: quadraticForms(K, shapes) };
}

/**
 * The modes that K does not resist, by inverse iteration from random loads. `solve` is with K + σM for a σ at the
 * level of K's rounding, so that they outgrow all others at once.
 */
export function nullModes(
  K: AnyMatrix,
  M: AnyMatrix,
  shift: number,
  solve: (X: Matrix) => Matrix,
): NullModes {
  const roots = diagonalOf(M).map((mass, i, all) => Math.sqrt(mass) || Math.sqrt(all[0]) || 1);
  const inverses = roots.map((root) => 1 / root);
  const sweep = (X: Matrix): Matrix =>
    scaleRows(orthonormalize(scaleRows(solve(multiply(M, X)), roots)), inverses);
  const swept = (count: number): Matrix =>
    range(SWEEPS).reduce(sweep, scaleRows(seededRandom(count).matrix(K.rows, count), inverses));
  const slowest = swept(1);
  const [[energy], [size]] = [quadraticForms(K, slowest), uncancelledForms(K, slowest)];
  const [mass] = quadraticForms(M, slowest);
  if (energy > entryRounding(K) * size + UNHELD * shift * mass) {
    const none = pickColumns(slowest, []);
    return { vectors: none, measure: none, least: energy / mass, cancellation: size / energy };
  }
  progress('Finding the modes without stiffness');
  for (let count = Math.min(FIRST_BLOCK, K.rows); ; count *= 2) {
    const { shapes, values } = ritzVectors(K, M, swept(count));
    const isNull = rigidModes(K, shapes).map((rigid, j) => rigid || Math.abs(values[j]) <= UNHELD * shift);
    if (isNull.every(Boolean) && shapes.cols === count && count < MOST_MODES) continue;
    const vectors = pickColumns(
      shapes,
      range(shapes.cols).filter((j) => isNull[j]),
    );
    const next = isNull.indexOf(false);
    const least = Math.min(...values.filter((_, j) => !isNull[j]));
    const cancellation = next < 0 ? 1 : uncancelledForms(K, column(shapes, next))[0] / values[next];
    return { vectors, measure: multiply(M, vectors), least, cancellation };
  }
}

/** The shifts, as shares of a typical Kᵢᵢ/Mᵢᵢ, that outweigh the rounding of ever shorter files. */
export const CLEARANCES = [1e-14, 1e-11, 1e-8, 1e-5];

const sum = (values: Float64Array): number => values.reduce((total, value) => total + Math.abs(value), 0);

export const typicalRatio = (K: AnyMatrix, M: AnyMatrix): number => sum(diagonalOf(K)) / sum(diagonalOf(M));
